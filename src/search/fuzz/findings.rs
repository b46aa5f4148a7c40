//! Merges differences by cause, so that one slip gives one finding.
//!
//! One slip has many symptoms: a wrong sum is a wrong cell here and an index
//! out of range there. So a finding is known by what its shrunk program cannot
//! do without, and it accounts for every difference that has all of that too.

use std::collections::BTreeSet;
use std::path::PathBuf;

use rustc_hash::FxHashMap;
use small21_ingest::{Language, Term};
use small21_interp::Rule;

use super::reduce::{Reducer, Witness};
use crate::compare::Cause;
use crate::search::generate::Rehearsal;
use crate::search::shrink::constructor_count;

/// How many programs are shrunk although a finding seems to account for them.
const SECOND_LOOKS: usize = 8;
/// How many programs with one symptom are shrunk.
const LOOKS_PER_SYMPTOM: usize = 5;

/// Any two programs may share a declaration and its rule; this many traits mean more.
const TELLING_OVERLAP: usize = 5;

/// Constructors that hold a program together, and so tell nothing about a slip.
const SCAFFOLDING: [&str; 24] = [
    "Prog", "Block", "UnL", "SeqC", "SeqD", "SeqS", "ED", "ES", "EE", "EFP", "EAP", "FP", "AP",
    "BlockP", "Void", "Int", "N", "B", "True", "False", "Seq", "StmD", "StmC", "Cmd",
];

/// One distinct way in which the engines differ.
#[derive(Clone, Debug)]
pub(crate) struct Finding {
    /// The shrunk program and its difference.
    pub(crate) witness: Witness,
    /// The index of the first generated program that showed it.
    pub(crate) first_program: u64,
    /// How many generated programs it accounts for.
    pub(crate) programs: u64,
    /// Where it is saved, once it is.
    pub(crate) file: Option<PathBuf>,
    traits: Traits,
}

impl Finding {
    /// The number of constructors in its program.
    pub(crate) fn nodes(&self) -> usize {
        constructor_count(&self.witness.program)
    }

    /// Whether one accounts for the other, or both need much the same unusual setting.
    fn is_akin_to(&self, other: &Finding) -> bool {
        let (mine, theirs) = (&self.traits, &other.traits);
        let shared = mine.names.intersection(&theirs.names).count();
        let is_mostly_shared = 2 * shared > mine.names.union(&theirs.names).count();
        let looks_alike = self.witness.difference.cause.what == other.witness.difference.cause.what;
        mine.account_for(theirs)
            || theirs.account_for(mine)
            || mine.is_in_printer == theirs.is_in_printer
                && shared >= TELLING_OVERLAP
                && (is_mostly_shared || looks_alike)
    }

    /// The smaller of the two, standing for both.
    fn joined_with(self, other: Finding) -> Finding {
        let (mut kept, dropped) =
            if self.nodes() <= other.nodes() { (self, other) } else { (other, self) };
        kept.traits.names.retain(|name| dropped.traits.names.contains(name));
        kept.first_program = kept.first_program.min(dropped.first_program);
        kept.programs += dropped.programs;
        kept
    }
}

/// The constructors that a program has, and the rules that it exercises.
#[derive(Clone, Debug)]
struct Traits {
    is_in_printer: bool,
    names: BTreeSet<&'static str>,
}

impl Traits {
    fn of(witness: &Witness) -> Traits {
        let Witness { program, .. } = witness;
        let constructors =
            program.descendants().filter_map(Term::constructor).map(|(name, _)| name);
        let mut names: BTreeSet<_> =
            constructors.filter(|name| !SCAFFOLDING.contains(name)).collect();
        let is_in_printer = witness.is_in_printer();
        if !is_in_printer {
            let rules = Rehearsal::brief(program).rules;
            names.extend(rules.exercised(Language::of_program(program)).map(Rule::name));
        }
        Traits { is_in_printer, names }
    }

    fn account_for(&self, other: &Traits) -> bool {
        self.is_in_printer == other.is_in_printer && self.names.is_subset(&other.names)
    }
}

#[derive(Default)]
pub(super) struct Findings {
    pub(super) list: Vec<Finding>,
    /// For each symptom, what the programs that had it shrank to.
    shrunk: FxHashMap<Cause, Vec<Traits>>,
    second_looks: usize,
}

impl Findings {
    /// Takes in the difference of the program numbered `index`. Programs must come in order.
    pub(super) fn absorb(&mut self, index: u64, witness: Witness, reducer: &Reducer) {
        let traits = Traits::of(&witness);
        let earlier = self.shrunk.entry(witness.difference.cause.clone()).or_default();
        let is_accounted_for = self.list.iter().any(|known| known.traits.account_for(&traits));
        let is_worth_a_look = match is_accounted_for {
            _ if reducer.must_stop() => self.list.is_empty(),
            // Shrinking a program that hangs takes seconds.
            _ if witness.timed_out => earlier.is_empty() && !is_accounted_for,
            true => earlier.is_empty() && self.second_looks < SECOND_LOOKS,
            false => earlier.len() < LOOKS_PER_SYMPTOM,
        };
        if !is_worth_a_look {
            let likely = earlier.last().filter(|_| !is_accounted_for).unwrap_or(&traits);
            let owner = self.list.iter_mut().find(|known| known.traits.account_for(likely));
            owner.into_iter().for_each(|owner| owner.programs += 1);
            return;
        }
        self.second_looks += usize::from(is_accounted_for);
        let witness = reducer.plainest(witness);
        let traits = Traits::of(&witness);
        earlier.push(traits.clone());
        self.merge(Finding { witness, first_program: index, programs: 1, file: None, traits });
    }

    /// Adds a finding, which takes in all those that it is akin to.
    fn merge(&mut self, mut new: Finding) {
        while let Some(at) = self.list.iter().position(|known| known.is_akin_to(&new)) {
            new = self.list.remove(at).joined_with(new);
        }
        self.list.push(new);
        self.list.sort_by_key(|finding| finding.first_program);
    }
}
