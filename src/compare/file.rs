//! Compares the programs of one case, on two engines or on one and the case's recording.

use rayon::prelude::*;
use small21_ingest::{Script, Signature};

use super::judge::{Judge, Pair, Verdict};
use crate::case::{self, Input, Program, Recording};
use crate::engine::transcript::Transcript;
use crate::engine::{self, Engine, Skip};
use crate::error::{Error, Result};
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
    pub fn engines(&self) -> Vec<&dyn Engine> {
        match self {
            Sides::Live(pair) => pair.engines().to_vec(),
            Sides::Recorded { engine, .. } => vec![&**engine],
        }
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
    /// Why the file could not be read, if it could not.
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
    pub fail_fast: bool,
}

impl Comparison {
    pub(super) fn compare_file(
        &self,
        input: &Input,
        signatures: &[Signature],
        report: &mut FileResult,
        advance: &dyn Fn(usize),
    ) -> Result<()> {
        let case = input.open(&self.flags, signatures)?;
        let filter = self.filter.as_deref().filter(|text| !report.name.contains(text));
        if filter.is_some_and(|text| !case.source.text().contains(text)) {
            return Ok(());
        }
        let script = case.read()?;
        report.warnings = case.warnings(&script).collect();
        let recording = match self.sides {
            Sides::Live(_) => None,
            Sides::Recorded { .. } => input.recording()?,
        };
        let mut file =
            FileRun { script: &script, settings: case.flags.comparing(), filter, recording };
        // After a difference, each further program could cost a time-out.
        let chunk_size =
            rayon::current_num_threads() * if self.fail_fast { 1 } else { CHUNK_PER_JOB };
        let mut programs = case::programs(script.phrases()).peekable();
        while programs.peek().is_some() {
            let chunk: Vec<Program> = programs.by_ref().take(chunk_size).collect();
            let verdicts = file.verdicts(&self.sides, &chunk, programs.peek());
            if let Some(source) = file.recording.as_mut().and_then(Recording::take_failure) {
                return Err(Error::Read {
                    path: input.recording_path().unwrap_or_default(),
                    source,
                });
            }
            advance(chunk.len());
            for (program, verdict) in chunk.iter().zip(verdicts) {
                let Some(verdict) = verdict else { continue };
                let line = case.source.line(program.span());
                report.programs.push(ProgramResult { name: program.name(), line, verdict });
                if self.fail_fast && report.programs.last().is_some_and(ProgramResult::differs) {
                    return Ok(());
                }
            }
        }
        Ok(())
    }
}

/// The comparison of one file, chunk by chunk.
struct FileRun<'a> {
    script: &'a Script<'a>,
    settings: Settings,
    filter: Option<&'a str>,
    recording: Option<Recording>,
}

/// The live side's part in a comparison with a recording.
enum Attempt {
    FilteredOut,
    Skipped(Skip),
    Held(Transcript<'static>),
    TooLargeToHold,
}

impl FileRun<'_> {
    /// One for each program of the chunk, or `None` where the filter leaves it out.
    fn verdicts(
        &mut self,
        sides: &Sides,
        chunk: &[Program],
        following: Option<&Program>,
    ) -> Vec<Option<Verdict>> {
        let (settings, filter) = (&self.settings, self.filter);
        let wanted = |program: &Program| filter.is_none_or(|text| program.name().contains(text));
        let (engine, recorded_first, judge) = match sides {
            Sides::Live(pair) => {
                return chunk
                    .par_iter()
                    .map(|program| wanted(program).then(|| pair.compare(program, settings)))
                    .collect();
            }
            Sides::Recorded { engine, recorded_first, judge } => {
                (&**engine, *recorded_first, judge)
            }
        };
        let Some(recording) = &mut self.recording else {
            return chunk
                .iter()
                .map(|program| wanted(program).then_some(Verdict::Skipped(Skip::Recording)))
                .collect();
        };
        let attempt = |program: &Program| {
            if !wanted(program) {
                return Attempt::FilteredOut;
            }
            if let Some(skip) = engine::missing_support(engine, &program.phrases) {
                return Attempt::Skipped(skip);
            }
            let transcript = Transcript::of(program, engine, settings);
            if transcript.text.len() > HELD_BYTES && chunk.len() > 1 {
                Attempt::TooLargeToHold
            } else {
                Attempt::Held(transcript)
            }
        };
        let attempts: Vec<Attempt> = chunk.par_iter().map(attempt).collect();

        // Each cut starts where the last one ended, so this part is sequential.
        let script = self.script;
        let verdicts = chunk.iter().zip(attempts).enumerate().map(|(index, (program, attempt))| {
            let live = match attempt {
                Attempt::FilteredOut => Err(None),
                Attempt::Skipped(skip) => Err(Some(Verdict::Skipped(skip))),
                Attempt::Held(transcript) => Ok(transcript),
                Attempt::TooLargeToHold => Ok(Transcript::of(program, engine, settings)),
            };
            let expected = live
                .as_ref()
                .ok()
                .filter(|live| !live.ending.is_cut_short())
                .map(|live| &live.text[..]);
            let total_runs = || count_runs(script);
            let recorded =
                recording.cut(program, chunk.get(index + 1).or(following), expected, total_runs);
            match (&live, recorded.map(Transcript::recorded)) {
                (Err(verdict), _) => verdict.clone(),
                (Ok(live), Some(recorded)) => {
                    let sides = if recorded_first { [&recorded, live] } else { [live, &recorded] };
                    Some(judge.verdict(program, sides, settings))
                }
                (Ok(_), None) => Some(Verdict::Inconclusive(
                    "the .out file cannot be cut into programs after an earlier mismatch"
                        .to_owned(),
                )),
            }
        });
        verdicts.collect()
    }
}

fn count_runs(script: &Script) -> usize {
    case::programs(script.phrases()).map(|program| program.runs().sum::<usize>()).sum()
}
