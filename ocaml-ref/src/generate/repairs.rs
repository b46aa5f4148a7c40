//! What to do differently because the compiler or the loading has failed.
//!
//! We judge a file without typing it, so some of our code is a guess. Line directives give each
//! guess an origin of its own, which shows in the compiler's message; the next attempt then uses
//! the next form of that guess, and at last leaves it out.

use std::collections::{BTreeMap, HashMap};

use crate::file::Outline;
use crate::interface::Interface;
use crate::messages::Report;

/// Starts the origin of a guess. The rewriter knows our code by this folder.
pub(super) const GUESS: &str = "small21/guess-";
/// With a phrase's index after it, the origin of what closes that phrase.
pub(super) const AFTER_PHRASE: &str = "small21/after-";
/// The origin of the call that runs programs, which has one form only.
pub(crate) const RUNNER_ORIGIN: &str = "small21/runner";

const MAX_FORMS: usize = 6;

/// Why a phrase is passed over.
#[derive(Clone)]
pub(crate) struct Fault {
    /// Completes "a phrase that …".
    pub problem: String,
    /// Whether it is still run, for what it does before it raises.
    pub is_run: bool,
}

#[derive(Clone, Default)]
pub(crate) struct Repairs {
    /// By the index of the phrase.
    pub faults: BTreeMap<usize, Fault>,
    refused_forms: HashMap<String, usize>,
}

impl Repairs {
    /// Learns from the compiler's error, and says whether another attempt can do better.
    pub fn learn(&mut self, error: &Report, outline: &Outline, interface: &Interface) -> bool {
        if error.file.starts_with(GUESS) {
            let count = self.refused_forms.entry(error.file.into()).or_default();
            *count += 1;
            return *count <= MAX_FORMS;
        }
        let phrase = Repairs::phrase_at_fault(error, outline);
        let Some(phrase) = phrase.filter(|&phrase| !interface.must_compile(phrase)) else {
            return false;
        };
        let problem = format!("does not compile: {}", error.complaint());
        self.faults.insert(phrase, Fault { problem, is_run: false }).is_none_or(|old| old.is_run)
    }

    pub fn phrase_at_fault(error: &Report, outline: &Outline) -> Option<usize> {
        match error.file.strip_prefix(AFTER_PHRASE) {
            Some(index) => index.parse().ok().filter(|&index| index < outline.phrases.len()),
            None => outline.phrase_at(error.file, error.line, error.column?),
        }
    }

    /// The index of the form to try for the guess with this origin.
    pub(super) fn form(&self, origin: &str) -> usize {
        self.refused_forms.get(origin).copied().unwrap_or_default()
    }
}
