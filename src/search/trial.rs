//! What is made of an interpreter's answer to one sample.

use std::hash::BuildHasher;
use std::ops::Range;

use fixedbitset::FixedBitSet;
use rustc_hash::FxBuildHasher;
use small21_ingest::{Language, Term};
use small21_ocaml_ref::{Arm, Visit};

use super::generate::Rehearsal;
use super::runner::{Effort, Run, Runner};
use super::sample::{Call, Sample};
use crate::compare::{Cosmetic, CosmeticKind, Difference, Part};
use crate::engine::{Ending, Engine};

/// The size of a footprint that is made of hashed names.
const NAME_BITS: usize = 4096;

/// What found a symptom. The earlier in this order, the plainer its evidence.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, clap::ValueEnum)]
pub(crate) enum Check {
    /// A match has no case for some value
    MissingArm,
    /// An exception of OCaml's own
    Crash,
    /// The stack or the store is misused
    Stack,
    /// An effect is undone
    State,
    /// Two terms print alike
    Printer,
    /// The meaning differs from our machine's
    Ours,
    /// A program and its rewriting end differently
    Law,
    /// The meaning differs from that of --against
    Peer,
    #[value(skip)]
    Bytes(CosmeticKind),
}

impl Check {
    pub fn name(self) -> &'static str {
        match self {
            Check::MissingArm => "missing-arm",
            Check::Crash => "crash",
            Check::Stack => "stack",
            Check::State => "state",
            Check::Printer => "printer",
            Check::Ours => "ours",
            Check::Law => "law",
            Check::Peer => "peer",
            Check::Bytes(_) => "bytes",
        }
    }
}

/// Something wrong with one sample.
#[derive(Clone, Debug)]
pub(crate) struct Symptom {
    pub check: Check,
    /// What it is, without the program's names and numbers.
    pub kind: String,
    /// The values that are at odds, which another slip is unlikely to give too.
    pub values: String,
    pub summary: String,
    /// The constructor that the check was about.
    pub constructor: Option<&'static str>,
    /// The rewriting, or the term that prints alike.
    pub other: Option<Term>,
    /// The part of the output during which it arose, if that is known.
    pub window: Option<Range<usize>>,
    /// The file and the line that an exception names.
    pub place: Option<(String, usize)>,
    pub difference: Option<Box<Difference>>,
    /// Whether one side met a limit.
    pub is_endless: bool,
}

impl Symptom {
    pub fn new(check: Check, kind: impl Into<String>, summary: impl Into<String>) -> Symptom {
        Symptom {
            check,
            kind: kind.into(),
            values: String::new(),
            summary: summary.into(),
            constructor: None,
            other: None,
            window: None,
            place: None,
            difference: None,
            is_endless: false,
        }
    }

    /// The second program of a law's or the printer's finding, with the name that it is shown by.
    pub fn named_other(&self) -> Option<(&'static str, &Term)> {
        let name = if self.check == Check::Law { "rewriting" } else { "prints_alike" };
        Some((name, self.other.as_ref()?))
    }

    /// A difference between `runs`, of which the first is the subject's.
    pub fn of_difference(check: Check, difference: Box<Difference>, runs: [&Run; 2]) -> Symptom {
        let reading = runs[0].reading();
        let window = match (difference.cause.part, difference.step) {
            (_, Some(step)) => Some(reading.step(step)),
            (Part::Ending, None) => Some(reading.step(reading.dumps.len())),
            _ => None,
        };
        Symptom {
            values: difference.values.clone(),
            window,
            is_endless: runs.iter().any(|run| run.transcript.ending.is_cut_short()),
            difference: Some(difference.clone()),
            ..Symptom::new(check, &difference.cause.what, difference.headline())
        }
    }

    pub fn of_cosmetic(
        cosmetic: Cosmetic,
        difference: Box<Difference>,
        runs: [&Run; 2],
    ) -> Symptom {
        let symptom = Symptom::of_difference(Check::Bytes(cosmetic.kind), difference, runs);
        match cosmetic.kind {
            CosmeticKind::Steps => symptom,
            _ => Symptom { kind: cosmetic.key, values: String::new(), ..symptom },
        }
    }
}

