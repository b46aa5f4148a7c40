//! What source text means, and how its mistakes are reported.

mod support;

use small21_ingest::{Language, ReadOptions, name, notation};
use support::{assert_refused, program, read, read_with, texts_of};

/// The term of a program with this body, less its `Prog (…)`.
fn body(text: &str) -> String {
    notation::one_line(&program("p.s21", &format!("Program p {{ {text} }}")).children()[1])
}

#[track_caller]
fn assert_statement(text: &str, expected: &str) {
    assert_eq!(body(text), format!("Block (ED, UnL ({expected}))"));
}

#[track_caller]
fn assert_same(text: &str, plainer: &str) {
    assert_eq!(body(text), body(plainer));
}

#[test]
fn declarations_nest_to_the_right() {
    assert_eq!(
        body("int x = -1, y; const bool k = true; int[3][2] a; l: ;"),
        "Block (SeqD (Var (Int, \"x\", N (-1)), SeqD (Var (Int, \"y\", EE), \
         SeqD (Const (Bool, \"k\", B True), Array (Arr (Arr (Int, 2), 3), \"a\")))), \
         LabC (\"l\", ES))"
    );
    assert_eq!(
        body("void f(ref int x) { return; } f();"),
        "Block (Pcd (Void, \"f\", FP (Ref, Int, \"x\"), BlockP (ED, Return EE)), \
         UnL (Call (\"f\", EAP)))"
    );
    assert_same("void f() {}; int x;", "void f() {} int x;");
    assert_same("int f(int x) {}", "int f(value int x) { ; } ;");
}

#[test]
fn operators_bind_as_in_the_course() {
    assert_same("x = a == b or c < d + 1 - e;", "x = (a == (b or (c < ((d + 1) - e))));");
    assert_same("x = a or b or c;", "x = (a or b) or c;");
    assert_statement("x = 1 -2 - -3;", "Upd (Val \"x\", Minus (Minus (N 1, N 2), N (-3)))");
}

#[test]
fn braces_are_a_block_except_after_do_or_as_the_body_of_while() {
    let pair = "SeqS (Break, Continue)";
    assert_statement(
        "if (true) { break; continue; }",
        &format!("IfT (B True, BlockS (ED, {pair}))"),
    );
    assert_statement("if (true) do { break; continue; }", &format!("IfT (B True, {pair})"));
    assert_statement("while (true) do { break; continue; }", &format!("WhileDo (B True, {pair})"));
    assert_statement("while (true) { break; continue; }", &format!("WhileDo (B True, {pair})"));
    assert_statement(
        "while (true) { int x; }",
        "WhileDo (B True, BlockS (Var (Int, \"x\", EE), ES))",
    );
}

#[test]
fn a_case_marks_one_statement_and_an_arm_holds_several() {
    assert_statement(
        "switch (0) { case 1: case 2: ; break; default: }",
        "Switch (N 0, BlockS (ED, SeqS (Case (N 1, Case (N 2, ES)), SeqS (Break, Default ES))))",
    );
    assert_same("case : 4 x = 1; case 5 : ;", "case 4: x = 1; case 5: ;");
    assert_statement(
        "select (0) { case 1: ; break; case 2: default: continue; }",
        "Select (N 0, [(N 1, SeqS (ES, Break)); (N 2, ES)], Continue)",
    );
}

#[test]
fn the_other_control_structures() {
    assert_statement(
        "if (true) if (false) ; else break;",
        "IfT (B True, IfE (B False, ES, Break))",
    );
    assert_statement(
        "for (int i; true; o.m(1)) ;",
        "For (Local (Int, \"i\", EE), B True, Send (\"o\", \"m\", AP (N 1)), ES)",
    );
    assert_same("for (int i = 0; b;) ;", "for (local int i = 0; b; ) ;");
}

#[test]
fn words_that_are_keywords_only_in_their_place_can_be_names() {
    let text = "int local, lab, value, array, cond, var; local = lab; lab[1] = cond(var); done: ;";
    assert_eq!(body(text).matches("Var (Int").count(), 6);
}

