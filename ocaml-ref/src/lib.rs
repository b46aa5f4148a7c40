//! Builds any OCaml interpreter of Small21 or Small20, unedited, and runs terms on it.
//!
//! ```no_run
#![doc = include_str!("example.rs")]
//! ```
//!
//! A file passes through the modules in this order: `file` cuts it into phrases, `declarations` and
//! `signature` read its types, `interface` finds its functions, `generate` adds readers and views of
//! those types, `build` compiles the result with the OCaml in `runtime/`, `worker` talks to the
//! process, and `load` repeats the last three until no phrase keeps the file from loading.

mod build;
mod call;
mod declarations;
mod error;
mod file;
mod generate;
mod interface;
mod interpreter;
mod lines;
mod load;
mod messages;
mod signature;
mod system;
mod worker;

pub use call::{Ending, Options, Reach, Visit};
pub use error::Error;
pub use interpreter::Interpreter;
pub use lines::{Arm, ArmKind, PartialMatch, Warning};

/// Kills every worker and compiler of this process, as a handler of Ctrl-C should.
///
/// Calls in progress end as interrupted. Later ones start new workers.
pub fn stop_all_workers() {
    system::stop_all_jobs();
}

/// Suspends every worker and compiler of this process, as a handler of Ctrl-Z should.
///
/// They are in process groups of their own, which the terminal's signal does not reach.
pub fn pause_all_workers() {
    system::set_jobs_paused(true);
}

/// Undoes [`pause_all_workers`].
pub fn resume_all_workers() {
    system::set_jobs_paused(false);
}
