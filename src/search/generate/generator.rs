//! Deals out programs by number.

use small21_ingest::Term;

use super::builder::{Builder, Fault, Site};
use super::dice::Dice;
use super::grammar::Grammar;
use super::learn::{Ends, Target, learn};
use super::mix::Mix;
use super::rehearsal::{self, Outcome, Rehearsal};
use super::usage::{Position, Usage};
use super::{faults, fit};

/// Candidates drawn for one program before the smallest program is taken.
const ATTEMPTS: usize = 30;

/// Past this size, a program shows no more than a smaller one, and costs more.
const MOST_NODES_AROUND_OWN: usize = 600;

pub(crate) struct Generated {
    pub(crate) program: Term,
    /// Whether one construct was made to break a rule, static or dynamic.
    #[cfg_attr(not(test), expect(dead_code, reason = "the tests hold the checker to it"))]
    pub(crate) is_faulty: bool,
}

pub(crate) struct Generator<'g> {
    grammar: &'g Grammar,
    seed: u64,
    /// Dealt in turn, so that a short run meets each of them. So are the targets.
    faults: Vec<Fault>,
    targets: Vec<Target<'g>>,
    /// For each target, the usages that work.
    learnt: Vec<Vec<Usage>>,
    known: Vec<Usage>,
}

impl<'g> Generator<'g> {
    /// A generator of our own constructors alone.
    pub(crate) fn new(grammar: &'g Grammar, seed: u64) -> Generator<'g> {
        let mut faults = faults::all(grammar);
        Dice::new(seed, u64::MAX).shuffle(&mut faults);
        Generator { grammar, seed, faults, targets: vec![], learnt: vec![], known: vec![] }
    }

    /// One that also uses the grammar's other constructors, in the ways that `ends` accepts, and
    /// builds programs around `patterns`.
    pub(crate) fn learning(
        grammar: &'g Grammar,
        seed: u64,
        patterns: impl IntoIterator<Item = Term>,
        ends: Ends,
    ) -> Generator<'g> {
        let own = grammar.own().filter(|constructor| grammar.is_writable(constructor));
        let targets: Vec<Target> =
            own.map(Target::Constructor).chain(patterns.into_iter().map(Target::Pattern)).collect();
        let learnt = learn(grammar, &targets, seed, ends);
        Generator { known: learnt.concat(), targets, learnt, ..Generator::new(grammar, seed) }
    }

    /// With targets, every other program is built around one.
    pub(crate) fn program(&self, index: u64) -> Generated {
        let (name, mut dice) = (format!("p{index}"), Dice::new(self.seed, index));
        let (turn, count) = (index / 2, self.targets.len() as u64);
        let generated = match turn.checked_rem(count) {
            None => self.ordinary(index, &name, &mut dice),
            Some(target) if index % 2 == 1 => (0..ATTEMPTS)
                .find_map(|_| self.around(target as usize, turn / count, &name, &mut dice))
                .or_else(|| self.ordinary(turn, &name, &mut dice)),
            Some(_) => self.ordinary(turn, &name, &mut dice),
        };
        // Only engines that share next to nothing get this far.
        generated
            .unwrap_or(Generated { program: self.grammar.smallest_program(), is_faulty: false })
    }

    /// Of three turns, one has a fault and one favours our extensions.
    fn ordinary(&self, turn: u64, name: &str, dice: &mut Dice) -> Option<Generated> {
        let dealt = (turn / 3).checked_rem(self.faults.len() as u64);
        let fault = dealt.and_then(|at| self.faults.get(at as usize)).filter(|_| turn % 3 == 2);
        (0..ATTEMPTS).find_map(|_| {
            let mut builder = Builder::new(self.grammar, dice.fork(), name.to_owned());
            if turn % 3 == 1 {
                builder.mix.favour_extensions(dice, self.grammar);
            }
            builder.fault = fault;
            builder.sites_to_skip = dice.below(match fault.map(|fault| fault.site) {
                Some(Site::Expression) => 10,
                Some(Site::Program) => 1,
                _ => 3,
            });
            let ours = builder.program();
            let program = fit::program(self.grammar, &ours).filter(|_| builder.fault.is_none())?;
            // Some surprises are kept. They hold faults in dead code, and whatever our own
            // machine gets wrong.
            let rehearsed = if self.grammar.is_all_ours(&program) { &program } else { &ours };
            let is_kept = match (fault, Rehearsal::brief(rehearsed).outcome) {
                (_, Outcome::TooLong) => false,
                (None, Outcome::Raised) => dice.one_in(5),
                (Some(_), Outcome::Finished) => dice.one_in(8),
                _ => true,
            };
            let is_kept = is_kept && !rehearsal::is_wordy(rehearsed);
            is_kept.then_some(Generated { program, is_faulty: fault.is_some() })
        })
    }

    /// Of five turns, one tries a usage that may be wrong.
    fn around(&self, target: usize, turn: u64, name: &str, dice: &mut Dice) -> Option<Generated> {
        let (grammar, learnt) = (self.grammar, self.learnt.get(target)?);
        // The richest usages come last.
        let working = learnt.get(dice.below(learnt.len()).max(dice.below(learnt.len())));
        let usage = match working {
            Some(usage) if turn % 5 != 4 => usage.clone(),
            Some(usage) if !dice.one_in(4) => usage.neighbour(grammar, dice),
            _ => self.targets.get(target)?.guess(grammar, &self.known, dice)?,
        };
        let mut builder = Builder::new(grammar, dice.fork(), name.to_owned());
        builder.known = &self.known;
        if usage.position != Position::Whole {
            builder.mix = if turn < 3 { Mix::plain() } else { Mix::for_own(dice, grammar) };
            builder.fuel = builder.mix.length;
        }
        let program = fit::program(grammar, &builder.program_around(&usage))?;
        let is_faulty = working != Some(&usage);
        (program.size() <= MOST_NODES_AROUND_OWN).then_some(Generated { program, is_faulty })
    }
}
