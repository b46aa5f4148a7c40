//! `small21 view`, and the `--html` of other commands.

use std::path::PathBuf;

use clap::Args;

use super::options::Inputs;
use crate::case::name_of;
use crate::engine::RustEngine;
use crate::error::{Error, Result, Status};
use crate::report::page::Destination;
use crate::report::page::view::View;
use crate::settings::RunFlags;
use crate::terminal::{self, counted};

/// `--html`, for the commands that can also report on a page.
#[derive(Args)]
pub(super) struct Html {
    /// Also write the report as a page, with both engines side by side
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// Let --html replace a file that is not one of small21's pages
    #[arg(long, requires = "html")]
    force: bool,
}

impl Html {
    pub fn claim(&self) -> Result<Option<Destination>> {
        self.html.as_deref().map(|path| Destination::claim(path, self.force)).transpose()
    }
}

/// Make a page that steps through a run
#[derive(Args)]
#[command(after_help = "Example:\n  small21 view program.ml --html program.html")]
// A page shows every step of our own machine, so these change nothing.
#[command(
    mut_arg("trace", |it| it.hide(true)),
    mut_arg("echo", |it| it.hide(true)),
    mut_arg("timeout", |it| it.hide(true)),
    mut_arg("max_output", |it| it.hide(true))
)]
pub(super) struct Arguments {
    #[command(flatten)]
    inputs: Inputs,
    /// Where to write the page
    #[arg(long, value_name = "OUT")]
    html: PathBuf,
    /// Replace a file that is not one of small21's pages
    #[arg(long)]
    force: bool,
    /// Only the programs whose name holds this text
    #[arg(long, value_name = "TEXT")]
    filter: Option<String>,
    #[command(flatten)]
    flags: RunFlags,
}

impl Arguments {
    pub fn execute(self) -> Result<Status> {
        let destination = Destination::claim(&self.html, self.force)?;
        let filter = self.filter.as_deref().unwrap_or_default();
        let mut view = View::default();
        let status = self.inputs.for_each(|input| {
            let case = input.open(&self.flags, &[])?;
            let options = RustEngine::facing(None).options(&case.flags.streaming());
            let script = case.read_aloud()?;
            let mut programs = script.programs().peekable();
            programs.peek().ok_or_else(|| case.holds_no_program())?;
            for program in programs.filter(|program| name_of(program).contains(filter)) {
                view.add(&program, &case.source, &options);
            }
            Ok(Status::Success)
        })?;
        match (view.programs(), status) {
            (0, Status::Success) => {
                return Err(Error::Usage(format!("no program's name holds {filter:?}")));
            }
            (0, _) => return Ok(status),
            _ => destination.write(view.page())?,
        }
        let shown = counted(view.programs(), "program");
        let rest = match view.omitted() {
            0 => String::new(),
            omitted => format!("; it has no room for {omitted} more (choose with --filter)"),
        };
        terminal::tell(format!("Wrote {} with {shown}{rest}", self.html.display()));
        Ok(status)
    }
}
