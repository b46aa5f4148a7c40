//! Runs a program for a page: keeps the steps that fit, and learns how it ends.

use std::ops::ControlFlow;

use serde::Serialize;
use small21_interp::{Ending, Limit, Observation, Options, Step, observe};

use super::history::History;
use super::listing::Listing;

/// A run is followed this far to learn its ending, so that an endless one costs little.
const FOLLOWED_STEPS: usize = 5_000_000;
/// A single step with a much deeper stack could fill a page.
const MOST_DEPTH: usize = 5_000;

/// Steps that are not on the page.
#[derive(Serialize)]
pub(super) struct Gap {
    /// How many steps of the history come before them.
    after: usize,
    length: usize,
    reason: &'static str,
}

/// Keeps a run's first steps and, if it ends, its last one.
pub(super) fn follow(listing: &Listing, options: &Options) -> (History, Option<Gap>, Observation) {
    let mut shallow = options.clone();
    shallow.limits.depth = options.limits.depth.min(MOST_DEPTH);
    let mut history = History::default();
    let (mut total, mut observation) = count_steps(listing, &shallow, |_, step| {
        if history.fullness().is_none() {
            history.push(step, listing);
        }
    });
    let is_deep = observation.ending == Ending::Exhausted(Limit::Depth)
        && shallow.limits.depth < options.limits.depth;
    if is_deep {
        (total, observation) = count_steps(listing, options, |_, _| {});
    }
    let after = history.len();
    let reason = history.fullness().unwrap_or("a page holds stacks of 5,000 records");

    // Which step is the last shows only afterwards, so it takes another run.
    let last_fits = match observation.ending {
        Ending::Finished => true,
        Ending::Raised(_) => !is_deep,
        _ => false,
    };
    if total > after && last_fits {
        count_steps(listing, options, |count, step| {
            if count == total {
                history.push(step, listing);
            }
        });
    }
    history.finish();
    let length = total - history.len();
    (history, (length > 0).then_some(Gap { after, length, reason }), observation)
}

/// Shows each step, with the count so far, to `look`.
fn count_steps(
    listing: &Listing,
    options: &Options,
    mut look: impl FnMut(usize, &Step),
) -> (usize, Observation) {
    let mut count = 0;
    let observation = observe(&listing.program, options, &mut |step| {
        count += 1;
        look(count, step);
        if count > FOLLOWED_STEPS { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    (count, observation)
}
