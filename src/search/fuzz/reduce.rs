//! Shrinks a program on which two engines differ, at a bounded cost.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use small21_ingest::Term;

use super::trial::Trial;
use crate::compare::{Cause, Difference, Pair, Part, Verdict};
use crate::interrupt;
use crate::search::generate::{Grammar, Outcome, Rehearsal};
use crate::search::shrink::{as_initial_values, shrink};
use crate::settings::Settings;

/// The least time allowed to a candidate. Most need under a millisecond, but on a
/// busy computer a false time-out would change the result.
const PATIENCE: Duration = Duration::from_millis(400);
/// The same when it is a hang that is being shrunk, and half the candidates time out.
const QUICK: Duration = Duration::from_millis(50);

/// How many bytes a candidate may write beyond twice what the original does.
const SPARE_OUTPUT: u64 = 30_000;

/// The steps after which a candidate counts as endless, when the original is.
const ENDLESS: u64 = 100_000;

/// Shrinking ends with the best so far once time-outs have cost this much.
const MOST_WAITING: Duration = Duration::from_secs(8);

/// A program on which the engines differ.
#[derive(Clone, Debug)]
pub(crate) struct Witness {
    pub(crate) program: Term,
    pub(crate) difference: Difference,
    /// Whether one side met a limit, and if so whether that was the time-out.
    pub(super) was_cut_short: bool,
    pub(super) timed_out: bool,
    output: u64,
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
            output: trial.output,
        })
    }

    /// Whether the printers differ, as opposed to the machines.
    pub(crate) fn is_in_printer(&self) -> bool {
        self.difference.cause.part == Part::Program
    }
}

pub(crate) struct Reducer<'a> {
    pub(crate) pair: &'a Pair,
    pub(crate) grammar: &'a Grammar,
    pub(crate) settings: Settings,
    /// When to make do with what has been reached.
    pub(crate) deadline: Option<Instant>,
}

impl Reducer<'_> {
    /// Whether the user has asked for no more work, by Ctrl-C or by a time.
    pub(super) fn must_stop(&self) -> bool {
        interrupt::requested() || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// Shrinks `program` if the engines differ on it, keeping the kind of difference.
    pub(crate) fn shrunk(&self, program: &Term) -> Result<Witness, Verdict> {
        let started = Instant::now();
        let trial = Trial::of(program, self.pair, &self.settings);
        let verdict = trial.verdict.clone();
        let witness = Witness::of(program, trial).ok_or(verdict)?;
        Ok(self.of_same_kind(witness, PATIENCE.max(4 * started.elapsed())))
    }

    fn of_same_kind(&self, witness: Witness, patience: Duration) -> Witness {
        // The statement at which it shows is not of its kind: `x = 1 + 1` may become `int x = 1 + 1`.
        let Cause { part, what, .. } = witness.difference.cause.clone();
        if witness.timed_out {
            // How the other side ends does not matter, and each try here is dear.
            return self.reduce(witness, QUICK, |new| new.timed_out);
        }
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
        let shrunk = self.of_same_kind(witness, PATIENCE);
        if shrunk.timed_out {
            return shrunk;
        }
        let was_cut_short = shrunk.was_cut_short;
        let is_alike = |new: &Witness| new.is_in_printer() == is_in_printer;
        let smallest = self.reduce(shrunk, PATIENCE, |new| {
            is_alike(new) && !new.timed_out && (was_cut_short || !new.was_cut_short)
        });
        // A wrong expression shows under many statements; a declaration stands for them all.
        let mut declared = as_initial_values(self.grammar, &smallest.program).into_iter();
        let plain = declared.find_map(|program| {
            self.witness(&program).filter(|new| is_alike(new) && !new.was_cut_short)
        });
        plain.unwrap_or(smallest)
    }

    fn witness(&self, program: &Term) -> Option<Witness> {
        Witness::of(program, Trial::of(program, self.pair, &self.settings))
    }

    fn reduce(
        &self,
        mut best: Witness,
        mut patience: Duration,
        is_alike: impl Fn(&Witness) -> bool,
    ) -> Witness {
        loop {
            let mut found = self.ever_smaller(&best, patience, &is_alike);
            // A hurried limit may only mean a busy computer, or a longer run.
            let confirm = |witness: Witness| match witness.was_cut_short {
                true if !interrupt::requested() => self.witness(&witness.program).filter(&is_alike),
                _ => Some(witness),
            };
            match found.pop().map(confirm) {
                None => return best,
                Some(Some(smallest)) => return smallest,
                Some(None) => best = found.into_iter().rev().find_map(confirm).unwrap_or(best),
            }
            if patience >= self.settings.timeout {
                return best;
            }
            patience *= 3;
        }
    }

    /// The witnesses that shrinking goes through, under limits not much above what `start` needs.
    fn ever_smaller(
        &self,
        start: &Witness,
        patience: Duration,
        is_alike: &dyn Fn(&Witness) -> bool,
    ) -> Vec<Witness> {
        let steps = self.step_budget(&start.program);
        let mut hurried = self.settings;
        hurried.timeout = hurried.timeout.min(patience);
        hurried.limits.output = hurried.limits.output.min(2 * start.output + SPARE_OUTPUT);
        hurried.limits.steps = hurried.limits.steps.min(steps.unwrap_or(ENDLESS));
        let (mut found, mut waited) = (Vec::new(), Duration::ZERO);
        shrink(self.grammar, &start.program, &mut |candidate| {
            if self.must_stop() || waited >= MOST_WAITING {
                return ControlFlow::Break(());
            }
            let is_too_long =
                |steps| Rehearsal::within(candidate, steps).outcome == Outcome::TooLong;
            if steps.is_some_and(is_too_long) {
                return ControlFlow::Continue(false);
            }
            let trial = Trial::of(candidate, self.pair, &hurried);
            waited += hurried.timeout * u32::from(trial.timed_out());
            let witness = Witness::of(candidate, trial).filter(is_alike);
            ControlFlow::Continue(witness.map(|witness| found.push(witness)).is_some())
        });
        found
    }

    /// A generous number of steps for the candidates made from `program`, unless it has no end.
    fn step_budget(&self, program: &Term) -> Option<u64> {
        let budgets = std::iter::successors(Some(1000u64), |steps| steps.checked_mul(4));
        let mut budgets = budgets.take_while(|&steps| steps <= self.settings.limits.steps);
        budgets.find(|&steps| Rehearsal::within(program, steps / 2).outcome != Outcome::TooLong)
    }
}
