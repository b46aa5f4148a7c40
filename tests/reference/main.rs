//! Users' interpreters as engines, through the binary.

#![cfg(unix)]

mod building;
mod idioms;
mod isolation;
mod loading;
#[path = "../support/mod.rs"]
mod support;
mod traits;
mod workflow;

use std::fs;

use support::{Desk, feed, project};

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

/// What the toplevel prints for the phrases after `#use`, less its replies.
fn toplevel(desk: &Desk, file: &str, phrases: &str) -> String {
    let mut command = desk.program("ocaml");
    command.args(["-noprompt", "-noinit", "-w", "-a"]);
    let input = format!("#use \"{file}\";;\nlet () = print_string \"LOADED\";;\n{phrases}\n");
    let output = feed(command, &input).stdout;
    let (loading, answers) = output.split_once("LOADED").unwrap();
    assert!(!loading.contains("Error:") && !answers.contains("Error:"), "{output}");
    let lines = answers.strip_suffix('\n').unwrap().split_inclusive('\n');
    lines.filter(|line| !line.starts_with("- : ")).collect()
}
