//! Budgets, interrupts and failing writers.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use small21_ingest::{Term, Trace};
use small21_interp::{Ending, Limit, Limits, run};

use crate::{options, source, transcript};

fn ending(program: &Term, limit: impl FnOnce(&mut Limits)) -> Ending {
    let mut options = options(Trace::Final);
    limit(&mut options.limits);
    transcript(program, &options).1
}

#[test]
fn steps_count_statements_exactly_and_not_dumps() {
    let three = source("int x; l: x = 1; if (true) x = 2;");
    assert_eq!(ending(&three, |limits| limits.steps = 3), Ending::Finished);
    assert_eq!(ending(&three, |limits| limits.steps = 2), Ending::Exhausted(Limit::Steps));
    assert_eq!(
        ending(&source("l: goto l;"), |limits| limits.steps = 9_999),
        Ending::Exhausted(Limit::Steps)
    );
}

#[test]
fn large_statements_cost_steps_in_proportion() {
    let constants: String = (0..160).map(|n| format!("const int k{n} = 0;")).collect();
    for body in [format!("int x; x = 0{};", " + 1".repeat(160)), format!("{{ {constants} ; }}")] {
        assert_eq!(ending(&source(&body), |limits| limits.steps = 40), Ending::Finished);
        assert_eq!(
            ending(&source(&body), |limits| limits.steps = 20),
            Ending::Exhausted(Limit::Steps)
        );
    }
}

#[test]
fn depth_counts_records() {
    let three = source("void g() { { ; } } g();");
    assert_eq!(ending(&three, |limits| limits.depth = 3), Ending::Finished);
    assert_eq!(ending(&three, |limits| limits.depth = 2), Ending::Exhausted(Limit::Depth));
}

#[test]
fn recursion_can_go_as_deep_as_the_limit_says() {
    for body in [
        "int f(constant int n) { if (n < 1) return 0; return 1 + f(n - 1); } int x = f(49998); ;",
        "int f(constant int n) { const int k = n - 1; if (n < 1) return 0; return 1 + f(k); } int x = f(49998); ;",
        "void g(constant int n) { if (n > 0) g(n - 1); } g(49998);",
    ] {
        assert_eq!(ending(&source(body), |limits| limits.depth = 50_000), Ending::Finished);
    }
}

#[test]
fn endless_recursion_ends_even_if_it_executes_no_statement() {
    for body in ["void g() { g(); } g();", "int f() { const int k = f(); } int x = f(); ;"] {
        assert_eq!(
            ending(&source(body), |limits| limits.depth = 10_000),
            Ending::Exhausted(Limit::Depth)
        );
    }
}

#[test]
fn output_stops_after_the_last_whole_dump_that_fits() {
    let mut options = options(Trace::Full);
    options.limits.output = 300_000;
    let (text, ending) = transcript(&source("while (true) ;"), &options);
    assert_eq!(ending, Ending::Exhausted(Limit::Output));
    assert!((299_900..=300_000).contains(&text.len()) && text.ends_with("Store:\n[]\n\n"));
}

#[test]
fn an_interrupt_or_a_full_writer_ends_the_run() {
    let (endless, mut options) = (source("while (true) ;"), options(Trace::Full));
    assert!(run(&endless, &options, &mut &mut [0; 10][..]).is_err());
    options.interrupt = Some(Arc::new(AtomicBool::new(true)));
    assert_eq!(transcript(&endless, &options).1, Ending::Interrupted);
}