#[test]
fn comments_and_typography_change_nothing() {
    assert_same("x\u{a0}= /* } */ −1; // }\r (* (* } *) *)", "x = -1;");
    assert_same(r#"x (* "*)" *) = (* {x|*)|x} '"' it's *) 1; /* " (* */"#, "x = 1;");
}

#[test]
fn each_program_of_a_text_has_its_own_language() {
    let text = "(* small21: --trace final *)
        Program a { int array; }   Program b { int array A[1]; };  Program c { x = 1; }
        Program d : Small20 { x = 1; }   Program e 1.0 { cond (b): x = -y; }";
    let languages: Vec<_> =
        read("pasted", text).unwrap().iter().map(Language::of_program).collect();
    let (new, old) = (Language::Small21, Language::Small20);
    assert_eq!(languages, [new, old, new, old, old]);
}

#[test]
fn small20_assigns_in_expressions() {
    assert_eq!(
        body("var int x; cond (x = y = -(1)): {1, -x}, (b): if (b) 1; else 2;"),
        "Seq [StmD (VarN (Int, \"x\")); StmC (Cond [\
         Com (Upd (Val \"x\", Upd (Val \"y\", Neg (N 1))), Cmd (ArrayE [N 1; Neg (Val \"x\")])); \
         Com (Val \"b\", IfE (Val \"b\", Cmd (N 1), Cmd (N 2)))])]"
    );
}

#[test]
fn only_the_text_of_printprog_may_have_gaps() {
    let printed = "Program p{\n     x = ( - );\n     if (b) x = 1;\n y = 2;\n\n     else     }";
    let spelt_out = "Program p { x = () - (); if (b) do { x = 1; y = 2; } else ; }";
    assert_eq!(program("p.s21", printed), program("p.s21", spelt_out));
    assert_eq!(Language::of_program(&program("p.s21", "Program p{\n  -x;\n}")), Language::Small20);
    assert!(read("p.s21", &printed.replace("     }", "\n}")).is_err());
}

#[test]
fn a_printed_sequence_can_start_a_for() {
    let printed = "Program p{\n     for (x = 1;\nf(x);\n; f(x); x = 2;\nbreak;\n) break;     }";
    let spelt_out = "Program p { for (do { x = 1; f(x); }; f(x); do { x = 2; break; }) break; }";
    assert_eq!(program("p.s21", printed), program("p.s21", spelt_out));
}

#[test]
fn terms_know_their_place() {
    let text = "Program a {}\nProgram p { /* è */ if (b) x = (1 + 2) - f(3); // end\n  goto l; }";
    let term = &read("p.s21", text).unwrap()[1];
    assert_eq!(texts_of(name::IfT, term, text), ["if (b) x = (1 + 2) - f(3);"]);
    assert_eq!(texts_of(name::Minus, term, text), ["(1 + 2) - f(3)"]);
    assert_eq!(texts_of(name::Goto, term, text), ["goto l;"]);
}

#[test]
fn errors_give_the_place_and_a_fix() {
    for (mistake, words) in [
        ("x = 1‸ // one\n y = 2;", "expected `;`, found `y`"),
        ("x = ‸;", "expected an expression"),
        ("x = (1 + 2‸;", "expected `)`"),
        ("x = 1‸);", "closes nothing"),
        ("x = a[1‸;", "expected `]`"),
        ("if ‸x > 0 x = 1;", "in parentheses"),
        ("if (x ‸= 1) ;", "write `==`"),
        ("‸x == 1;", "write `=`"),
        ("b = 1 < x ‸< 3;", "chained"),
        ("if (x ‸<= 1) ;", "no operator `<=`"),
        ("if (x ‸!= 1) ;", "no operator `!=`"),
        ("x‸++;", "x = x + 1"),
        ("x = 2 ‸* 3;", "no operator `*`"),
        ("b = ‸not b;", "no operator `not`"),
        ("x = 1‸.5;", "whole numbers"),
        ("for (;‸;) ;", "write `true`"),
        ("if (b) ‸then x = 1;", "remove it"),
        ("local ‸x = 1;", "expected a type"),
        ("if (x == 0 or y ‸== 1) ;", "`(a == b) or (c == d)`"),
        ("printf(‸\"%d\", x);", "no strings"),
        ("void f(int ‸*p) { *p = 1; }", "`ref int x`"),
        ("f(‸&x);", "`ref int x`"),
        ("int f(void‸) {}", "write `f()`"),
        ("x = b ‸? 1 : 2;", "no operator `?`"),
        ("x = ‸-y;", "0 - x"),
        ("x = ‸4611686018427387904;", "63 bits"),
        ("x = ‸1st;", "neither a number nor a name"),
        ("x = ‸{1};", "no array values"),
        ("f(1‸, 2);", "at most one"),
        ("‸whlie (x) { }", "did you mean `while`?"),
        ("‸retrun x;", "did you mean `return`?"),
        ("‸float x;", "`int` and `bool`"),
        ("int ‸if;", "is a keyword"),
        ("int a‸[3];", "`int[3] a;`"),
        ("const int k‸;", "needs a value"),
        ("x = 1; ‸int y;", "before the first statement"),
        ("if (b) ‸int y;", "found a declaration"),
        ("do { ‸int y; y = 1; }", "block of its own"),
        ("{ ‸l: ; }", "outermost block"),
        ("if (b) ‸l: ;", "outermost block"),
        ("if (b) x = 1; y = 1; ‸else ;", "follows no `if`"),
        ("do { } ‸while (b);", "no `do … while`"),
        ("case 1 ‸x = 1;", "expected `:`"),
        ("select (x) { default: ; ‸case 1: ; }", "put it last"),
        ("‸/* x = 1;", "never closed"),
        ("var int x; int ‸y;", "Small20"),
        ("var int x; ‸while (x) x;", "Small20"),
        ("var int x = ‸f(1);", "no procedures"),
    ] {
        assert_refused("p.s21", &format!("Program p {{\n {mistake}\n}}"), words);
    }
    assert_refused("p.s21", "Program p { } ‸}", "closes nothing");
    assert_refused("p.s21", "‸int x;", "expected `Program`");
}

#[test]
fn the_layout_tells_which_brace_is_unclosed() {
    for text in [
        "Program p {\nif (b) ‸{\n x = 1;\n}\n",
        "Program p {\n  void f() {\n    if (b) ‸{\n      x = 1;\n  }\n  { f(); }\n}",
        "Program p {\n\tif (b) {\n\t} else ‸{\n\t{\n\t}\n}\nProgram q {}",
        "Program p ‸{\n  if (b) {\n    x = 1;\n  }\n",
        "Program p { { } ‸{ x = 1;",
    ] {
        assert_refused("p.s21", text, "never to be closed");
    }
}

#[test]
fn deep_nesting_is_read_up_to_the_limit_and_refused_past_it() {
    let mut options = ReadOptions::default();
    options.limits.nesting = 10_000;
    for (start, opening, middle, closing, end) in [
        ("x = ", "(", "1", ")", ";"),
        ("x = ", "f(", "1", ")", ";"),
        ("", "{", "", "}", ""),
        ("", "if (b) ", ";", "", ""),
        ("", "if (b) {} else ", ";", "", ""),
        ("", "case : 1 ", ";", "", ""),
        ("", "void f() {", "", "}", ""),
        ("", "select (1) { case 1: ", "", "}", ""),
        ("", "for (do {", "", "}; b;) ;", ""),
        ("var int x; ", "cond (b): {1}, (b): ", "x", "", ";"),
    ] {
        let nested = |depth| {
            let (openings, closings) = (opening.repeat(depth), closing.repeat(depth));
            let text = format!("Program p {{ {start}{openings}{middle}{closings}{end} }}");
            read_with(&options, "p.s21", &text)
        };
        assert!(nested(3_000).is_ok(), "{opening}");
        assert!(nested(10_001).unwrap_err().contains("--max-nesting"), "{opening}");
    }
}
