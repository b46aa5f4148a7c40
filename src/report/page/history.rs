//! The states of a run, stored as what each step changed.
//!
//! A stack is a top record and the number of the stack below it, so steps share
//! all that they left alone. A cell is the list of its changes. Either way the
//! page reads any step directly, without replaying the ones before.

use serde::Serialize;
use small21_interp::{Cell, Record, Step};

use super::listing::{Listing, Mark};
use super::meaning::{Meaning, WIDTH};
use super::table::Table;
use crate::terminal::one_line;

const MOST_STEPS: usize = 250_000;
const MOST_BYTES: usize = 12_000_000;
/// Records and bindings, summed over the steps. Each step's stack is read whole, so this bounds time.
const MOST_EFFORT: usize = 10_000_000;

#[derive(PartialEq, Eq, Hash, Serialize)]
struct Frame {
    head: String,
    link: usize,
    result: String,
    /// Numbers in [`History::bindings`], oldest first.
    bindings: Vec<usize>,
}

#[derive(Default, Serialize)]
pub(super) struct History {
    /// For each step, a number in `marks` and a number in `stacks`.
    steps: Vec<(usize, Option<usize>)>,
    marks: Table<Option<Mark>>,
    /// A number in `records`, and the stack below it.
    stacks: Table<(usize, Option<usize>)>,
    records: Table<Frame>,
    bindings: Table<Meaning>,
    /// For each cell, the steps that changed it, each with the new value.
    cells: Vec<Vec<(usize, String)>>,
    /// The steps that sent a message, each with its text.
    sent: Vec<(usize, String)>,
    #[serde(skip)]
    latest: Latest,
    /// About how many bytes it takes on the page.
    #[serde(skip)]
    bytes: usize,
    #[serde(skip)]
    effort: usize,
}

/// The state that the next step is compared with.
#[derive(Default)]
struct Latest {
    /// From the outermost record, each with the number of the stack that it tops.
    stack: Vec<(Record, usize)>,
    store: Vec<Cell>,
}

impl History {
    pub fn len(&self) -> usize {
        self.steps.len()
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }

    /// Why it should take no further step, if it should not.
    pub fn fullness(&self) -> Option<&'static str> {
        if self.len() >= MOST_STEPS {
            Some("a page holds 250,000 steps of a run")
        } else if self.bytes >= MOST_BYTES {
            Some("a page holds 12 MB of a run")
        } else if self.effort >= MOST_EFFORT {
            Some("a page holds 10 million records and bindings, summed over a run's steps")
        } else {
            None
        }
    }

    pub fn push(&mut self, step: &Step, listing: &Listing) {
        let mark = step.statement().and_then(|statement| listing.mark(statement));
        let mark = self.marks.number(mark, 16, &mut self.bytes);
        let stack = self.stack(step.records());
        self.note_changes(step.cells());
        if let Some(message) = step.sent() {
            let message = one_line(message.as_bytes(), 2 * WIDTH);
            self.bytes += 12 + message.len();
            self.sent.push((self.len(), message));
        }
        self.bytes += 10;
        self.steps.push((mark, stack));
    }

    /// Forgets the working state, once the run is over.
    pub fn finish(&mut self) {
        self.latest = Latest::default();
    }

    fn stack(&mut self, records: Vec<Record>) -> Option<usize> {
        self.effort += records.iter().map(effort).sum::<usize>();
        let pairs = self.latest.stack.iter().zip(records.iter().rev());
        let kept = pairs.take_while(|((old, _), new)| old == *new).count();
        self.latest.stack.truncate(kept);
        let mut top = self.latest.stack.last().map(|&(_, number)| number);
        for record in records.into_iter().rev().skip(kept) {
            let frame = self.frame(&record);
            let number = self.stacks.number((frame, top), 14, &mut self.bytes);
            self.latest.stack.push((record, number));
            top = Some(number);
        }
        top
    }

    fn frame(&mut self, record: &Record) -> usize {
        let meanings = record.bindings.iter().rev().map(Meaning::of);
        let bindings = meanings.map(|meaning| {
            let weight = meaning.weight();
            self.bindings.number(meaning, weight, &mut self.bytes)
        });
        let frame = Frame {
            head: one_line(record.head.as_bytes(), WIDTH),
            link: record.link,
            result: record.result.clone(),
            bindings: bindings.collect(),
        };
        let weight = 50 + frame.head.len() + 6 * frame.bindings.len();
        self.records.number(frame, weight, &mut self.bytes)
    }

    fn note_changes(&mut self, store: impl ExactSizeIterator<Item = Cell>) {
        self.cells.resize_with(store.len(), Vec::new);
        for (index, (cell, changes)) in store.zip(&mut self.cells).enumerate() {
            match self.latest.store.get_mut(index) {
                Some(old) if *old == cell => continue,
                Some(old) => *old = cell,
                None => self.latest.store.push(cell),
            }
            let value = cell.to_string();
            self.bytes += 12 + value.len();
            changes.push((self.steps.len(), value));
        }
    }
}

/// A very long name counts as several bindings.
fn effort(record: &Record) -> usize {
    let names = record.bindings.iter().map(|binding| binding.name.len()).chain([record.head.len()]);
    names.map(|length| 1 + length / 256).sum()
}
