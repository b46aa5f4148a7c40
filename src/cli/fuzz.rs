//! `small21 fuzz`.

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::{Args, ValueEnum};

use super::generate::Source;
use super::options::Jobs;
use super::view::Html;
use crate::compare::{Aspects, Pair, Retention};
use crate::error::{Result, Status};
use crate::report::{self, page};
use crate::search::fuzz::{self, Campaign, Reducer, Results};
use crate::settings::{RunFlags, Settings, seconds};
use crate::{engine, terminal};

const DEFAULT_COUNT: u64 = 5000;

/// How long after `--time` a late difference may still be shrunk.
const GRACE: Duration = Duration::from_secs(2);

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Format {
    Text,
    Json,
}

/// The two engines of `fuzz` and `shrink`, and what counts as a difference.
#[derive(Args)]
pub(super) struct Engines {
    /// One engine: the path of an interpreter, bundled or rust
    #[arg(long = "ref", value_name = "ENGINE")]
    reference: OsString,
    /// The other engine
    #[arg(long, value_name = "ENGINE", default_value = "rust")]
    against: OsString,
    #[command(flatten)]
    aspects: Aspects,
}

impl Engines {
    pub fn open(&self) -> Result<Pair> {
        Pair::open(&self.reference, &self.against, self.aspects.clone())
    }
}

/// Compare two engines on random programs, and shrink each difference to a small case
#[derive(Args)]
#[command(after_help = "\
Examples:
  small21 fuzz --ref mine.ml                        where does mine differ from the course's?
  small21 fuzz --ref mine.ml --against theirs.ml    also on the constructs that only these have
  small21 fuzz --ref mine.ml --seed 2 --time 60     look further")]
// Generated programs are small, so an engine that hangs on one is given up on early.
#[command(
    mut_arg("timeout", |it| it.default_value("1").help("Longest time that a program may take in OCaml")),
    mut_arg("max_output", |it| it.default_value("1M")),
    mut_arg("echo", |it| it.hide(true)),
    mut_arg("strict", |it| it.hide(true))
)]
pub(super) struct Arguments {
    #[command(flatten)]
    engines: Engines,
    #[command(flatten)]
    source: Source,
    /// Stop after this many programs [default: 5000 unless --time is given]
    #[arg(long, value_name = "N")]
    count: Option<u64>,
    /// Stop after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    time: Option<Duration>,
    /// Stop at the first finding
    #[arg(long)]
    fail_fast: bool,
    /// Where to save the findings
    #[arg(long, value_name = "DIR", default_value = "findings")]
    out: PathBuf,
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
        let mut pair = self.engines.open()?;
        if destination.is_some() {
            pair.judge.retention = Retention::Everything;
        }
        let grammar = self.source.grammar(&pair)?;
        let settings = self.flags.holding();
        let deadline = self.time.map(|time| Instant::now() + time + GRACE);
        let campaign = Campaign {
            reducer: Reducer { pair: &pair, grammar: &grammar, settings, deadline },
            seed: self.source.seed,
            count: self.count.or(self.time.is_none().then_some(DEFAULT_COUNT)),
            time: self.time,
            fail_fast: self.fail_fast,
        };
        let mut results = self.jobs.run(|| campaign.run())?;
        // The report holds each term, so it is written even if saving fails.
        let saved = self.save(&mut results, &settings);
        let paged = destination.map_or(Ok(()), |it| it.write(page::report::of_campaign(&results)));
        terminal::write_report(|out| match self.format {
            Format::Text => report::fuzz::write_text(&results, out),
            Format::Json => report::fuzz::write_json(&results, out),
        })?;
        saved.and(paged)?;
        engine::require_base(&pair.engines(), &self.source.without.names)?;
        if results.tally.agree + results.tally.differ == 0 {
            terminal::tell("error: nothing was compared");
            return Ok(Status::Trouble);
        }
        if results.findings.is_empty() {
            return Ok(Status::Success);
        }
        if self.format == Format::Text {
            terminal::tell(format!("To replay: {}", self.replay_command()));
        }
        Ok(Status::Found)
    }

    fn save(&self, results: &mut Results, settings: &Settings) -> Result<()> {
        for finding in &mut results.findings {
            finding.file = Some(fuzz::save(&fuzz::case_of(&finding.witness, settings), &self.out)?);
        }
        Ok(())
    }

    fn replay_command(&self) -> String {
        let Engines { reference, against, .. } = &self.engines;
        let [out, reference, against] =
            [self.out.as_os_str(), reference, against].map(terminal::shell_word);
        let against =
            if against == "rust" { String::new() } else { format!(" --against {against}") };
        format!("small21 diff {out} --ref {reference}{against}")
    }
}
