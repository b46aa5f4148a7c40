//! Resolves names to slots while a program is lowered.
//!
//! A frame's names change as it runs: a declaration may come later or be skipped, and labels and
//! locals are bound when they are reached. But the static chain always follows the text, and since
//! procedures are not values, the record on it is the newest of its block. So one slot for each
//! name that a block *may* bind is enough, saved and cleared when the block is entered again.
//! A lookup reads its slot and, only if that is unbound, goes on to the next one outwards.

use std::cell::Cell;

use bumpalo::Bump;
use rustc_hash::FxHashMap;

use super::syntax::{Binding, NOWHERE, Slot};
use crate::common::value::Value;

pub(super) struct Scopes<'a> {
    arena: &'a Bump,
    numbers: FxHashMap<&'a [u8], usize>,
    /// For each name's number, its latest mention that has no slot yet.
    waiting: Vec<Option<usize>>,
    mentions: Vec<Mention<'a>>,
    /// The numbers of the names that the open scopes may bind.
    bound: Vec<usize>,
    /// Where a name points until a scope claims it.
    pub nowhere: &'a Slot<'a>,
    pub slot_count: usize,
}

struct Mention<'a> {
    slot: &'a Cell<&'a Slot<'a>>,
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
            nowhere: arena.alloc(Slot {
                binding: Cell::new(Binding::Unbound),
                outer: None,
                number: NOWHERE,
            }),
            slot_count: 1,
        }
    }

    pub fn open(&self) -> Scope {
        Scope { mentions: self.mentions.len(), bound: self.bound.len() }
    }

    /// Notes a name, whose slot is set when a scope that may bind it closes.
    pub fn mention(&mut self, text: &'a [u8], slot: &'a Cell<&'a Slot<'a>>, is_bound_here: bool) {
        let number = *self.numbers.entry(text).or_insert(self.waiting.len());
        if number == self.waiting.len() {
            self.waiting.push(None);
        }
        self.wait(number, slot);
        if is_bound_here {
            self.bound.push(number);
        }
    }

    /// The scope's slots, in the order in which their names were first bound.
    pub fn close(&mut self, scope: Scope) -> &'a [&'a Slot<'a>] {
        let mut slots = Vec::new();
        let mentions = scope.mentions..self.mentions.len();
        for index in scope.bound..self.bound.len() {
            let number = self.bound[index];
            let has_slot = self.waiting[number].is_none_or(|latest| !mentions.contains(&latest));
            if has_slot {
                continue;
            }
            let slot = &*self.arena.alloc(Slot {
                binding: Cell::new(Binding::Unbound),
                outer: Some(Cell::new(self.nowhere)),
                number: self.slot_count,
            });
            self.slot_count += 1;
            slots.push(slot);
            while let Some(latest) = self.waiting[number].filter(|at| mentions.contains(at)) {
                self.mentions[latest].slot.set(slot);
                self.waiting[number] = self.mentions[latest].earlier;
            }
            // The link outwards is one more mention, for an enclosing scope to resolve.
            slot.outer.iter().for_each(|outer| self.wait(number, outer));
        }
        self.bound.truncate(scope.bound);
        self.arena.alloc_slice_copy(&slots)
    }

    /// A slot that always holds `value`, unless that is empty.
    pub fn literal(&self, value: Value) -> &'a Slot<'a> {
        let Some(ty) = value.ty().simple() else { return self.nowhere };
        let binding = Cell::new(Binding::constant(ty, value));
        self.arena.alloc(Slot { binding, outer: None, number: NOWHERE })
    }

    fn wait(&mut self, number: usize, slot: &'a Cell<&'a Slot<'a>>) {
        let earlier = self.waiting[number].replace(self.mentions.len());
        self.mentions.push(Mention { slot, earlier });
    }
}
