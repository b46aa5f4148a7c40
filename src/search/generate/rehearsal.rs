//! A trial run on our own machine, which costs far less than a time-out in OCaml.

use std::io;
use std::ops::ControlFlow;

use small21_ingest::{Language, Term, Type};
use small21_interp::{Coverage, Ending, Options};

use super::syntax::node;
use super::{Grammar, Node, replace};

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

/// Whether a program gets as far as a foreign construct, and would end without it.
/// Our machine can tell that much from stand-ins.
pub(super) fn is_promising(program: &Term, grammar: &Grammar) -> bool {
    let [trapped, plain] =
        [true, false].map(|is_trap| Rehearsal::brief(&with_stand_ins(program, grammar, is_trap)));
    match (trapped.outcome, plain.outcome) {
        (Outcome::Finished, _) | (_, Outcome::TooLong) => false,
        // The very same run means that it raised before it came to the trap.
        (Outcome::Raised, _) => trapped.rules != plain.rules,
        _ => true,
    }
}

/// `program` with something of ours for each foreign construct; one that raises if `is_trap`.
fn with_stand_ins(program: &Term, grammar: &Grammar, is_trap: bool) -> Term {
    let mut program = program.clone();
    let is_foreign = |node: &Node| {
        let name = node.term.constructor().map(|(name, _)| name);
        grammar.cases(node.ty).any(|case| Some(case.name) == name && !grammar.is_ours(case))
    };
    let value = if is_trap { node!(Val, "trap") } else { node!(N, 0) };
    let test = node!(Eq, value.clone(), node!(N, 0));
    // Going backwards leaves the positions of the nodes still to come as they are.
    for node in grammar.nodes(&program).into_iter().rev().filter(is_foreign) {
        let stand_in = match (node.ty, grammar.language()) {
            (Type::Named("exp"), _) => value.clone(),
            (Type::Named("dcl"), _) => node!(Var, node!(Int), "stand-in", value.clone()),
            (Type::Named("stm"), Language::Small21) => node!(IfT, test.clone(), node!(ES)),
            (Type::Named("cmd"), Language::Small20) => node!(Cmd, value.clone()),
            _ => continue,
        };
        program = replace(&program, node.index, &stand_in);
    }
    program
}
