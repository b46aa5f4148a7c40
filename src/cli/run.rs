//! `small21 run`.

use std::ffi::OsString;
use std::io::Write;

use clap::Args;

use super::options::Inputs;
use crate::engine::{self, Toplevel};
use crate::error::{Result, Status};
use crate::settings::RunFlags;
use crate::{case, interrupt, terminal};

/// Run programs and print what the OCaml toplevel would
#[derive(Args)]
#[command(after_help = "\
Examples:
  small21 run pasted.ml
  small21 run --trace final -e 'Prog (\"p\", Block (Var (Int, \"x\", N 1), UnL ES))'
  small21 run pasted.ml --ref mine.ml")]
pub(super) struct Arguments {
    #[command(flatten)]
    inputs: Inputs,
    /// Where to run: rust, bundled, or the path of your interpreter
    #[arg(long = "ref", visible_alias = "against", value_name = "ENGINE", default_value = "rust")]
    engine: OsString,
    #[command(flatten)]
    flags: RunFlags,
}

impl Arguments {
    pub fn execute(self) -> Result<Status> {
        let engine = engine::open(&self.engine, None)?;
        let signatures = engine::reading_signatures(&[&*engine]);
        let mut out = terminal::raw_output();
        self.inputs.for_each(|input| {
            let case = input.open(&self.flags, &signatures)?;
            let script = case.read_aloud()?;
            let toplevel = Toplevel { engine: &*engine, settings: &case.flags.streaming() };
            let (mut status, mut idle) = (case::status_of(&script), true);
            for phrase in script.phrases().take_while(|_| !interrupt::requested()) {
                idle &= phrase.actions.is_empty() && phrase.raises.is_none();
                status = status.max(toplevel.evaluate_aloud(&phrase, &case.source, &mut out)?);
            }
            out.flush()?;
            if idle && !case.flags.echo && !interrupt::requested() {
                terminal::tell(format!(
                    "{}: note: there is nothing to run or print here",
                    input.name()
                ));
            }
            Ok(status)
        })
    }
}
