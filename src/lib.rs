//! Runs Small21 programs and finds where two interpreters of the language differ.
//!
//! The command line is this crate's only public interface. To read terms, run
//! them or drive an OCaml file from Rust, use `small21-ingest`, `small21-interp`
//! and `small21-ocaml-ref`.

mod case;
mod cli;
mod compare;
mod engine;
mod error;
mod files;
mod interrupt;
mod report;
mod search;
mod settings;
mod terminal;

pub use cli::run_command_line;
