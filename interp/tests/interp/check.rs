//! What the checker accepts, reports and warns of.

use small21_ingest::Severity;
use small21_interp::check;

use crate::{outcome, program, source};

/// Each finding as its code, or `warning`, and the text that it marks.
fn findings_in(text: &str) -> Vec<String> {
    let describe = |finding: small21_ingest::Diagnostic| {
        let is_error = finding.severity == Severity::Error;
        let code = if is_error { finding.message.split(':').next().unwrap() } else { "warning" };
        format!("{code} @ {}", &text[finding.span.range()])
    };
    check(&program(text)).into_iter().map(describe).collect()
}

fn findings(body: &str) -> Vec<String> {
    findings_in(&format!("Program p {{ {body} }}"))
}

#[test]
fn ordinary_programs_pass_in_silence() {
    for body in [
        "int x = 1; { int x = x + 1; bool y = x < 2; if (y) x = 0; }",
        "int f(int n) { if (n < 2) return n; else return f(n - 1); } f.m(f(3));",
        "int f() { while (true) { if (1 < 2) return 1; } } ;",
        "int f(int n) { switch (n) { case 1: case 2: return 1; default: return 0; } } ;",
        "int f(int n) { select (n) { case 1: return 1; default: return 0; } } ;",
        "int[2] a; void g(constant int[2] v) { v[0] = 1; } void h(ref int r) { r = 1; } g(a); h(a[1]);",
        "int x = 0; switch (x) { case 0: { int y = 1; x = y; } break; default: { int z = 2; x = z; } }",
        "int x = 0; switch (x) { case 0: local int y = 1; x = y; case 1: local int y; x = y; }",
        "int s = 0; for (int i = 0; i < 2; i = i + 1) s = i; for (int i = 0; i < 2; i = i + 1) s = i;",
        "int i = 0; l: if (i > 2) goto end; i = i + 1; goto l; end: ;",
        "int i = 0; while (i < 3) { i = i + 1; switch (i) { case 1: continue; case 2: break; } }",
        "local int t = 1; if (t < 2) goto l; t = 2; l: t = 3;",
    ] {
        assert_eq!(findings(body), [""; 0], "{body}");
    }
}

#[test]
fn all_faults_come_in_the_order_of_the_text_and_each_once() {
    let body = "int x = true; const int k = 1; if (false) x = (1 + (true + 2)) + z; k = 2; while (x) break;";
    assert_eq!(findings(body), ["E4 @ true", "E25 @ true", "UnboundIde @ z", "E17 @ k", "E1' @ x"]);
    assert_eq!(findings("int[0] a; a[0] = a[1];"), ["E8 @ a"]);
}

#[test]
fn an_error_has_the_code_that_the_machine_raises() {
    for (body, code) in [
        ("int x; bool x; ;", "E6"),
        ("int x = 0; x = true + true;", "E26"),
        ("int x = 0; if (true < true) ;", "E25"),
        ("int x = 0; x[0] = 1;", "E28.1"),
        ("int[1] a; a[0] = a[true];", "E30"),
        ("int[1] a; a = 1;", "E38"),
        ("void g() { } int x = g(); ;", "E34.1"),
        ("int f() { return 1; } f();", "E45"),
        ("void g(ref int r) { } g(1);", "SystemErrorE"),
        ("void g(ref int r) { } bool b; g(b);", "E61.1"),
        ("void g() { } g(1);", "E62"),
        ("void g(int n) { } g();", "E63"),
        ("void g() { return 1; } g();", "E65"),
        ("l: { goto l; }", "E45"),
        ("goto l;", "E43"),
        ("int x; goto x;", "E43"),
        ("l: local int l;", "E6"),
        ("switch (1) { case true: ; }", "expectedintexpression"),
        ("switch (1) { default: ; case 1: ; }", "default statement before case statement"),
        ("void g() { break; } while (true) g();", "Wrong use of break"),
        ("switch (1) { case 1: continue; }", "Wrong Use of Continue"),
    ] {
        let found = findings(body);
        assert!(
            found.len() == 1 && found[0].starts_with(&format!("{code} @")),
            "{body}: {found:?}"
        );
        assert!(outcome(&source(body)).contains(code), "{body}");
    }
}

#[test]
fn each_oddity_is_warned_of_and_does_go_wrong() {
    for (body, marked, raised) in [
        ("switch (1) { int y = 1; case 1: y = 2; }", "y", "UnboundIde"),
        ("switch (1) { { int y = 1; case 1: y = 2; } }", "y", "UnboundIde"),
        ("int f(int f) { return 1; } int x = f(1); ;", "f", "E65"),
        ("int x = 1; { int f() { return x; } bool x = true; t.m(f()); }", "x", "E65"),
        ("int f() { if (false) return 1; } t.m(f());", "f", "InvalidInvocation"),
        (
            "int f() { switch (1) { case 1: ; default: return 1; } } t.m(f());",
            "f",
            "InvalidInvocation",
        ),
        ("return;", "return;", "UnboundIde"),
        ("goto m; l: ; m: goto l;", "goto l;", "E43"),
        ("goto l; local int y; l: y = 1;", "y", "UnboundIde"),
        ("switch (1) { case 0: local int y; case 1: y = 1; }", "y", "UnboundIde"),
        ("switch (1) { case 1: ; default: local int y; y = 1; }", "y", "UnboundIde"),
        ("int y; { if (true) local bool y; y = 1; }", "y", "E39"),
        ("if (true) local bool y; local int y;", "y", "E6"),
        ("int y = 0; { for (; y < 1; local bool y) ; }", "y", "E25"),
        ("if (true) local int l; l: goto l;", "l", "E43"),
    ] {
        assert_eq!(findings(body)[0], format!("warning @ {marked}"), "{body}");
        assert!(outcome(&source(body)).contains(raised), "{body}");
    }
}

#[test]
fn a_label_too_deep_on_the_left_is_warned_of() {
    let jump = |target: &str| {
        findings_in(&format!(r#"Prog ("p", Block (ED, SeqC (UnL (Goto "t"), {target})))"#))
    };
    let two_deep = r#"SeqC (SeqC (LabC ("t", ES), UnL ES), UnL ES)"#;
    assert_eq!(jump(two_deep), [""; 0]);
    assert!(jump(&format!("SeqC ({two_deep}, UnL ES)"))[0].starts_with("warning"));
}

#[test]
fn small20_checks_the_guards_that_would_not_run() {
    let text = r#"Prog ("p", Seq [StmD (Array (Int, "a", 2));
        StmC (IfE (B True, Cmd (Upd (Val "a", ArrayE [N 1])), Cond [Com (Val "a", Cmd (Neg (Val "z")))]))])"#;
    let codes: Vec<_> =
        findings_in(text).iter().map(|found| found.split(' ').next().unwrap().to_owned()).collect();
    assert_eq!(codes, ["E19.2", "E31", "UnboundIde"]);
}
