//! Looks for programs on which an interpreter goes wrong.

pub(crate) mod fuzz;
pub(crate) mod generate;
pub(crate) mod shrink;
