//! Shrinks a failing program within its cause, and learns from the near misses on the way.

use std::collections::BTreeSet;
use std::ops::ControlFlow;
use std::time::Instant;

use rustc_hash::FxHashSet;
use small21_ingest::{Term, name};

use super::generate::{Dice, Hints, vary};
use super::runner::Effort;
use super::sample::Sample;
use super::shrink::{Passes, as_initial_values, shrink, with_real_assignment};
use super::trial::{Check, Course, Decision, Footprint, Oracle, Symptom, Trial};
use crate::compare::CosmeticKind;
use crate::interrupt;

/// Shrinking ends with the best so far after this many trials, or this many time-outs.
const MOST_TRIALS: usize = 2500;
const MOST_TIME_OUTS: usize = 25;

/// How many small changes of the shrunk program are tried, to see which arms its failure needs.
const NEIGHBOURS: u64 = 150;

/// Constructors that do nothing, so that bringing one in cannot bring in another slip.
pub(crate) const INERT: [&str; 21] = {
    use name::*;
    [
        Prog, Block, BlockP, UnL, ES, ED, SeqD, EE, EFP, EAP, N, B, True, False, Int, Bool, Void,
        Seq, StmD, StmC, Cmd,
    ]
};

/// For each arm, how many of some runs reached it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Spectrum {
    pub runs: u32,
    counts: Vec<u32>,
}

impl Spectrum {
    pub fn add(&mut self, footprint: &Footprint) {
        self.runs += 1;
        self.counts.resize(self.counts.len().max(footprint.len()), 0);
        footprint.ones().for_each(|arm| self.counts[arm] += 1);
    }

    pub fn count(&self, arm: usize) -> u32 {
        self.counts.get(arm).copied().unwrap_or(0)
    }
}

/// The calls that passed, apart by how they went.
#[derive(Clone, Debug, Default)]
pub(crate) struct Passed {
    spectra: [Spectrum; 4],
    /// The arms that programs without a user's constructor reach.
    pub shared_code: Footprint,
}

impl Passed {
    pub fn add(&mut self, trial: &Trial) {
        if trial.symptoms.is_empty() && trial.decision == Decision::Decided {
            self.spectra[trial.course as usize].add(&trial.footprint);
        }
    }

    pub fn count(&self, course: Course, arm: usize) -> u32 {
        self.spectra[course as usize].count(arm)
    }

    /// The share of the calls with these `courses` that reached `arm`. It is never 0.
    pub fn share(&self, courses: &[Course], arm: usize) -> f64 {
        let spectra = || courses.iter().map(|course| &self.spectra[*course as usize]);
        let reached: u32 = spectra().map(|it| it.count(arm)).sum();
        (f64::from(reached) + 0.5) / (f64::from(spectra().map(|it| it.runs).sum::<u32>()) + 0.5)
    }
}

/// A small failing sample, with all that is known about it.
pub(crate) struct Witness {
    pub sample: Sample,
    pub symptom: Symptom,
    pub trial: Trial,
    /// The arms that it reaches until its symptom shows.
    pub arms: Footprint,
    /// The programs close to it that fail as it does, and those that pass.
    pub failing: Spectrum,
    pub passing: Passed,
    /// How many programs it took to shrink it.
    pub trials: usize,
}

/// Whether the user has asked for no more work, by a signal or by a time.
pub(crate) fn must_stop(deadline: Option<Instant>) -> bool {
    interrupt::requested() || deadline.is_some_and(|deadline| Instant::now() >= deadline)
}

/// Whether a procedure has the program's name. The outermost block can then `return`, which is
/// short but makes for a puzzling finding.
pub(crate) fn is_own_procedure(program: &Term) -> bool {
    let mut constructors = program.descendants().filter_map(Term::constructor);
    constructors
        .any(|(found, parts)| found == name::Pcd && parts.get(1) == program.children().first())
}

