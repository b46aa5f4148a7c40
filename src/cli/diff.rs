//! `small21 diff`.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use small21_ingest::{Constructor, Language, Term};

use super::options::{Jobs, Without};
use super::view::Html;
use crate::case::{self, Input, Shard};
use crate::compare::{Aspects, BatchResult, Comparison, Pair, Retention, Sides};
use crate::engine::{self, Engine, RECORDED};
use crate::error::{Error, Result, Status};
use crate::report::page::{self, Destination};
use crate::search::campaign::{Campaign, Extent};
use crate::search::fuzz::{self, Differential};
use crate::search::generate::Generator;
use crate::search::trial::Oracle;
use crate::settings::RunFlags;
use crate::{report, terminal};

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
    #[command(flatten)]
    without: Without,
    /// Only the I-th of N parts of the files, from 1
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Stop at the first difference
    #[arg(long)]
    fail_fast: bool,
    /// List every difference and every reason to skip
    #[arg(long)]
    all: bool,
    /// Also shrink what differs, and name the lines of your file that are likely at fault
    #[arg(long)]
    suspects: bool,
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
        let (destination, comparison, inputs) = self.prepare().inspect_err(|error| {
            // A CI server shows nothing of an empty report. The error is told either way.
            if self.format == Format::Junit {
                let names = [&self.reference, &self.against].map(|it| it.display().to_string());
                let failed = BatchResult {
                    names,
                    files: Vec::new(),
                    errors: vec![error.to_string()],
                    notes: Vec::new(),
                };
                let _ = terminal::write_report(|out| report::junit::write(&failed, out));
            }
        })?;
        let mut batch = self.jobs.run(|| comparison.run(&inputs))?;
        let summary = batch.summary();
        let is_empty_shard = self.shard.is_some() && inputs.is_empty();
        if summary.agree + summary.differ == 0 && !is_empty_shard {
            batch.errors.push("error: nothing was compared".to_owned());
        }
        for file in &batch.files {
            file.warnings.iter().chain(&file.refusal).for_each(terminal::tell);
        }
        let paged = destination.map_or(Ok(()), |it| it.write(page::report::of_batch(&batch)));
        terminal::write_report(|out| match self.format {
            Format::Text => report::text::write(&batch, self.all, out),
            Format::Json => report::json::write(&batch, out),
            Format::Junit => report::junit::write(&batch, out),
        })?;
        batch.errors.iter().for_each(terminal::tell);
        if let (Sides::Live(pair), true) = (&comparison.sides, self.suspects && summary.differ > 0)
        {
            self.jobs.run(|| self.name_suspects(pair, &inputs, &batch))??;
        }
        self.point_to_test(&comparison.sides);
        if summary.differ > 0 && self.format == Format::Text {
            self.point_to_record();
        }
        paged.map(|()| batch.status())
    }

    fn prepare(&self) -> Result<(Option<Destination>, Comparison, Vec<Input>)> {
        let destination = self.html.claim()?;
        let mut sides =
            Sides::open(&self.reference, &self.against, self.aspects.clone(), self.suspects)?;
        if self.suspects
            && !matches!(&sides, Sides::Live(pair) if pair.engines().iter().any(|it| it.file().is_some()))
        {
            let advice =
                "--suspects needs an interpreter's file and another engine, as in --ref mine.ml";
            return Err(Error::Usage(advice.into()));
        }
        if destination.is_some() {
            sides.judge().retention = Retention::smallest();
        }
        let engines = sides.engines();
        let ours = [Language::Small21, Language::Small20].map(Language::signature);
        let signatures = engines.iter().flat_map(|engine| engine.signatures()).chain(ours);
        self.without.check(&signatures.collect::<Vec<_>>())?;

        let interpreters: Vec<_> = engines.iter().filter_map(|engine| engine.file()).collect();
        let mut found = match &self.paths[..] {
            [] => case::corpus(),
            paths => case::discover(paths, &interpreters)?,
        };
        found.check_recordings(matches!(sides, Sides::Recorded { .. }))?;
        self.shard.into_iter().for_each(|shard| found.keep(shard));
        let comparison = Comparison {
            sides,
            flags: self.flags.clone(),
            filter: self.filter.clone(),
            without: self.without.names.clone(),
            fail_fast: self.fail_fast,
        };
        Ok((destination, comparison, found.into_inputs()))
    }

    /// The cases that agree are what clears the other lines.
    fn name_suspects(&self, pair: &Pair, inputs: &[Input], batch: &BatchResult) -> Result<()> {
        const MOST_PROGRAMS: usize = 3000;
        let grammar = fuzz::shared_grammar(pair, None)?.without(&self.without.names);
        let oracle = Differential { pair, grammar: &grammar, settings: self.flags.holding() };
        let differing: BTreeSet<&String> =
            batch.programs().filter(|(_, it)| it.differs()).map(|(file, _)| &file.name).collect();
        let mut inputs: Vec<&Input> = inputs.iter().collect();
        inputs.sort_by_cached_key(|input| !differing.contains(&input.name()));
        let signatures = engine::reading_signatures(&pair.engines());
        let programs =
            inputs.iter().flat_map(|it| it.programs(&self.flags, &signatures).unwrap_or_default());
        let programs: Vec<Term> =
            programs.filter(|it| grammar.admits(it)).take(MOST_PROGRAMS).collect();
        let campaign = Campaign::new(&oracle, Extent::GIVEN_ONLY);
        let findings = campaign.run(&programs, &Generator::new(&grammar, 0), &|_| ()).findings;
        let mut text = Vec::new();
        report::fuzz::write_suspects_of(&findings, oracle.subject(), &mut text)?;
        if self.format == Format::Text {
            terminal::write_report(|out| out.write_all(&text))?;
        } else {
            terminal::tell(String::from_utf8_lossy(&text));
        }
        Ok(())
    }

    /// Names the constructors of a user's file that this comparison cannot have checked.
    fn point_to_test(&self, sides: &Sides) {
        let engines = sides.engines();
        // A user's own cases can check a constructor if the other side has it too, or is `recorded`.
        let is_checked = |own: &Constructor| {
            let has_it = |engine: &&dyn Engine| {
                engine.signatures().iter().any(|it| it.constructors().contains(own))
            };
            !self.paths.is_empty() && engines.iter().all(has_it)
        };
        let mut told = None;
        for engine in &engines {
            let own = engine.signatures().into_iter().flat_map(engine::own_constructors);
            let names: Vec<_> = own.filter(|own| !is_checked(own)).map(|own| own.name).collect();
            if let Some(file) =
                engine.file().filter(|&file| !names.is_empty() && told.replace(file) != Some(file))
            {
                let (names, word) = (names.join("`, `"), terminal::shell_word(file.as_os_str()));
                terminal::tell(format!(
                    "Not checked: `{names}`, which our machine lacks. For that, run: small21 test {word}"
                ));
            }
        }
    }

    fn point_to_record(&self) {
        let live = [&self.reference, &self.against].into_iter().filter(|name| *name != RECORDED);
        if let [engine] = live.collect::<Vec<_>>()[..]
            && !self.paths.is_empty()
        {
            let paths = self.paths.iter().map(|path| terminal::shell_word(path.as_os_str()));
            let (paths, engine) =
                (paths.collect::<Vec<_>>().join(" "), terminal::shell_word(engine));
            terminal::tell(format!(
                "To accept the new output: small21 record {paths} --ref {engine} --force"
            ));
        }
    }
}
