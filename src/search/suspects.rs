//! Scores the arms that a failing program reaches by how likely each is to hold the slip.

use std::collections::{BTreeMap, BTreeSet};

use small21_ocaml_ref::{Arm, ArmKind};

use super::reduce::{Passed, Spectrum, Witness};
use super::trial::{Check, Course, Oracle};
use crate::engine::Engine;
use crate::terminal::one_line;

pub(crate) const SHOWN: usize = 3;
/// A longer stretch is no help to a reader.
const MOST_LINES: usize = 25;
/// A branch is shown with the case around it if that is no longer than this, since the slip is
/// as likely to be in the test that chose it.
const CONTEXT_LINES: usize = 12;

/// Some lines of a user's file.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
pub(crate) struct Lines {
    pub file: String,
    pub line: usize,
    pub end_line: usize,
}

impl std::fmt::Display for Lines {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let (file, line) = (one_line(self.file.as_bytes(), 400), self.line);
        if self.end_line > line {
            write!(f, "{file}:{line}-{}", self.end_line)
        } else {
            write!(f, "{file}:{line}")
        }
    }
}

impl Lines {
    pub fn of(arm: &Arm) -> Lines {
        Lines { file: arm.file.clone(), line: arm.line, end_line: arm.end_line }
    }

    fn holds(&self, other: &Lines) -> bool {
        self.file == other.file && self.line <= other.line && other.end_line <= self.end_line
    }
}

/// The arm numbered `arm` and those around it, innermost first.
pub(crate) fn enclosing(arms: &[Arm], arm: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(arm), |&arm| arms.get(arm)?.parent).filter(|&arm| arm < arms.len())
}

/// For some arms, the logarithm of the odds that the slip is there, but for a constant.
///
/// The weights in this file, but for that of own code, were fitted to one-token mutants of
/// several interpreters.
#[derive(Clone, Debug, Default)]
pub(crate) struct Scores(BTreeMap<usize, f64>);

impl Scores {
    /// What a witness, its near misses and the calls that `passed` say of the arms that it reaches.
    pub fn of(oracle: &dyn Oracle, witness: &Witness, passed: &Passed) -> Scores {
        let (subject, arms) = (oracle.subject(), oracle.subject().arms());
        let needs_own = !oracle.runner().grammar.own_in(&witness.sample.program).is_empty();
        let program = witness.sample.program.descendants();
        let present: BTreeSet<&str> = program.filter_map(|it| Some(it.constructor()?.0)).collect();
        // A run that raises shows little of what it computed, and a print shows nothing of a run.
        let (telling, all) = match witness.trial.course {
            Course::Printed => (Course::Printed, &[Course::Printed][..]),
            _ => (Course::Ended, &[Course::Ended, Course::Raised][..]),
        };
        let score = |arm| {
            let mut patterns = enclosing(arms, arm).flat_map(|it| &arms[it].constructors);
            let is_named = patterns.any(|name| present.contains(name.as_str()));
            // Past one run in twenty, rarer is no more suspicious.
            let rarity = -passed.share(all, arm).max(0.05).ln();
            1.75 * rarity
                - 1.75 * passed.share(&[telling], arm)
                - 2.4 * witness.passing.share(&[telling], arm)
                - 0.95 * misses(&witness.failing, arm)
                + 1.15 * (1.0 + own_bytes(subject, arm) as f64).ln()
                + 1.15 * f64::from(is_named)
                // Half of all programs aim at the user's code, so it is never rare.
                + 2.5 * f64::from(needs_own && !passed.shared_code.contains(arm))
        };
        Scores(witness.arms.ones().map(|arm| (arm, score(arm))).collect())
    }

    /// For the arms that all have, the mean.
    pub fn shared(all: &[&Scores]) -> Scores {
        let mean = |arm: &usize| {
            let sum: Option<f64> = all.iter().map(|it| it.0.get(arm)).sum();
            Some((*arm, sum? / all.len() as f64))
        };
        Scores(all.first().into_iter().flat_map(|first| first.0.keys()).filter_map(mean).collect())
    }

