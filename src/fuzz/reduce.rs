//! Shrinks a program on which two engines differ, at a bounded cost.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use small21_ingest::Term;

use super::trial::Trial;
use crate::compare::{Cause, Difference, Pair, Part, Verdict};
use crate::engine::Settings;
use crate::generate::{Grammar, Outcome, Rehearsal};
use crate::interrupt;
use crate::shrink::shrink;

/// The least time allowed to a candidate. Most need under a millisecond.
const QUICK: Duration = Duration::from_millis(100);

/// Shrinking ends with the best so far once this many candidates have timed out.
const MOST_TIME_OUTS: usize = 60;

/// A program on which the engines differ.
#[derive(Clone, Debug)]
pub(crate) struct Witness {
    pub(crate) program: Term,
    pub(crate) difference: Difference,
    /// Whether one side met a limit, and if so whether that was the time-out.
    pub(super) was_cut_short: bool,
    timed_out: bool,
}

impl Witness {
    pub(super) fn of(program: &Term, trial: Trial) -> Option<Witness> {
        let (was_cut_short, timed_out) = (trial.was_cut_short(), trial.timed_out());
        let Verdict::Differ(difference) = trial.verdict else { return None };
        Some(Witness {
            program: program.clone(),
            difference: *difference,
            was_cut_short,
            timed_out,
        })
    }

    /// Whether the printers differ, as opposed to the machines.
    pub(super) fn is_in_printer(&self) -> bool {
        self.difference.cause.part == Part::Program
    }
}

pub(crate) struct Reducer<'a> {
    pub(crate) pair: &'a Pair,
    pub(crate) grammar: &'a Grammar,
    pub(crate) settings: Settings,
}

impl Reducer<'_> {
    /// Shrinks `program` if the engines differ on it, keeping the kind of difference.
    pub(crate) fn shrunk(&self, program: &Term) -> Result<Witness, Verdict> {
        let started = Instant::now();
        let trial = Trial::of(program, self.pair, &self.settings);
        let verdict = trial.verdict.clone();
        let witness = Witness::of(program, trial).ok_or(verdict)?;
        let patience = if witness.timed_out { QUICK } else { QUICK.max(4 * started.elapsed()) };
        Ok(self.of_same_kind(witness, patience))
    }

    fn of_same_kind(&self, witness: Witness, patience: Duration) -> Witness {
        // The statement at which it shows is not of its kind: `x = 1 + 1` may become `int x = 1 + 1`.
        let Cause { part, what, .. } = witness.difference.cause.clone();
        self.reduce(witness, patience, |new| {
            (new.difference.cause.part, &new.difference.cause.what) == (part, &what)
        })
    }

    /// The plainest symptom of the slip behind a generated program's difference.
    ///
    /// Keeping the kind first stops the search from straying to another slip. What
    /// is left then can show little else, so any difference will do.
    pub(super) fn plainest(&self, witness: Witness) -> Witness {
        let is_in_printer = witness.is_in_printer();
        let shrunk = self.of_same_kind(witness, QUICK);
        let may_time_out = shrunk.timed_out;
        self.reduce(shrunk, QUICK, |new| {
            new.is_in_printer() == is_in_printer && (may_time_out || !new.timed_out)
        })
    }

    /// Runs the witness again with the full time-out: `None` if it no longer differs.
    pub(super) fn confirmed(&self, witness: &Witness) -> Option<Witness> {
        Witness::of(&witness.program, Trial::of(&witness.program, self.pair, &self.settings))
    }

    fn reduce(
        &self,
        start: Witness,
        patience: Duration,
        is_alike: impl Fn(&Witness) -> bool,
    ) -> Witness {
        let hurried = Settings { timeout: patience.min(self.settings.timeout), ..self.settings };
        let steps = self.step_budget(&start.program);
        let (mut best, mut time_outs) = (start.clone(), 0);
        shrink(self.grammar, &start.program, &mut |candidate| {
            if interrupt::requested() || time_outs >= MOST_TIME_OUTS {
                return ControlFlow::Break(());
            }
            if steps.is_some_and(|steps| {
                Rehearsal::within(candidate, steps).outcome == Outcome::TooLong
            }) {
                return ControlFlow::Continue(false);
            }
            let trial = Trial::of(candidate, self.pair, &hurried);
            time_outs += usize::from(trial.timed_out());
            let found = Witness::of(candidate, trial).filter(&is_alike);
            ControlFlow::Continue(found.map(|found| best = found).is_some())
        });
        // A hurried time-out may only mean a busy computer.
        if best.timed_out && best.program != start.program {
            return self.confirmed(&best).filter(is_alike).unwrap_or(start);
        }
        best
    }

    /// A generous number of steps for the candidates made from `program`, unless it has no end.
    fn step_budget(&self, program: &Term) -> Option<u64> {
        let budgets = std::iter::successors(Some(1000u64), |steps| steps.checked_mul(4));
        let mut budgets = budgets.take_while(|&steps| steps <= self.settings.limits.steps);
        budgets.find(|&steps| Rehearsal::within(program, steps / 2).outcome != Outcome::TooLong)
    }
}
