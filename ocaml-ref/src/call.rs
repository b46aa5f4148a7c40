//! What goes with a call of one of the file's functions, and what comes back.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use small21_ingest::{Term, Trace};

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
    /// In a counted build, how many arms it may enter and turns of loops it may take, together.
    pub fuel: Option<u64>,
    /// In a counted build, whether to fill [`Reach::trail`].
    pub trail: bool,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            trace: Trace::default(),
            timeout: Duration::from_secs(10),
            max_output: 1 << 30,
            interrupt: None,
            fuel: None,
            trail: false,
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
    /// If the file has registered a printer for it, this is a verbatim term with the printer's text.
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
    /// [`Options::interrupt`] was set, or [`crate::stop_all_workers`] was called.
    Interrupted,
    /// It passed [`Options::fuel`].
    OutOfFuel,
}

/// What an action did inside the file. It is empty if the worker died without an answer.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reach {
    /// How much of [`Options::fuel`] it needed.
    pub fuel_used: u64,
    /// With [`Options::trail`], the last 200,000 arms that it entered, in order.
    pub trail: Vec<Visit>,
    /// Whether it ended in an exception that the file declares, even under a name of OCaml's.
    pub raised_own_exception: bool,
    /// A bit for each arm.
    pub(crate) bits: Vec<u64>,
}

impl Reach {
    /// Whether it entered the arm with this index.
    pub fn contains(&self, arm: usize) -> bool {
        self.bits.get(arm / 64).is_some_and(|word| word >> (arm % 64) & 1 == 1)
    }

    /// The indices of the arms that it entered, in ascending order.
    pub fn arms(&self) -> impl Iterator<Item = usize> {
        (0..self.bits.len() * 64).filter(|&arm| self.contains(arm))
    }
}

/// One entry into an arm.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Visit {
    /// The arm's index.
    pub arm: usize,
    /// How many bytes the action had printed by then.
    pub printed: usize,
}
