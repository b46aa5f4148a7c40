//! OCaml text, one way: grammar, tree, types, values.

pub(crate) mod eval;
pub(crate) mod lex;
pub(crate) mod parse;
pub(crate) mod typing;
