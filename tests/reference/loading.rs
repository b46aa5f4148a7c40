//! What becomes of a file's tests, and of phrases at which `#use` would stop.

use crate::support::{Desk, Outcome};
use crate::{bundled, runs};

const TYPES: &str = "type prog = Prog of string * block and block = Block of dcl * cmd \
                     and dcl = ED and cmd = UnL of stm and stm = ES \
                     let p = Prog (\"test\", Block (ED, UnL ES)) let log = ref \"\" \
                     let note word = log := !log ^ word;;\n";

fn run(text: &str, programs: &[&str]) -> Outcome {
    let desk = Desk::new();
    desk.write("work/mine.ml", format!("{TYPES}{text}"));
    desk.run(&["run", "--ref", "work/mine.ml", "-e", &runs(programs)])
}

#[test]
#[ignore = "needs OCaml"]
fn a_phrase_that_would_stop_the_loading_is_passed_over_with_its_line() {
    let phrases = [
        ("note \"a\"; raise Exit; note \"-\"", "raises Stdlib.Exit"),
        ("let lost = note \"b\"; List.hd []", "raises Failure \"hd\""),
        ("note lost", "does not compile: Unbound value"),
        ("note (\"-\"", "does not compile: Syntax error"),
        ("let broken =", "does not compile: Syntax error"),
        ("while true do () done", "runs for over 2 seconds"),
        ("exit 3", "exits with status 3"),
    ];
    let lines: String = phrases.iter().map(|(phrase, _)| format!("{phrase};;\n")).collect();
    let text =
        format!("let progSem _ = print_string !log;;\n{lines}#use \"absent.ml\";;\nnote \"c\"");
    for _cold_then_cached in 0..2 {
        let mut outcome =
            run(&text, &["p"]).exits(0).warns("mine.ml:10: warning: passed over absent");
        for (line, (_, problem)) in (3..).zip(phrases) {
            let warning =
                format!("work/mine.ml:{line}: warning: passed over a phrase that {problem}");
            outcome = outcome.warns(&warning);
        }
        assert_eq!(outcome.stdout, "abc");
    }
}

#[test]
#[ignore = "needs OCaml"]
fn a_file_that_closes_its_output_fails_at_once() {
    let outcome = run("let progSem _ = print_string \"a\";; close_out stdout", &["p"]).exits(1);
    assert_eq!(outcome.stdout, "Exception: Sys_error \"Bad file descriptor\".\n");
}

#[test]
#[ignore = "needs OCaml"]
fn the_programs_of_tests_do_not_run() {
    let body = "note \"!\"; print_string !log";
    for text in [
        format!("let rec progSem _ = {body} and test p = progSem p;; test p; note \"a\""),
        format!("let progSem = function Prog _ -> {body};; progSem p; note \"a\""),
        format!("let progSem _ = {body}; (1, 2);; let result = progSem p;; note \"a\""),
        format!("module M = struct let progSem _ = {body};; progSem p; note \"a\" end open M"),
    ] {
        let outcome = run(&text, &["p"]).exits(0);
        assert_eq!((&*outcome.stdout, &*outcome.stderr), ("a!", ""), "{text}");
    }
}

#[test]
#[ignore = "needs OCaml"]
fn programs_are_independent_whether_loading_is_quick_or_slow() {
    for set_up in ["", "Unix.sleepf 0.2"] {
        let text = format!(
            "let once = lazy (print_string \"forced \")
             let progSem (Prog (name, _)) =
               if name = \"exit\" then exit 5;
               if name <> \"pure\" then (Lazy.force once; note name);
               print_endline !log;;
             note \"set \";; {set_up}"
        );
        let outcome = run(&text, &["a", "pure", "b", "c", "exit", "d"]).warns("status 5");
        let expected = "forced set a\nset \nforced set b\nforced set c\nforced set d\n";
        assert_eq!(outcome.stdout, expected);
    }
}

#[test]
#[ignore = "needs OCaml"]
fn a_file_whose_b_holds_ocamls_bool_takes_both_spellings() {
    let (desk, text) = (Desk::new(), bundled().replace("and bool = True | False", ""));
    desk.write("mine.ml", text.replace("True", "true").replace("False", "false"));
    desk.run(&["diff", "--ref", "mine.ml"]).exits(0).prints(" 0 differ");
    let phrase =
        r#"progSem (Prog ("p", Block (Var (Int, "x", N 1), UnL (IfT (Plus (B True, N 1), ES)))))"#;
    let ours = desk.run(&["run", "-e", phrase]).exits(1).prints("B True");
    assert_eq!(desk.run(&["run", "--ref", "mine.ml", "-e", phrase]).stdout, ours.stdout);
    desk.run(&["run", "--ref", "mine.ml", "-e", "printExp (B true)"]).exits(0).prints("true");
}

#[test]
#[ignore = "needs OCaml"]
fn a_file_that_sets_the_print_depth_still_agrees_with_us() {
    let desk = Desk::new();
    desk.write("mine.ml", format!("#print_depth 1;;\n{}", bundled()));
    desk.run(&["diff", "--ref", "mine.ml"]).exits(0).prints(" 0 differ");
}
