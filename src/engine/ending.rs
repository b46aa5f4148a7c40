//! How a run ended, whichever engine made it.

use std::time::Duration;
use std::{fmt, io};

use small21_ingest::{Lack, Language, Shape, Term, notation};

/// The exceptions that OCaml's runtime and standard library raise, `Failure` apart.
const BUILT_IN: [&str; 9] = [
    "Match_failure",
    "Assert_failure",
    "Not_found",
    "Invalid_argument",
    "Division_by_zero",
    "End_of_file",
    "Out_of_memory",
    "Sys_error",
    "Undefined_recursive_module",
];

/// The messages with which the standard library raises `Failure`.
const LIBRARY_FAILURES: [&str; 8] = [
    "hd",
    "tl",
    "nth",
    "int_of_string",
    "float_of_string",
    "Int32.of_string",
    "Int64.of_string",
    "Nativeint.of_string",
];

/// How a call of `progSem` or of a printer ended. Its text reads on from "the program".
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    Finished,
    /// An exception, which is part of the program's behaviour.
    Raised(Term),
    /// Read from an `.out` file, so only the text says whether it finished or raised.
    Recorded,
    // The rest cut the output short. A limit comes with the figure that was passed.
    Steps(u64),
    Depth(usize),
    Output(u64),
    Time(Duration),
    /// A search gave up on it.
    Fuel,
    StackOverflow,
    Exited(i32),
    Crashed(String),
    Interrupted,
    Unsupported(Skip),
}

impl Ending {
    /// Whether something kept us from seeing all of the program's behaviour.
    pub fn is_cut_short(&self) -> bool {
        !matches!(self, Ending::Finished | Ending::Raised(_) | Ending::Recorded)
    }

    /// The exception, if it is one of OCaml's own: a slip in the interpreter, and
    /// not its way of reporting an error, as its own `failwith` is.
    pub fn ocaml_exception(&self) -> Option<&Term> {
        let Ending::Raised(exception) = self else { return None };
        let is_ocamls = match exception.constructor()? {
            ("Failure", [message]) => {
                LIBRARY_FAILURES.iter().any(|text| message.shape() == Shape::Str(text.as_bytes()))
            }
            ("Stdlib.Exit", _) => false,
            (name, _) => BUILT_IN.contains(&name) || name.starts_with("Stdlib."),
        };
        is_ocamls.then_some(exception)
    }

    /// For reports, which must not depend on when an engine's limits were shortened.
    pub fn without_figures(&self) -> String {
        match self {
            Ending::Output(_) => "passed the limit on output (--max-output)".to_owned(),
            Ending::Time(_) => "passed the time limit (--timeout)".to_owned(),
            other => other.to_string(),
        }
    }

    /// What one slip has in common across programs.
    pub fn kind(&self) -> &'static str {
        match self {
            Ending::Finished | Ending::Recorded => "ends",
            Ending::Raised(_) => "raises an exception",
            Ending::Steps(_) | Ending::Output(_) | Ending::Time(_) | Ending::Fuel => "does not end",
            Ending::Depth(_) | Ending::StackOverflow => "overflows its stack",
            Ending::Exited(_) => "calls exit",
            Ending::Crashed(_) => "crashes",
            Ending::Interrupted => "is interrupted",
            Ending::Unsupported(_) => "cannot run",
        }
    }
}

/// For output that goes to memory, where only the engine's side can fail.
impl From<io::Error> for Ending {
    fn from(error: io::Error) -> Ending {
        Ending::Crashed(format!("could not be read ({error})"))
    }
}

impl fmt::Display for Ending {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Ending::Finished | Ending::Recorded => f.write_str("ended"),
            Ending::Raised(exception) => write!(f, "raised {}", notation::one_line(exception)),
            Ending::Steps(limit) => {
                write!(f, "passed the limit of {limit} executed statements (--max-steps)")
            }
            Ending::Depth(limit) => {
                write!(f, "passed the limit of {limit} on call depth (--max-depth)")
            }
            Ending::Output(limit) => {
                write!(f, "passed the limit of {limit} bytes of output (--max-output)")
            }
            Ending::Time(limit) => {
                write!(f, "passed the time limit of {} s (--timeout)", limit.as_secs_f64())
            }
            Ending::Fuel => f.write_str("did not end"),
            Ending::StackOverflow => f.write_str("ended in a stack overflow"),
            Ending::Exited(status) => write!(f, "called exit with status {status}"),
            Ending::Crashed(how) => write!(f, "was lost: the interpreter {how}"),
            Ending::Interrupted => f.write_str("was interrupted"),
            Ending::Unsupported(skip) => write!(f, "needs {skip}"),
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
    Without(&'static str),
}

impl fmt::Display for Skip {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Skip::Constructor { engine, lack } => write!(f, "{lack}, which {engine} lacks"),
            Skip::Language { engine, language } => {
                write!(f, "{language:?}, which {engine} does not interpret")
            }
            Skip::Function { engine, function } => write!(f, "`{function}`, which {engine} lacks"),
            Skip::Without(name) => write!(f, "`{name}`, which --without leaves out"),
            Skip::Recording => f.write_str("an .out file, which `small21 record` writes"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_s_own_failwith_is_not_an_exception_of_ocaml_s() {
        let is_ocamls = |name, message: Option<&str>| {
            Ending::Raised(Term::new(name, message.map(Term::string))).ocaml_exception().is_some()
        };
        assert!(is_ocamls("Not_found", None) && is_ocamls("Stdlib.Queue.Empty", None));
        assert!(is_ocamls("Failure", Some("hd")));
        assert!(!is_ocamls("Failure", Some("not written yet")) && !is_ocamls("EmptyStack", None));
    }
}
