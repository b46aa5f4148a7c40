//! Runs as data.

use std::ops::ControlFlow;

use small21_ingest::Language;
use small21_interp::{Coverage, Ending, Observation, Options, observe};

use crate::{program, source};

fn observation(body: &str) -> Observation {
    observe(&source(body), &Options::default(), &mut |_| ControlFlow::Continue(()))
}

#[test]
fn each_step_names_the_innermost_statement_that_it_executed() {
    let text = "Program p { int x = 0; if (true) x = 1; if (false) x = 2; { x = 3; } }";
    let mut executed = Vec::new();
    observe(&program(text), &Options::default(), &mut |step| {
        executed.push(step.statement().map_or("", |statement| &text[statement.span().range()]));
        ControlFlow::Continue(())
    });
    assert_eq!(executed, ["", "x = 1;", "if (false) x = 2;", "x = 3;", "{ x = 3; }"]);
}

#[test]
fn a_fault_comes_with_its_innermost_term_and_a_sentence() {
    let Observation { culprit, explanation, .. } = observation("int[2] a; a[1 + 1] = 0;");
    assert_eq!(format!("{:?}", culprit.unwrap()), "Plus[N[1], N[1]]");
    assert_eq!(explanation.unwrap(), "the index is 2, but this array's indices go from 0 to 1");
}

#[test]
fn coverage_holds_the_rules_used_and_the_fault() {
    let mut rules = Coverage::default();
    rules.merge(&observation("if (true) ;").rules);
    rules.merge(&observation("break;").rules);
    let names: Vec<_> = rules.exercised(Language::Small21).map(|rule| rule.name()).collect();
    assert_eq!(names, ["empty statement", "if: true", "break: outside a switch or loop"]);
    assert!(rules.missing(Language::Small21).all(|rule| !names.contains(&rule.name())));
    assert_eq!(rules.exercised(Language::Small20).count(), 0);
}

#[test]
fn the_caller_can_stop_an_endless_run() {
    let stopped =
        observe(&source("while (true) ;"), &Options::default(), &mut |_| ControlFlow::Break(()));
    assert_eq!(stopped.ending, Ending::Interrupted);
}
