//! Looks for programs on which an interpreter goes wrong.
//!
//! A `campaign` puts programs from `generate` and `guide` before an oracle, which is that of
//! `fuzz` or of `test`. What fails is shrunk by `reduce`, sorted by `findings`, and traced to
//! lines by `suspects`.

pub(crate) mod campaign;
pub(crate) mod findings;
pub(crate) mod fuzz;
pub(crate) mod generate;
mod guide;
pub(crate) mod reduce;
mod runner;
mod sample;
pub(crate) mod shrink;
pub(crate) mod suspects;
pub(crate) mod test;
pub(crate) mod trial;
