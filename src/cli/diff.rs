//! `small21 diff`.

use std::ffi::OsString;
use std::io::Write;
use std::path::PathBuf;

use clap::{Args, ValueEnum};

use super::options::Jobs;
use super::view::Html;
use crate::case::{self, Input, Shard};
use crate::compare::{Aspects, BatchResult, Comparison, Judge, Pair, Retention, Sides};
use crate::engine::{self, RECORDED};
use crate::error::{Error, Result, Status};
use crate::report::{self, page};
use crate::settings::RunFlags;
use crate::terminal;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Format {
    Text,
    Json,
    Junit,
}

/// Compare two engines on every case under the paths
#[derive(Args)]
#[command(after_help = "\
An engine is rust, recorded (the .out beside each case), bundled, or the path of an interpreter.

Examples:
  small21 diff                                          Rust against the built-in recordings
  small21 diff --ref mine.ml                            is mine still like the course's?
  small21 diff cases --ref mine.ml --against recorded   did my last edit change anything?")]
pub(super) struct Arguments {
    /// Cases or folders of cases [default: the built-in corpus]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// One engine
    #[arg(long = "ref", value_name = "ENGINE", default_value = RECORDED)]
    reference: OsString,
    /// The other engine
    #[arg(long, value_name = "ENGINE", default_value = "rust")]
    against: OsString,
    #[command(flatten)]
    aspects: Aspects,
    /// Only the programs whose file or name holds this text
    #[arg(long, value_name = "TEXT")]
    filter: Option<String>,
    /// Only the I-th of N parts of the files, from 1
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Stop at the first difference
    #[arg(long)]
    fail_fast: bool,
    /// List every difference, not one for each cause
    #[arg(long)]
    all: bool,
    /// How to write the report
    #[arg(long, default_value = "text")]
    format: Format,
    #[command(flatten)]
    html: Html,
    #[command(flatten)]
    jobs: Jobs,
    #[command(flatten)]
    flags: RunFlags,
}

impl Arguments {
    pub fn execute(self) -> Result<Status> {
        let destination = self.html.claim()?;
        let mut sides = self.sides()?;
        if destination.is_some() {
            sides.judge().retention = Retention::smallest();
        }
        let inputs = self.inputs(&sides)?;
        let batch = Comparison {
            sides,
            flags: self.flags.clone(),
            filter: self.filter.clone(),
            fail_fast: self.fail_fast,
        };
        let report = self.jobs.run(|| batch.run(&inputs))?;
        for file in &report.files {
            file.warnings.iter().chain(&file.refusal).for_each(terminal::tell);
        }
        let status = report.summary().status();
        let paged = destination.map_or(Ok(()), |it| it.write(page::report::of_batch(&report)));
        match self.write(&report) {
            // A reader that has seen enough does not turn a difference into success.
            Err(error) if error.kind() == std::io::ErrorKind::BrokenPipe => {
                return paged.map(|()| status);
            }
            written => written?,
        }
        paged?;
        if inputs.is_empty() && self.shard.is_none() {
            return Err(case::no_cases());
        }
        self.advise(&report);
        Ok(status)
    }

    fn sides(&self) -> Result<Sides> {
        let aspects = self.aspects.clone();
        let (live, recorded_first) = match (self.reference == RECORDED, self.against == RECORDED) {
            (false, false) => {
                return Pair::open(&self.reference, &self.against, aspects).map(Sides::Live);
            }
            (true, false) => (&self.against, true),
            (false, true) => (&self.reference, false),
            (true, true) => {
                return Err(Error::Usage(
                    "both sides are `recorded`; name an engine with --ref, such as --ref mine.ml"
                        .into(),
                ));
            }
        };
        let engine = engine::open(live, None)?;
        let names =
            if recorded_first { [RECORDED, engine.name()] } else { [engine.name(), RECORDED] };
        Ok(Sides::Recorded { judge: Judge::new(names, aspects), engine, recorded_first })
    }

    fn inputs(&self, sides: &Sides) -> Result<Vec<Input>> {
        let engines = sides.engines();
        let interpreters: Vec<_> = engines.iter().filter_map(|engine| engine.file()).collect();
        let mut inputs = if self.paths.is_empty() {
            case::corpus()
        } else {
            case::discover(&self.paths, &interpreters)?
        };
        inputs.retain(|input| self.shard.is_none_or(|shard| shard.holds(&input.name())));
        Ok(inputs)
    }

    fn write(&self, report: &BatchResult) -> std::io::Result<()> {
        let mut out = terminal::styled_output();
        match self.format {
            Format::Text => report::text::write(report, self.all, &mut out),
            Format::Json => report::json::write(report, &mut out),
            Format::Junit => report::junit::write(report, &mut out),
        }?;
        out.flush()
    }

    fn advise(&self, report: &BatchResult) {
        let summary = report.summary();
        let live = [&self.reference, &self.against].into_iter().filter(|name| *name != RECORDED);
        if summary.compared() == 0 {
            terminal::tell("error: nothing was compared");
        } else if let [engine] = live.collect::<Vec<_>>()[..]
            && summary.differ > 0
            && !self.paths.is_empty()
            && self.format == Format::Text
        {
            let words = self
                .paths
                .iter()
                .map(|path| path.as_os_str())
                .chain(["--ref".as_ref(), engine.as_os_str()]);
            let words: Vec<_> = words.map(terminal::shell_word).collect();
            terminal::tell(format!(
                "To accept the new output: small21 record {} --force",
                words.join(" ")
            ));
        }
    }
}
