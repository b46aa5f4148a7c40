//! Sorts failures by cause, so that two slips are two findings and one slip is one.
//!
//! One slip has many symptoms: a wrong sum is a wrong cell here and an index out of range there.
//! So a cause is known by the arm that is most suspected, and it accounts for the failures that
//! reach that arm. The others are shrunk, and some of these too, since a suspect can be wrong.
//! In the end, causes are joined if one arm explains them nearly as well as an arm for each.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::time::Instant;

use rustc_hash::FxHashMap;

use super::reduce::{INERT, Passed, Reducer, Spectrum, Witness, is_own_procedure, must_stop};
use super::sample::Sample;
use super::shrink::constructor_count;
use super::suspects::{Lines, SHOWN, Scores, enclosing, suspects};
use super::trial::{Check, Course, Footprint, Oracle, Symptom, Trial};
use crate::compare::CosmeticKind;

/// How many programs with one symptom are shrunk.
const LOOKS_PER_SYMPTOM: usize = 4;
/// How many are shrunk although a cause seems to account for them.
const SECOND_LOOKS: usize = 6;
/// None is, once shrinking has taken this many trials.
const SECOND_LOOK_TRIALS: usize = 3000;
/// Past this many, failures are only counted.
const KEPT_FAILURES: usize = 2000;
/// An arm is a convincing cause if at least this share of the runs that reach it fail.
const CONVINCING: f64 = 0.4;

/// How much lower, as a score, the best arm of two causes together may be than their own.
const JOINING_MARGIN: f64 = 1.3;

/// One slip.
pub(crate) struct Finding {
    pub witness: Witness,
    pub suspects: Vec<Lines>,
    /// The constructor that it is about, as far as that can be told.
    pub constructor: Option<&'static str>,
    /// The index of the first program that showed it, and how many did.
    pub first_program: u64,
    pub programs: u64,
    /// Where it is saved, once it is.
    pub file: Option<PathBuf>,
}

impl Finding {
    /// The number of constructors in its program.
    pub fn nodes(&self) -> usize {
        constructor_count(&self.witness.sample.program)
    }
}

/// A failing sample of the search.
pub(crate) struct Failure<'a> {
    pub index: u64,
    pub sample: Sample,
    pub trial: &'a Trial,
    pub symptom: &'a Symptom,
}

type Kind = (Check, String);

fn kind_of(symptom: &Symptom) -> Kind {
    (symptom.check, symptom.kind.clone())
}

fn is_cosmetic((check, _): &Kind) -> bool {
    matches!(check, Check::Bytes(_))
}

/// Whether the symptom tells its cause by itself, as a line or a changed message does.
fn is_own_cause((check, _): &Kind) -> bool {
    matches!(check, Check::Bytes(kind) if *kind != CosmeticKind::Steps)
        || *check == Check::MissingArm
}

struct Cause {
    witness: Witness,
    kind: Kind,
    /// The kind of the failure that was shrunk to it.
    origin: Kind,
    first_program: u64,
    suspect: Option<usize>,
}

impl Cause {
    fn accounts_for(&self, kind: &Kind, footprint: &Footprint) -> bool {
        // A slip has cosmetic effects too, such as leading a faulty program to another fault.
        let could_follow =
            kind.0 != Check::MissingArm && (!is_cosmetic(&self.kind) || kind.0 == self.kind.0);
        match could_follow && !is_own_cause(&self.kind) {
            true => self.suspect.is_some_and(|arm| footprint.contains(arm)),
            false => *kind == self.kind,
        }
    }
}

/// Causes that are taken for one slip, with the scores of the arms that all of them reach.
struct Group {
    members: Vec<Cause>,
    scores: Scores,
}

impl Group {
    fn is_own_cause(&self) -> bool {
        self.members.iter().any(|it| is_own_cause(&it.kind))
    }

    fn is_cosmetic(&self) -> bool {
        self.members.iter().all(|it| is_cosmetic(&it.kind))
    }

