//! Ordinary OCaml that is hard to take apart without typing it means what it does after `#use`.

use crate::support::Desk;
use crate::{interpreter, runs, toplevel};

/// The title and the whole interpreter of each section of a file, which starts with what they share.
fn sections(name: &str) -> Vec<(String, String)> {
    let text = interpreter(name);
    let mut parts = text.split("\n(* == ");
    let shared = parts.next().unwrap();
    let whole = |part: &str| (part.lines().next().unwrap().into(), format!("{shared}\n(* {part}"));
    let sections: Vec<_> = parts.map(whole).collect();
    assert!(!sections.is_empty());
    sections
}

/// Runs each section with `--trace mode`, and in the toplevel after `edit`.
fn assert_as_in_the_toplevel(name: &str, mode: &str, edit: fn(&str) -> String) {
    let (desk, phrases) = (Desk::new(), runs(&["p"]));
    desk.write("helpers.ml", "let greeting = \"ciao\";; print_string greeting");
    let faults = sections(name).into_iter().filter_map(|(title, text)| {
        let expected = toplevel(desk.write("mine.ml", edit(&text)), "mine.ml", &phrases);
        assert!(!expected.is_empty(), "{title}");
        let arguments = ["run", "--ref", "mine.ml", "--trace", mode, "-e", &phrases];
        let outcome = desk.write("mine.ml", text).run(&arguments);
        (outcome.stdout != expected).then(|| format!("{title}\n{expected:?}\n{outcome:?}\n"))
    });
    let faults: String = faults.collect();
    assert!(faults.is_empty(), "{faults}");
}

#[test]
#[ignore = "needs OCaml"]
fn idioms_print_as_in_the_toplevel() {
    assert_as_in_the_toplevel("idioms.ml", "full", str::to_owned);
}

#[test]
#[ignore = "needs OCaml"]
fn the_tracer_is_set_however_it_is_defined() {
    assert_as_in_the_toplevel("tracers.ml", "final", |text| {
        text.replace("on = true", "on = false")
    });
}

#[test]
#[ignore = "needs OCaml"]
fn a_fault_in_the_interpreter_is_reported_at_its_line() {
    let desk = Desk::new();
    for (title, text) in sections("faults.ml") {
        let line = 1 + text.lines().position(|line| line.ends_with("(* HERE *)")).expect(&title);
        let outcome =
            desk.write("mine.ml", text).run(&["run", "--ref", "mine.ml", "-e", &runs(&["p"])]);
        outcome.exits(2).warns(&format!("File \"mine.ml\", line {line},"));
    }
}

#[test]
#[ignore = "needs OCaml"]
fn a_final_trace_needs_a_tracer() {
    let (desk, (_, text)) = (Desk::new(), sections("idioms.ml").remove(0));
    let arguments = ["run", "--ref", "mine.ml", "--trace", "final", "-e", &runs(&["p"])];
    desk.write("mine.ml", text).run(&arguments).exits(2).warns("let tracer = true");
}
