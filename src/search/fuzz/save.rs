//! Findings as case files.

use std::path::{Path, PathBuf};

use small21_ingest::Trace;

use super::Witness;
use crate::case::case_text;
use crate::error::{Error, Result};
use crate::files::write_atomically;
use crate::settings::Settings;

/// The text of a case, with a first line of options if its replay needs any.
pub(crate) fn case_of(witness: &Witness, settings: &Settings) -> String {
    let mut options = String::new();
    if settings.trace == Trace::Final {
        options += "--trace final ";
    }
    if witness.was_cut_short {
        let (seconds, bytes) = (settings.timeout.as_secs_f64(), settings.limits.output);
        options += &format!("--timeout {seconds} --max-output {bytes} ");
    }
    let first_line =
        if options.is_empty() { options } else { format!("(* small21: {options}*)\n") };
    first_line + &case_text(&witness.program)
}

/// Writes `case` to the first `finding-N.ml` of `folder` that is free or already holds it.
pub(crate) fn save(case: &str, folder: &Path) -> Result<PathBuf> {
    let mut number = 0u64;
    loop {
        number += 1;
        let path = folder.join(format!("finding-{number}.ml"));
        // A recording left behind by a deleted case would pass for this one's.
        if !path.exists() && path.with_extension("out").exists() {
            continue;
        }
        match write_atomically(&path, case.as_bytes(), false) {
            Err(Error::Exists(_)) => {}
            written => return written.map(|_| path),
        }
    }
}
