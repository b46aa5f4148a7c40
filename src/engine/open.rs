//! From an engine's name to the engine, and to the signatures that cases are read with.

use std::ffi::OsStr;
use std::path::Path;

use small21_ingest::{Language, Signature};
use small21_ocaml_ref::Warning;

use super::interface::Engine;
use super::ocaml::OcamlEngine;
use super::rust::RustEngine;
use crate::error::{Error, Result};
use crate::terminal;

/// The name that stands for the `.out` beside each case.
pub(crate) const RECORDED: &str = "recorded";

/// One renamed constructor can spoil every test in a file.
const MAX_WARNINGS: usize = 10;

/// Opens `rust`, `bundled` or a user's file. Our machine copies what its `rival` lacks.
pub(crate) fn open(name: &OsStr, rival: Option<&dyn Engine>) -> Result<Box<dyn Engine>> {
    open_as(name, rival, false)
}

/// The same for a search, which wants to know the arms that a user's file reaches.
pub(crate) fn open_counted(name: &OsStr, rival: Option<&dyn Engine>) -> Result<Box<dyn Engine>> {
    open_as(name, rival, true)
}

/// A user's file whatever its name, counted, and with its warnings left to the caller.
pub(crate) fn open_file(path: &Path) -> Result<Box<dyn Engine>> {
    Ok(Box::new(OcamlEngine::open(path, true)?))
}

fn open_as(name: &OsStr, rival: Option<&dyn Engine>, counts: bool) -> Result<Box<dyn Engine>> {
    Ok(match name.to_str() {
        Some("rust") => Box::new(RustEngine::facing(rival)),
        Some("bundled") => Box::new(OcamlEngine::bundled()?),
        Some(RECORDED) => {
            return Err(Error::Usage(
                "`recorded` cannot run programs; use rust, bundled or the path of an interpreter"
                    .into(),
            ));
        }
        _ if !Path::new(name).exists() => {
            return Err(Error::Usage(format!(
                "there is no file {}; an engine is rust, recorded, bundled or the path of an interpreter",
                name.display()
            )));
        }
        _ => {
            let engine = OcamlEngine::open(Path::new(name), counts)?;
            let warnings = engine.interpreter().map_or(&[][..], |it| it.warnings());
            for Warning { file, line, message, .. } in warnings.iter().take(MAX_WARNINGS) {
                terminal::tell(format!("{file}:{line}: warning: {message}"));
            }
            if let more @ 1.. = warnings.len().saturating_sub(MAX_WARNINGS) {
                terminal::tell(format!("{}: warning: passed over {more} more", name.display()));
            }
            Box::new(engine)
        }
    })
}

/// The signatures to read cases with, in the order to try them; none if ours will do.
///
/// Each file's own comes with what the others add, so that a case which needs
/// a missing construct is read, then skipped, rather than refused.
pub(crate) fn reading_signatures(engines: &[&dyn Engine]) -> Vec<Signature> {
    let files: Vec<_> = engines.iter().filter(|engine| engine.file().is_some()).collect();
    if files.is_empty() {
        return Vec::new();
    }
    let mut signatures = Vec::new();
    for language in [Language::Small21, Language::Small20] {
        let theirs = files.iter().filter_map(|engine| engine.signature(language));
        let all: Vec<_> = theirs.chain([language.signature()]).collect();
        let completed =
            |own: &&Signature| all.iter().fold((*own).clone(), |sum, other| sum.extended_by(other));
        signatures.extend(all.iter().map(completed));
    }
    signatures
}
