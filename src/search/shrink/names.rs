//! The last pass, which gives everything a short, conventional name.

use std::ops::ControlFlow;

use small21_ingest::{Shape, Term, name};

use super::draft::substitute;
use crate::search::generate::{Grammar, replace};

/// The letters that suit a name first met under this constructor.
fn letters(holder: &str) -> &'static str {
    match holder {
        name::Prog => "pq",
        name::Pcd | name::Call | name::Apply => "fgh",
        name::LabC | name::Goto => "lm",
        name::Array | name::Arrow1 => "abc",
        name::Const => "kn",
        _ => "xyzuvw",
    }
}

/// Each string of a program once, with the constructor that first holds it.
fn names(program: &Term) -> Vec<(Term, &'static str)> {
    let mut names: Vec<(Term, &str)> = Vec::new();
    for parent in program.descendants() {
        let holder = parent.constructor().map_or("", |(name, _)| name);
        for child in parent.children().iter().filter(|it| matches!(it.shape(), Shape::Str(_))) {
            if names.iter().all(|(known, _)| known != child) {
                names.push((child.clone(), holder));
            }
        }
    }
    names
}

/// `adopt` hears of each better program, and tells whether it is still interesting.
pub(super) fn tidy(
    grammar: &Grammar,
    mut program: Term,
    adopt: &mut dyn FnMut(&Term) -> ControlFlow<(), bool>,
) -> ControlFlow<()> {
    let mut try_out = |program: &mut Term, candidate: Term| {
        let is_adopted = grammar.admits(&candidate) && adopt(&candidate)?;
        if is_adopted {
            *program = candidate;
        }
        ControlFlow::Continue(is_adopted)
    };
    // The program's name may be another's by chance alone.
    let apart = replace(&program, 1, &Term::string("program"));
    try_out(&mut program, apart)?;
    let mut settled: Vec<Term> = Vec::new();
    let is_open = |settled: &[Term], name: &Term| !settled.contains(name);
    while let Some((old, holder)) =
        names(&program).into_iter().find(|(name, _)| is_open(&settled, name))
    {
        let spelt = letters(holder).bytes().chain(b'a'..=b'z').map(|letter| Term::string([letter]));
        let usual = spelt.into_iter().find(|name| is_open(&settled, name));
        // Where the spelling matters, it is likely the start that does.
        let start = match old.shape() {
            Shape::Str([first, _, ..]) if first.is_ascii() => Some(Term::string([*first])),
            _ => None,
        };
        let mut kept = old.clone();
        for new in usual.into_iter().chain(start.filter(|name| is_open(&settled, name))) {
            let renamed = swap(&program, &old, &new);
            if new == old || try_out(&mut program, renamed)? {
                kept = new;
                break;
            }
        }
        settled.push(kept);
    }
    ControlFlow::Continue(())
}

/// Exchanges two names, so that different names stay different.
fn swap(program: &Term, one: &Term, other: &Term) -> Term {
    let aside = Term::verbatim("");
    let steps = [(one, &aside), (other, one), (&aside, other)];
    steps
        .iter()
        .fold(program.clone(), |program, (old, new)| substitute(&program, &|it| it == *old, new))
}
