//! `small21 repl`.

use std::ffi::OsString;

use clap::Args;

use crate::error::{Result, Status};
use crate::repl;
use crate::settings::RunFlags;

/// Paste phrases and see the replies, as in the OCaml toplevel
#[derive(Args)]
#[command(after_help = "\
A phrase ends at ;; and may span lines. Ctrl-C stops a program; Ctrl-D leaves.

Example:
  small21 repl --trace final")]
pub(super) struct Arguments {
    /// Where to run: rust, bundled, or the path of your interpreter
    #[arg(long = "ref", value_name = "ENGINE", default_value = "rust")]
    engine: OsString,
    #[command(flatten)]
    flags: RunFlags,
}

impl Arguments {
    pub fn execute(self) -> Result<Status> {
        repl::converse(&self.engine, &self.flags)?;
        Ok(Status::Success)
    }
}
