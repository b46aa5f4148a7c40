//! Builds and drives OCaml interpreters.
