//! Writes terms in OCaml notation.
