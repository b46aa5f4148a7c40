//! Runs samples within limits so tight that a loop costs milliseconds, and widens them on need.

use std::time::Duration;

use small21_ingest::{Term, Trace};
use small21_ocaml_ref::Reach;

use super::generate::Grammar;
use super::sample::{Call, Sample};
use crate::case::Program;
use crate::compare::Reading;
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
