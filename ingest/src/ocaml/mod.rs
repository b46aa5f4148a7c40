//! OCaml text, one way: grammar, tree, types, values.

pub(crate) mod eval;
mod grammar;
pub(crate) mod lexer;
pub(crate) mod library;
pub(crate) mod literal;
pub mod outline;
pub(crate) mod parse;
pub(crate) mod segment;
pub(crate) mod syntax_error;
pub(crate) mod tree;
pub(crate) mod typing;
