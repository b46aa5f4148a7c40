//! One call of an interpreter on one program, and what is made of its answer.

use std::hash::BuildHasher;
use std::ops::Range;
use std::time::Duration;

use fixedbitset::FixedBitSet;
use rustc_hash::FxBuildHasher;
use small21_ingest::{Action, Fragment, Language, Sort, Term, Trace, Type, notation};
use small21_ocaml_ref::{Arm, Reach, Visit};

use super::generate::{Grammar, Rehearsal};
use crate::case::{Program, case_text};
use crate::compare::{Cosmetic, CosmeticKind, Difference, Part, Reading};
use crate::engine::transcript::Transcript;
use crate::engine::{Ending, Engine, Meter};
use crate::settings::Settings;

/// The limits of a run at scale 1. A loop that does not end meets one within milliseconds.
const OUTPUT: u64 = 40_000;
const FUEL: u64 = 100_000;
const STEPS: u64 = 2_000;
/// For an engine that counts no fuel. On a busy computer, less would cut sound runs short.
const TIME: Duration = Duration::from_millis(300);
/// How much more a side gets before it is said not to end.
const SECOND_CHANCE: u64 = 32;

pub(crate) const INDENTS: [i64; 5] = [0, 3, -1, 1, -4];

/// The size of a footprint that is made of hashed names.
const NAME_BITS: usize = 4096;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Call {
    Run(Trace),
    Print,
    /// `printStm` or one of its kin, on the program's first such part, at an indentation.
    PrintPart(Sort, i64),
    /// `printProg`, also on the programs that differ in one operand of this constructor.
    PrintVariants(&'static str),
}

#[derive(Clone, Debug)]
pub(crate) struct Sample {
    pub program: Term,
    pub call: Call,
}

impl Sample {
    pub fn with(&self, program: &Term) -> Sample {
        Sample { program: program.clone(), call: self.call }
    }

    /// None if the program has no part of the sort to print.
    pub fn action(&self, grammar: &Grammar) -> Option<Action> {
        let language = grammar.language();
        let fragment =
            |sort, indent, term| Action::Print(Fragment { language, sort, indent, term });
        Some(match self.call {
            Call::Run(_) => Action::Run(self.program.clone()),
            Call::Print | Call::PrintVariants(_) => {
                fragment(Sort::Program, 0, self.program.clone())
            }
            Call::PrintPart(sort, indent) => {
                let mut nodes = grammar.nodes(&self.program).into_iter();
                let part = nodes.find(|node| *node.ty == Type::Named(sort.type_name()))?;
                fragment(sort, if sort == Sort::Expression { 0 } else { indent }, part.term)
            }
        })
    }

    /// A case that makes this call, after a first line of `options` if it needs any.
    pub fn case(&self, grammar: &Grammar, options: &str) -> String {
        let trace = if self.call == Call::Run(Trace::Final) { "--trace final " } else { "" };
        let mut text = match (trace, options) {
            ("", "") => String::new(),
            _ => format!("(* small21: {trace}{options}*)\n"),
        };
        if let (Call::PrintPart(..), Some(Action::Print(part))) = (self.call, self.action(grammar))
        {
            let call = match part.sort {
                Sort::Declaration => format!("printDcl ({})", part.indent),
                Sort::Statement => format!("printStm ({})", part.indent),
                Sort::Command => format!("printCmd ({})", part.indent),
                Sort::Expression | Sort::Program => "printExp".to_owned(),
            };
            text += &format!("{}{call} part;;\n", notation::phrase("part", &part.term));
        }
        text + &case_text(&self.program)
    }
}

/// The calls that the program numbered `index` gets. Those that few slips need take turns.
pub(crate) fn calls(index: u64, language: Language, trace: Option<Trace>) -> Vec<Call> {
    const SORTS: [Sort; 4] = [Sort::Statement, Sort::Declaration, Sort::Command, Sort::Expression];
    let mut calls = vec![Call::Run(trace.unwrap_or(Trace::Full)), Call::Print];
    if index.is_multiple_of(5) {
        let turn = (index / 5) as usize;
        calls.push(Call::PrintPart(SORTS[turn % SORTS.len()], INDENTS[turn % INDENTS.len()]));
    }
    if index.is_multiple_of(17) && trace.is_none() && language == Language::Small21 {
        calls.push(Call::Run(Trace::Final));
    }
    calls
}

/// How much work a trial may take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Effort {
    /// Tight limits, and the counts for the report.
    Search,
    /// Limits of this scale, and only the symptoms.
    Quick(u64),
    /// A second chance for a side that meets a limit, the counts, and the order of the arms.
    Thorough,
}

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

