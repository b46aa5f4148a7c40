use std::collections::BTreeSet;
use std::io;

use small21_ingest::{Constructor, Language, Severity, Shape, Signature, Term, Type, notation};
use small21_interp::{Coverage, Ending, Options};

use super::generator::Generated;
use super::{Generator, Grammar, Outcome, Rehearsal};

const LANGUAGES: [Language; 2] = [Language::Small21, Language::Small20];

fn programs(grammar: &Grammar, seed: u64, count: u64) -> impl Iterator<Item = Generated> {
    let generator = Generator::learning(grammar, seed, [], &|_| false);
    (0..count).map(move |index| generator.program(index))
}

fn constructors(programs: impl Iterator<Item = Generated>) -> BTreeSet<&'static str> {
    let names = |it: Generated| {
        Vec::from_iter(it.program.descendants().filter_map(Term::constructor).map(|(name, _)| name))
    };
    programs.flat_map(names).collect()
}

/// Small21 without some of our constructors, and with others.
fn variety(without: &str, with: Vec<Constructor>) -> Signature {
    let ours = Language::Small21.signature().constructors().iter().cloned();
    let kept = ours.filter(|case| !without.split(' ').any(|name| name == case.name));
    Signature::new(Language::Small21, kept.chain(with).collect())
}

#[test]
fn two_thousand_programs_reach_every_rule_and_most_end_normally() {
    for language in LANGUAGES {
        let (mut rules, mut finished) = (Coverage::default(), 0);
        for generated in programs(&Grammar::common(language, &[]), 1, 2000) {
            let rehearsal = Rehearsal::brief(&generated.program);
            assert!(matches!(rehearsal.outcome, Outcome::Finished | Outcome::Raised));
            finished += usize::from(rehearsal.outcome == Outcome::Finished);
            rules.merge(&rehearsal.rules);
        }
        assert_eq!(Vec::from_iter(rules.missing(language).map(|rule| rule.name())), [""; 0]);
        assert!(finished >= 1200, "{finished} programs of {language:?} end normally");
    }
}

/// The faults that the checker does not promise to foresee.
fn is_dynamic(exception: &Term) -> bool {
    let Some((name, arguments)) = exception.constructor() else { return false };
    let starts_with = |prefix: &str| match arguments.first().map(Term::shape) {
        Some(Shape::Str(message)) => message.starts_with(prefix.as_bytes()),
        _ => false,
    };
    match name {
        "UndefinedLoc" | "StoreSizeExceeded" => true,
        "TypeErrorE" => starts_with("E31"),
        "SystemErrorE" => starts_with("E29") || starts_with("expSem: Alloc"),
        _ => false,
    }
}

/// `SMALL21_PROGRAMS` sets the number of programs for each language.
#[test]
fn the_checker_accepts_well_typed_programs_and_keeps_its_promise() {
    let count = std::env::var("SMALL21_PROGRAMS").map_or(3000, |count| count.parse().unwrap());
    for language in LANGUAGES {
        let (mut clean, mut rejected) = (0, 0);
        for Generated { program, is_faulty } in programs(&Grammar::common(language, &[]), 7, count)
        {
            let faults = small21_interp::check(&program);
            let text = || notation::one_line(&program);
            if let Some(error) = faults.iter().find(|fault| fault.severity == Severity::Error) {
                assert!(is_faulty, "{error} in {}", text());
                rejected += 1;
            } else if faults.is_empty() {
                clean += 1;
                let ending = small21_interp::run(&program, &Options::default(), &mut io::sink());
                if let Ending::Raised(exception) = ending.unwrap() {
                    assert!(is_dynamic(&exception), "{exception:?} from {}", text());
                }
            }
        }
        assert!(clean > count / 2 && rejected > count / 5, "{clean} clean, {rejected} rejected");
    }
}

#[test]
fn a_program_depends_on_its_seed_and_index_but_not_on_the_order_of_declarations() {
    let mut reversed = Language::Small21.signature().constructors().to_vec();
    reversed.reverse();
    let reversed = Signature::new(Language::Small21, reversed);
    let grammars = [&[][..], &[&reversed]].map(|it| Grammar::common(Language::Small21, it));
    let [ours, theirs] = grammars.each_ref().map(|grammar| Generator::new(grammar, 5));
    let forwards: Vec<Term> = (0..50).map(|index| ours.program(index).program).collect();
    assert!((0..50).rev().all(|index| theirs.program(index).program == forwards[index as usize]));
    assert_ne!(Generator::new(&grammars[0], 6).program(0).program, forwards[0]);
}

#[test]
fn only_what_both_engines_have_is_used_and_all_of_that() {
    let other_for = Constructor::new("stm", "For", vec![Type::Str, Type::Named("stm")]);
    let base = "Constant Switch Case Default Break WhileDo Continue IfE For Select Local Send";
    let student = variety(base, vec![other_for]);
    let grammar = Grammar::common(Language::Small21, &[&student, Language::Small21.signature()]);
    let expected = variety(base, vec![]).constructors().iter().map(|case| case.name).collect();
    assert_eq!(constructors(programs(&grammar, 1, 1000)), expected);
}

#[test]
fn constructors_that_only_the_engines_have_come_from_their_declared_types() {
    let [exp, stm, arm] = ["exp", "stm", "arm"].map(Type::Named);
    let added = vec![
        Constructor::new("exp", "Times", vec![exp.clone(), exp.clone()]),
        Constructor::new(
            "stm",
            "Match",
            vec![Type::List(arm.into()), Type::Option(stm.clone().into())],
        ),
        Constructor::new("arm", "Arm", vec![Type::Tuple(vec![Type::Int, exp]), stm]),
        Constructor::new("ppf", "Name", vec![]),
        Constructor::new("dcl", "Alias", vec![Type::Str, Type::Str]),
        Constructor::new("stm", "Hook", vec![Type::Opaque]),
    ];
    let student = variety("", added);
    let grammar = Grammar::common(Language::Small21, &[&student, &student]);
    let used = constructors(programs(&grammar, 1, 300));
    assert!(["Times", "Match", "Arm", "Name", "Alias", "Some"].iter().all(|it| used.contains(it)));
    assert!(!used.contains("Hook"));
}

#[test]
fn types_are_matched_by_their_place_and_not_by_their_name() {
    let ours = Language::Small20.signature();
    let renamed = ours.constructors().iter().map(|case| match case.name {
        "Seq" => Constructor::new("body", "Seq", case.arguments.clone()),
        "Prog" => Constructor::new("prog", "Prog", vec![Type::Str, Type::Named("body")]),
        _ => case.clone(),
    });
    let renamed = Signature::new(Language::Small20, renamed.collect());
    let grammar = Grammar::common(Language::Small20, &[&renamed, ours]);
    assert_eq!(grammar.constructors(), ours.constructors());
}
