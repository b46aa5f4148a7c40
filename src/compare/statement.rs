//! Names the statement behind a step, which no dump shows.

use std::ops::ControlFlow;

use small21_ingest::{Language, Term};
use small21_interp::Step;

use crate::engine::RustEngine;
use crate::engine::transcript::Dump;
use crate::settings::Settings;

/// The statement that `step` executes. Only our machine can tell, so it is
/// believed only if it went through the states of `dumps` up to there.
pub(super) fn at_step(
    program: &Term,
    step: usize,
    dumps: &[&[u8]],
    settings: &Settings,
) -> Option<Term> {
    let machine = RustEngine::facing(None);
    let (mut ours, mut statement) = (0, None);
    let observation = small21_interp::observe(program, &machine.options(settings), &mut |seen| {
        if ours == step {
            statement = Some(seen.statement().cloned());
        } else if dumps.get(ours).is_some_and(|theirs| shows(theirs, seen)) {
            ours += 1;
            return ControlFlow::Continue(());
        }
        ControlFlow::Break(())
    });
    (ours == step).then_some(())?;
    statement.unwrap_or_else(|| statement_around(program, &observation.culprit?))
}

/// Whether a dump has the stack height and the store of our machine's step.
fn shows(dump: &[u8], step: &Step) -> bool {
    Dump::parse(&String::from_utf8_lossy(dump)).is_some_and(|dump| {
        dump.records.len() == step.records().len()
            && step.cells().map(|cell| cell.to_string()).eq(dump.cells.iter().map(|cell| cell.1))
    })
}

/// The innermost statement or declaration of `program` that holds this very `part`.
fn statement_around(program: &Term, part: &Term) -> Option<Term> {
    let is_statement = |term: &Term| {
        let name = term.constructor().map_or("", |(name, _)| name);
        Language::Small21.signature().named(name).any(|found| matches!(found.owner, "stm" | "dcl"))
    };
    let mut pending = vec![(program, None)];
    while let Some((term, outer)) = pending.pop() {
        let around = if is_statement(term) { Some(term) } else { outer };
        // By address, because an equal term may also stand in another statement.
        if std::ptr::eq(term.children(), part.children()) {
            return around.cloned();
        }
        pending.extend(term.children().iter().map(|child| (child, around)));
    }
    None
}
