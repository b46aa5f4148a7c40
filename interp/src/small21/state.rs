//! The machine's state: a stack of records and a store.

use std::ops::Range;

use super::faults::kind;
use super::syntax::{Continuation, Name, Procedure, Type};
use super::typed::TypedValue;
use crate::common::store::{Cells, Location, Store};
use crate::common::value::{Simple, Value};

pub(super) struct State<'a> {
    pub top: Record<'a>,
    pub height: usize,
    /// The other records, the outermost first. When no dump shows them, callers are left out.
    pub below: Vec<Record<'a>>,
    /// The records' frames end to end, the oldest binding first. Only dumps read them, since
    /// lookups go by slot.
    pub frames: Vec<(&'a Name<'a>, Binding<'a>)>,
    pub store: Store,
}

#[derive(Clone, Copy)]
pub(super) struct Record<'a> {
    pub head: Head<'a>,
    pub link: u32,
    /// Where its frame starts in [`State::frames`].
    pub frame_start: u32,
    pub continuation: Continuation<'a>,
    pub result: Value,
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

#[derive(Clone, Copy)]
#[repr(u32)]
pub(super) enum Binding<'a> {
    Variable(Simple, Location),
    Constant(Simple, Value),
    Array(Simple, Cells),
    /// The saved command, given by the label's position.
    Label(usize),
    /// With the stack's height at its declaration.
    Procedure(u32, &'a Procedure<'a>),
    Unbound,
}

impl Binding<'_> {
    pub fn kind(self) -> &'static str {
        match self {
            Binding::Variable(..) | Binding::Unbound => kind::VARIABLE,
            Binding::Constant(..) => kind::CONSTANT,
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
        let (head, result) = (Head::Unnamed, Value::UNSET);
        let top = Record { head, link: 0, frame_start: 0, continuation: None, result };
        State { top, height: 1, below: Vec::new(), frames: Vec::new(), store: Store::new() }
    }

    /// The record with `level` others below it, and its frame.
    pub fn record(&self, level: usize) -> (&Record<'a>, &[(&'a Name<'a>, Binding<'a>)]) {
        let at = |level| self.below.get(level).unwrap_or(&self.top);
        let is_top = level == self.below.len();
        let end = if is_top { self.frames.len() } else { at(level + 1).frame_start as usize };
        (at(level), &self.frames[at(level).frame_start as usize..end])
    }
}
