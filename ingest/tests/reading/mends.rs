//! The three slips that have one reading.

use super::*;

#[test]
fn a_slip_is_mended_with_a_warning_at_its_place_unless_strict() {
    for (slipped, clean) in [
        ("let e = N (1)▸) );; e", "let e = N (1);; e"),
        ("let e = N 1▸) in e", "N 1"),
        ("Abs (Int, [Mut (Int)▸); Bool])", "Abs (Int, [Mut Int; Bool])"),
        ("let e = AP (N (1▸;; e", "let e = AP (N 1);; e"),
        ("let e = AP (N 1▸ (* c *)\nlet f = e", "let e = AP (N 1) let f = e"),
        ("printExp (N 1▸", "printExp (N 1)"),
        ("let e = N 1▸;\nlet f = e;;", "let e = N 1;; let f = e"),
        ("let e = N 1▸;\nprintExp e; printExp e;;", "let e = N 1;; printExp e; printExp e"),
        ("let e = N 1▸; let f = e in f", "let e = N 1;; e"),
        ("let l = [1; 2]▸;\nl", "let l = [1; 2];; l"),
        ("let v x = Val x▸;\nv \"x\"", "let v x = Val x;; v \"x\""),
        (
            "let e = EE;; let e = N 1▸;\nprintExp e;; AP e",
            "let e = EE;; let e = N 1;; printExp e;; AP e",
        ),
        ("let e = N 1▸;\n12\nlet f = AP e", "let e = N 1;; let f = AP e"),
    ] {
        let text = slipped.replace('▸', "");
        let (source, at) = (Source::new("a.ml", &text), slipped.find('▸').unwrap());
        let span = small21_ingest::Span::new(at, at);
        let place = format!("a.ml:{}:{}: ", source.line(span), source.column(span));
        let (mended, warnings) = accepted(&text, &ReadOptions::default());
        assert_eq!(describe_actions(&mended), actions(clean), "{slipped}");
        assert_eq!(describe_replies(&mended), replies(clean), "{slipped}");
        assert!(warnings.len() == 1 && warnings[0].starts_with(&place), "{slipped}: {warnings:?}");
        assert_eq!(refusal(&text, &strict()), warnings[0].replace("warning", "error"));
    }
}

#[test]
fn slips_may_come_together() {
    let (mended, warnings) =
        accepted("let a = AP (N 1;\nlet b = a);\nCall (\"f\", b", &ReadOptions::default());
    assert_eq!(describe_actions(&mended), ["print Small21 0 Call (\"f\", AP (N 1))"]);
    assert_eq!(warnings.len(), 5);
}

#[test]
fn a_valid_semicolon_is_left_alone() {
    assert_eq!(replies("let e = N 1; N 2;; e;"), ["e : exp = N 2", "- : exp = N 2"]);
    assert_eq!(actions("let e = EE;; let e = N 1;\nprintExp e;;"), ["print Small21 0 EE"]);
}

#[test]
fn warnings_are_capped() {
    let (_, warnings) = accepted(&"let e = EE);;\n".repeat(500), &ReadOptions::default());
    assert_eq!(warnings.len(), 101);
    assert!(warnings[100].contains("further warnings"));
}
