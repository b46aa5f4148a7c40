//! `small21 convert`.

use std::ffi::OsString;
use std::io::Write;

use clap::{Args, ValueEnum};
use small21_ingest::{Diagnostic, Language, Signature, Term, Type, concrete, sexp};

use super::options::Inputs;
use crate::error::{Result, Status};
use crate::settings::{ReadFlags, RunFlags};
use crate::{case, engine, terminal};

#[derive(Clone, Copy, ValueEnum)]
enum Notation {
    /// Phrases to paste into the OCaml toplevel
    Ocaml,
    /// S-expressions as OCaml's sexplib writes them
    Sexp,
    /// Concrete syntax
    Source,
}

/// Write a file's programs in another notation
#[derive(Args)]
#[command(after_help = "\
Examples:
  small21 convert program.s21 --to ocaml
  small21 convert pasted.ml --to source")]
pub(super) struct Arguments {
    #[command(flatten)]
    inputs: Inputs,
    /// The notation to write
    #[arg(long, value_name = "NOTATION")]
    to: Notation,
    /// Also accept the constructors of this interpreter
    #[arg(long = "ref", value_name = "ENGINE", default_value = "rust", hide_default_value = true)]
    engine: OsString,
    #[command(flatten)]
    flags: ReadFlags,
}

impl Arguments {
    pub fn execute(self) -> Result<Status> {
        let signatures = engine::reading_signatures(&[&*engine::open(&self.engine, None)?]);
        let flags = RunFlags::from(self.flags);
        let mut out = terminal::raw_output();
        let mut separator = "";
        self.inputs.for_each(|input| {
            let case = input.open(&flags, &signatures)?;
            let script = case.read_aloud()?;
            // All or nothing: a redirected half of a file would pass for the whole.
            let texts: Result<Vec<_>, _> =
                script.programs().map(|program| self.to.write(&program, &signatures)).collect();
            let texts = texts.map_err(|fault| case.refusal(&fault))?;
            if texts.is_empty() {
                return Err(case.holds_no_program());
            }
            for text in texts {
                writeln!(out, "{}{}", std::mem::replace(&mut separator, "\n"), text.trim_end())?;
            }
            out.flush()?;
            Ok(case::status_of(&script))
        })
    }
}

impl Notation {
    fn write(self, program: &Term, signatures: &[Signature]) -> Result<String, Diagnostic> {
        match self {
            Notation::Ocaml => Ok(case::case_text(program)),
            Notation::Sexp => {
                let theirs = signatures
                    .iter()
                    .find(|signature| signature.admits(program, &Type::Named("prog")).is_ok());
                Ok(sexp::write(
                    program,
                    theirs.unwrap_or(Language::of_program(program).signature()),
                ))
            }
            Notation::Source => concrete::write(program),
        }
    }
}
