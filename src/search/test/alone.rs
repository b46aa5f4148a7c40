//! The checks on which a file betrays itself, with nothing to compare it to.

use std::ops::Range;

use small21_ingest::{Shape, Term, name, notation};

use crate::engine::Ending;
use crate::engine::transcript::Dump;
use crate::search::generate::Grammar;
use crate::search::runner::Run;
use crate::search::trial::{Check, Symptom};
use crate::terminal::{counted, one_line};

/// The course's exceptions for states that no program should bring about.
const MISUSES: [&str; 3] = ["EmptyStack", "InvalidUseOfStack", "IllegalStoreAddress"];

/// What is wrong with the way that a call ended. `subject` is what was called.
pub(super) fn in_ending(run: &Run, subject: &str) -> Option<Symptom> {
    let endings = [&run.transcript.ending, &run.transcript.printing];
    let ending = endings.into_iter().find(|ending| **ending != Ending::Finished)?;
    let mut symptom = match ending {
        Ending::Raised(exception) => {
            let (raised, payload) = exception.constructor()?;
            let text = one_line(notation::one_line(exception).as_bytes(), 100);
            let is_ocamls = ending.ocaml_exception().is_some() && !run.reach.raised_own_exception;
            let place = payload.first().and_then(place_in).filter(|_| is_ocamls);
            let symptom = match (raised, &place) {
                ("Match_failure", Some((_, line))) => {
                    let summary = format!(
                        "{subject} reaches the match at line {line}, which has no case for it"
                    );
                    Symptom::new(Check::MissingArm, text, summary)
                }
                _ if is_ocamls => {
                    let summary = format!("{subject} raises {text}, an exception of OCaml's own");
                    Symptom::new(Check::Crash, text, summary)
                }
                _ if MISUSES.contains(&raised) => {
                    Symptom::new(Check::Stack, raised, format!("{subject} raises {text}"))
                }
                _ => return None,
            };
            Symptom { place, ..symptom }
        }
        Ending::Exited(_) | Ending::Crashed(_) => {
            Symptom::new(Check::Crash, ending.kind(), format!("{subject} {ending}"))
        }
        _ => return None,
    };
    let reading = run.reading();
    symptom.window = Some(reading.step(reading.dumps.len()));
    Some(symptom)
}

fn place_in(payload: &Term) -> Option<(String, usize)> {
    let [file, line, _] = payload.children() else { return None };
    let (Shape::Str(file), Shape::Int(line)) = (file.shape(), line.shape()) else { return None };
    Some((String::from_utf8_lossy(file).into_owned(), line.try_into().ok()?))
}

/// What is wrong with the states that a run went through.
pub(super) fn in_dumps(grammar: &Grammar, program: &Term, run: &Run) -> Vec<Symptom> {
    let reading = run.reading();
    let texts = (0..reading.dumps.len()).filter_map(|step| reading.dump(step));
    let texts: Vec<_> = texts.map(String::from_utf8_lossy).collect();
    let at = |step, symptom| Symptom { window: Some(reading.step(step)), ..symptom };
    let last = texts.last().and_then(|text| Dump::parse(text));

    let mut symptoms = Vec::new();
    if let Some(last) = last.as_ref().filter(|last| last.records.len() > 1 && run.ends_normally()) {
        let summary =
            format!("the run ends with {} records on the stack, not 1", last.records.len());
        symptoms.push(Symptom::new(Check::Stack, "records are left", summary));
    }
    // A cell keeps its name, so the last dump tells where each counter is.
    let outermost = last.iter().flat_map(|last| last.records.last()).flat_map(|it| &it.bindings);
    let counters: Vec<(&str, &str)> = outermost
        .filter(|(name, _)| only_grows(grammar, program, name))
        .filter_map(|(name, binding)| {
            Some((*name, binding.strip_suffix(')')?.rsplit_once(',')?.1.trim()))
        })
        .collect();
    let stores: Option<Vec<Store>> = texts.iter().map(|text| Dump::cells_of(text)).collect();
    let undone =
        (1..).zip(stores.iter().flat_map(|all| all.windows(2))).find_map(|(step, pair)| {
            let what = undone(&pair[0], &pair[1], &counters)?;
            let summary = format!("at step {step} {what}");
            Some(at(step, Symptom::new(Check::State, "an effect is undone", summary)))
        });
    symptoms.extend(undone);
    symptoms
}

/// Each cell's name and value.
type Store<'a> = Vec<(&'a str, &'a str)>;

/// What a step has taken back. Each of the `counters` is a name and its cell.
fn undone(before: &Store, after: &Store, counters: &[(&str, &str)]) -> Option<String> {
    if after.len() < before.len() {
        let cells = counted(before.len(), "cell");
        return Some(format!("the store shrinks from {cells} to {}", after.len()));
    }
    counters.iter().find_map(|(name, cell)| {
        let value = |store: &Store| store.iter().find(|it| it.0 == *cell)?.1.parse::<i64>().ok();
        let (old, new) = (value(before)?, value(after)?);
        let remark = "though the program only adds to it";
        (new < old).then(|| format!("`{name}` goes from {old} back to {new}, {remark}"))
    })
}

/// Whether the program declares `variable` once, with a small number, and then only adds 1 to it
/// or reads it. Any other mention, such as by a construct of the user's, might be a write.
fn only_grows(grammar: &Grammar, program: &Term, variable: &str) -> bool {
    let is_name = |term: &Term| term.shape() == Shape::Str(variable.as_bytes());
    let is_read =
        |term: &Term| matches!(term.constructor(), Some((name::Val, [it])) if is_name(it));
    let is_number = |term: &Term, range: Range<i64>| match term.constructor() {
        Some((name::N, [it])) => matches!(it.shape(), Shape::Int(it) if range.contains(&it)),
        _ => false,
    };
    let (mut mentions, mut harmless, mut declarations) = (0, 0, 0);
    for term in program.descendants() {
        mentions += usize::from(is_name(term));
        match term.constructor().filter(|(name, _)| grammar.has(name)) {
            Some((name::Var, [_, it, value])) if is_name(it) && is_number(value, -1000..1000) => {
                declarations += 1
            }
            Some((name::Upd, [place, value])) if is_read(place) => {
                if let Some((name::Plus, [old, one])) = value.constructor() {
                    harmless += usize::from(is_read(old) && is_number(one, 1..2));
                }
            }
            Some((
                name::Plus | name::Minus | name::LT | name::GT | name::Eq | name::Return,
                operands,
            )) => {
                harmless += operands.iter().filter(|it| is_read(it)).count();
            }
            _ => {}
        }
    }
    declarations == 1 && mentions == harmless + 1
}

#[cfg(test)]
mod tests {
    use small21_ingest::Language;

    use super::*;
    use crate::search::generate::syntax::{increment, node};

    #[test]
    fn a_counter_is_one_that_nothing_else_could_write() {
        let grammar = Grammar::common(Language::Small21, &[]);
        let grows = |other: Term| {
            let body = node!(UnL, node!(SeqS, increment("c"), other));
            only_grows(
                &grammar,
                &node!(Prog, "p", node!(Block, node!(Var, node!(Int), "c", node!(N, 0)), body)),
                "c",
            )
        };
        assert!(grows(node!(IfT, node!(LT, node!(Val, "c"), node!(N, 2)), increment("c"))));
        assert!(!grows(node!(Upd, node!(Val, "c"), node!(N, 0))));
        assert!(!grows(node!(Call, "f", node!(AP, node!(Val, "c")))));
        assert!(!grows(Term::new("Reset", [Term::string("c")])));
    }
}
