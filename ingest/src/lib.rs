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
//! | Folder | Holds |
//! |---|---|
//! | `term` | the generic tree, signatures, sources and spans |
//! | `ocaml` | OCaml text, one item at a time: grammar, tree, types, values; the [`outline`] of any file |
//! | `formats` | s-expressions, concrete syntax, the toplevel's layout |
//! | `read` | decodes, cleans a paste, chooses the notation, mends; [`Laws`] |

mod formats;
mod ocaml;
mod read;
mod term;

pub use formats::{concrete, notation, sexp, toplevel};
pub use ocaml::outline;
pub use read::{LawCase, Laws, ReadOptions, Script, Session, decode, file_options, read};
pub use term::limits::ReadLimits;
pub use term::name;
pub use term::script::{Action, Fragment, Phrase, Piece, PrintLimits, Reply, Shown, Sort, Trace};
pub use term::signature::{Constructor, Lack, Language, Signature, Type, intern};
pub use term::source::{Diagnostic, Severity, Source, Span};
pub use term::tree::{Shape, Term, with_stack};
