//! What each name means by the text, and what the checker has seen of its uses.

use crate::common::value::Simple;
use crate::small21::faults::kind;
use crate::small21::syntax::{Name, Procedure, Program, Slot, Type};

#[derive(Clone, Copy)]
pub(super) enum Meaning<'a> {
    Variable(Simple),
    Constant(Simple),
    Array(Simple, i64),
    Procedure(&'a Procedure<'a>),
    Label,
    /// Its declaration has been reported.
    Faulty,
}

impl Meaning<'_> {
    pub fn kind(self) -> &'static str {
        match self {
            Meaning::Variable(_) | Meaning::Faulty => kind::VARIABLE,
            Meaning::Constant(_) => kind::CONSTANT,
            Meaning::Array(..) => kind::ARRAY,
            Meaning::Label => kind::LABEL,
            Meaning::Procedure(Procedure { result: Type::Void, .. }) => kind::PROCEDURE,
            Meaning::Procedure(_) => kind::FUNCTION,
        }
    }
}

/// A declaration, as the rest of its scope sees it.
#[derive(Clone, Copy)]
pub(super) struct Entry<'a> {
    pub name: &'a Name<'a>,
    pub meaning: Meaning<'a>,
    pub skips: Skips,
}

/// How a run can come to a later statement without having executed a `Local`.
#[derive(Clone, Copy, Default)]
pub(super) struct Skips {
    /// The first later command on which a jump from before it lands.
    pub landing: Option<usize>,
    /// The switch that can search past it, and how many labels that has before it.
    pub search: Option<(usize, usize)>,
    /// It stands under a `default`, which a match skips.
    pub is_under_default: bool,
}

#[derive(Clone, Copy, Default)]
pub(super) struct SlotFacts<'a> {
    pub in_scope: Option<Entry<'a>>,
    /// Its first declaration. A `Local` stays in the frame when its scope has ended.
    pub declared: Option<Entry<'a>>,
    /// How many procedures enclose its frame.
    pub level: usize,
    /// Whether a use in an inner procedure found it undeclared, and went on outwards.
    pub is_passed_by_procedure: bool,
    /// The [`Names::clock`] when any use last did so.
    pub passed_at: usize,
}

pub(super) struct Names<'a> {
    /// By slot number.
    pub slots: Vec<SlotFacts<'a>>,
    /// What was in scope before each `Local` whose scope is still open.
    pub locals: Vec<(usize, Option<Entry<'a>>)>,
    pub level: usize,
    /// Counts uses, from 1.
    pub clock: usize,
    /// In a `For`'s update: the clock at the start of the outermost such loop of this frame.
    pub repeats_since: Option<usize>,
}

impl<'a> Names<'a> {
    pub fn new(program: &Program<'a>) -> Names<'a> {
        let slots = vec![SlotFacts::default(); program.slot_count];
        Names { slots, locals: Vec::new(), level: 0, clock: 1, repeats_since: None }
    }

    pub fn open_frame(&mut self, slots: &[&Slot]) {
        slots.iter().for_each(|slot| self.slots[slot.number].level = self.level);
    }

    /// What the innermost frame has in scope under a name that it may bind.
    pub fn in_frame(&self, name: &Name) -> Option<Entry<'a>> {
        self.slots[name.slot_number()].in_scope
    }
}