/// What one engine did with one sample.
pub(crate) struct Run {
    pub program: Program,
    pub transcript: Transcript<'static>,
    pub reach: Reach,
    pub settings: Settings,
    pub scale: u64,
}

impl Run {
    pub fn reading(&self) -> Reading<'_> {
        Reading::of(&self.program, &self.transcript)
    }

    pub fn is_cut_short(&self) -> bool {
        self.transcript.ending.is_cut_short()
    }

    /// Whether other limits might have let it end.
    pub fn met_a_limit(&self) -> bool {
        matches!(
            self.transcript.ending,
            Ending::Steps(_) | Ending::Output(_) | Ending::Time(_) | Ending::Fuel
        )
    }

    pub fn ends_normally(&self) -> bool {
        self.transcript.ending == Ending::Finished && self.transcript.printing == Ending::Finished
    }
}

/// Makes calls within limits that suit small programs, and never above the user's `settings`.
#[derive(Clone, Copy)]
pub(crate) struct Runner<'a> {
    pub grammar: &'a Grammar,
    pub settings: Settings,
}

impl Runner<'_> {
    pub fn run(&self, engine: &dyn Engine, sample: &Sample, effort: Effort) -> Option<Run> {
        let scale = if let Effort::Quick(scale) = effort { scale } else { 1 };
        let mut run = self.within(engine, sample, scale, false, effort)?;
        // Our machine is cheap, so it is what tells how long a program is.
        let is_ours = !engine.is_ocaml();
        let most = match effort {
            Effort::Search if is_ours => 16,
            Effort::Thorough if is_ours => self.settings.limits.steps / STEPS,
            Effort::Thorough => SECOND_CHANCE,
            _ => scale,
        };
        while run.met_a_limit() && run.scale < most {
            run = self.within(engine, sample, 4 * run.scale, false, effort)?;
        }
        Some(run)
    }

    /// The subject's run and the model's. The subject gets room for what the model needed.
    pub fn both(
        &self,
        engines: [&dyn Engine; 2],
        sample: &Sample,
        effort: Effort,
    ) -> Option<[Run; 2]> {
        let first = usize::from(engines[0].is_ocaml());
        let mut model = self.run(engines[first], sample, effort)?;
        let scale = if model.met_a_limit() { 1 } else { model.scale };
        let mut other = self.within(engines[1 - first], sample, 2 * scale, false, effort)?;
        if effort == Effort::Thorough && model.met_a_limit() != other.met_a_limit() {
            let (run, engine) = match model.met_a_limit() {
                true => (&mut model, engines[first]),
                false => (&mut other, engines[1 - first]),
            };
            *run = self.within(engine, sample, SECOND_CHANCE * scale, true, effort)?;
        }
        Some(if first == 0 { [model, other] } else { [other, model] })
    }

    /// Whether `engine` runs `program` to a normal end. With one dump, that is much cheaper.
    pub fn ends(&self, engine: &dyn Engine, program: &Term) -> bool {
        let run = |trace| {
            let sample = Sample { program: program.clone(), call: Call::Run(trace) };
            self.run(engine, &sample, Effort::Quick(1)).map(|run| run.transcript.ending)
        };
        match run(Trace::Final) {
            Some(Ending::Unsupported(_)) => run(Trace::Full) == Some(Ending::Finished),
            ending => ending == Some(Ending::Finished),
        }
    }

    /// A side's `last_chance` has no limit on fuel, so that a slow file is not taken to loop.
    fn within(
        &self,
        engine: &dyn Engine,
        sample: &Sample,
        scale: u64,
        last_chance: bool,
        effort: Effort,
    ) -> Option<Run> {
        let action = sample.action(self.grammar)?;
        let mut settings = self.settings;
        settings.limits.output = settings.limits.output.min(OUTPUT.saturating_mul(scale));
        settings.limits.steps = settings.limits.steps.min(STEPS.saturating_mul(scale));
        if engine.arms().is_empty() && !last_chance {
            settings.timeout = settings.timeout.min(TIME.saturating_mul(scale.div_ceil(4) as u32));
        }
        if let Call::Run(trace) = sample.call {
            settings.trace = trace;
        }
        let fuel = (!last_chance).then_some(FUEL.saturating_mul(scale));
        let meter = Meter { fuel, trail: effort == Effort::Thorough };
        let (transcript, reach) = Transcript::metered(&action, engine, &settings, meter);
        Some(Run {
            program: Program::of_action(&sample.program, action),
            transcript,
            reach,
            settings,
            scale,
        })
    }
}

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