    fn accounts_for(&self, kind: &Kind, footprint: &Footprint) -> bool {
        self.members.iter().any(|it| it.accounts_for(kind, footprint))
    }
}

pub(crate) struct Findings<'a> {
    oracle: &'a dyn Oracle,
    deadline: Option<Instant>,
    pub passing: Passed,
    failures: Vec<(u64, Kind, Footprint)>,
    unkept: FxHashMap<Kind, u64>,
    causes: Vec<Cause>,
    looks: FxHashMap<Kind, usize>,
    second_looks: usize,
}

impl<'a> Findings<'a> {
    pub fn new(oracle: &'a dyn Oracle, deadline: Option<Instant>) -> Findings<'a> {
        Findings {
            oracle,
            deadline,
            passing: Passed::default(),
            failures: Vec::new(),
            unkept: FxHashMap::default(),
            causes: Vec::new(),
            looks: FxHashMap::default(),
            second_looks: 0,
        }
    }

    /// How many shrunk programs there are. Some may yet turn out to share a cause.
    pub fn len(&self) -> usize {
        self.causes.len()
    }

    /// Takes in the failures of a round, and shrinks up to `most` of them.
    pub fn absorb(&mut self, mut failures: Vec<Failure>, most: usize) {
        for Failure { index, trial, symptom, .. } in &failures {
            if self.failures.len() < KEPT_FAILURES {
                self.failures.push((*index, kind_of(symptom), trial.footprint.clone()));
            } else {
                *self.unkept.entry(kind_of(symptom)).or_default() += 1;
            }
        }
        // A small program is the least likely to hold two slips, and the cheapest to shrink.
        failures.sort_by_cached_key(|Failure { symptom, sample, .. }| {
            let program = &sample.program;
            (symptom.is_endless, symptom.check, is_own_procedure(program), program.size())
        });
        let (known, mut has_doubted) = (self.causes.len(), false);
        for failure in failures {
            let is_late = must_stop(self.deadline) && !self.causes.is_empty();
            if is_late || self.causes.len() - known >= most {
                return;
            }
            let (kind, footprint) = (kind_of(failure.symptom), &failure.trial.footprint);
            let looks = self.looks.get(&kind).copied().unwrap_or(0);
            let accounting: Vec<&Cause> =
                self.causes.iter().filter(|it| it.accounts_for(&kind, footprint)).collect();
            let is_sure = |cause: &&Cause| {
                is_own_cause(&kind)
                    || looks > 0
                        && (self.is_convincing(cause) || cause.witness.arms.is_subset(footprint))
            };
            // Shrinking a program that hangs is dear.
            let allowed = if failure.symptom.is_endless { 1 } else { LOOKS_PER_SYMPTOM };
            if looks >= allowed || accounting.iter().any(is_sure) {
                continue;
            }
            if !accounting.is_empty() {
                let spent: usize = self.causes.iter().map(|it| it.witness.trials).sum();
                if spent > SECOND_LOOK_TRIALS
                    || self.second_looks >= SECOND_LOOKS
                    || has_doubted
                    || failure.symptom.is_endless
                {
                    continue;
                }
                (self.second_looks, has_doubted) = (self.second_looks + 1, true);
            }
            *self.looks.entry(kind.clone()).or_default() += 1;
            let reducer = Reducer::new(
                self.oracle,
                self.deadline,
                &failure.sample,
                failure.trial,
                failure.symptom,
            );
            if let Some(witness) = reducer.witness(false) {
                let (origin, kind) = (kind, kind_of(&witness.symptom));
                let mut cause =
                    Cause { witness, kind, origin, first_program: failure.index, suspect: None };
                cause.suspect = self.suspect(&cause);
                self.causes.push(cause);
            }
        }
    }

    fn scores(&self, cause: &Cause) -> Scores {
        Scores::of(self.oracle, &cause.witness, &self.passing)
    }

    /// The likeliest arm, by the failures that look like those of `cause`.
    fn suspect(&self, cause: &Cause) -> Option<usize> {
        let scores = self.scores(cause);
        let is_alike = |kind: &Kind| [&cause.kind, &cause.origin].contains(&kind);
        let failing = self.left_to(&scores, is_alike, self.causes.iter());
        Some(scores.given(&failing).best()?.0)
    }

    /// The `wanted` failures that no other cause accounts for. One of the `others` is another
    /// only if its suspect is none of the arms in `scores`.
    fn left_to<'c>(
        &self,
        scores: &Scores,
        wanted: impl Fn(&Kind) -> bool,
        others: impl Iterator<Item = &'c Cause>,
    ) -> Spectrum {
        let others = others.filter(|it| it.suspect.is_some_and(|arm| !scores.contains(arm)));
        let (others, mut spectrum) = (Vec::from_iter(others), Spectrum::default());
        for (_, kind, footprint) in &self.failures {
            if wanted(kind) && !others.iter().any(|it| it.accounts_for(kind, footprint)) {
                spectrum.add(footprint);
            }
        }
        spectrum
    }

