//! The OCaml that is given to the compiler.

mod converters;
mod repairs;
mod unit;
mod worker;

pub(crate) use repairs::{Fault, RUNNER_ORIGIN, Repairs};
pub(crate) use unit::{Positions, for_parsing};
pub(crate) use worker::worker;
