//! Text to terms and back.
//!
//! [`decode`] turns a file's bytes into a [`Source`], and [`read`] turns that into
//! a [`Script`]: the phrases that the text asks for, over generic [`Term`]s that
//! have been checked against a [`Signature`].
//!
//! ```
//! use small21_ingest::{Action, ReadOptions, decode, read};
//!
//! let text = "let p = Prog (\"hello\", Block (ED, UnL ES));;\nprogSem p;;";
//! let source = decode("hello.ml", text.as_bytes()).expect("it is text");
//! let options = ReadOptions::default();
//! let script = read(&source, &options).expect("it is well typed");
//!
//! let actions: Vec<Action> = script.phrases().flat_map(|phrase| phrase.actions).collect();
//! let programs: Vec<_> = script.programs().collect();
//! assert_eq!(actions, [Action::Run(programs[0].clone())]);
//! ```
//!
//! | Module | Step |
//! |---|---|
//! | `decode` | bytes to text |
//! | `paste` | blanks out what is not code, leaving every place where it was |
//! | `lex`, `parse` | text to tokens to a syntax tree, one definition at a time |
//! | `typing` | checks the tree, and finds its language |
//! | `eval` | expands names and helper functions |
//! | `read` | drives these, tries mends, and passes over what else an interpreter or a log holds |

mod formats;
mod ocaml;
mod read;
mod term;

pub use formats::{concrete, notation, sexp, toplevel};
pub use read::{ReadOptions, Script, Session, decode, file_options, read};
pub use term::limits::ReadLimits;
pub use term::name;
pub use term::script::{Action, Fragment, Phrase, Piece, Reply, Shown, Sort, Trace};
pub use term::signature::{Constructor, Lack, Language, Signature, Type, intern};
pub use term::source::{Diagnostic, Severity, Source, Span};
pub use term::tree::{Shape, Term, with_stack};
