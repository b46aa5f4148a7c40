//! Terms to transcripts: the printers, machines and static checkers of Small21 and Small20.
//! It opens no file and starts no process.
//!
//! ```
//! use small21_ingest::{Fragment, Term, Trace};
//! use small21_interp::{Ending, Options, check, render, run};
//!
//! let three = Term::new("N", [Term::int(3)]);
//! let x = Term::new("Var", [Term::new("Int", []), Term::string("x"), three]);
//! let block = Term::new("Block", [x, Term::new("UnL", [Term::new("ES", [])])]);
//! let program = Term::new("Prog", [Term::string("p"), block]);
//! assert!(check(&program).is_empty());
//!
//! let mut options = Options::default();
//! let text = render(&Fragment::program(program.clone()), &options.limits);
//! assert_eq!(text.unwrap(), b"Program p{\n     int x = 3;     }");
//!
//! options.trace = Trace::Final;
//! let mut transcript = Vec::new();
//! assert_eq!(run(&program, &options, &mut transcript)?, Ending::Finished);
//! assert!(transcript.ends_with(b"[L0<-3]\n\n\nSUCCESSFUL_TERMINATION\n"));
//! # Ok::<(), std::io::Error>(())
//! ```

mod common;
mod coverage;
mod observation;
mod options;
mod small20;
mod small21;

use std::io::{self, Write};
use std::ops::ControlFlow;

use small21_ingest::{Diagnostic, Fragment, Language, Term};

use crate::common::output::Output;
pub use crate::common::rule::Rule;
use crate::common::stop::Stop;
pub use crate::common::value::Cell;
pub use crate::coverage::Coverage;
use crate::observation::Observer;
pub use crate::observation::{Binding, Observation, Record, Step};
pub use crate::options::{Ending, Limit, Limits, Options};

/// The text that `toStringProg` or one of its kin returns.
///
/// # Errors
/// [`Ending::Raised`] for a type that has no text, [`Ending::Exhausted`] past the output limit, or
/// [`Ending::Malformed`].
pub fn render(fragment: &Fragment, limits: &Limits) -> Result<Vec<u8>, Ending> {
    match fragment.language {
        Language::Small21 => small21::render(fragment, limits.output),
        Language::Small20 => small20::render(fragment, limits.output),
    }
}

/// Runs a program of either language, and streams to `out` what `progSem` or `run` writes.
///
/// # Errors
/// Only those of `out`.
pub fn run(program: &Term, options: &Options, out: &mut dyn Write) -> io::Result<Ending> {
    let mut output = Output::new(options, out);
    let outcome = match Language::of_program(program) {
        Language::Small21 => small21::run(program, options, &mut output),
        Language::Small20 => small20::run(program, options, &mut output),
    };
    let ending = Stop::ending(outcome, render)?;
    output.flush()?;
    Ok(ending)
}

/// Runs a program and writes nothing, but calls `on_step` wherever a full trace has a dump; in
/// Small20, after each statement. If that breaks, the run ends as [`Ending::Interrupted`].
pub fn observe(
    program: &Term,
    options: &Options,
    on_step: &mut dyn FnMut(&Step) -> ControlFlow<()>,
) -> Observation {
    let mut observer = Observer { on_step, rules: Coverage::default() };
    let outcome = match Language::of_program(program) {
        Language::Small21 => small21::observe(program, options, &mut observer),
        Language::Small20 => small20::observe(program, options, &mut observer),
    };
    observer.conclude(outcome, render)
}

/// Checks a program without running it, and gives its errors and warnings in the text's order.
///
/// A program with neither can fail only by reading an unwritten cell, indexing out of range,
/// filling the store or passing a limit.
pub fn check(program: &Term) -> Vec<Diagnostic> {
    let diagnostics = match Language::of_program(program) {
        Language::Small21 => small21::check(program),
        Language::Small20 => small20::check(program),
    };
    match diagnostics {
        Ok(diagnostics) => diagnostics.sorted(),
        Err(foreign) => {
            let what =
                foreign.constructor().map_or("this".to_owned(), |(name, _)| format!("`{name}`"));
            vec![Diagnostic::error(
                foreign.span(),
                format!("the checker has no rule for {what} here"),
            )]
        }
    }
}
