//! `small21 check`.

use std::io::Write;

use clap::Args;
use small21_ingest::Severity;

use super::options::Inputs;
use crate::error::{Result, Status};
use crate::settings::{ReadFlags, RunFlags};
use crate::terminal::{self, counted};
use crate::{case, interrupt};

/// Find type errors on every path, without running anything
#[derive(Args)]
#[command(after_help = "Example:\n  small21 check program.s21")]
pub(super) struct Arguments {
    #[command(flatten)]
    inputs: Inputs,
    #[command(flatten)]
    flags: ReadFlags,
}

impl Arguments {
    pub fn execute(self) -> Result<Status> {
        let flags = RunFlags::from(self.flags);
        let mut out = terminal::styled_output();
        let (mut programs, mut errors, mut warnings) = (0, 0, 0);
        let status = self.inputs.for_each(|input| {
            let case = input.open(&flags, &[])?;
            // Programs that share a `let` share its faults.
            let mut reported = rustc_hash::FxHashSet::default();
            let before = programs;
            let script = case.read_aloud()?;
            for program in script.programs().take_while(|_| !interrupt::requested()) {
                programs += 1;
                for fault in small21_interp::check(&program) {
                    if reported.insert((fault.span, fault.message.clone())) {
                        match fault.severity {
                            Severity::Error => errors += 1,
                            _ => warnings += 1,
                        }
                        let text = terminal::with_severity_coloured(case.source.render(&fault));
                        writeln!(out, "{text}")?;
                    }
                }
            }
            out.flush()?;
            if programs == before {
                Err(case.holds_no_program())
            } else {
                Ok(case::status_of(&script))
            }
        })?;
        if programs > 0 {
            let counts = [counted(errors, "error"), counted(warnings, "warning")].join(", ");
            writeln!(out, "Checked {}: {counts}", counted(programs, "program"))?;
            out.flush()?;
        }
        Ok(status.max(if errors > 0 { Status::Found } else { Status::Success }))
    }
}
