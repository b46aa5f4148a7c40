//! Long and deep programs, on a test thread's small stack. Work that grew with the square of
//! their size would not finish.

use small21_ingest::{Fragment, Term};
use small21_interp::{Ending, Limit, Limits, check, render};

use crate::{outcome, term};

const SIZE: usize = 100_000;

fn x() -> Term {
    term!(Val(Term::string("x")))
}

fn one() -> Term {
    term!(N(Term::int(1)))
}

fn increment() -> Term {
    term!(Upd(x(), term!(Plus(x(), one()))))
}

fn with_x(declarations: Term, commands: Term) -> Term {
    let x = term!(Var(term!(Int), Term::string("x"), term!(N(Term::int(0)))));
    term!(Prog(Term::string("p"), term!(Block(term!(SeqD(x, declarations)), commands))))
}

/// The chain nested to the left, and to the right.
fn chains(joint: &'static str, item: impl Fn(usize) -> Term) -> [Term; 2] {
    let items: Vec<_> = (0..SIZE).map(item).collect();
    let left = items.iter().cloned().reduce(|so_far, item| Term::new(joint, [so_far, item]));
    let right = items.into_iter().rev().reduce(|rest, item| Term::new(joint, [item, rest]));
    [left.unwrap(), right.unwrap()]
}

fn nested(innermost: Term, wrap: impl Fn(Term) -> Term) -> Term {
    (0..SIZE).fold(innermost, |inner, _| wrap(inner))
}

fn prints_runs_and_checks(program: Term, store: &str) {
    assert_eq!(outcome(&program), store);
    assert_eq!(check(&program), []);
    assert!(render(&Fragment::program(program), &Limits::default()).unwrap().len() > SIZE);
}

#[test]
fn long_sequences_of_statements() {
    for chain in chains("SeqS", |_| increment()) {
        prints_runs_and_checks(with_x(term!(ED), term!(UnL(chain))), "[L0<-100000]");
    }
}

#[test]
fn long_sequences_of_labels_and_jumps() {
    let label = |n: usize| Term::string(format!("l{n}"));
    let command = |n| match n + 1 {
        SIZE => term!(LabC(label(n), increment())),
        next => term!(LabC(label(n), term!(Goto(label(next))))),
    };
    for chain in chains("SeqC", command) {
        prints_runs_and_checks(with_x(term!(ED), chain), "[L0<-1]");
    }
}

#[test]
fn long_sequences_of_constants() {
    for chain in chains("SeqD", |n| term!(Const(term!(Int), Term::string(format!("k{n}")), x()))) {
        prints_runs_and_checks(with_x(chain, term!(UnL(increment()))), "[L0<-1]");
    }
}

#[test]
fn deep_expressions_and_conditionals() {
    let sum = nested(x(), |inner| term!(Plus(one(), inner)));
    let guarded = nested(term!(Upd(x(), sum)), |inner| term!(IfT(term!(B(term!(True))), inner)));
    prints_runs_and_checks(with_x(term!(ED), term!(UnL(guarded))), "[L0<-100000]");
}

#[test]
fn deep_blocks_run_but_their_text_passes_the_limit() {
    let blocks = nested(increment(), |inner| term!(BlockS(term!(ED), inner)));
    let program = with_x(term!(ED), term!(UnL(blocks)));
    assert_eq!((outcome(&program).as_str(), check(&program)), ("[L0<-1]", vec![]));
    let text = render(&Fragment::program(program), &Limits::default());
    assert_eq!(text, Err(Ending::Exhausted(Limit::Output)));
}

#[test]
fn deep_small20() {
    let sum = nested(x(), |inner| term!(Plus(inner, one())));
    let guarded =
        nested(term!(Cmd(term!(Upd(x(), sum)))), |inner| term!(IfT(term!(B(term!(True))), inner)));
    let statements =
        [term!(StmD(term!(Var(term!(Int), Term::string("x"), one())))), term!(StmC(guarded))];
    prints_runs_and_checks(
        term!(Prog(Term::string("p"), term!(Seq(Term::list(statements))))),
        "[L0<-100001]",
    );
}
