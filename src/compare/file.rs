//! Compares the programs of one case, on two engines or on one and the case's recording.

use std::ffi::OsStr;

use rayon::prelude::*;
use small21_ingest::{Severity, Signature};

use super::aspects::Aspects;
use super::difference::Difference;
use super::judge::{Judge, Pair, Verdict};
use crate::case::{Input, Program, Recording};
use crate::engine::transcript::Transcript;
use crate::engine::{self, Engine, RECORDED, Skip};
use crate::error::{Error, Result};
use crate::interrupt;
use crate::settings::{RunFlags, Settings};

/// Programs read ahead per job. It bounds memory when one file holds a great many.
const CHUNK_PER_JOB: usize = 32;

/// A transcript larger than this is not held while its chunk finishes, but made again.
const HELD_BYTES: usize = 2 << 20;

/// The two sides of a batch.
pub(crate) enum Sides {
    Live(Pair),
    /// An engine and the `.out` files; `recorded_first` if those are the reference.
    Recorded {
        engine: Box<dyn Engine>,
        recorded_first: bool,
        judge: Judge,
    },
}

impl Sides {
    /// Opens two engines by name. One may be `recorded`. See [`Pair::open`] for `counts`.
    pub fn open(
        reference: &OsStr,
        against: &OsStr,
        aspects: Aspects,
        counts: bool,
    ) -> Result<Sides> {
        let (live, recorded_first) = match (reference == RECORDED, against == RECORDED) {
            (false, false) => {
                return Pair::open(reference, against, aspects, counts).map(Sides::Live);
            }
            (true, false) => (against, true),
            (false, true) => (reference, false),
            (true, true) => {
                let advice =
                    "both sides are `recorded`; name an engine with --ref, such as --ref mine.ml";
                return Err(Error::Usage(advice.into()));
            }
        };
        let engine = engine::open(live, None)?;
        let engines = if recorded_first { [None, Some(&*engine)] } else { [Some(&*engine), None] };
        Ok(Sides::Recorded { judge: Judge::new(engines, aspects), engine, recorded_first })
    }

    pub fn engines(&self) -> Vec<&dyn Engine> {
        match self {
            Sides::Live(pair) => pair.engines().to_vec(),
            Sides::Recorded { engine, .. } => vec![&**engine],
        }
    }

    pub fn names(&self) -> &[String; 2] {
        let (Sides::Live(Pair { judge, .. }) | Sides::Recorded { judge, .. }) = self;
        &judge.names
    }

    pub fn notes(&self) -> Vec<String> {
        let (Sides::Live(Pair { judge, .. }) | Sides::Recorded { judge, .. }) = self;
        judge.notes()
    }

    pub fn judge(&mut self) -> &mut Judge {
        match self {
            Sides::Live(Pair { judge, .. }) | Sides::Recorded { judge, .. } => judge,
        }
    }
}

#[derive(Debug, Default)]
pub(crate) struct FileResult {
    pub name: String,
    pub warnings: Vec<String>,
    /// Why the file, or a test in a whole interpreter file, could not be read.
    pub refusal: Option<String>,
    pub programs: Vec<ProgramResult>,
}

#[derive(Debug)]
pub(crate) struct ProgramResult {
    pub name: String,
    pub line: usize,
    pub verdict: Verdict,
}

impl ProgramResult {
    pub fn differs(&self) -> bool {
        matches!(self.verdict, Verdict::Differ(_))
    }
}

/// What is compared, and how.
pub(crate) struct Comparison {
    pub sides: Sides,
    pub flags: RunFlags,
    /// Keeps the programs whose file or name holds this text.
    pub filter: Option<String>,
    /// Skips the programs that use one of these constructors.
    pub without: Vec<String>,
    pub fail_fast: bool,
}

/// What becomes of a program before any recording is looked at.
enum Attempt {
    /// With no verdict if the filter or a signal leaves it out.
    Settled(Option<Verdict>),
    Held(Transcript<'static>),
    TooLargeToHold,
}

impl Comparison {
    /// `advance` is told of each number of programs done.
    pub(super) fn file(
        &self,
        input: &Input,
        signatures: &[Signature],
        advance: &dyn Fn(usize),
    ) -> FileResult {
        let mut result = FileResult { name: input.name(), ..FileResult::default() };
        if let Err(error) = self.fill(&mut result, input, signatures, advance) {
            result.refusal = Some(error.to_string());
        }
        result
    }

