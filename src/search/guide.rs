//! Steers the search by the user's code: a program that reaches a rare arm is kept and varied,
//! towards the arms inside that one which nothing has reached yet.

use std::ops::ControlFlow;

use small21_ingest::Term;
use small21_ocaml_ref::{Arm, ArmKind};

use super::generate::{Dice, Grammar, Hints, vary};
use super::reduce::Spectrum;
use super::runner::Effort;
use super::sample::Sample;
use super::shrink::{Passes, shrink};
use super::trial::{Footprint, Oracle};

/// An arm is rare while fewer runs than this have reached it.
const RARE: u32 = 12;
/// After this many variations, an arm gets a quarter of its first share.
const PATIENCE: usize = 40;
/// The trials spent on making a kept program small, so that a change is likely to matter.
const SHRINKING_TRIALS: usize = 120;
const SMALL: usize = 30;

#[derive(Clone)]
struct Kept {
    sample: Sample,
    /// The same cut down to what reaches the arm, once that has been needed.
    core: Option<Term>,
}

/// A program to vary, and in which direction.
pub(crate) struct Plan {
    program: Term,
    donor: Term,
    hints: Hints,
}

impl Plan {
    pub fn program(&self, grammar: &Grammar, dice: &mut Dice) -> Term {
        vary(grammar, &self.program, &self.donor, &self.hints, dice)
    }
}

pub(crate) struct Guide<'a> {
    oracle: &'a dyn Oracle,
    pub reached: Spectrum,
    /// For each arm, the smallest sample that reached it.
    kept: Vec<Option<Kept>>,
    attempts: Vec<usize>,
}

impl<'a> Guide<'a> {
    pub fn new(oracle: &'a dyn Oracle) -> Guide<'a> {
        let arms = oracle.subject().arms().len();
        Guide {
            oracle,
            reached: Spectrum::default(),
            kept: vec![None; arms],
            attempts: vec![0; arms],
        }
    }

    pub fn add(&mut self, sample: &Sample, footprint: &Footprint) {
        self.reached.add(footprint);
        for arm in footprint.ones() {
            let Some(kept) = self.kept.get_mut(arm) else { return };
            if kept.as_ref().is_none_or(|it| sample.program.size() < it.sample.program.size()) {
                let core = kept.take().and_then(|it| it.core);
                *kept = Some(Kept { sample: sample.clone(), core });
            }
        }
    }

    /// Up to `count` plans; none if no arm is worth it.
    pub fn plans(&mut self, count: usize, dice: &mut Dice) -> Vec<Plan> {
        let arms = self.oracle.subject().arms();
        let mut plans = Vec::new();
        for _ in 0..count {
            let weights: Vec<usize> = (0..arms.len()).map(|arm| self.weight(arms, arm)).collect();
            let Some(arm) = dice.weighted(&weights) else { break };
            self.attempts[arm] += 1;
            let start = if self.reached.count(arm) == 0 { arms[arm].parent } else { Some(arm) };
            // The whole program keeps what brings a wrong value to the outcome.
            let is_whole = dice.one_in(if start == Some(arm) { 2 } else { 6 });
            let program = start.and_then(|start| self.program_reaching(start, is_whole));
            let donors: Vec<&Kept> = self.kept.iter().flatten().collect();
            let donor = dice.pick(&donors).map(|it| it.sample.program.clone());
            let hints = self.hints(&arms[arm]);
            plans.extend(program.zip(donor).map(|(program, donor)| Plan { program, donor, hints }));
        }
        plans
    }

    /// Arms that most programs come close to and none reaches are likely to be dead.
    fn weight(&self, arms: &[Arm], arm: usize) -> usize {
        let worth =
            match (self.reached.count(arm), arms[arm].parent.map(|it| self.reached.count(it))) {
                (0, None | Some(0)) | (RARE.., _) => return 0,
                (0, Some(near)) => 400_000 / (20 + near.isqrt() as usize * 4),
                (..RARE, _) => 2_000,
            };
        1 + worth / (1 + self.attempts[arm] / PATIENCE).pow(2)
    }

    fn program_reaching(&mut self, arm: usize, is_whole: bool) -> Option<Term> {
        let (oracle, kept) = (self.oracle, self.kept.get_mut(arm)?.as_mut()?);
        if is_whole || kept.sample.program.size() <= SMALL {
            return Some(kept.sample.program.clone());
        }
        let (sample, mut trials) = (&kept.sample, 0..SHRINKING_TRIALS);
        let core = kept.core.get_or_insert_with(|| {
            shrink(oracle.runner().grammar, &sample.program, Passes::Removing, &mut |candidate| {
                if trials.next().is_none() {
                    return ControlFlow::Break(());
                }
                let run = oracle.runner().run(
                    oracle.subject(),
                    &sample.with(candidate),
                    Effort::Quick(1),
                );
                ControlFlow::Continue(
                    run.is_some_and(|run| run.reach.contains(arm) && !run.is_cut_short()),
                )
            })
        });
        Some(core.clone())
    }

    /// The constructors, numbers and strings in the arm's pattern or test.
    fn hints(&self, arm: &Arm) -> Hints {
        let grammar = self.oracle.runner().grammar;
        let source = self.oracle.subject().source(&arm.file);
        let first = arm.line.saturating_sub(if arm.kind == ArmKind::Branch { 2 } else { 1 });
        let mut hints = Hints::default();
        for line in source.get(first..arm.line).unwrap_or_default() {
            let test = if arm.kind == ArmKind::Case {
                line.split("->").next().unwrap_or(line)
            } else {
                line
            };
            hints.strings.extend(test.split('"').skip(1).step_by(2).map(str::to_owned));
            for word in test.split(|it: char| !it.is_alphanumeric() && it != '_') {
                hints
                    .numbers
                    .extend(word.parse::<i64>().into_iter().flat_map(|it| [it, it, it, -it]));
                hints.constructors.extend(grammar.named(word).map(|it| it.name));
            }
        }
        hints
    }
}
