//! Text to terms and back.

pub mod concrete;
pub mod notation;
mod script;
pub mod sexp;
mod signature;
mod source;
mod term;
pub mod toplevel;

pub use script::{Action, Fragment, Phrase, Piece, Reply, Shown, Sort, Trace};
pub use signature::{Constructor, Lack, Language, Signature, Type, intern};
pub use source::{Diagnostic, Severity, Source, Span};
pub use term::{Shape, Term, with_stack};
