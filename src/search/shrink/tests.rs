use std::ops::ControlFlow;

use small21_ingest::{Constructor, Language, Signature, Term, Type, notation};

use super::{Passes, shrink};
use crate::search::generate::syntax::node;
use crate::search::generate::{Generator, Grammar};

fn has(program: &Term, name: &str) -> bool {
    program.descendants().filter_map(Term::constructor).any(|(found, _)| found == name)
}

fn shrunk(grammar: &Grammar, program: &Term, is_interesting: impl Fn(&Term) -> bool) -> String {
    notation::one_line(&shrink(grammar, program, Passes::All, &mut |candidate| {
        assert!(grammar.admits(candidate), "{candidate:?}");
        ControlFlow::Continue(is_interesting(candidate))
    }))
}

fn exception(program: &Term) -> String {
    let mut options = small21_interp::Options::default();
    options.limits.steps = 1000;
    format!("{:?}", small21_interp::run(program, &options, &mut std::io::sink()).unwrap())
}

/// Shrinks the first few generated programs that are interesting, and expects one result.
fn assert_all_shrink_to(grammar: &Grammar, is_interesting: impl Fn(&Term) -> bool, expected: &str) {
    let generator = Generator::learning(grammar, 3, [], &|_| true);
    let programs = (0..3000).map(|index| generator.program(index).program);
    let programs = programs.filter(&is_interesting).take(4);
    let results: Vec<_> = programs.map(|it| shrunk(grammar, &it, &is_interesting)).collect();
    assert_eq!(results, [expected; 4]);
}

#[test]
fn different_programs_with_one_fault_shrink_to_the_same() {
    let small21 = Grammar::common(Language::Small21, &[]);
    let expected = r#"Prog ("p", Block (ED, UnL (Goto "l")))"#;
    assert_all_shrink_to(&small21, |it| exception(it).contains("E43"), expected);
    let small20 = Grammar::common(Language::Small20, &[]);
    let expected = r#"Prog ("p", Seq [StmD (Array (Int, "a", 0))])"#;
    assert_all_shrink_to(&small20, |it| exception(it).contains("E8 "), expected);
}

#[test]
fn an_unknown_construct_shrinks_by_its_declared_type() {
    let arms = Type::List(Type::Tuple(vec![Type::Int, Type::Named("stm")]).into());
    let added =
        Signature::new(Language::Small21, vec![Constructor::new("stm", "Match", vec![arms])]);
    let student = added.extended_by(Language::Small21.signature());
    let grammar = Grammar::common(Language::Small21, &[&student]);
    let has_arm = |program: &Term| notation::one_line(program).contains("Match [(");
    assert_all_shrink_to(&grammar, has_arm, r#"Prog ("p", Block (ED, UnL (Match [(0, ES)])))"#);
}

#[test]
fn numbers_stop_at_the_boundary_and_names_keep_only_what_matters() {
    let declaration = node!(Array, node!(Arr, node!(Bool), 123_456_789), "]name");
    let program = node!(Prog, "example", node!(Block, declaration, node!(UnL, node!(ES))));
    let is_interesting =
        |it: &Term| exception(it).contains("StoreSize") && notation::one_line(it).contains("\"]");
    assert_eq!(
        shrunk(&Grammar::common(Language::Small21, &[]), &program, is_interesting),
        r#"Prog ("p", Block (Array (Arr (Int, 1001), "]"), UnL ES))"#
    );
}

#[test]
fn a_long_sequence_takes_few_tries() {
    let statement = |at| if at == 2345 { node!(Break) } else { node!(Call, "f", node!(EAP)) };
    let body = (0..5000).fold(node!(ES), |rest, at| node!(SeqS, statement(at), rest));
    let program = node!(Prog, "p", node!(Block, node!(ED), node!(UnL, body)));
    let mut tries = 0;
    let result =
        shrink(&Grammar::common(Language::Small21, &[]), &program, Passes::All, &mut |candidate| {
            tries += 1;
            ControlFlow::Continue(has(candidate, "Break"))
        });
    assert_eq!(notation::one_line(&result), r#"Prog ("p", Block (ED, UnL Break))"#);
    assert!(tries < 200, "{tries} tries");
}
