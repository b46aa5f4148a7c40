//! Ranks the arms that a failing program reaches by how likely each is to hold the slip.

use small21_ingest::Term;
use small21_ocaml_ref::{Arm, ArmKind};

use super::reduce::{Spectrum, Witness};
use super::trial::{Check, Footprint};
use crate::engine::Engine;
use crate::terminal::one_line;

const SHOWN: usize = 3;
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

/// What a witness is weighed against.
pub(crate) struct Evidence<'a> {
    pub arms: &'a [Arm],
    /// All runs of the search that passed, and those that failed and seem to share the cause.
    pub passing: &'a Spectrum,
    pub failing: &'a Spectrum,
}

pub(crate) const FEATURES: usize = 12;
const WEIGHTS: [f64; FEATURES] = [4.0, 3.0, -0.6, -0.8, 0.7, 0.7, 0.3, 0.7, 0.0, 0.0, 0.0, 0.0];

impl Evidence<'_> {
    pub fn features(&self, witness: &Witness, among: &Footprint) -> Vec<(usize, [f64; FEATURES])> {
        let share = |spectrum: &Spectrum, arm| {
            ((f64::from(spectrum.count(arm)) + 0.5) / (f64::from(spectrum.runs) + 0.5)).ln()
        };
        let window = witness.symptom.window.clone().unwrap_or(0..usize::MAX);
        let (mut before, mut latest) = (Footprint::with_capacity(among.len()), Vec::new());
        for visit in witness.trial.trail.iter().rev().filter(|it| it.printed < window.end) {
            if visit.printed < window.start {
                before.grow_and_insert(visit.arm);
            } else if !latest.contains(&visit.arm) {
                latest.push(visit.arm);
            }
        }
        let program = &witness.sample.program;
        let flag = |holds: bool| f64::from(u8::from(holds));
        let each = among.ones().map(|arm| {
            let recency = latest.iter().position(|&it| it == arm);
            let around = || enclosing(self.arms, arm).flat_map(|it| &self.arms[it].constructors);
            let is_about = |name: &str| around().any(|it| it == name);
            let found = self.arms.get(arm);
            let features = [
                share(&witness.failing, arm),
                share(self.failing, arm),
                share(self.passing, arm),
                share(&witness.passing, arm),
                flag(recency.is_some()),
                flag(recency.is_some() && !before.contains(arm)),
                recency.map_or(0.0, |at| 1.0 / (1.0 + at as f64)),
                flag(witness.symptom.constructor.is_some_and(is_about)),
                flag(
                    program
                        .descendants()
                        .filter_map(Term::constructor)
                        .any(|(name, _)| is_about(name)),
                ),
                flag(found.is_some_and(|it| it.kind == ArmKind::Function)),
                flag(found.is_some_and(|it| it.kind == ArmKind::Branch)),
                flag(self.arms.iter().any(|it| it.parent == Some(arm))),
            ];
            (arm, features)
        });
        each.collect()
    }

    /// The arms `among` those of the witness, likeliest first, and the narrowest first on a tie.
    pub fn ranked(&self, witness: &Witness, among: &Footprint) -> Vec<usize> {
        let length = |arm: usize| self.arms.get(arm).map_or(0, |it| it.end_line - it.line);
        let score = |features: [f64; FEATURES]| {
            features.iter().zip(WEIGHTS).map(|(x, w)| x * w).sum::<f64>()
        };
        let mut scored: Vec<(f64, usize)> =
            self.features(witness, among).into_iter().map(|(arm, it)| (score(it), arm)).collect();
        scored.sort_by(|a, b| b.0.total_cmp(&a.0).then(length(a.1).cmp(&length(b.1))));
        scored.into_iter().map(|(_, arm)| arm).collect()
    }
}

/// The lines to show for a witness whose arms are `ranked`.
pub(crate) fn suspects(subject: &dyn Engine, witness: &Witness, ranked: &[usize]) -> Vec<Lines> {
    let arms = subject.arms();
    let named =
        witness.symptom.place.as_ref().and_then(|(file, line)| named_lines(subject, file, *line));
    if named.is_some() && witness.symptom.check == Check::MissingArm {
        return Vec::from_iter(named);
    }
    let mut suspects = Vec::from_iter(named);
    for lines in ranked.iter().filter_map(|&arm| shown(arms, arm)) {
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
