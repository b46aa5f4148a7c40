//! Writes the `.out` file of each case.

use std::io::Write;

use rayon::prelude::*;
use small21_ingest::{Diagnostic, Severity, Signature};

use super::ending::Ending;
use super::interface::{Engine, first_lack};
use super::open::reading_signatures;
use super::transcript::Transcript;
use crate::case::{self, Case, Input, Program};
use crate::error::{Error, Result, Status};
use crate::files::{self, Written};
use crate::settings::RunFlags;
use crate::{interrupt, terminal};

/// More output than this waits in a temporary file.
const HELD_BYTES: usize = 16 << 20;

pub(crate) struct Recorder<'a> {
    pub engine: &'a dyn Engine,
    pub flags: &'a RunFlags,
    pub force: bool,
}

impl Recorder<'_> {
    /// One result for each input, in order, but none for those that a signal keeps from starting.
    pub fn record_all(&self, inputs: &[Input]) -> Vec<Result<Written>> {
        let signatures = reading_signatures(&[self.engine]);
        let bar = terminal::progress_bar(inputs.len() as u64, "files");
        let results = inputs
            .par_iter()
            .filter(|_| !interrupt::requested())
            .map(|input| self.record(input, &signatures))
            .inspect(|_| bar.inc(1))
            .collect();
        bar.finish_and_clear();
        results
    }

    fn record(&self, input: &Input, signatures: &[Signature]) -> Result<Written> {
        let path = input.recording_path().ok_or_else(|| {
            Error::Usage(format!("{} is a recording; name its case instead", input.name()))
        })?;
        let case = input.open(self.flags, signatures)?;
        let settings = case.flags.holding();
        // Part of a program's output would pass for all of it in every later comparison.
        let cut_short = |program: &Program, ending: Ending| {
            let fault =
                Diagnostic::error(program.span(), format!("program {} {ending}", program.name()));
            case.refusal(&fault.with_help(format!("{} was not written", path.display())))
        };
        let (mut text, mut is_empty) = (tempfile::spooled_tempfile(HELD_BYTES), true);
        let script = case.read_aloud()?;
        if case::status_of(&script) == Status::Trouble {
            return Err(Error::Usage(format!("{} was not written", path.display())));
        }
        // The old recording, until it differs by more than line ends or encoding.
        let mut same = input.recording().ok().flatten();
        for program in case.programs(&script) {
            if let Some(skip) = first_lack(&[self.engine], &program.phrases) {
                return Err(cut_short(&program, Ending::Unsupported(skip)));
            }
            let transcript = Transcript::of(&program, self.engine, &settings);
            if transcript.ending.is_cut_short() {
                return Err(cut_short(&program, transcript.ending));
            }
            warn_of_slips(&case, &program, &transcript);
            is_empty &= transcript.text.is_empty();
            same.take_if(|old| !old.pass_over(&transcript.text));
            text.write_all(&transcript.text)
                .map_err(|source| Error::Write { path: path.clone(), source })?;
        }
        if is_empty {
            return Err(case.holds_no_program());
        }
        if same.is_some_and(|mut old| old.is_used_up()) {
            return Ok(Written::Unchanged);
        }
        files::copy_atomically(&path, &mut text, self.force)
    }
}

/// An exception of OCaml's own is seldom what the user means to expect.
fn warn_of_slips(case: &Case, program: &Program, transcript: &Transcript) {
    for ending in [&transcript.printing, &transcript.ending] {
        if ending.ocaml_exception().is_some() {
            let message = format!("program {} {ending}", program.name());
            let warning = Diagnostic::new(Severity::Warning, program.span(), message).with_help(
                "this exception is OCaml's own, so the interpreter is probably at fault",
            );
            terminal::tell(case.source.render(&warning));
        }
    }
}
