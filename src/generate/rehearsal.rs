//! A trial run on our own machine, which costs far less than a time-out in OCaml.

use std::ops::ControlFlow;

use small21_ingest::Term;
use small21_interp::{Coverage, Ending, Options};

/// The executed statements that a generated program may take.
const BRIEF: u64 = 250;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Outcome {
    Finished,
    Raised,
    TooLong,
    /// The program has a construct that our machine lacks.
    Unknown,
}

pub(crate) struct Rehearsal {
    pub(crate) outcome: Outcome,
    pub(crate) rules: Coverage,
}

impl Rehearsal {
    pub(crate) fn brief(program: &Term) -> Rehearsal {
        Rehearsal::within(program, BRIEF)
    }

    pub(crate) fn within(program: &Term, steps: u64) -> Rehearsal {
        let mut options = Options::default();
        options.limits.steps = steps;
        let seen = small21_interp::observe(program, &options, &mut |_| ControlFlow::Continue(()));
        let outcome = match seen.ending {
            Ending::Finished => Outcome::Finished,
            Ending::Raised(_) => Outcome::Raised,
            Ending::Exhausted(_) => Outcome::TooLong,
            _ => Outcome::Unknown,
        };
        Rehearsal { outcome, rules: seen.rules }
    }
}
