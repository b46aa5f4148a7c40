//! Turns the results of a search into a verdict that claims no more than was checked.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::PoisonError;

use small21_ingest::{Constructor, Type, notation};
use small21_ocaml_ref::{Arm, Interpreter};

use super::assessment::{Assessment, Grade, OwnConstructor, Reported};
use super::checks::Checks;
use super::laws::Rewriter;
use crate::compare::CosmeticKind;
use crate::engine::{is_extension, missing_base};
use crate::search::campaign::Results;
use crate::search::findings::Finding;
use crate::search::generate::Grammar;
use crate::search::runner::Effort;
use crate::search::sample::{Call, Sample};
use crate::search::suspects::{Lines, enclosing};
use crate::search::trial::{Check, Credit, Oracle};

/// `laws` is where the file's laws are, or would be.
pub(super) fn account(
    checks: &Checks,
    mut results: Results,
    laws: &Path,
    is_replay: bool,
) -> Assessment {
    let (Checks { file, grammar, .. }, findings) = (checks, std::mem::take(&mut results.findings));
    let extensions = results.credits.keys().filter_map(|credit| match credit {
        Credit::Extension(name) => Some(*name),
        _ => None,
    });
    let mut assessment = Assessment {
        file: file.name().to_owned(),
        is_replay,
        programs: results.programs,
        shared_programs: results.count(&Credit::Shared),
        extensions: extensions.collect(),
        laws: laws.display().to_string(),
        peer: checks.peer.as_ref().map(|peer| peer.engine.name().to_owned()),
        findings: findings.into_iter().map(|finding| reported(checks, finding)).collect(),
        ..Assessment::default()
    };
    if !is_replay {
        assessment.constructors = grammar.own().map(|it| own_constructor(it, &results)).collect();
        assessment.reasons = gaps(checks, &results);
        assessment.unreached = unreached(grammar, file.arms(), &results);
        assessment.notes = notes(checks, &results, &assessment);
    } else if results.tally.agree + results.tally.differ == 0 {
        assessment.reasons.push(results.first_doubt.unwrap_or("there is no program".to_owned()));
    }
    assessment.grade = match (assessment.findings.is_empty(), assessment.reasons.is_empty()) {
        (false, _) => Grade::Fail,
        (true, false) => Grade::Untested,
        (true, true) => Grade::Pass,
    };
    let suspects = assessment.findings.iter().flat_map(|it| &it.finding.suspects);
    let files: BTreeSet<&String> =
        suspects.chain(&assessment.unreached).map(|it| &it.file).collect();
    assessment.sources =
        files.into_iter().map(|it| (it.clone(), file.source(it).to_vec())).collect();
    assessment
}

fn own_constructor(constructor: &Constructor, results: &Results) -> OwnConstructor {
    let name = constructor.name;
    let letter = |ty: &Type| match ty {
        Type::Named(owner) => owner.chars().next().unwrap_or('a').to_string(),
        Type::Str => "x".to_owned(),
        Type::Int => "n".to_owned(),
        Type::List(_) => "items".to_owned(),
        _ => "a".to_owned(),
    };
    let stems: Vec<String> = constructor.arguments.iter().map(letter).collect();
    let variables = stems.iter().enumerate().map(|(at, stem)| {
        let count = |stems: &[String]| stems.iter().filter(|it| *it == stem).count();
        if count(&stems) > 1 { format!("{stem}{}", count(&stems[..=at])) } else { stem.clone() }
    });
    let pattern = match &variables.collect::<Vec<_>>()[..] {
        [] => name.to_owned(),
        [only] => format!("{name} {only}"),
        many => format!("{name} ({})", many.join(", ")),
    };
    OwnConstructor {
        name,
        programs: results.count(&Credit::Ran(name)),
        by_law: results.count(&Credit::CheckedBy(Check::Law, name)),
        by_peer: results.count(&Credit::CheckedBy(Check::Peer, name)),
        law_to_complete: format!("let law = function {pattern} ->"),
    }
}

fn reported(checks: &Checks, finding: Finding) -> Reported {
    let (sample, symptom) = (&finding.witness.sample, &finding.witness.symptom);
    let print = Sample { program: sample.program.clone(), call: Call::Print };
    let printed =
        checks.runner().run(checks.file, &print, Effort::Quick(2)).filter(|it| it.ends_normally());
    let mut case = sample.case(checks.grammar, "");
    if let Some((name, other)) = symptom.named_other() {
        // In a comment it is not run, so that a replay judges the finding's own program alone.
        case += &format!("\n(*\n{}*)\n", notation::phrase(name, other));
    }
    let names = sample.program.descendants().filter_map(|it| Some(it.constructor()?.0));
    let extensions: BTreeSet<&str> =
        names.filter(|it| is_extension(checks.grammar.language(), it)).collect();
    let caveat = match (symptom.check, &checks.peer) {
        (Check::Law, _) => Some("Either the interpreter or the law is wrong.".to_owned()),
        (Check::Peer, Some(peer)) => {
            Some(format!("Either this file or {} is wrong.", peer.engine.name()))
        }
        (Check::State, _) => {
            Some("If the construct is meant to roll the store back, pass --allow state.".to_owned())
        }
        (Check::Ours, _) if !extensions.is_empty() => {
            let names = Vec::from_iter(extensions).join(",");
            Some(format!(
                "This compares with our extensions. If yours mean something else, pass --own {names}."
            ))
        }
        _ => None,
    };
    let printed = printed.map(|run| String::from_utf8_lossy(&run.transcript.text).into_owned());
    Reported { finding, printed, case, command: None, caveat }
}

