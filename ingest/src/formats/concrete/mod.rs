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

mod grammar;
mod outline;
mod parse;
mod print;

pub(crate) use self::parse::{programs, recognise};
pub use self::print::{Listing, listing, write};
