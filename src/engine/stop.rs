//! The ways in which an engine can fail to show a program's behaviour.

use std::fmt;
use std::time::Duration;

use small21_ingest::{Lack, Language};

/// Why a program was cut short. It reads on from the program's name: "p passed the limit…".
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    Steps(u64),
    Depth(usize),
    Output(u64),
    Time(Duration),
    StackOverflow,
    Exited(i32),
    Crashed(String),
    Interrupted,
    Unsupported(Skip),
}

impl Stop {
    /// For reports, which must not depend on when an engine's limits were shortened.
    pub fn without_figures(&self) -> String {
        match self {
            Stop::Output(_) => "passed the limit on output (--max-output)".to_owned(),
            Stop::Time(_) => "passed the time limit (--timeout)".to_owned(),
            other => other.to_string(),
        }
    }

    /// The kind of stop, without its figures.
    pub fn kind(&self) -> &'static str {
        match self {
            Stop::Steps(_) | Stop::Output(_) | Stop::Time(_) => "does not end",
            Stop::Depth(_) | Stop::StackOverflow => "overflows its stack",
            Stop::Exited(_) => "calls exit",
            Stop::Crashed(_) => "crashes",
            Stop::Interrupted => "is interrupted",
            Stop::Unsupported(_) => "cannot run",
        }
    }
}

impl fmt::Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Stop::Steps(limit) => {
                write!(f, "passed the limit of {limit} executed statements (--max-steps)")
            }
            Stop::Depth(limit) => {
                write!(f, "passed the limit of {limit} on call depth (--max-depth)")
            }
            Stop::Output(limit) => {
                write!(f, "passed the limit of {limit} bytes of output (--max-output)")
            }
            Stop::Time(limit) => {
                write!(f, "passed the time limit of {} s (--timeout)", limit.as_secs_f64())
            }
            Stop::StackOverflow => f.write_str("ended in a stack overflow"),
            Stop::Exited(status) => write!(f, "called exit with status {status}"),
            Stop::Crashed(how) => write!(f, "was lost: the interpreter {how}"),
            Stop::Interrupted => f.write_str("was interrupted"),
            Stop::Unsupported(skip) => write!(f, "needs {skip}"),
        }
    }
}

/// What a program needs and one side does not have. It reads on from "needs".
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Skip {
    Constructor { engine: String, lack: Lack },
    Language { engine: String, language: Language },
    Function { engine: String, function: String },
    Recording,
}

impl fmt::Display for Skip {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Skip::Constructor { engine, lack } => write!(f, "{lack}, which {engine} lacks"),
            Skip::Language { engine, language } => {
                write!(f, "{language:?}, which {engine} does not interpret")
            }
            Skip::Function { engine, function } => write!(f, "`{function}`, which {engine} lacks"),
            Skip::Recording => f.write_str("an .out file, which `small21 record` writes"),
        }
    }
}
