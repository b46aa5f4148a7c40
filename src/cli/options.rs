//! The arguments that several commands share.

use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::path::PathBuf;

use clap::Args;
use small21_ingest::Signature;

use crate::case::{self, Input};
use crate::error::{Error, Result, Status};
use crate::{interrupt, terminal};

/// The texts to read.
#[derive(Args)]
pub(super) struct Inputs {
    /// Files or folders of OCaml terms, s-expressions or concrete syntax; - is standard input
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Read this text
    #[arg(short = 'e', long = "eval", value_name = "TEXT", allow_hyphen_values = true)]
    texts: Vec<OsString>,
}

impl Inputs {
    pub fn list(&self) -> Result<Vec<Input>> {
        if self.files.is_empty() && self.texts.is_empty() {
            if io::stdin().is_terminal() {
                return Err(Error::Usage(
                    "name a file, pass -e TEXT, or pass - and paste (Ctrl-D ends it)".into(),
                ));
            }
            return Ok(vec![Input::Piped]);
        }
        let mut inputs = Vec::new();
        for path in &self.files {
            if path.is_dir() {
                inputs.extend(case::discover(std::slice::from_ref(path), &[])?.into_inputs());
            } else {
                inputs.push(Input::named(path));
            }
        }
        inputs.extend(
            self.texts.iter().map(|text| Input::Argument(text.as_encoded_bytes().to_vec())),
        );
        if inputs.is_empty() { Err(case::no_cases()) } else { Ok(inputs) }
    }

    /// Does `work` on each input. One that is refused is reported, and the rest still get their turn.
    pub fn for_each(&self, mut work: impl FnMut(&Input) -> Result<Status>) -> Result<Status> {
        let inputs = self.list()?;
        inputs.iter().take_while(|_| !interrupt::requested()).try_fold(
            Status::Success,
            |status, input| match work(input) {
                Ok(outcome) => Ok(status.max(outcome)),
                Err(error @ Error::Output(_)) => Err(error),
                Err(error) => {
                    terminal::tell(error);
                    Ok(Status::Trouble)
                }
            },
        )
    }
}

/// `--jobs`, for the commands that work in parallel.
#[derive(Args, Clone, Copy, Debug)]
pub(super) struct Jobs {
    /// How many programs to run at once [default: one per core]
    #[arg(long, short, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    jobs: Option<u16>,
}

impl Jobs {
    pub fn of(count: usize) -> Jobs {
        Jobs { jobs: count.try_into().ok() }
    }

    /// Does `work` with that many threads behind rayon's iterators.
    pub fn run<T: Send>(self, work: impl FnOnce() -> T + Send) -> Result<T> {
        // The size is stated because RUST_MIN_STACK may ask for less than reading needs.
        let pool = rayon::ThreadPoolBuilder::new().stack_size(4 << 20);
        let pool = pool.num_threads(self.jobs.map_or(0, usize::from)).build().map_err(|error| {
            Error::Usage(format!("cannot start the jobs ({error}); try a smaller --jobs"))
        })?;
        Ok(pool.install(work))
    }
}

/// `--without`, for the commands that compare.
#[derive(Args)]
pub(super) struct Without {
    /// Constructors to leave out, separated by commas
    #[arg(long = "without", value_name = "NAMES", value_delimiter = ',')]
    pub names: Vec<String>,
}

impl Without {
    /// Refuses a name that none of `signatures` has.
    pub fn check(&self, signatures: &[&Signature]) -> Result<()> {
        let is_known = |name: &&String| signatures.iter().any(|it| it.named(name).next().is_some());
        match self.names.iter().find(|name| !is_known(name)) {
            Some(name) => Err(Error::Usage(format!("--without: there is no constructor `{name}`"))),
            None => Ok(()),
        }
    }
}
