//! A run on our own machine: the steps that fit on a page, and how it ends.

use std::ops::ControlFlow;

use small21_interp::{Ending, Limit, Observation, Options, Step, observe};

use super::history::{Gap, History, Remark};
use super::state::{Value, WIDTH, records_of};
use crate::report::page::listing::Listing;
use crate::terminal::one_line;

/// A run is followed this far to learn its ending, so that an endless one costs little.
const FOLLOWED_STEPS: usize = 5_000_000;
/// A single step with a much deeper stack could fill a page.
const MOST_DEPTH: usize = 5_000;

/// Keeps a run's first steps and, if it ends, its last one.
pub(super) fn follow(listing: &Listing, options: &Options) -> (History, Observation) {
    let mut shallow = options.clone();
    shallow.limits.depth = options.limits.depth.min(MOST_DEPTH);
    let mut history = History::default();
    let (mut total, mut observation) = count_steps(listing, &shallow, |_, step| {
        if history.fullness().is_none() {
            keep(&mut history, step, listing);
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
                keep(&mut history, step, listing);
            }
        });
    }
    history.finish();
    let length = total - history.len();
    history.gap = (length > 0).then_some(Gap { after, length, reason });
    (history, observation)
}

fn keep(history: &mut History, step: &Step, listing: &Listing) {
    let mark = step.statement().and_then(|statement| listing.mark(statement));
    let sent = step.sent().map(|message| Remark::Sent(one_line(message.as_bytes(), 2 * WIDTH)));
    history.push(records_of(step), step.cells().map(Value::Cell), mark, sent);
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
