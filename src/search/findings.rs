//! Sorts failures by cause, so that two slips are two findings and one slip is one.
//!
//! One slip has many symptoms: a wrong sum is a wrong cell here and an index out of range there.
//! So a cause is known by the arm that is most suspected, and it accounts for the failures that
//! reach that arm. The others are shrunk, and some of these too, since a suspect can be wrong.

use std::path::PathBuf;
use std::time::Instant;

use rustc_hash::FxHashMap;
use small21_ingest::Term;

use super::reduce::{Reducer, Spectrum, Witness, must_stop};
use super::shrink::constructor_count;
use super::suspects::{Evidence, Lines, enclosing, suspects};
use super::trial::{Check, Footprint, Oracle, Sample, Symptom, Trial};
use crate::compare::CosmeticKind;

/// How many programs with one symptom are shrunk.
const LOOKS_PER_SYMPTOM: usize = 4;
/// How many are shrunk although a cause seems to account for them.
const SECOND_LOOKS: usize = 6;
/// Past this many, failures are only counted.
const KEPT_FAILURES: usize = 5000;
/// An arm is a convincing cause if at least this share of the runs that reach it fail.
const CONVINCING: f64 = 0.4;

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

/// Whether the symptom tells its cause by itself, as a line or a changed message does.
fn is_own_cause((check, _): &Kind) -> bool {
    matches!(check, Check::Bytes(kind) if *kind != CosmeticKind::Steps)
        || *check == Check::MissingArm
}

/// Such a program can `return` from its outermost block, which makes for a puzzling finding.
fn uses_its_own_name(program: &Term) -> bool {
    let mentions = |name| program.descendants().filter(|it| *it == name).count();
    program.children().first().is_some_and(|name| mentions(name) > 1)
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
        match is_own_cause(kind) || is_own_cause(&self.kind) {
            true => *kind == self.kind,
            false => self.suspect.is_some_and(|arm| footprint.contains(arm)),
        }
    }
}

