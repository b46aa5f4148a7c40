//! The concrete syntax of both languages.
//!
//! ```
//! use small21_ingest::{Term, concrete};
//!
//! let forever = Term::new("LabC", [Term::string("l"), Term::new("Goto", [Term::string("l")])]);
//! let block = Term::new("Block", [Term::new("ED", []), forever]);
//! let program = Term::new("Prog", [Term::string("p"), block]);
//! assert_eq!(concrete::write(&program).unwrap(), "Program p {\n  l: goto l;\n}\n");
//! ```

mod operators;
mod parse;
mod print;

pub(crate) use self::parse::{programs, recognise};
use self::print::{Places, Printer};
use crate::{Diagnostic, Term};

/// A program's text for display.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Listing {
    /// What [`write()`] gives, with OCaml notation for any part that it would refuse.
    pub text: String,
    /// The same program, with spans that point into `text`.
    pub program: Term,
}

/// The program as tidy source that runs the same way, step for step.
///
/// It reads back as the same term, except that sequences are nested to the right
/// wherever no run can tell.
///
/// # Errors
/// The first part of the program that has no concrete syntax, and why.
pub fn write(program: &Term) -> Result<String, Diagnostic> {
    let mut printer = Printer::new(None);
    printer.program(program);
    printer.refusal.map_or(Ok(printer.text), Err)
}

/// The program as source, whatever it holds.
pub fn listing(program: &Term) -> Listing {
    let program = Places::unshared(program);
    let mut places = Places::default();
    let mut printer = Printer::new(Some(&mut places));
    printer.program(&program);
    Listing { text: printer.text, program: places.applied_to(&program) }
}
