//! What the compiler has refused so far.
//!
//! We judge a file without typing it, and can be wrong. So every guess is marked in a way that
//! shows in the compiler's message, and the next attempt does without that guess.

use std::collections::{BTreeSet, HashMap};

/// Starts the origin of a piece of our code. A refused piece gives way to its next best form, and
/// at last to nothing.
pub(super) const PIECE: &str = "small21_piece_";
/// The origin of the call that runs programs, which cannot give way.
pub(crate) const RUNNER_ORIGIN: &str = "small21_runner";
/// The alert that any use of a name that was left out sets off. The compiler makes it an error.
pub(crate) const ALERT: &str = "small21";
/// With an item's index after it, the text of that alert.
pub(super) const LEFT_OUT: &str = "Small21_left_out_";

const MOST_FORMS_OF_A_PIECE: usize = 6;

#[derive(Default)]
pub(crate) struct Setbacks {
    refusals: HashMap<String, usize>,
    /// Items that were left out and are needed after all.
    pub(super) missed: BTreeSet<usize>,
}

impl Setbacks {
    /// Learns from a complaint about code from `origin`, and says whether to try again.
    pub fn note(&mut self, origin: &str, complaint: &str) -> bool {
        let index = |rest: &str| rest.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok();
        if self.keep(complaint.split(LEFT_OUT).skip(1).filter_map(index)) {
            return true;
        }
        let count = self.refusals.entry(origin.into()).or_default();
        *count += 1;
        origin.starts_with(PIECE) && *count <= MOST_FORMS_OF_A_PIECE
    }

    /// Has these items built from now on, and says whether any is new.
    pub fn keep(&mut self, items: impl IntoIterator<Item = usize>) -> bool {
        let known = self.missed.len();
        self.missed.extend(items);
        self.missed.len() > known
    }

    pub(super) fn refusals(&self, origin: &str) -> usize {
        self.refusals.get(origin).copied().unwrap_or_default()
    }
}
