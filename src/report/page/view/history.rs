//! The states of a run, stored as what each step changed.
//!
//! A stack is a top record and the number of the stack below it, so steps share
//! all that they left alone. A cell is the list of its changes. Either way the
//! page reads any step directly, without replaying the ones before.

use std::hash::Hash;

use rustc_hash::FxHashMap;
use serde::{Serialize, Serializer};

use super::state::{Record, Row, Value, WIDTH};
use crate::report::page::listing::Mark;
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

/// Steps that are not on the page.
#[derive(Serialize)]
pub(super) struct Gap {
    /// How many steps of the history come before them.
    pub after: usize,
    pub length: usize,
    pub reason: &'static str,
}

/// Text that goes with a step.
#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Remark {
    /// The message of a `Send`.
    Sent(String),
    /// An interpreter's own prints.
    Printed(String),
    /// A dump that could not be read.
    Unread(String),
}

#[derive(Default, Serialize)]
pub(super) struct History {
    pub gap: Option<Gap>,
    /// The number of steps whose statement is known, if not all.
    pub marked: Option<usize>,
    /// For each step, a number in `marks` and a number in `stacks`.
    steps: Vec<(usize, Option<usize>)>,
    marks: Table<Option<Mark>>,
    /// A number in `records`, and the stack below it.
    stacks: Table<(usize, Option<usize>)>,
    records: Table<Frame>,
    bindings: Table<Row>,
    /// For each cell, the steps that changed it, each with the new value, or none if it went away.
    cells: Vec<Vec<(usize, Option<String>)>>,
    /// Each with its step.
    remarks: Vec<(usize, Remark)>,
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
    store: Vec<Value>,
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

    pub fn push(
        &mut self,
        records: Vec<Record>,
        cells: impl ExactSizeIterator<Item = Value>,
        mark: Option<Mark>,
        remarks: impl IntoIterator<Item = Remark>,
    ) {
        let mark = self.marks.number(mark, 16, &mut self.bytes);
        let stack = self.stack(records);
        self.note_changes(cells);
        for remark in remarks {
            let (Remark::Sent(text) | Remark::Printed(text) | Remark::Unread(text)) = &remark;
            self.bytes += 24 + text.len();
            self.remarks.push((self.len(), remark));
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
        let bindings = record.bindings.iter().rev().map(Row::of).map(|row| {
            let bytes = row.bytes();
            self.bindings.number(row, bytes, &mut self.bytes)
        });
        let frame = Frame {
            head: one_line(record.head.as_bytes(), WIDTH),
            link: record.link,
            result: one_line(record.result.as_bytes(), WIDTH),
            bindings: bindings.collect(),
        };
        let bytes = 50 + frame.head.len() + 6 * frame.bindings.len();
        self.records.number(frame, bytes, &mut self.bytes)
    }

    fn note_changes(&mut self, store: impl ExactSizeIterator<Item = Value>) {
        let (step, size) = (self.len(), store.len());
        self.cells.resize_with(self.cells.len().max(size), Vec::new);
        // A faulty interpreter's store can shrink.
        for changes in self.cells.iter_mut().take(self.latest.store.len()).skip(size) {
            self.bytes += 12;
            changes.push((step, None));
        }
        self.latest.store.truncate(size);
        for (index, (value, changes)) in store.zip(&mut self.cells).enumerate() {
            match self.latest.store.get_mut(index) {
                Some(old) if *old == value => continue,
                Some(old) => *old = value,
                None => self.latest.store.push(value),
            }
            let text = self.latest.store[index].to_string();
            self.bytes += 12 + text.len();
            changes.push((step, Some(text)));
        }
    }
}

/// A very long name counts as several bindings.
fn effort(record: &Record) -> usize {
    let names = record.bindings.iter().map(|binding| binding.name.len()).chain([record.head.len()]);
    names.map(|length| 1 + length / 256).sum()
}

/// Values that the page holds once and refers to by number. It serializes as a list in that order.
struct Table<T>(FxHashMap<T, usize>);

impl<T> Default for Table<T> {
    fn default() -> Self {
        Table(FxHashMap::default())
    }
}

impl<T: Hash + Eq> Table<T> {
    /// The value's number. A new value adds its `bytes` to `total`.
    fn number(&mut self, value: T, bytes: usize, total: &mut usize) -> usize {
        let next = self.0.len();
        *self.0.entry(value).or_insert_with(|| {
            *total += bytes;
            next
        })
    }
}

impl<T: Serialize> Serialize for Table<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut entries: Vec<_> = self.0.iter().collect();
        entries.sort_unstable_by_key(|&(_, &number)| number);
        serializer.collect_seq(entries.into_iter().map(|(value, _)| value))
    }
}
