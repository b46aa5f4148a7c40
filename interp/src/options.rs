//! What a run may do, and how it can end.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use small21_ingest::{Term, Trace};

/// How to run a program.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Which dumps to write.
    pub trace: Trace,
    /// When to give up.
    pub limits: Limits,
    /// Whether a whole array is a place. Interpreters without `Constant` parameters say no (E17).
    pub whole_array_places: bool,
    /// Once set, from any thread, the run ends as [`Ending::Interrupted`].
    pub interrupt: Option<Arc<AtomicBool>>,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            trace: Trace::default(),
            limits: Limits::default(),
            whole_array_places: true,
            interrupt: None,
        }
    }
}

/// The budgets of one program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// Executed statements. A large one counts once more for each 16 operands, operators or
    /// declarations, so that this bounds time.
    pub steps: u64,
    /// Records on the stack. The memory that a run may take grows with this.
    pub depth: usize,
    /// Bytes written, or rendered.
    pub output: u64,
}

impl Default for Limits {
    fn default() -> Limits {
        Limits { steps: 100_000_000, depth: 250_000, output: 512 << 20 }
    }
}

/// One of the [`Limits`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Limit {
    /// [`Limits::steps`].
    Steps,
    /// [`Limits::depth`].
    Depth,
    /// [`Limits::output`].
    Output,
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Limit::Steps => "executed statements",
            Limit::Depth => "stack depth",
            Limit::Output => "output size",
        })
    }
}

/// How a run, or a printer, ended.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// The program ran to its end.
    Finished,
    /// The program is at fault, and this is the OCaml exception. It has not been written.
    Raised(Term),
    /// A budget ran out.
    Exhausted(Limit),
    /// The caller asked to stop.
    Interrupted,
    /// This subterm is not of the language. Nothing ran.
    Malformed(Term),
    /// The machine reached a state that its rules exclude: a bug in this crate.
    Impossible(&'static str),
}