    fn is_convincing(&self, cause: &Cause) -> bool {
        cause.suspect.is_some_and(|arm| {
            let failing = self.failures.iter().filter(|it| it.2.contains(arm)).count() as f64;
            let passing = [Course::Printed, Course::Ended].map(|it| self.passing.count(it, arm));
            failing >= CONVINCING * (failing + f64::from(passing[0] + passing[1]))
        })
    }

    /// The scores if the groups at `chosen` are one slip, which explains all that the rest do not.
    fn as_one(&self, groups: &[Group], chosen: &[usize]) -> Scores {
        let scores = Scores::shared(&Vec::from_iter(chosen.iter().map(|&at| &groups[at].scores)));
        let rest = groups.iter().enumerate().filter(|(at, _)| !chosen.contains(at));
        let kinds = || chosen.iter().flat_map(|&at| &groups[at].members).map(|it| &it.kind);
        let wanted = |kind: &Kind| match kinds().any(is_own_cause) {
            true => kinds().any(|it| it == kind),
            false => !is_own_cause(kind),
        };
        let failing = self.left_to(&scores, wanted, rest.flat_map(|(_, group)| &group.members));
        scores.given(&failing)
    }

    /// The two groups that lose least by being one, if that is little, and their suspect then.
    fn closest(&self, groups: &[Group]) -> Option<([usize; 2], usize)> {
        let open = Vec::from_iter((0..groups.len()).filter(|&at| !groups[at].is_own_cause()));
        let alone = open.iter().filter_map(|&at| Some((at, self.as_one(groups, &[at]).best()?.1)));
        let alone: Vec<(usize, f64)> = alone.collect();
        let pairs = (0..alone.len()).flat_map(|at| (0..at).map(move |earlier| [earlier, at]));
        let losses = pairs.filter_map(|pair| {
            let [(first, one), (second, other)] = pair.map(|at| alone[at]);
            let (suspect, together) = self.as_one(groups, &[first, second]).best()?;
            Some(((one + other) / 2.0 - together, [first, second], suspect))
        });
        let (loss, pair, suspect) = losses.min_by(|a, b| a.0.total_cmp(&b.0))?;
        (loss <= JOINING_MARGIN).then_some((pair, suspect))
    }

