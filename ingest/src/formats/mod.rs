//! Other ways to write a term: s-expressions, concrete syntax and the toplevel's layout.

pub mod concrete;
mod layout;
pub mod notation;
pub mod sexp;
pub mod toplevel;