/// One thing that a sample adds to the report's counts.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Credit {
    /// It was compared with our machine.
    Shared,
    /// It holds this extension of ours, and was compared with our machine.
    Extension(&'static str),
    /// It ran this own constructor to a normal end.
    Ran(&'static str),
    /// It holds this own constructor, and was printed.
    Printed(&'static str),
    /// It holds this own constructor, and ended in this way instead.
    Failed(&'static str, String),
    /// It ran this own constructor to a normal end, and a law or a peer checked the result.
    CheckedBy(Check, &'static str),
    /// It ended normally, and this case of a law was tried on it.
    LawCase(usize),
    /// It could not be called, for want of this.
    Lacked(String),
}

/// The arms that a run reached. Without a counted build, the program's constructors and our
/// machine's rules stand in for them.
pub(crate) type Footprint = FixedBitSet;

/// How a sample counts in a summary.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) enum Decision {
    /// A check could have failed on it.
    #[default]
    Decided,
    Skipped(String),
    Inconclusive(String),
}

/// How a call went. A call that passes speaks only for code that could have shown in it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Course {
    Printed,
    Ended,
    #[default]
    Raised,
    /// Both sides raised, but not the same. That is no finding, yet a slip may be behind it.
    RaisedOtherwise,
}

/// A sample, judged.
#[derive(Default)]
pub(crate) struct Trial {
    pub decision: Decision,
    pub symptoms: Vec<Symptom>,
    pub credits: Vec<Credit>,
    pub footprint: Footprint,
    pub trail: Vec<Visit>,
    /// With [`Effort::Thorough`], the outputs behind a symptom, each under its title.
    pub outputs: Vec<(String, Vec<u8>)>,
    pub course: Course,
    pub ends_normally: bool,
    pub timed_out: bool,
    /// The scale of limits that let its runs end.
    pub scale: u64,
}

impl Trial {
    pub fn skipped(why: impl Into<String>) -> Trial {
        Trial { decision: Decision::Skipped(why.into()), ..Trial::default() }
    }

    /// A trial with no symptom yet, of the subject's `run`.
    pub fn of(sample: &Sample, arms: &[Arm], run: &Run) -> Trial {
        let mut trial = Trial {
            footprint: Footprint::with_capacity(if arms.is_empty() {
                NAME_BITS
            } else {
                arms.len()
            }),
            trail: run.reach.trail.clone(),
            course: match sample.call {
                Call::Run(_) if run.ends_normally() => Course::Ended,
                Call::Run(_) => Course::Raised,
                _ => Course::Printed,
            },
            ends_normally: run.ends_normally(),
            scale: 1,
            ..Trial::default()
        };
        if arms.is_empty() {
            let is_run = matches!(sample.call, Call::Run(_));
            let rules =
                if is_run { Rehearsal::brief(&sample.program).rules } else { Default::default() };
            let rules =
                rules.exercised(Language::of_program(&sample.program)).map(|rule| rule.name());
            let constructors = sample.program.descendants().filter_map(Term::constructor);
            let names = constructors.map(|(name, _)| name).chain(rules);
            trial.footprint.extend(
                names.map(|name| FxBuildHasher.hash_one((name, is_run)) as usize % NAME_BITS),
            );
        }
        trial.footprint.extend(run.reach.arms());
        trial.take_limits(run);
        trial
    }

    pub fn compared_with(&mut self, run: &Run, model: &Run) {
        self.take_limits(model);
        if self.course == Course::Raised && run.transcript.ending != model.transcript.ending {
            self.course = Course::RaisedOtherwise;
        }
    }

    fn take_limits(&mut self, run: &Run) {
        self.timed_out |= matches!(run.transcript.ending, Ending::Time(_));
        if !run.is_cut_short() {
            self.scale = self.scale.max(run.scale / 2);
        }
    }
}

/// Says what is wrong with samples.
pub(crate) trait Oracle: Sync {
    fn runner(&self) -> Runner<'_>;

    /// The engine whose lines are suspected.
    fn subject(&self) -> &dyn Engine;

    fn calls(&self, index: u64, program: &Term) -> Vec<Call>;

    fn judge(&self, sample: &Sample, effort: Effort) -> Trial;
}
