//! Random programs that know scopes and types.
//!
//! A program is a function of a seed, its index and the engines' signatures.
//! Most are well typed; every third holds one planted fault.

mod builder;
mod commands;
mod declarations;
mod dice;
mod expressions;
mod faults;
mod foreign;
mod grammar;
mod mix;
mod rehearsal;
mod scope;
mod small20;
mod statements;
mod switches;
pub(crate) mod syntax;
#[cfg(test)]
mod tests;

use small21_ingest::{Constructor, Term};

use builder::{Builder, Guest, Site};
use dice::Dice;
use faults::Fault;
pub(crate) use grammar::{Grammar, Node, replace};
pub(crate) use rehearsal::{Outcome, Rehearsal};

/// Candidates drawn for one program before the last is taken as it is.
const ATTEMPTS: usize = 30;

/// What the generator meant a program to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Intent {
    WellTyped,
    /// One construct breaks a rule, static or dynamic.
    Faulty,
    /// It uses a construct that only the engines know.
    Foreign,
}

pub(crate) struct Generated {
    pub(crate) program: Term,
    #[cfg_attr(not(test), expect(dead_code, reason = "the tests hold the checker to it"))]
    pub(crate) intent: Intent,
    pub(crate) rehearsal: Rehearsal,
}

pub(crate) struct Generator<'g> {
    grammar: &'g Grammar,
    seed: u64,
    /// Dealt in turn, so that a short run meets each of them.
    faults: Vec<Fault>,
    foreign: Vec<&'g Constructor>,
}

impl<'g> Generator<'g> {
    pub(crate) fn new(grammar: &'g Grammar, seed: u64) -> Generator<'g> {
        let mut faults = faults::all(grammar);
        Dice::new(seed, u64::MAX).shuffle(&mut faults);
        let is_ours =
            |owner| grammar.language().signature().constructors().iter().any(|c| c.owner == owner);
        // The constructors of a user's own types come in as the arguments of these.
        let foreign = grammar.constructors().iter().filter(|constructor| {
            !grammar.is_ours(constructor)
                && is_ours(constructor.owner)
                && grammar.is_writable(constructor)
        });
        Generator { grammar, seed, faults, foreign: foreign.collect() }
    }

    pub(crate) fn program(&self, index: u64) -> Generated {
        let guest = self.guest(index);
        let intent = match guest {
            None => Intent::WellTyped,
            Some(Guest::Fault(_)) => Intent::Faulty,
            Some(Guest::Foreign(_)) => Intent::Foreign,
        };
        let mut dice = Dice::new(self.seed, index);
        for _ in 0..ATTEMPTS {
            let Some(program) = self.candidate(index, guest, &mut dice) else { continue };
            let rehearsal = Rehearsal::brief(&program);
            // Some surprises are kept. They hold faults in dead code, and whatever
            // our own machine gets wrong.
            let is_kept = match (intent, rehearsal.outcome) {
                (_, Outcome::TooLong) => false,
                (Intent::WellTyped, Outcome::Raised) => dice.one_in(5),
                (Intent::Faulty, Outcome::Finished) => dice.one_in(8),
                (Intent::Foreign, _) => rehearsal::is_promising(&program, self.grammar),
                _ => true,
            };
            if is_kept && !rehearsal::is_wordy(&program) {
                return Generated { program, intent, rehearsal };
            }
        }
        // Only engines that share next to nothing get this far.
        let program = self.grammar.smallest_program();
        Generated { rehearsal: Rehearsal::brief(&program), program, intent: Intent::WellTyped }
    }

    fn guest(&self, index: u64) -> Option<Guest<'_>> {
        fn dealt<T>(deck: &[T], turn: u64) -> Option<&T> {
            deck.get(turn.checked_rem(deck.len() as u64)? as usize)
        }
        match index % 3 {
            1 => dealt(&self.foreign, index / 3).map(|constructor| Guest::Foreign(constructor)),
            2 => dealt(&self.faults, index / 3).map(Guest::Fault),
            _ => None,
        }
    }

    /// A program that holds the guest and only shared constructors, if this try gives one.
    fn candidate(&self, index: u64, guest: Option<Guest>, dice: &mut Dice) -> Option<Term> {
        let mut builder = Builder::new(self.grammar, dice.fork(), format!("p{index}"));
        let site = guest.map(|guest| builder.site_of(guest));
        builder.guest = guest;
        builder.patience = dice.below(match site {
            Some(Site::Expression) => 10,
            Some(Site::Program) => 1,
            _ => 3,
        });
        let program = builder.program();
        let program = match (builder.guest.take(), site) {
            (None, _) => program,
            (Some(Guest::Foreign(constructor)), Some(Site::Other)) => {
                builder.graft(program, constructor)?
            }
            (Some(_), _) => return None,
        };
        self.grammar.admits(&program).then_some(program)
    }
}
