//! A trial run on our own machine, which costs far less than a time-out in OCaml.

use std::io;
use std::ops::ControlFlow;

use small21_ingest::Term;
use small21_interp::{Coverage, Ending, Options};

/// The executed statements that a generated program may take.
const BRIEF: u64 = 250;
const TRACE_BYTES: u64 = 200_000;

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

/// Whether a full trace is long, as it is after a few steps with a large array.
pub(super) fn is_wordy(program: &Term) -> bool {
    let mut options = Options::default();
    options.limits.output = TRACE_BYTES;
    options.limits.steps = BRIEF;
    matches!(small21_interp::run(program, &options, &mut io::sink()), Ok(Ending::Exhausted(_)))
}