/// What keeps a file with no finding from passing.
fn gaps(checks: &Checks, results: &Results) -> Vec<String> {
    let mut gaps = Vec::new();
    let lacks = missing_base(checks.grammar.signature());
    if !lacks.is_empty() {
        let lacks: Vec<String> = lacks.iter().map(ToString::to_string).collect();
        gaps.push(format!("the file lacks the base language's {}", lacks.join(", ")));
    } else if results.count(&Credit::Shared) == 0 {
        gaps.push("no program was compared with our machine".to_owned());
    }
    for Constructor { name, .. } in
        checks.grammar.own().filter(|it| results.count(&Credit::Ran(it.name)) == 0)
    {
        let failures = results.credits.iter().filter_map(|(credit, count)| match credit {
            Credit::Failed(of, how) if of == name => Some((count, how)),
            _ => None,
        });
        let why = failures.max().map(|(_, how)| format!("; most often the program {how}"));
        gaps.push(format!("no program ran `{name}` to a normal end{}", why.unwrap_or_default()));
    }
    gaps.extend(results.early_end.map(|end| format!("the search stopped early: {}", end.reason())));
    gaps
}

/// The outermost arms that nothing reached, of those that only own constructors lead to.
fn unreached(grammar: &Grammar, arms: &[Arm], results: &Results) -> Vec<Lines> {
    let is_reached = |arm| results.reached.count(arm) > 0;
    let is_own = |name: &String| grammar.named(name).is_some_and(|it| !grammar.is_ours(it));
    let listed = arms.iter().enumerate().filter(|&(at, arm)| {
        let is_own_code = enclosing(arms, at).any(|it| {
            arms[it].constructors.iter().any(is_own) && !results.reached_by_ours.contains(it)
        }) || arm.parent.is_some_and(|it| !results.reached_by_ours.contains(it))
            && grammar.own().next().is_some();
        !is_reached(at) && arm.parent.is_some_and(is_reached) && is_own_code
    });
    let lines: BTreeSet<Lines> = listed.map(|(_, arm)| Lines::of(arm)).collect();
    lines.into_iter().collect()
}

fn notes(checks: &Checks, results: &Results, assessment: &Assessment) -> Vec<String> {
    let mut notes = checks.ours.judge.notes();
    if !assessment.findings.is_empty() {
        // A slip can lead a faulty program to another of its faults.
        let messages = notes.iter_mut().filter(|it| it.starts_with(CosmeticKind::Message.title()));
        messages.for_each(|note| *note += " (a finding may be the cause)");
    }
    notes.extend(results.credits.keys().filter_map(|credit| match credit {
        Credit::Lacked(what) => Some(format!("some calls were left out, since they need {what}")),
        _ => None,
    }));
    let excused = checks.excused.lock().unwrap_or_else(PoisonError::into_inner);
    notes.extend(
        excused
            .iter()
            .map(|(check, (_, summary))| format!("allowed by --allow {}: {summary}", check.name())),
    );
    for own in &assessment.constructors {
        let name = own.name;
        if own.programs > 0
            && results.count(&Credit::Printed(name)) == 0
            && assessment.findings.is_empty()
        {
            notes.push(format!(
                "the printer raised on every program with `{name}`, so it was not checked there"
            ));
        }
        if let Some(peer) = checks.peer.as_ref().filter(|it| it.grammar.named(name).is_none()) {
            notes.push(format!("{} has no `{name}` with these arguments", peer.engine.name()));
        }
    }
    notes.extend(checks.laws.into_iter().flat_map(|laws| notes_on_laws(laws, results)));
    notes.extend(
        checks.file.interpreter().into_iter().flat_map(|it| notes_on_build(it, assessment)),
    );
    notes
}

fn notes_on_laws(laws: &Rewriter, results: &Results) -> Vec<String> {
    let idle = (0..).zip(laws.cases()).filter(|(at, _)| results.count(&Credit::LawCase(*at)) == 0);
    let idle = idle.map(|(_, case)| {
        let (left, place) = (&case.left, format!("{}:{}", laws.path.display(), case.line));
        format!("the case `{left}` at {place} matched no program that ended normally")
    });
    let trouble = laws.trouble.get().and_then(|it| it.lines().next());
    idle.chain(trouble.map(|it| format!("a law could not be applied: {it}"))).collect()
}

fn notes_on_build(interpreter: &Interpreter, assessment: &Assessment) -> Vec<String> {
    let mut notes = Vec::from_iter(match interpreter.warnings() {
        [] => None,
        [only] => Some(only.to_string()),
        [first, others @ ..] => Some(format!("{first} (and {} more)", others.len())),
    });
    let places = assessment.findings.iter().flat_map(|it| &it.finding.witness.symptom.place);
    let set_off: Vec<usize> = places.map(|(_, line)| *line).collect();
    let partial = interpreter.partial_matches().iter().filter(|it| !set_off.contains(&it.line));
    let partial = Vec::from_iter(partial.map(|it| format!("{}:{}", it.file, it.line))).join(", ");
    if !partial.is_empty() {
        notes.push(format!("OCaml warns of a missing case, which no program set off: {partial}"));
    }
    let uncounted = interpreter.uncounted_reason();
    notes.extend(
        uncounted.map(|why| format!("the arms cannot be counted, so none is named: {why}")),
    );
    notes
}