    fn fill(
        &self,
        result: &mut FileResult,
        input: &Input,
        signatures: &[Signature],
        advance: &dyn Fn(usize),
    ) -> Result<()> {
        let case = input.open(&self.flags, signatures)?;
        let filter = self.filter.as_deref().filter(|text| !result.name.contains(text));
        if filter.is_some_and(|text| !case.source.text().contains(text)) {
            return Ok(());
        }
        let script = case.read()?;
        let (errors, warnings): (Vec<_>, Vec<_>) =
            script.warnings().iter().partition(|it| it.severity == Severity::Error);
        result.warnings = warnings.iter().map(|warning| case.source.render(warning)).collect();
        result.refusal =
            errors.iter().map(|error| case.source.render(error)).reduce(|all, next| all + &next);

        let mut programs = case.programs(&script).peekable();
        let is_empty = programs.peek().is_none();
        let is_recorded = matches!(self.sides, Sides::Recorded { .. });
        let mut recording = if is_recorded || is_empty { input.recording()? } else { None };
        let settings = case.flags.comparing();
        let total_runs = || case.programs(&script).map(|it| it.runs().sum::<usize>()).sum();
        // After a difference, each further program could cost a time-out.
        let chunk_size =
            rayon::current_num_threads() * if self.fail_fast { 1 } else { CHUNK_PER_JOB };
        while programs.peek().is_some() && !interrupt::requested() {
            let chunk: Vec<Program> = programs.by_ref().take(chunk_size).collect();
            let has_recording = recording.is_some();
            let attempt = |program| match self.attempt(program, filter, has_recording, &settings) {
                Attempt::Held(it) if it.text.len() > HELD_BYTES && chunk.len() > 1 => {
                    Attempt::TooLargeToHold
                }
                attempt => attempt,
            };
            let attempts: Vec<_> = chunk.par_iter().map(attempt).collect();
            advance(chunk.len());
            // Each cut starts where the last one ended, so this part is sequential.
            for (index, (program, attempt)) in chunk.iter().zip(attempts).enumerate() {
                let next = chunk.get(index + 1).or(programs.peek());
                let verdict =
                    self.settle(attempt, program, next, recording.as_mut(), total_runs, &settings);
                if let Some(source) = recording.as_mut().and_then(Recording::take_failure) {
                    return Err(Error::Read {
                        path: input.recording_path().unwrap_or_default(),
                        source,
                    });
                }
                let Some(verdict) = verdict else { continue };
                let line = case.source.line(program.span());
                result.programs.push(ProgramResult { name: program.name(), line, verdict });
                if self.fail_fast && result.programs.last().is_some_and(ProgramResult::differs) {
                    return Ok(());
                }
            }
        }

        let lost_output = recording
            .is_some_and(|mut it| if is_empty { !it.is_blank() } else { it.has_surplus() });
        let is_reported =
            result.refusal.is_some() || result.programs.iter().any(ProgramResult::differs);
        if lost_output && filter.is_none() && !is_reported {
            let verdict = Verdict::Differ(Box::new(Difference::lost_output()));
            result.programs.push(ProgramResult { name: "(missing)".to_owned(), line: 1, verdict });
        } else if is_empty {
            result.warnings.push(format!("{}: warning: there is no program here", result.name));
        }
        Ok(())
    }

    fn attempt(
        &self,
        program: &Program,
        filter: Option<&str>,
        has_recording: bool,
        settings: &Settings,
    ) -> Attempt {
        let skipped = |skip| Attempt::Settled(Some(Verdict::Skipped(skip)));
        if interrupt::requested() || filter.is_some_and(|text| !program.name().contains(text)) {
            return Attempt::Settled(None);
        } else if let Some(name) = program.uses(&self.without) {
            return skipped(Skip::Without(name));
        }
        let engine = match &self.sides {
            Sides::Live(pair) => return Attempt::Settled(Some(pair.compare(program, settings))),
            Sides::Recorded { .. } if !has_recording => return skipped(Skip::Recording),
            Sides::Recorded { engine, .. } => &**engine,
        };
        if let Some(skip) = engine::first_lack(&[engine], &program.phrases) {
            return skipped(skip);
        }
        Attempt::Held(Transcript::of(program, engine, settings))
    }

    /// Takes the program's part of the recording, even if there is nothing to compare it with.
    fn settle(
        &self,
        attempt: Attempt,
        program: &Program,
        next: Option<&Program>,
        recording: Option<&mut Recording>,
        total_runs: impl FnOnce() -> usize,
        settings: &Settings,
    ) -> Option<Verdict> {
        let (Sides::Recorded { engine, recorded_first, judge }, Some(recording)) =
            (&self.sides, recording)
        else {
            return if let Attempt::Settled(verdict) = attempt { verdict } else { None };
        };
        let live = match attempt {
            Attempt::Held(transcript) => transcript,
            Attempt::TooLargeToHold => Transcript::of(program, &**engine, settings),
            Attempt::Settled(verdict) => {
                recording.cut(program, next, None, total_runs);
                return verdict;
            }
        };
        let expected = (!live.ending.is_cut_short()).then_some(&live.text[..]);
        let Some(recorded) = recording.cut(program, next, expected, total_runs) else {
            let why = "the .out file cannot be cut into programs after an earlier mismatch";
            return Some(Verdict::Inconclusive(why.to_owned()));
        };
        let recorded = Transcript::recorded(recorded);
        let sides = if *recorded_first { [&recorded, &live] } else { [&live, &recorded] };
        Some(judge.verdict(program, sides, settings))
    }
}
