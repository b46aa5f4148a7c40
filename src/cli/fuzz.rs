//! `small21 fuzz`.

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, ValueEnum};

use super::generate::Source;
use super::options::Jobs;
use super::view::Html;
use crate::compare::{Aspects, Pair, Retention};
use crate::error::{Error, Result, Status};
use crate::files::write_beside_others;
use crate::report::fuzz::Outcome;
use crate::report::{self, page};
use crate::search::campaign::{Campaign, Extent, Results};
use crate::search::fuzz::Differential;
use crate::settings::{RunFlags, seconds};
use crate::{engine, terminal};

const DEFAULT_COUNT: u64 = 5000;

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
        Pair::open(&self.reference, &self.against, self.aspects.clone(), true)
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
        let oracle =
            Differential { pair: &pair, grammar: &grammar, settings: self.flags.holding() };
        let mut results = self.jobs.run(|| self.search(&oracle))?;
        // The report holds each term, so it is written even if saving fails.
        let saved = results.findings.iter_mut().try_for_each(|finding| {
            let (name, case) =
                (|number| format!("finding-{number}.ml"), oracle.case(&finding.witness));
            write_beside_others(&self.out, name, case.as_bytes())
                .map(|file| finding.file = Some(file))
        });
        let outcome = Outcome { oracle: &oracle, seed: self.source.seed, results: &results };
        let paged = destination.map_or(Ok(()), |it| it.write(page::report::of_campaign(&outcome)));
        terminal::write_report(|out| match self.format {
            Format::Text => report::fuzz::write_text(&outcome, out),
            Format::Json => report::fuzz::write_json(&outcome, out),
        })?;
        saved.and(paged)?;
        // Two files that have changed the base language alike are compared on all that they have.
        let [first, second] =
            pair.engines().map(|it| it.signature(grammar.language()).map(engine::missing_base));
        match engine::lack_of_base(&pair.engines(), &self.source.without.names) {
            Some(lack) if first != second => return Err(Error::Usage(lack)),
            Some(lack) => terminal::tell(format!("warning: {lack}")),
            None => {}
        }
        if results.tally.agree + results.tally.differ == 0 {
            terminal::tell("error: nothing was compared");
            return Ok(Status::Trouble);
        }
        let idle: Vec<&str> =
            outcome.own().filter(|(_, count)| *count == 0).map(|(name, _)| name).collect();
        if !idle.is_empty() && results.findings.is_empty() {
            let names = idle.join("`, `");
            terminal::tell(format!(
                "error: no program ran `{names}` to a normal end, so that was not tested"
            ));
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

    fn search(&self, oracle: &Differential) -> Results {
        let count = self.count.or(self.time.is_none().then_some(DEFAULT_COUNT));
        let (seed, time, fail_fast) = (self.source.seed, self.time, self.fail_fast);
        let bar = match count {
            Some(count) => terminal::progress_bar(count, "programs"),
            None => terminal::progress_bar(time.unwrap_or_default().as_secs(), "seconds"),
        };
        let progress = |done| match count {
            Some(_) => bar.inc(done),
            None => bar.set_position(bar.elapsed().as_secs()),
        };
        let extent = Extent { seed, count, time, fail_fast, is_guided: false };
        let results = Campaign::new(oracle, extent).run(&[], &oracle.generator(seed), &progress);
        bar.finish_and_clear();
        results
    }

    fn replay_command(&self) -> String {
        let Engines { reference, against, aspects } = &self.engines;
        let [out, reference, against] =
            [self.out.as_os_str(), reference, against].map(terminal::shell_word);
        let against =
            if against == "rust" { String::new() } else { format!(" --against {against}") };
        let meaning = if aspects.meaning { " --meaning" } else { "" };
        format!("small21 diff {out} --ref {reference}{against}{meaning}")
    }
}
