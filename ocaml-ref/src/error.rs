//! Why an interpreter cannot be used.

use std::io;
use std::path::PathBuf;

use crate::messages::{Report, one_line};

/// Why an interpreter could not be opened. The text says what to do about it.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The file cannot be read, or is no source file.
    #[error("cannot read {}: {source}", path.display())]
    Unreadable {
        /// The path as it was given.
        path: PathBuf,
        /// The cause.
        source: io::Error,
    },
    /// The file has no function that runs programs.
    #[error(
        "{file} defines no `progSem`. Give the path of the interpreter itself, which must have a \
         top-level function `progSem` (for Small20, `run`) that takes a `Prog (…)`"
    )]
    NoRunner {
        /// The file's name.
        file: String,
    },
    /// The file has no type of programs.
    #[error(
        "{file} declares no type of programs. Declare one with the constructor `Prog` at the top \
         level, before `progSem`"
    )]
    NoProgramType {
        /// The file's name.
        file: String,
    },
    /// The function that runs programs takes something else.
    #[error(
        "`{function}` in {file} must take a program as its only argument. OCaml says:\n{message}"
    )]
    RunnerType {
        /// The file's name.
        file: String,
        /// `progSem` or `run`.
        function: String,
        /// The compiler's words.
        message: String,
    },
    /// OCaml refuses the file.
    #[error("{file} does not compile:\n{message}")]
    Compile {
        /// The file's name.
        file: String,
        /// The compiler's words, with the file's own name and lines.
        message: String,
    },
    /// A definition that programs need raises, exits or never ends.
    #[error("{file} does not load: a top-level definition {problem}. Try it with #use in `ocaml`")]
    Load {
        /// The file's name.
        file: String,
        /// What happened.
        problem: String,
    },
    /// There is no OCaml compiler on the `PATH`.
    #[error(
        "OCaml is needed to run an interpreter, and neither ocamlopt nor ocamlc is on the PATH. \
         Install it with `sudo apt install ocaml-nox` (Debian, Ubuntu), `sudo dnf install ocaml` \
         (Fedora) or `brew install ocaml` (macOS); with opam, run `eval $(opam env)`"
    )]
    NoOcaml,
    /// The compiler is there but does not work.
    #[error(
        "{} does not work; install a complete OCaml, 4.08 or later. It says:\n{message}",
        compiler.display()
    )]
    Toolchain {
        /// The compiler's path.
        compiler: PathBuf,
        /// What it or the system said.
        message: String,
    },
    /// The cache cannot be written, or what is in it cannot be run.
    #[error("cannot use the cache at {}: {source}. Set SMALL21_CACHE to another folder", path.display())]
    Cache {
        /// The place in the cache.
        path: PathBuf,
        /// The cause.
        source: io::Error,
    },
    /// [`crate::stop_all_workers`] ended the compilation.
    #[error("interrupted")]
    Interrupted,
    /// The system is not a Unix.
    #[error("OCaml interpreters run only on Linux and macOS; on Windows, use small21 inside WSL")]
    Platform,
}

impl Error {
    /// The cause on one line, without quoted source.
    pub fn summary(&self) -> String {
        match self {
            Error::Compile { file, message } => {
                let Some(report) = Report::error_in(message) else {
                    return one_line(&self.to_string());
                };
                let part = if report.file == file { "" } else { &format!(" of {}", report.file) };
                format!(
                    "{file} does not compile: line {}{part}: {}",
                    report.line,
                    report.complaint()
                )
            }
            _ => one_line(&self.to_string()),
        }
    }
}