pub(crate) struct Findings<'a> {
    oracle: &'a dyn Oracle,
    deadline: Option<Instant>,
    pub passing: Spectrum,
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
            passing: Spectrum::default(),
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
            (symptom.is_endless, symptom.check, uses_its_own_name(program), program.size())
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
                if self.second_looks >= SECOND_LOOKS || has_doubted || failure.symptom.is_endless {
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
                cause.suspect = self.ranked(&[&cause], &self.alike(&cause)).first().copied();
                self.causes.push(cause);
            }
        }
    }

    /// The failures that look like those of `cause`.
    fn alike(&self, cause: &Cause) -> Spectrum {
        let mut spectrum = Spectrum::default();
        let alike = self
            .failures
            .iter()
            .filter(|(_, kind, _)| [&cause.kind, &cause.origin].contains(&kind));
        // Another cause may have the same symptom.
        let others = || {
            self.causes
                .iter()
                .filter(|it| it.suspect.is_some_and(|arm| !cause.witness.arms.contains(arm)))
        };
        for (_, kind, footprint) in alike {
            if !others().any(|other| other.accounts_for(kind, footprint)) {
                spectrum.add(footprint);
            }
        }
        spectrum
    }

    /// The arms that all of `group` reach, likeliest first.
    fn ranked(&self, group: &[&Cause], failing: &Spectrum) -> Vec<usize> {
        let Some((first, others)) = group.split_first() else { return Vec::new() };
        let mut among = first.witness.arms.clone();
        for other in others {
            if !among.is_disjoint(&other.witness.arms) {
                among.intersect_with(&other.witness.arms);
            }
        }
        let evidence =
            Evidence { arms: self.oracle.subject().arms(), passing: &self.passing, failing };
        evidence.ranked(&first.witness, &among)
    }

    fn is_convincing(&self, cause: &Cause) -> bool {
        cause.suspect.is_some_and(|arm| {
            let failing =
                self.failures.iter().filter(|(.., footprint)| footprint.contains(arm)).count();
            failing as f64 >= CONVINCING * (failing as f64 + f64::from(self.passing.count(arm)))
        })
    }

    fn is_same_cause(&self, one: &Cause, other: &Cause) -> bool {
        let reaches =
            |one: &Cause, other: &Cause| one.accounts_for(&other.kind, &other.witness.arms);
        let explains = |one: &Cause, other: &Cause| {
            reaches(one, other)
                && (reaches(other, one)
                    || one.kind == other.kind
                    || self.is_convincing(one)
                    || one.witness.arms.is_subset(&other.witness.arms))
        };
        one.witness.sample.program == other.witness.sample.program && one.kind == other.kind
            || explains(one, other)
            || explains(other, one)
    }

    /// The findings, differences in meaning first.
    pub fn finish(mut self) -> Vec<Finding> {
        // The whole search has more to say about each suspect than its first rounds had.
        for at in 0..self.causes.len() {
            let cause = &self.causes[at];
            self.causes[at].suspect = self.ranked(&[cause], &self.alike(cause)).first().copied();
        }
        let mut groups: Vec<Vec<usize>> = Vec::new();
        for (at, cause) in self.causes.iter().enumerate() {
            let is_akin = |group: &Vec<usize>| {
                group.iter().any(|&it| self.is_same_cause(&self.causes[it], cause))
            };
            let (akin, apart): (Vec<_>, Vec<_>) = groups.into_iter().partition(is_akin);
            groups = apart;
            groups.push([akin.concat(), vec![at]].concat());
        }
        for group in &mut groups {
            group.sort_by_key(|&at| {
                let Witness { symptom, sample, .. } = &self.causes[at].witness;
                (symptom.check, symptom.is_endless, constructor_count(&sample.program), at)
            });
        }
        let members = |group: &[usize]| Vec::from_iter(group.iter().map(|&at| &self.causes[at]));
        let mut shares: Vec<(Spectrum, Vec<u64>)> =
            groups.iter().map(|_| Default::default()).collect();
        for (index, kind, footprint) in &self.failures {
            let accounts =
                |group: &[usize]| members(group).iter().any(|it| it.accounts_for(kind, footprint));
            let owners: Vec<usize> = (0..groups.len())
                .filter(|&at| groups.len() == 1 || accounts(&groups[at]))
                .collect();
            if let [only] = owners[..] {
                shares[only].0.add(footprint);
            }
            owners.first().into_iter().for_each(|&at| shares[at].1.push(*index));
        }
        let mut located = Vec::new();
        for (group, (failing, mut indices)) in groups.iter().zip(shares) {
            let members = members(group);
            let ranked = self.ranked(&members, &failing);
            indices.extend(members.iter().map(|it| it.first_program));
            indices.sort_unstable();
            indices.dedup();
            let unkept: u64 = members
                .iter()
                .filter_map(|it| self.unkept.get(&it.kind))
                .max()
                .copied()
                .unwrap_or(0);
            located.push((group[0], ranked, indices[0], indices.len() as u64 + unkept));
        }
        let oracle = self.oracle;
        let mut causes: Vec<Option<Cause>> = self.causes.into_iter().map(Some).collect();
        let findings = located.into_iter().filter_map(|(at, ranked, first_program, programs)| {
            let witness = causes[at].take()?.witness;
            let suspects = suspects(oracle.subject(), &witness, &ranked);
            let constructor = constructor_at_fault(oracle, &witness, &ranked);
            Some(Finding { witness, suspects, constructor, first_program, programs, file: None })
        });
        let mut findings: Vec<Finding> = findings.collect();
        findings.sort_by_key(|it| {
            (matches!(it.witness.symptom.check, Check::Bytes(_)), it.first_program)
        });
        findings
    }
}

/// Of the program's constructors, one that the first suspect matches; one of the user's if any.
fn constructor_at_fault(
    oracle: &dyn Oracle,
    witness: &Witness,
    ranked: &[usize],
) -> Option<&'static str> {
    let (grammar, arms, program) =
        (oracle.runner().grammar, oracle.subject().arms(), &witness.sample.program);
    let own = grammar.own_in(program);
    let candidates = match own.is_empty() {
        true => program.descendants().filter_map(|it| Some(it.constructor()?.0)).collect(),
        false => own.clone(),
    };
    let around: Vec<usize> =
        ranked.first().map(|&arm| enclosing(arms, arm).collect()).unwrap_or_default();
    let matched = around.iter().rev().flat_map(|&arm| &arms[arm].constructors);
    let matched =
        matched.filter_map(|name| candidates.iter().find(|it| *it == name)).next().copied();
    let named = witness.symptom.constructor;
    let is_fit = |name: &&str| own.is_empty() || own.contains(name);
    named.filter(is_fit).or(matched).or(own.first().copied())
}
