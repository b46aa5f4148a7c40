//! What ends a command early, and the exit statuses.

use std::io;
use std::path::PathBuf;

/// A reason to stop with [`Status::Trouble`].
#[derive(Debug, thiserror::Error)]
pub(crate) enum Error {
    /// The command cannot be carried out as asked; the text says what to do.
    #[error("error: {0}")]
    Usage(String),
    /// A text was refused; the message is complete, with its place.
    #[error("{}", .0.trim_end())]
    Refused(String),
    /// An OCaml interpreter could not be loaded.
    #[error("error: {0}")]
    Reference(#[from] small21_ocaml_ref::Error),
    #[error("error: cannot read {}: {source}", path.display())]
    Read { path: PathBuf, source: io::Error },
    #[error("error: cannot write {}: {source}", path.display())]
    Write { path: PathBuf, source: io::Error },
    #[error("error: {} already exists with other content; pass --force to replace it", .0.display())]
    Exists(PathBuf),
    /// Standard output failed, most often because its reader has gone.
    #[error("error: cannot write the output: {0}")]
    Output(#[from] io::Error),
}

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// The exit status. Of several, the greatest stands.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Status {
    #[default]
    Success = 0,
    /// An exception, a difference or a static fault.
    Found = 1,
    /// Bad usage, refused input, a limit, no OCaml, or nothing to do.
    Trouble = 2,
}
