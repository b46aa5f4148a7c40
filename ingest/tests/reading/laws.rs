//! Files of laws, against a user's own constructors.

use small21_ingest::{Constructor, Language, Laws, ReadLimits, Signature, Term, Type};

use super::*;

const STM: Type = Type::Named("stm");

fn signature() -> Signature {
    let arms = Type::List(Type::Tuple(vec![Type::Named("exp"), STM]).into());
    let own = vec![Constructor::new("stm", "Cond", vec![arms])];
    Signature::new(Language::Small21, own).extended_by(Language::Small21.signature())
}

fn laws(text: &str) -> Result<Laws, String> {
    let source = Source::new("a.laws", text);
    Laws::read(&source, &signature(), ReadLimits::default()).map_err(|fault| source.render(&fault))
}

fn term(text: &str) -> Term {
    let mut options = strict();
    options.signatures = vec![signature()];
    match &accepted(text, &options).0[0].replies[0].value {
        Shown::Value(term) => term.clone(),
        other => panic!("{other:?}"),
    }
}

const TEXT: &str = "let never = B False
let law = function
  | Cond [] | Cond [(B False, _)] -> ES
  | Cond ((g, s) :: rest) when g <> never -> IfE (g, s, Cond rest)
let law e = match e with Plus ((N 0 | EE), x) -> Or (x, e);;
let law (Cond _) = Break";

#[test]
fn each_case_has_its_type_line_text_and_templates() {
    let laws = laws(TEXT).unwrap();
    let described = laws.cases().iter().map(|case| {
        format!("{:?} {} {}: {:?}", case.ty, case.line, case.left, case.templates.len())
    });
    assert_eq!(
        Vec::from_iter(described),
        [
            r#"Named("stm") 3 Cond [] | Cond [(B False, _)]: 2"#,
            r#"Named("stm") 4 Cond ((g, s) :: rest) when g <> never: 1"#,
            r#"Named("exp") 5 Plus ((N 0 | EE), x): 2"#,
            r#"Named("stm") 6 Cond _: 1"#,
        ]
    );
    let hole = || Term::verbatim("_");
    let cell = Term::new("::", [Term::tuple([hole(), hole()]), hole()]);
    assert_eq!(laws.cases()[1].templates, [Term::new("Cond", [cell])]);
    let sums = ["N 0", "EE"].map(|left| Term::new("Plus", [term(left), hole()]));
    assert_eq!(laws.cases()[2].templates, sums);
}

#[test]
fn the_first_case_that_matches_is_applied_once() {
    let laws = laws(TEXT).unwrap();
    for (before, ty, after) in [
        ("Cond [B False, Break]", STM, Some((0, "ES"))),
        ("Cond [EE, ES; N 1, ES]", STM, Some((1, "IfE (EE, ES, Cond [N 1, ES])"))),
        ("Cond [B False, ES; EE, ES]", STM, Some((3, "Break"))),
        ("Plus (EE, N 2)", Type::Named("exp"), Some((2, "Or (N 2, Plus (EE, N 2))"))),
        ("SeqS (Cond [], ES)", STM, None),
    ] {
        let expected = after.map(|(case, after)| (case, term(after)));
        assert_eq!(laws.rewrite(&term(before), &ty), Ok(expected), "{before}");
    }
    fn shared<T: Send + Sync>(_: T) {}
    shared(laws);
}

#[test]
fn faults_are_errors_with_their_place() {
    for (text, words) in [
        ("let helper x = x", "has no law"),
        ("\nlet law = function Cond [] -> EE", "a.laws:2:1: error: a law takes a term"),
        ("let law x = x", "a law takes a term"),
        ("let law = function Cnod [] -> ES", "did you mean `Cond`"),
        ("let law = function Cond [] -> SeqS (ES, ES", "`)` is missing"),
    ] {
        let fault = laws(text).unwrap_err();
        assert!(fault.contains(words), "{fault}");
    }
    let raising = laws("let law = function ES -> failwith \"later\"").unwrap();
    assert!(raising.rewrite(&term("ES"), &STM).unwrap_err().message.contains("Failure \"later\""));
    let endless = laws("let rec law = function ES -> SeqS (law ES, ES)").unwrap();
    assert!(endless.rewrite(&term("ES"), &STM).unwrap_err().message.contains("limit"));
}
