//! Users' interpreters as engines, through the binary.

#![cfg(unix)]

mod building;
mod isolation;
#[path = "../support/mod.rs"]
mod support;
mod traits;
mod workflow;

use std::fs;

use support::project;

fn bundled() -> String {
    fs::read_to_string(project("ocaml-ref/ocaml/small21.ml")).unwrap()
}

fn interpreter(name: &str) -> String {
    fs::read_to_string(project("tests/interpreters").join(name)).unwrap()
}

/// A program that does nothing, for interpreters that go by its name.
fn program(name: &str) -> String {
    format!("Prog (\"{name}\", Block (ED, UnL ES))")
}

/// A phrase for each name that runs the program of that name.
fn runs(names: &[&str]) -> String {
    names.iter().map(|name| format!("progSem ({});;\n", program(name))).collect()
}
