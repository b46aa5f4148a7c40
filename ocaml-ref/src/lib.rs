//! Builds any OCaml interpreter of Small21 or Small20, unedited, and runs terms on it.
//!
//! ```no_run
#![doc = include_str!("example.rs")]
//! ```
//!
//! A file passes through the modules in this order: `file` cuts it into items, `syntax` reads its
//! types, `plan` picks what is needed, `generate` adds readers and views of those types, `build`
//! compiles the result with the OCaml in `runtime/`, and `worker` talks to the process.

mod build;
mod error;
mod file;
mod generate;
mod interpreter;
mod plan;
mod syntax;
mod system;
mod worker;

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use small21_ingest::{Term, Trace};

pub use error::Error;
pub use interpreter::Interpreter;

/// The trace mode and the limits of one action.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The value for the file's `tracer`.
    pub trace: Trace,
    /// How long the action may take; 10 seconds by default.
    pub timeout: Duration,
    /// How many bytes it may print; 1 GiB by default.
    pub max_output: u64,
    /// Ends the action as [`Ending::Interrupted`] soon after it is set.
    pub interrupt: Option<Arc<AtomicBool>>,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            trace: Trace::default(),
            timeout: Duration::from_secs(10),
            max_output: 1 << 30,
            interrupt: None,
        }
    }
}

/// How an action ended. What it printed until then has been written.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// The function returned.
    Finished,
    /// A `toString…` function returned this.
    Rendered(Vec<u8>),
    /// It raised this exception. A payload is cut off well past what the toplevel would show.
    Raised(Term),
    /// It used up OCaml's stack.
    StackOverflow,
    /// It passed [`Options::timeout`].
    TimedOut,
    /// It passed [`Options::max_output`].
    TooMuchOutput,
    /// It called `exit` with this status.
    Exited(i32),
    /// The worker died. The text completes "the interpreter …", as in "ran out of memory".
    Crashed(String),
    /// Nothing ran. The text is what the file lacks, such as `printDcl`.
    Unsupported(String),
    /// [`Options::interrupt`] was set, or [`stop_all_workers`] was called.
    Interrupted,
}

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