pub(crate) struct Reducer<'a> {
    oracle: &'a dyn Oracle,
    deadline: Option<Instant>,
    sample: Sample,
    symptom: Symptom,
    scale: u64,
    failing: Spectrum,
    passing: Passed,
    /// The programs known to show nothing, which later passes would try again.
    sound: FxHashSet<Term>,
    trials: usize,
    most_trials: usize,
    time_outs: usize,
}

impl<'a> Reducer<'a> {
    /// Starts from a `trial` of `sample` that has `symptom`.
    pub fn new(
        oracle: &'a dyn Oracle,
        deadline: Option<Instant>,
        sample: &Sample,
        trial: &Trial,
        symptom: &Symptom,
    ) -> Reducer<'a> {
        let mut failing = Spectrum::default();
        failing.add(&trial.footprint);
        Reducer {
            oracle,
            deadline,
            sample: sample.clone(),
            symptom: symptom.clone(),
            scale: trial.scale,
            failing,
            passing: Passed::default(),
            sound: FxHashSet::default(),
            trials: 0,
            // Where every part adds to the values, keeping them the same gains little.
            most_trials: MOST_TRIALS / 10,
            time_outs: 0,
        }
    }

    /// The smallest sample found with the same cause, unless the symptom was only a tight limit.
    /// Unless it `keeps_kind`, that may show the cause in a plainer way.
    pub fn witness(mut self, keeps_kind: bool) -> Option<Witness> {
        let original = (self.sample.clone(), self.symptom.clone());
        // While the very same values are at odds, it is the same slip. What is left after that
        // is needed, and no other construct may come in, so there is nothing else to stray to.
        self.shrink(Passes::Removing, |old, new| old.kind == new.kind && old.values == new.values);
        self.most_trials = MOST_TRIALS;
        self.shrink(Passes::All, |old, new| old.kind == new.kind);
        let is_cosmetic =
            matches!(self.symptom.check, Check::Bytes(kind) if kind != CosmeticKind::Steps);
        let is_free = !keeps_kind && !is_cosmetic && self.symptom.place.is_none();
        let is_alike = move |old: &Symptom, new: &Symptom| {
            old.kind == new.kind || is_free && (old.is_endless || !new.is_endless)
        };
        let before = self.sample.program.clone();
        if is_free {
            self.shrink(Passes::Removing, is_alike);
        }
        self.declare_alone(is_alike);
        if self.sample.program != before {
            self.shrink(Passes::All, |old, new| old.kind == new.kind);
        }
        self.assign_plainly(is_alike);
        self.try_neighbours(&original.0.program);

        let confirmed = |(sample, wanted): (Sample, Symptom)| {
            let effort =
                if interrupt::requested() { Effort::Quick(self.scale) } else { Effort::Thorough };
            let trial = self.oracle.judge(&sample, effort);
            let symptom = trial
                .symptoms
                .iter()
                .find(|it| it.check == wanted.check && (!is_cosmetic || it.kind == wanted.kind))?
                .clone();
            Some((sample, symptom, trial))
        };
        let (sample, symptom, trial) = confirmed((self.sample.clone(), self.symptom.clone()))
            .or_else(|| confirmed(original))?;
        let mut arms = trial.footprint.clone();
        // A trail that lost its start cannot tell what came too late.
        if let Some(window) = &symptom.window
            && trial.trail.first().is_some_and(|first| first.printed == 0)
        {
            arms.clear();
            arms.extend(trial.trail.iter().filter(|it| it.printed < window.end).map(|it| it.arm));
        }
        let Reducer { failing, passing, trials, .. } = self;
        Some(Witness { sample, symptom, trial, arms, failing, passing, trials })
    }

    fn is_spent(&self) -> bool {
        self.trials >= self.most_trials
            || self.time_outs >= MOST_TIME_OUTS
            || must_stop(self.deadline)
    }

    /// The symptom of `program` that is like the present one, if it has such.
    fn symptom_of(
        &mut self,
        program: &Term,
        is_alike: impl Fn(&Symptom, &Symptom) -> bool,
    ) -> Option<Symptom> {
        if self.sound.contains(program) {
            return None;
        }
        let trial = self.oracle.judge(&self.sample.with(program), Effort::Quick(self.scale));
        self.sound.extend(trial.symptoms.is_empty().then(|| program.clone()));
        self.trials += 1;
        self.time_outs += usize::from(trial.timed_out);
        self.passing.add(&trial);
        let mut symptoms = trial.symptoms.into_iter();
        // Other steps to the same outcome are often a slip whose effect was overwritten.
        let is_unmasked = |it: &Symptom| {
            self.symptom.check == Check::Bytes(CosmeticKind::Steps) && it.check == Check::Ours
        };
        let found = symptoms.find(|it| {
            it.check == self.symptom.check && is_alike(&self.symptom, it) || is_unmasked(it)
        })?;
        self.failing.add(&trial.footprint);
        Some(found)
    }

    fn shrink(&mut self, passes: Passes, is_alike: impl Fn(&Symptom, &Symptom) -> bool + Copy) {
        fn constructors(term: &Term) -> impl Iterator<Item = &'static str> {
            term.descendants().filter_map(Term::constructor).map(|(name, _)| name)
        }
        let start = self.sample.program.clone();
        let mut allowed: BTreeSet<&str> = constructors(&start).chain(INERT).collect();
        allowed.extend(allowed.contains(name::Apply).then_some(name::Call));
        let (oracle, is_puzzling) = (self.oracle, is_own_procedure(&start));
        self.sample.program = shrink(oracle.runner().grammar, &start, passes, &mut |candidate| {
            if self.is_spent() {
                return ControlFlow::Break(());
            }
            let is_allowed = constructors(candidate).all(|name| allowed.contains(name))
                && (is_puzzling || !is_own_procedure(candidate));
            let found = is_allowed.then(|| self.symptom_of(candidate, is_alike)).flatten();
            ControlFlow::Continue(found.map(|symptom| self.symptom = symptom).is_some())
        });
    }

    /// A wrong expression shows under many statements; a declaration stands for them all.
    fn declare_alone(&mut self, is_alike: impl Fn(&Symptom, &Symptom) -> bool + Copy) {
        let grammar = self.oracle.runner().grammar;
        for [program, control] in as_initial_values(grammar, &self.sample.program) {
            if self.is_spent() || program.size() >= self.sample.program.size() {
                continue;
            }
            // The declaration itself must be sound, or it would be another slip that shows.
            let control = self.oracle.judge(&self.sample.with(&control), Effort::Quick(1));
            if control.symptoms.iter().all(|it| it.check != self.symptom.check)
                && let Some(symptom) = self.symptom_of(&program, is_alike)
            {
                (self.sample.program, self.symptom) = (program, symptom);
                return;
            }
        }
    }

    fn assign_plainly(&mut self, is_alike: impl Fn(&Symptom, &Symptom) -> bool + Copy) {
        for program in with_real_assignment(self.oracle.runner().grammar, &self.sample.program) {
            if let Some(symptom) = self.symptom_of(&program, is_alike) {
                (self.sample.program, self.symptom) = (program, symptom);
                return;
            }
        }
    }

    fn try_neighbours(&mut self, donor: &Term) {
        let (grammar, program) = (self.oracle.runner().grammar, self.sample.program.clone());
        if self.oracle.subject().arms().is_empty() {
            return;
        }
        for index in 0..NEIGHBOURS {
            if self.time_outs >= MOST_TIME_OUTS || must_stop(self.deadline) {
                return;
            }
            let neighbour =
                vary(grammar, &program, donor, &Hints::default(), &mut Dice::new(0, index));
            self.symptom_of(&neighbour, |old, new| old.kind == new.kind);
        }
    }
}
