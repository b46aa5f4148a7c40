//! Finding a term's language, and terms of a user's own signature.

use small21_ingest::{Constructor, Language, Signature, Type};

use super::*;

#[test]
fn a_fragment_is_small21_unless_only_small20_can_type_it() {
    let text = "let one = N 1;; let show e = printExp e;;
        show one;; show (Neg one);; Upd (Val \"x\", one) |> printStm 0;; show (Upd (Val \"x\", one));;";
    let languages: Vec<String> =
        actions(text).iter().map(|action| action[6..13].to_owned()).collect();
    assert_eq!(languages, ["Small21", "Small20", "Small21", "Small20"]);
}

#[test]
fn one_text_holds_programs_of_both_languages() {
    let old = r#"Prog ("old", Seq [StmD (Var (Int, "x", N 1))])"#;
    let new = r#"Prog ("new", Block (Var (Int, "x", N 1), UnL ES))"#;
    let text = r#"let d = Var (Int, "x", N 1)
        let old = Prog ("old", Seq [StmD d])
        let p = Prog ("new", Block (d, UnL ES))"#;
    assert_eq!(actions(text), printed_and_run(&[old, new]));
    let in_one_phrase = actions(&format!("{text};; run old; progSem p"));
    assert_eq!(in_one_phrase, [old, new].map(|program| format!("run {program}")));
}

#[test]
fn the_fault_is_that_of_the_language_that_fits_best() {
    for (text, message) in [
        (r#"Prog ("p", Seq [StmC (Cmd (Neg (N 1, N 2)))])"#, "`Neg` takes 1 argument, found 2"),
        (
            r#"Prog ("p", Seq [Cmd (N 1)])"#,
            "expected a statement, found a command: wrap it in `StmC`",
        ),
        (
            r#"Prog ("p", Block (ED, UnL (Return (Neg EE))))"#,
            "`Neg` belongs to Small20, but this is a Small21 term",
        ),
        (
            "let d = Array (Int, \"a\", 3);;\nBlock (d, UnL ES)",
            "1:9: error: `Array` takes 2 arguments, found 3",
        ),
    ] {
        let fault = refusal(text, &strict());
        assert!(fault.contains(message), "{fault}");
    }
}

fn with_own_constructors() -> ReadOptions {
    let (exp, stm) = (Type::Named("exp"), Type::Named("stm"));
    let arms = Type::List(Box::new(Type::Tuple(vec![Type::Named("guard"), stm.clone()])));
    let own = vec![
        Constructor::new("stm", "Choose", vec![arms, Type::Option(Box::new(stm))]),
        Constructor::new("stm", "For", vec![Type::Str, exp.clone()]),
        Constructor::new("exp", "Real", vec![Type::Float, Type::Char]),
        Constructor::new("exp", "Null", vec![]),
        Constructor::new("guard", "When", vec![exp]),
        Constructor::new("guard", "Null", vec![]),
    ];
    let mut options = strict();
    options.signatures =
        vec![Signature::new(Language::Small21, own).extended_by(Language::Small21.signature())];
    options
}

#[test]
fn a_users_constructors_are_typed_like_ours() {
    let term = r#"Choose ([(Null, ES); (When Null, For ("i", Real (-1.5, 'x')))], Some Break)"#;
    let (phrases, _) =
        accepted(&format!("{term};; Null;; (Null : exp);;"), &with_own_constructors());
    assert_eq!(
        describe_replies(&phrases),
        [&format!("- : stm = {term}"), "- : guard = Null", "- : exp = Null"]
    );
    for (text, message) in [
        ("Choose ([], ES)", "expected an option, found a statement"),
        (
            "Choose ([EE, ES], None)",
            "expected a term of type `guard`, found an expression: wrap it in `When`",
        ),
        ("Real (1, 'x')", "expected a float, found an integer"),
        ("For (ES, EE, ES, ES)", "`For` takes 2 arguments, found 4"),
        ("Chose ([], None)", "did you mean `Choose`?"),
    ] {
        let fault = refusal(text, &with_own_constructors());
        assert!(fault.contains(message), "{fault}");
    }
}