    /// Given that all of `failing` are this slip's doing. Even a few that miss an arm clear it.
    pub fn given(mut self, failing: &Spectrum) -> Scores {
        self.0.iter_mut().for_each(|(arm, score)| *score -= 1.8 * misses(failing, *arm));
        self
    }

    pub fn contains(&self, arm: usize) -> bool {
        self.0.contains_key(&arm)
    }

    /// The arms with their scores, likeliest first.
    pub fn ranked(&self) -> Vec<(usize, f64)> {
        let mut ranked = Vec::from_iter(self.0.iter().map(|(arm, score)| (*arm, *score)));
        ranked.sort_by(|one, other| other.1.total_cmp(&one.1));
        ranked
    }

    pub fn best(&self) -> Option<(usize, f64)> {
        self.ranked().first().copied()
    }
}

/// How many failing runs did without the arm, on a logarithmic scale.
fn misses(failing: &Spectrum, arm: usize) -> f64 {
    f64::from(1 + failing.runs - failing.count(arm)).ln()
}

/// The length of an arm's code without its inner cases. More code has more room for a slip.
fn own_bytes(subject: &dyn Engine, at: usize) -> usize {
    let arms = subject.arms();
    let Some(arm) = arms.get(at) else { return 0 };
    let inner = arms.iter().filter(|it| it.parent == Some(at) && it.kind != ArmKind::Branch);
    let inner: Vec<&Arm> = inner.collect();
    let is_own = |&line: &usize| {
        line == arm.line || !inner.iter().any(|it| (it.line..=it.end_line).contains(&line))
    };
    let source = subject.source(&arm.file);
    let lines = (arm.line..=arm.end_line).filter(is_own);
    lines.filter_map(|line| source.get(line.checked_sub(1)?)).map(|text| text.trim().len()).sum()
}

/// The lines to show: those that an exception names, then the likeliest, narrowest first on a tie.
pub(crate) fn suspects(subject: &dyn Engine, witness: &Witness, scores: &Scores) -> Vec<Lines> {
    let place = witness.symptom.place.as_ref();
    let mut suspects = Vec::from_iter(place.and_then(|it| named_lines(subject, &it.0, it.1)));
    if !suspects.is_empty() && witness.symptom.check == Check::MissingArm {
        return suspects;
    }
    let mut odds = BTreeMap::<Lines, f64>::new();
    for (arm, score) in scores.ranked() {
        if let Some(lines) = shown(subject.arms(), arm) {
            *odds.entry(lines).or_default() += score.exp();
        }
    }
    let length = |lines: &Lines| lines.end_line - lines.line;
    let mut ranked = Vec::from_iter(odds);
    ranked.sort_by(|a, b| b.1.total_cmp(&a.1).then(length(&a.0).cmp(&length(&b.0))));
    for (lines, _) in ranked {
        if suspects.len() < SHOWN && !suspects.iter().any(|it| it.holds(&lines)) {
            suspects.push(lines);
        }
    }
    suspects
}

/// The match that starts at the line which an exception names, or else that line.
fn named_lines(subject: &dyn Engine, file: &str, line: usize) -> Option<Lines> {
    let interpreter = subject.interpreter()?;
    let file = interpreter.files().find(|path| path.ends_with(file))?.to_owned();
    let partial =
        interpreter.partial_matches().iter().find(|it| it.file == file && it.line == line);
    let end_line = partial.map_or(line, |it| it.end_line.min(line + MOST_LINES - 1));
    Some(Lines { file, line, end_line })
}

fn shown(arms: &[Arm], arm: usize) -> Option<Lines> {
    let length = |arm: usize| arms[arm].end_line + 1 - arms[arm].line;
    let is_context = |&outer: &usize| outer == arm || length(outer) <= CONTEXT_LINES;
    let arm = enclosing(arms, arm).take_while(is_context).last()?;
    let mut lines = Lines::of(&arms[arm]);
    if length(arm) > MOST_LINES {
        // Its inner arms answer for themselves, so what is left is its start.
        let inner = arms.iter().find(|it| it.parent == Some(arm) && it.kind == ArmKind::Case);
        let end = inner.map_or(usize::MAX, |it| it.line.saturating_sub(1).max(lines.line));
        lines.end_line = end.min(lines.line + MOST_LINES - 1);
    }
    Some(lines)
}
