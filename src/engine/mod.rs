//! The things that can run a program: our machine, or an OCaml interpreter.

mod ocaml;
mod patience;
mod rust;
mod stop;
mod toplevel;
pub(crate) mod transcript;

use std::ffi::OsStr;
use std::io::{self, Write};
use std::path::Path;

use small21_ingest::{Fragment, Language, Signature, Term};

use crate::error::{Error, Result};
pub(crate) use crate::settings::Settings;
pub(crate) use rust::RustEngine;
pub(crate) use stop::{Skip, Stop};
pub(crate) use toplevel::{Toplevel, missing_support};

/// Why a call did not return.
#[derive(Debug)]
pub(crate) enum Halt {
    /// An exception, which is part of the program's behaviour.
    Raised(Term),
    /// Anything that keeps us from seeing the program's behaviour whole.
    Stopped(Stop),
    /// The output could not be written.
    Output(io::Error),
}

impl From<io::Error> for Halt {
    fn from(error: io::Error) -> Halt {
        Halt::Output(error)
    }
}

/// The three functions that every interpreter of the course offers.
pub(crate) trait Engine: Send + Sync {
    /// What reports call it.
    fn name(&self) -> &str;

    /// The constructors that it has for a language, if it has the language.
    fn signature(&self, language: Language) -> Option<&Signature>;

    /// The user's file, if it is one. Only then can its constructors be other than ours.
    fn file(&self) -> Option<&Path> {
        None
    }

    /// `toStringProg` and its kin.
    fn render(&self, fragment: &Fragment, settings: &Settings) -> Result<Vec<u8>, Halt>;

    /// `printProg` and its kin.
    fn print(
        &self,
        fragment: &Fragment,
        settings: &Settings,
        out: &mut dyn Write,
    ) -> Result<(), Halt>;

    /// `progSem` or `run`.
    fn run(&self, program: &Term, settings: &Settings, out: &mut dyn Write) -> Result<(), Halt>;
}

/// The name that stands for the `.out` beside each case.
pub(crate) const RECORDED: &str = "recorded";

/// Opens `rust`, `bundled` or a user's file. Our machine copies what its `rival` lacks.
pub(crate) fn open(name: &OsStr, rival: Option<&dyn Engine>) -> Result<Box<dyn Engine>> {
    Ok(match name.to_str() {
        Some("rust") => Box::new(RustEngine::facing(rival)),
        Some("bundled") => Box::new(ocaml::OcamlEngine::bundled()?),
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
        _ => Box::new(ocaml::OcamlEngine::open(Path::new(name))?),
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
