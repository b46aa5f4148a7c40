//! `small21 record`.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::Args;

use super::options::Jobs;
use crate::engine::{self, Recorder};
use crate::error::{Result, Status};
use crate::files::Written;
use crate::settings::RunFlags;
use crate::{case, terminal};

/// Write each case's output to the .out file beside it
#[derive(Args)]
#[command(after_help = "Example:\n  small21 record cases --ref mine.ml")]
pub(super) struct Arguments {
    /// Cases or folders of cases
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,
    /// Whose output: rust, bundled, or the path of your interpreter
    #[arg(long = "ref", value_name = "ENGINE", default_value = "rust")]
    engine: OsString,
    /// Replace .out files that hold something else
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    jobs: Jobs,
    #[command(flatten)]
    flags: RunFlags,
}

impl Arguments {
    pub fn execute(self) -> Result<Status> {
        let engine = engine::open(&self.engine, None)?;
        let mut found = case::discover(&self.paths, engine.file().as_slice())?;
        found.check_recordings(true)?;
        let inputs = found.into_inputs();
        let recorder = Recorder { engine: &*engine, flags: &self.flags, force: self.force };
        let results = self.jobs.run(|| recorder.record_all(&inputs))?;
        results.iter().filter_map(|result| result.as_ref().err()).for_each(terminal::tell);
        let count =
            |kind| results.iter().filter(|result| result.as_ref().ok() == Some(&kind)).count();
        let [created, replaced, unchanged] =
            [Written::Created, Written::Replaced, Written::Unchanged].map(count);
        let failed = inputs.len() - created - replaced - unchanged;
        let counts = format!(
            "{created} new, {replaced} replaced, {unchanged} unchanged, {failed} not written"
        );
        terminal::write_report(|out| writeln!(out, "Recorded {}: {counts}", engine.name()))?;
        Ok(if failed == 0 { Status::Success } else { Status::Trouble })
    }
}
