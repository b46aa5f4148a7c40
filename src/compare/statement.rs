//! Names the statement behind a step, which no dump shows.

use std::ops::ControlFlow;

use small21_ingest::{Language, Term};

use crate::engine::transcript::Parts;
use crate::engine::{Engine, RustEngine};
use crate::settings::Settings;

/// The statement that `step` executes. Only our machine can tell, so it is
/// believed only if it went through the same `dumps` up to there.
pub(super) fn at_step(
    program: &Term,
    step: usize,
    dumps: &[&[u8]],
    settings: &Settings,
) -> Option<Term> {
    let machine = RustEngine::facing(None);
    let mut steps = 0..;
    let mut statement = None;
    let observation = small21_interp::observe(program, &machine.options(settings), &mut |seen| {
        if steps.next() != Some(step) {
            return ControlFlow::Continue(());
        }
        statement = Some(seen.statement().cloned());
        ControlFlow::Break(())
    });
    let mut brief = *settings;
    brief.limits.output =
        dumps.iter().take(step + 1).map(|dump| dump.len() as u64).sum::<u64>() + (64 << 10);
    let mut ours = Vec::new();
    let whole = machine.run(program, &brief, &mut ours).is_ok_and(|ending| !ending.is_cut_short());
    let ours = Parts::of(&ours, whole).dumps;
    (ours.get(..step)? == dumps.get(..step)?).then_some(())?;
    statement.unwrap_or_else(|| statement_around(program, &observation.culprit?))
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
