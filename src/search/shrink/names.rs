//! The last pass, which gives everything a short, conventional name.

use std::ops::ControlFlow;

use small21_ingest::{Shape, Term};

use super::Shrinker;
use super::passes::substitute;
use crate::search::generate::replace;

/// The letters that suit a name first met under this constructor.
fn letters(holder: &str) -> &'static str {
    match holder {
        "Prog" => "pq",
        "Pcd" | "Call" | "Apply" => "fgh",
        "LabC" | "Goto" => "lm",
        "Array" | "Arrow1" => "abc",
        "Const" => "kn",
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

pub(super) fn tidy(shrinker: &mut Shrinker) -> ControlFlow<()> {
    // The program's name may be another's by chance alone.
    let apart = replace(&shrinker.best.program, 1, &Term::string("program"));
    if shrinker.best.grammar.admits(&apart) {
        shrinker.adopt_if_interesting(apart)?;
    }
    let mut settled: Vec<Term> = Vec::new();
    let is_open = |settled: &[Term], name: &Term| !settled.contains(name);
    while let Some((old, holder)) =
        names(&shrinker.best.program).into_iter().find(|(name, _)| is_open(&settled, name))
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
            if new == old
                || shrinker.adopt_if_interesting(swap(&shrinker.best.program, &old, &new))?
            {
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
