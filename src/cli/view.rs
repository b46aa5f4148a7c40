//! `small21 view`, and the `--html` of other commands.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::Args;
use small21_ingest::{Diagnostic, Fragment};

use super::options::Inputs;
use crate::case::{self, name_of};
use crate::engine;
use crate::error::{Error, Result, Status};
use crate::interrupt;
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
#[command(after_help = "\
Examples:
  small21 view program.ml --html program.html
  small21 view program.ml --html program.html --ref mine.ml")]
// A page shows every step and no replies, so these change nothing.
#[command(mut_arg("trace", |it| it.hide(true)), mut_arg("echo", |it| it.hide(true)))]
pub(super) struct Arguments {
    #[command(flatten)]
    inputs: Inputs,
    /// Where to write the page
    #[arg(long, value_name = "OUT")]
    html: PathBuf,
    /// Where to run: rust, bundled, or the path of your interpreter
    #[arg(long = "ref", visible_alias = "against", value_name = "ENGINE", default_value = "rust")]
    engine: OsString,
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
        let engine = engine::open(&self.engine, None)?;
        let signatures = engine::reading_signatures(&[&*engine]);
        let interpreter = (self.engine != "rust").then_some(&*engine);
        let mut view = View::default();
        let status = self.inputs.for_each(|input| {
            let case = input.open(&self.flags, &signatures)?;
            let settings =
                if interpreter.is_some() { case.flags.holding() } else { case.flags.streaming() };
            let script = case.read_aloud()?;
            let mut programs = script.programs().peekable();
            programs.peek().ok_or_else(|| case.holds_no_program())?;
            let mut status = case::status_of(&script);
            let programs = programs.take_while(|_| !interrupt::requested());
            for program in programs.filter(|program| name_of(program).contains(filter)) {
                match engine::missing_for(&*engine, &Fragment::program(program.clone())) {
                    None => view.add(&program, &case.source, interpreter, &settings),
                    Some(skip) => {
                        let message = format!("the program needs {skip}");
                        terminal::tell(case.refusal(&Diagnostic::error(program.span(), message)));
                        status = Status::Trouble;
                    }
                }
            }
            Ok(status)
        })?;
        match (view.programs(), status) {
            // A run cut short by a signal would pass for one that met a limit.
            _ if interrupt::requested() => {
                return Err(Error::Usage("interrupted; no page was written".into()));
            }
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
