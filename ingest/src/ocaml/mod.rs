//! OCaml text, one way: grammar, tree, types, values.

pub(crate) mod eval;
pub(crate) mod lexer;
pub(crate) mod literal;
pub(crate) mod parse;
pub(crate) mod token;
pub(crate) mod typing;
