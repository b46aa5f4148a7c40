//! What the compiler has refused so far.
//!
//! We judge a file without typing it, and can be wrong. So every guess is marked in a way that
//! shows in the compiler's message, and the next attempt does without that guess.

use std::collections::HashMap;

/// Starts the origin of a piece of our code. A refused piece gives way to its next best form, and
/// at last to nothing.
pub(super) const PIECE: &str = "small21_piece_";
/// The origin of the call that runs programs, which cannot give way.
pub(crate) const RUNNER_ORIGIN: &str = "small21_runner";
/// With an item's index after it, the value of the names of an item that was left out.
pub(super) const LEFT_OUT: &str = "`Small21_left_out_";

const MOST_FORMS_OF_A_PIECE: usize = 3;

#[derive(Default)]
pub(crate) struct Setbacks {
    refusals: HashMap<String, usize>,
    /// Items that were left out and are needed after all.
    pub(super) missed: Vec<usize>,
}

impl Setbacks {
    /// Learns from a complaint about code from `origin`, and says whether to try again.
    pub fn note(&mut self, origin: &str, complaint: &str) -> bool {
        let index = |rest: &str| rest.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok();
        let mut named = complaint.split(LEFT_OUT).skip(1).filter_map(index);
        if let Some(item) = named.find(|item| !self.missed.contains(item)) {
            self.missed.push(item);
            return true;
        }
        let count = self.refusals.entry(origin.into()).or_default();
        *count += 1;
        origin.starts_with(PIECE) && *count <= MOST_FORMS_OF_A_PIECE
    }

    pub(super) fn refusals(&self, origin: &str) -> usize {
        self.refusals.get(origin).copied().unwrap_or_default()
    }
}