    fn groups(&mut self) -> Vec<Group> {
        // The whole search has more to say about each suspect than its first rounds had.
        for at in 0..self.causes.len() {
            self.causes[at].suspect = self.suspect(&self.causes[at]);
        }
        let causes = std::mem::take(&mut self.causes).into_iter();
        let group = |cause| Group { scores: self.scores(&cause), members: vec![cause] };
        let mut groups: Vec<Group> = causes.map(group).collect();
        while let Some(([first, second], suspect)) = self.closest(&groups) {
            let (mut joining, group) = (groups.remove(second), &mut groups[first]);
            group.members.append(&mut joining.members);
            group.members.iter_mut().for_each(|it| it.suspect = Some(suspect));
            let each = Vec::from_iter(group.members.iter().map(|it| self.scores(it)));
            group.scores = Scores::shared(&Vec::from_iter(&each));
        }
        // A cause that tells itself, or is cosmetic, is dropped if an earlier one accounts for it.
        groups.sort_by_key(|it| (it.is_own_cause(), it.is_cosmetic()));
        let mut kept: Vec<Group> = Vec::new();
        for group in groups {
            let is_explained = |cause: &Cause| {
                kept.iter().any(|it| it.accounts_for(&cause.kind, &cause.witness.arms))
            };
            let is_weak = group.is_own_cause() || group.is_cosmetic();
            if !is_weak || !group.members.iter().all(is_explained) {
                kept.push(group);
            }
        }
        kept
    }

    /// The findings, differences in meaning first.
    pub fn finish(mut self) -> Vec<Finding> {
        let groups = self.groups();
        let scores = Vec::from_iter((0..groups.len()).map(|at| self.as_one(&groups, &[at])));
        let mut programs: Vec<BTreeSet<u64>> = vec![BTreeSet::new(); groups.len()];
        for (index, kind, footprint) in &self.failures {
            let owns = |group: &Group| groups.len() == 1 || group.accounts_for(kind, footprint);
            groups.iter().position(owns).into_iter().for_each(|at| _ = programs[at].insert(*index));
        }
        let each = groups.into_iter().zip(scores).zip(programs);
        let findings = each.filter_map(|((group, scores), it)| self.finding(group, &scores, it));
        let mut findings: Vec<Finding> = findings.collect();
        findings.sort_by_key(|it| {
            (matches!(it.witness.symptom.check, Check::Bytes(_)), it.first_program)
        });
        findings
    }

    fn finding(&self, group: Group, scores: &Scores, mut seen: BTreeSet<u64>) -> Option<Finding> {
        seen.extend(group.members.iter().map(|it| it.first_program));
        let unkept = group.members.iter().filter_map(|it| self.unkept.get(&it.kind)).max();
        let programs = seen.len() as u64 + unkept.unwrap_or(&0);
        let witnesses = group.members.into_iter().map(|it| it.witness);
        let witness = witnesses.min_by_key(|Witness { symptom, sample, .. }| {
            let is_cosmetic = matches!(symptom.check, Check::Bytes(_));
            (is_cosmetic, symptom.is_endless, constructor_count(&sample.program), symptom.check)
        })?;
        Some(Finding {
            suspects: suspects(self.oracle.subject(), &witness, scores),
            constructor: constructor_at_fault(self.oracle, &witness, scores),
            first_program: *seen.first()?,
            programs,
            file: None,
            witness,
        })
    }
}

/// Of the program's constructors, one that a suspect's pattern names; one of the user's if any.
fn constructor_at_fault(
    oracle: &dyn Oracle,
    witness: &Witness,
    scores: &Scores,
) -> Option<&'static str> {
    let (arms, program) = (oracle.subject().arms(), &witness.sample.program);
    let own = oracle.runner().grammar.own_in(program);
    let all = program.descendants().filter_map(|it| Some(it.constructor()?.0));
    let candidates: Vec<&str> =
        if own.is_empty() { all.filter(|it| !INERT.contains(it)).collect() } else { own.clone() };
    let matched = scores.ranked().into_iter().take(SHOWN).find_map(|(arm, _)| {
        let outermost_first = Vec::from_iter(enclosing(arms, arm)).into_iter().rev();
        let mut names = outermost_first.flat_map(|it| &arms[it].constructors);
        names.find_map(|name| candidates.iter().find(|it| *it == name).copied())
    });
    let named = witness.symptom.constructor.filter(|name| candidates.contains(name));
    named.or(matched).or(own.first().copied())
}
