//! `small21 gen`.

use std::ffi::OsString;
use std::io::Write;

use clap::{Args, ValueEnum};
use small21_ingest::Language;

use super::options::Without;
use crate::case::case_text;
use crate::compare::{Aspects, Pair};
use crate::error::{Error, Result, Status};
use crate::search::fuzz::{self, Differential};
use crate::search::generate::Grammar;
use crate::settings::RunFlags;
use crate::{interrupt, terminal};

#[derive(Clone, Copy, ValueEnum)]
enum LanguageArgument {
    Small21,
    Small20,
}

/// The options that decide which programs are generated.
#[derive(Args)]
pub(super) struct Source {
    /// The same seed gives the same programs
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub seed: u64,
    /// The programs' language [default: small21, or that of the interpreter]
    #[arg(long, value_name = "LANGUAGE")]
    language: Option<LanguageArgument>,
    #[command(flatten)]
    pub without: Without,
}

impl Source {
    /// The constructors to build programs from.
    pub fn grammar(&self, pair: &Pair) -> Result<Grammar> {
        let language = self.language.map(|language| match language {
            LanguageArgument::Small21 => Language::Small21,
            LanguageArgument::Small20 => Language::Small20,
        });
        let shared = fuzz::shared_grammar(pair, language)?;
        let theirs = pair.engines().into_iter().filter_map(|it| it.signature(shared.language()));
        self.without.check(&theirs.chain([shared.language().signature()]).collect::<Vec<_>>())?;
        let grammar = shared.without(&self.without.names);
        if !grammar.admits(&grammar.smallest_program()) {
            return Err(Error::Usage("no program can be built from the constructors left".into()));
        }
        Ok(grammar)
    }
}

/// Print random programs, the same that fuzz compares
#[derive(Args)]
#[command(after_help = "\
Examples:
  small21 gen --seed 7 --count 3 | small21 run
  small21 gen --count 500 --ref mine.ml > cases/random.ml")]
pub(super) struct Arguments {
    #[command(flatten)]
    source: Source,
    /// How many programs
    #[arg(long, value_name = "N", default_value_t = 10)]
    count: u64,
    /// Keep to the constructors that this engine has
    #[arg(long = "ref", value_name = "ENGINE", default_value = "rust")]
    reference: OsString,
    /// And that this one has; name the same file twice to get its own constructs
    #[arg(long, value_name = "ENGINE", default_value = "rust")]
    against: OsString,
}

impl Arguments {
    pub fn execute(self) -> Result<Status> {
        let pair = Pair::open(&self.reference, &self.against, Aspects::default(), true)?;
        let grammar = self.source.grammar(&pair)?;
        let oracle = Differential {
            pair: &pair,
            grammar: &grammar,
            settings: RunFlags::default().holding(),
        };
        let generator = oracle.generator(self.source.seed);
        let mut out = terminal::raw_output();
        for index in (0..self.count).take_while(|_| !interrupt::requested()) {
            let separator = if index == 0 { "" } else { "\n" };
            write!(out, "{separator}{}", case_text(&generator.program(index).program))?;
        }
        out.flush()?;
        Ok(Status::Success)
    }
}
