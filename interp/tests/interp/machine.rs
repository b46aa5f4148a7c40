//! Corners of the machines, above all those where resolved names and linked continuations must
//! behave as a search would.

use small21_ingest::{Term, Trace};
use small21_interp::Ending;

use crate::{options, outcome, program, source, term, transcript};

#[test]
fn a_name_means_what_the_frames_hold_at_that_moment() {
    for (body, store) in [
        // Before the inner x is declared, and after.
        (
            "int x = 1; { int f() { return x; } int y = f(); int x = 2; y = y + f(); }",
            "[L0<-1,L1<-3,L2<-2]",
        ),
        // An inner call does not see the x of the call that it came from.
        (
            "int x = 7; int f(constant int n) { int x = x + 1; if (n > 0) return f(0) + x; return x; } x = f(1);",
            "[L0<-16,L1<-8,L2<-8]",
        ),
        // Each round of a loop has a frame of its own.
        ("int x = 0; while (x < 2) do { x = x + 1; local int x = x + 5; }", "[L0<-2,L1<-6,L2<-7]"),
        ("int x = 1; switch (1) { int x = 5; case 1: x = x + 1; }", "[L0<-2]"),
        ("void g(ref int r) { local int r; } int x = 4; g(x);", "[L0<-0]"),
    ] {
        assert_eq!(outcome(&source(body)), store, "{body}");
    }
}

#[test]
fn the_extensions_take_a_disguised_value_as_the_base_language_does() {
    let functions = "int t() { bool t() { } return true; } bool z() { int z() { } return 0; }
                     int e() { void e() { } return; } int x = 0;";
    for (body, result) in [
        ("if (z()) x = 1; else x = 2;", "[L0<-2]"),
        ("while (z()) x = 1; for (x = 2; z(); x = 3) x = 4;", "[L0<-2]"),
        ("while (t()) ;", r#"TypeErrorS ("E1':stmSem", WhileDo (Apply ("t", EAP), ES))"#),
        ("switch (e()) { case 0: x = x + 1; case e(): x = x + 2; }", "[L0<-2]"),
        ("select (z()) { case false: x = 1; case z(): x = 2; default: x = 3; }", "[L0<-2]"),
        ("switch (t()) { { default: x = 1; } }", "[L0<-1]"),
        (
            "switch (t()) { { case t(): ; } }",
            r#"StaticErrorS ("expectedintexpression", Case (B True, ES))"#,
        ),
        ("switch (e()) { { case e(): ; } }", r#"TypeErrorS ("E001: stmSem", Case (EE, ES))"#),
        ("local int y = t(); local int u = e(); local int x = y;", "[L0<-true,L1<-true,L2<-Undef]"),
        ("local int x = e();", r#"SystemErrorE "eTOm""#),
    ] {
        assert_eq!(outcome(&source(&format!("{functions} {body}"))), result, "{body}");
    }
    let sent = source(&format!("{functions} peer.put(e());"));
    assert!(transcript(&sent, &options(Trace::Final)).0.contains("peer.put(Null)"));
}

#[test]
fn integers_wrap_at_63_bits() {
    let body = "int x = 4611686018427387903 + 1; bool b = x < 0; x = x - 1 - x;";
    assert_eq!(outcome(&source(body)), "[L0<--1,L1<-true]");
}

#[test]
fn a_huge_array_fills_the_store_and_does_not_wrap() {
    let raised = outcome(&source("int x; int[4611686018427387903] a; ;"));
    assert_eq!(raised, r#"StoreSizeExceeded ("allocate", 1, 4611686018427387903)"#);
}

#[test]
fn a_saved_command_puts_its_items_one_deeper_for_the_search() {
    let with = |jump_back: &str| {
        outcome(&program(&format!(
            r#"Prog ("p", Block (Var (Int, "x", N 0), SeqC (SeqC (
                 LabC ("l", SeqS (Upd (Val "x", Plus (Val "x", N 1)), SeqS ({jump_back}, Goto "t"))),
                 SeqC (SeqC (LabC ("t", ES), UnL ES), UnL ES)), UnL ES)))"#
        )))
    };
    assert_eq!(with("ES"), "[L0<-1]");
    assert_eq!(
        with(r#"IfT (LT (Val "x", N 2), Goto "l")"#),
        r#"SystemError "find: check for errors in find""#
    );
}

#[test]
fn the_joint_is_left_out_before_a_name_that_starts_with_a_bracket() {
    let text = r#"Prog ("p", Block (SeqD (Const (Int, "]", N 1), Const (Int, "k", N 2)), UnL ES))"#;
    assert!(transcript(&program(text), &options(Trace::Final)).0.contains("[k/(int,2)]/(int,1)]"));
}

#[test]
fn a_whole_array_is_no_place_for_an_interpreter_without_constant_parameters() {
    let mut options = options(Trace::Final);
    options.whole_array_places = false;
    let raised = term!(TypeErrorE(Term::string("E17: dexpSem - "), term!(Val(Term::string("a")))));
    assert_eq!(transcript(&source("int[1] a; a = 1;"), &options).1, Ending::Raised(raised));
}

#[test]
fn a_foreign_constructor_is_named_and_nothing_runs() {
    let foreign = term!(Repeat(term!(ES)));
    let block = term!(Block(term!(ED), term!(UnL(foreign.clone()))));
    let run = transcript(&term!(Prog(Term::string("p"), block)), &options(Trace::Full));
    assert_eq!(run, (String::new(), Ending::Malformed(foreign)));
}

#[test]
fn small20_arrays_are_values_and_cond_runs_every_guard_first() {
    let run = |command: &str| {
        outcome(&program(&format!(
            r#"Prog ("p", Seq [StmD (Array (Int, "a", 2)); StmD (Var (Int, "x", N 0)); StmC ({command})])"#
        )))
    };
    let cond = r#"Cond [Com (B True, Cmd (Upd (Val "a", ArrayE [Val "x"; Neg (Val "x")])));
                        Com (Eq (Upd (Val "x", N 5), N 5), Cmd (Val "nowhere"))]"#;
    assert_eq!(run(cond), "[L0<-5,L1<--5,L2<-5]");
    let unwritten = r#"Cmd (Plus (Upd (Arrow1 ("a", N 0), N 1), Val "a"))"#;
    assert_eq!(run(unwritten), r#"SystemErrorE "expSem: Alloc. Problems in L1 or in L1""#);
    let nested = "Cmd (ArrayE [ArrayE [N 1; N 2]])";
    assert_eq!(run(nested), r#"SystemErrorE "E37 expSem: Type int[2] is not simple""#);
}
