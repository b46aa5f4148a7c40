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
            warnings.len() == 1 && warnings[0].starts_with("a.ml:7:1: note: passed over"),
            "{warnings:?}"
        );
    }
}

#[test]
fn the_files_own_printf_does_not_hide_ours() {
    assert_eq!(actions(&with_tests("printf \"%s\" (toStringExp EE)")), ["render EE", "write <EE>"]);
}

#[test]
fn a_fault_in_a_test_is_an_error_that_names_its_cause() {
    for (test, words) in [
        ("let p = Prog (\"t\", Block (ED, UnL again));;", "`again` was passed over"),
        (
            "let p = Prog (\"t\", Block (ED, UnL again));;",
            "`Repeat` is this file's own constructor",
        ),
        ("printStm 0 unusable;;", "`unusable` was passed over"),
        ("let _ = Prog (indent 2, Block (ED, UnL ES))", "`indent` was passed over"),
        ("printExp (N limit)", "`limit` was passed over"),
        ("progSem (Prog (\"t\", Block (ED, UnL (Repeat (ES, EE)))))", "--ref"),
        ("let p = let c = ES in Prog (\"t\", Block (ED, c))", "wrap it in `UnL`"),
        ("let p = Prog (\"t\", Block (ED, UnL (if tracer then ES else ES)))", "`if` is outside"),
        ("let s = Upd (Val \"x\", 3);; printStm 0 s", "write `N 3`"),
        ("progSem p", "`p` is not defined"),
        ("let f x = (* unfinished", "comment is never closed"),
    ] {
        let fault = refusal(&with_tests(test), &strict());
        assert!(
            fault.starts_with(&format!("a.ml:{}:", first_test_line())) && fault.contains(words),
            "{fault}"
        );
    }
}

#[test]
fn a_call_inside_other_code_is_not_dropped_silently() {
    let tests = format!("let p = {};;\ntry progSem p with _ -> ();;", program("t"));
    let (phrases, warnings) = accepted(&with_tests(&tests), &strict());
    assert_eq!(describe_actions(&phrases), printed_and_run(&[program("t")]));
    assert!(
        warnings.len() == 2 && warnings[1].contains("this call is passed over"),
        "{warnings:?}"
    );
}

#[test]
fn other_code_is_refused_where_nothing_is_declared() {
    let text = "(* type t = A *) let s = \"exception E\";; let rec f x = f x;;";
    assert!(refusal(text, &strict()).contains("`rec` is outside the notation"));
    assert_eq!(actions(&format!("{text} exception E;; printExp EE")), ["print Small21 0 EE"]);
}
