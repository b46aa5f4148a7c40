//! A whole interpreter, with test programs at its end.

use super::*;

fn with_tests(tests: &str) -> String {
    std::fs::read_to_string(fixture("student.ml")).unwrap() + tests
}

fn first_test_line() -> usize {
    with_tests("").lines().count() + 1
}

#[test]
fn only_the_programs_at_the_end_are_read_with_one_note() {
    let term = r#"Prog ("t", Block (ED, UnL (Upd (Val "x", N 1000))))"#;
    let definition =
        "let p : prog = Prog (\"t\", Block (ED, UnL (Upd (variable \"x\", N storeSize))))\n";
    for calls in ["", ";; printProg p;; progSem p;;", "let () = printProg p; run p"] {
        let (phrases, warnings) = accepted(&with_tests(&format!("{definition}{calls}")), &strict());
        assert_eq!(describe_actions(&phrases), printed_and_run(&[term]), "{calls}");
        assert!(
            warnings.len() == 1 && warnings[0].starts_with("a.ml:9:1: note: passed over"),
            "{warnings:?}"
        );
    }
}

#[test]
fn the_files_own_printf_does_not_hide_ours() {
    assert_eq!(actions(&with_tests("printf \"%s\" (toStringExp EE)")), ["render EE", "write <EE>"]);
}

#[test]
fn a_test_that_cannot_be_read_is_named_and_the_others_run() {
    for (test, words) in [
        ("let p = Prog (\"t\", Block (ED, UnL again));;", "`again` was passed over"),
        (
            "let p = Prog (\"t\", Block (ED, UnL again));;",
            "`Repeat` is this file's own constructor",
        ),
        ("printStm 0 unusable;;", "`unusable` was passed over"),
        ("let _ = Prog (head 2, Block (ED, UnL ES))", "`head` was passed over"),
        ("printExp (N limit)", "`limit` was passed over"),
        ("progSem (Prog (\"t\", Block (ED, UnL (Repeat (ES, EE)))))", "--ref"),
        ("let p = let c = ES in Prog (\"t\", Block (ED, c))", "wrap it in `UnL`"),
        ("let mine = Prog (\"t\", Block (ED, UnL again))", "the test `mine`"),
        ("try printExp EE with _ -> ()", "`try` is outside"),
        ("let test p = try run p with _ -> ();; List.iter test []", "`test` was passed over"),
        ("let s = Upd (Val \"x\", 3);; printStm 0 s", "write `N 3`"),
        ("progSem p", "`p` is not defined"),
    ] {
        let text = with_tests(&format!("printExp EE;; {test};;\nprintExp (N 1);;"));
        let (phrases, warnings) = accepted(&text, &strict());
        assert_eq!(describe_actions(&phrases), ["print Small21 0 EE", "print Small21 0 N 1"]);
        let place = format!("a.ml:{}:", first_test_line());
        assert!(
            matches!(&warnings[..], [_, it] if it.starts_with(&place) && it.contains("error: ") && it.contains(words)),
            "{warnings:?}"
        );
    }
    let unfinished = refusal(&with_tests("let f x = (* unfinished"), &strict());
    assert!(unfinished.contains("comment is never closed"));
}

#[test]
fn programs_do_not_run_in_place_of_a_call_that_cannot_be_read() {
    let tests = format!("let p = {};;\ntry progSem p with _ -> ();;", program("t"));
    assert_eq!(actions(&with_tests(&tests)), [""; 0]);
}

#[test]
fn setting_up_the_interpreter_is_no_test() {
    let setup = "Random.self_init ();; blank.next <- 1;; let () = Printexc.record_backtrace true;;";
    let (_, warnings) = accepted(&with_tests(setup), &strict());
    assert!(matches!(&warnings[..], [only] if only.contains("note: ")), "{warnings:?}");
}

#[test]
fn an_error_is_kept_however_many_warnings_come_first() {
    let text = with_tests(&("let e = EE);;".repeat(200) + "printStm 0 again"));
    let (_, warnings) = accepted(&text, &ReadOptions::default());
    assert!(warnings.last().unwrap().contains("error: this test is left out"));
}

#[test]
fn other_code_is_refused_where_nothing_is_declared() {
    let text = "(* type t = A *) let s = \"exception E\";; let f x = lazy x;;";
    assert!(refusal(text, &strict()).contains("`lazy` is outside the notation"));
    assert_eq!(actions(&format!("{text} exception E;; printExp EE")), ["print Small21 0 EE"]);
}
