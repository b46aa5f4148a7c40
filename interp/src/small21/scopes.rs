//! Resolves names to slots while a program is lowered.
//!
//! A frame's names change as it runs: a declaration may come later or be skipped, and labels and
//! locals are bound when they are reached. But the static chain always follows the text, and since
//! procedures are not values, the record on it is the newest of its block. So one slot for each
//! name that a block *may* bind is enough, saved and cleared when the block is entered again.
//! A lookup reads its slot and, only if that is unbound, goes on to the next one outwards.

use std::cell::Cell;
use std::ops::Range;

use bumpalo::Bump;
use rustc_hash::FxHashMap;

use super::syntax::{NOWHERE, Name, Slot};

pub(super) struct Scopes<'a> {
    arena: &'a Bump,
    numbers: FxHashMap<&'a [u8], usize>,
    /// For each name's number, its latest mention that has no slot yet.
    waiting: Vec<Option<usize>>,
    mentions: Vec<Mention<'a>>,
    /// The numbers of the names that the open scopes may bind.
    bound: Vec<usize>,
    outer: Vec<&'a Cell<Slot>>,
}

struct Mention<'a> {
    slot: &'a Cell<Slot>,
    earlier: Option<usize>,
}

/// Where an open scope began.
pub(super) struct Scope {
    mentions: usize,
    bound: usize,
}

impl<'a> Scopes<'a> {
    pub fn new(arena: &'a Bump) -> Scopes<'a> {
        const TYPICAL: usize = 28;
        Scopes {
            arena,
            numbers: FxHashMap::with_capacity_and_hasher(TYPICAL, Default::default()),
            waiting: Vec::with_capacity(TYPICAL),
            mentions: Vec::with_capacity(4 * TYPICAL),
            bound: Vec::with_capacity(TYPICAL),
            outer: vec![arena.alloc(Cell::new(NOWHERE))],
        }
    }

    pub fn open(&self) -> Scope {
        Scope { mentions: self.mentions.len(), bound: self.bound.len() }
    }

    /// Notes a name, whose slot is set when a scope that may bind it closes.
    pub fn mention(&mut self, name: &'a Name<'a>, is_bound_here: bool) {
        let number = *self.numbers.entry(name.text).or_insert(self.waiting.len());
        if number == self.waiting.len() {
            self.waiting.push(None);
        }
        self.wait(number, &name.slot);
        if is_bound_here {
            self.bound.push(number);
        }
    }

    /// The scope's slots, in the order in which their names were first bound.
    pub fn close(&mut self, scope: Scope) -> Range<Slot> {
        let first = self.outer.len();
        let mentions = scope.mentions..self.mentions.len();
        for index in scope.bound..self.bound.len() {
            let number = self.bound[index];
            let has_slot = self.waiting[number].is_none_or(|latest| !mentions.contains(&latest));
            if has_slot {
                continue;
            }
            while let Some(latest) = self.waiting[number].filter(|at| mentions.contains(at)) {
                self.mentions[latest].slot.set(self.outer.len());
                self.waiting[number] = self.mentions[latest].earlier;
            }
            let outer = self.arena.alloc(Cell::new(NOWHERE));
            self.wait(number, outer);
            self.outer.push(outer);
        }
        self.bound.truncate(scope.bound);
        first..self.outer.len()
    }

    /// For each slot, the next one outwards of the same name.
    pub fn outer_slots(&self) -> &'a [Slot] {
        self.arena.alloc_slice_fill_iter(self.outer.iter().map(|slot| slot.get()))
    }

    fn wait(&mut self, number: usize, slot: &'a Cell<Slot>) {
        let earlier = self.waiting[number].replace(self.mentions.len());
        self.mentions.push(Mention { slot, earlier });
    }
}
