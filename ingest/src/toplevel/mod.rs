//! Values as the OCaml toplevel shows them.
