//! One difference on a report page.

use std::ops::ControlFlow;
use std::sync::Arc;

use serde::Serialize;
use small21_interp::{Options, observe};

use super::listing::{Listing, Mark};
use crate::compare::{Difference, Evidence, EvidenceSlot};

const LISTING_BYTES: usize = 20_000;

#[derive(Serialize)]
pub(super) struct Entry<'a> {
    name: String,
    /// Where the program is written or saved.
    place: String,
    headline: String,
    endings: &'a [String; 2],
    diff: &'a [String],
    /// The program in OCaml notation, to paste.
    pub term: Option<String>,
    sides: Option<SideBySide>,
}

#[derive(Serialize)]
struct SideBySide {
    evidence: Evidence,
    listing: Option<Listing>,
    /// For each of the evidence's moments, the statement executed, where that is known.
    marks: Vec<Option<Mark>>,
}

impl<'a> Entry<'a> {
    pub fn new(name: String, place: String, difference: &'a Difference) -> Entry<'a> {
        let evidence = difference.evidence.as_ref().and_then(EvidenceSlot::get);
        Entry {
            name,
            place,
            headline: difference.headline(),
            endings: &difference.endings,
            diff: &difference.diff,
            term: None,
            sides: evidence.map(|it| SideBySide::of(Arc::unwrap_or_clone(it), difference)),
        }
    }
}

impl SideBySide {
    fn of(evidence: Evidence, difference: &Difference) -> SideBySide {
        let listing = evidence.program.as_ref().map(|term| Listing::of(term, LISTING_BYTES));
        // A difference names its statement only if our machine gets there by the same steps.
        let known = difference.step.filter(|_| difference.statement.is_some());
        let executed = listing.as_ref().zip(known).map(|(it, last)| executed(it, last));
        let executed = executed.unwrap_or_default();
        let marks = evidence.moments.iter().map(|moment| *executed.get(moment.step?)?).collect();
        SideBySide { evidence, listing, marks }
    }
}

/// The statement of each step up to `last`, or the part at fault if that one raises.
fn executed(listing: &Listing, last: usize) -> Vec<Option<Mark>> {
    let mut marks = Vec::new();
    let observation = observe(&listing.program, &Options::default(), &mut |step| {
        marks.push(step.statement().and_then(|statement| listing.mark(statement)));
        if marks.len() > last { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    marks.extend(observation.culprit.map(|culprit| listing.mark(&culprit)));
    marks
}
