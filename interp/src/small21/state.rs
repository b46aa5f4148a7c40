//! The machine's state: a stack of records and a store.

use std::cell::Cell;
use std::ops::Range;

use super::faults::kind;
use super::syntax::{Binding, Continuation, Name, Procedure, Type};
use super::typed::TypedValue;
use crate::common::store::Store;
use crate::common::value::Value;

/// What dumps show.
pub(super) struct State<'a> {
    /// The records, the outermost first. When only the last dump is wanted, that one alone.
    pub stack: Vec<Heading<'a>>,
    pub height: usize,
    /// The top record's result, or else unset. No other has one, since a return ends its record.
    pub result: Value,
    /// The records' frames end to end, the oldest binding first. Lookups go by slot instead.
    pub frames: Vec<(&'a Name<'a>, Binding<'a>)>,
    pub store: Store,
}

/// A record as a dump shows it, apart from its frame and its result.
pub(super) struct Heading<'a> {
    pub head: Head<'a>,
    pub link: u32,
    /// Where its frame starts in [`State::frames`].
    pub frame_start: u32,
}

/// A record as the rules use it. It lives on the native stack, so a call saves and allocates
/// nothing.
pub(super) struct Record<'r, 'a> {
    pub head: Cell<Head<'a>>,
    /// Its continuation while a record lies above it, where a relay can replace it. At other
    /// times the continuation is a variable of the loop that drains the record.
    pub continuation: Cell<Continuation<'a>>,
    /// Where a relay goes. The record of a procedure or of the program has none.
    pub below: Option<&'r Record<'r, 'a>>,
}

impl<'r, 'a> Record<'r, 'a> {
    pub fn new(head: Head<'a>, below: Option<&'r Record<'r, 'a>>) -> Record<'r, 'a> {
        Record { head: Cell::new(head), continuation: Cell::new(None), below }
    }
}

#[derive(Clone, Copy)]
#[repr(u32)]
pub(super) enum Head<'a> {
    /// `[SW]`: a switch, or a block in it, that has found no label yet.
    Searching { is_inner: bool, subject: TypedValue },
    /// `[S]`: one that has.
    Running { is_inner: bool, by_default: bool, subject: TypedValue },
    /// The program or a procedure.
    Named(&'a Name<'a>),
    /// `[IB]`: a block.
    Block,
    /// `[WD]`: one iteration. It holds what follows the loop.
    Loop { exit: Continuation<'a> },
    /// `[N]`: a block in a loop, or the program until its declarations have run.
    Unnamed,
}

impl Binding<'_> {
    pub fn kind(self) -> &'static str {
        match self {
            Binding::Variable(..) | Binding::Unbound => kind::VARIABLE,
            Binding::Constant(..) | Binding::Number(_) => kind::CONSTANT,
            Binding::Array(..) => kind::ARRAY,
            Binding::Label(_) => kind::LABEL,
            Binding::Procedure(_, Procedure { result: Type::Void, .. }) => kind::PROCEDURE,
            Binding::Procedure(..) => kind::FUNCTION,
        }
    }

    pub fn cells(self) -> Range<usize> {
        match self {
            Binding::Variable(_, location) => location.index()..location.index() + 1,
            Binding::Array(_, cells) => cells.range(),
            _ => 0..0,
        }
    }
}

impl<'a> State<'a> {
    pub fn new() -> State<'a> {
        let stack = vec![Heading { head: Head::Unnamed, link: 0, frame_start: 0 }];
        State { stack, height: 1, result: Value::UNSET, frames: Vec::new(), store: Store::new() }
    }

    /// The result of the record that has just been popped.
    pub fn take_result(&mut self) -> Value {
        std::mem::replace(&mut self.result, Value::UNSET)
    }

    pub fn result_at(&self, level: usize) -> Value {
        if level + 1 == self.height { self.result } else { Value::UNSET }
    }

    /// The record with `level` others below it, and its frame.
    pub fn record(&self, level: usize) -> (&Heading<'a>, &[(&'a Name<'a>, Binding<'a>)]) {
        let (heading, above) = (&self.stack[level], self.stack.get(level + 1));
        let end = above.map_or(self.frames.len(), |above| above.frame_start as usize);
        (heading, &self.frames[heading.frame_start as usize..end])
    }
}
