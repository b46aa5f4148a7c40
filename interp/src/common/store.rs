//! The store: a thousand cells, handed out in order and never freed.

use std::ops::Range;

use small21_ingest::Term;

use super::fault::Fault;
use super::text::Append;
use super::value::Value;
use crate::Rule;

const CAPACITY: usize = 1000;
/// A power of two, so that indexing needs no bounds check.
const ROOM: usize = CAPACITY.next_power_of_two();

/// The number of a cell that has been handed out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Location(u16);

impl Location {
    pub fn index(self) -> usize {
        usize::from(self.0) % ROOM
    }

    pub fn onwards(self) -> impl Iterator<Item = Location> {
        (self.0..).map(Location)
    }

    /// The fault of reading this cell, unwritten, for `expression`.
    #[cold]
    pub fn unwritten(self, rule: &'static Rule, expression: &Term) -> Fault {
        let location = Term::new("Loc", [Term::int(self.0.into())]);
        let sentence = format!("cell L{} is read before anything is written to it", self.0);
        Fault::new(rule, &location, sentence).at(expression)
    }
}

/// The consecutive cells of one variable or array.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Cells {
    pub first: Location,
    length: u16,
}

impl Cells {
    pub fn length(self) -> i64 {
        self.length.into()
    }

    pub fn get(self, index: i64) -> Option<Location> {
        (0..self.length()).contains(&index).then(|| Location(self.first.0 + index as u16))
    }

    pub fn iter(self) -> impl Iterator<Item = Location> {
        self.first.onwards().take(self.length.into())
    }

    pub fn range(self) -> Range<usize> {
        self.first.index()..self.first.index() + usize::from(self.length)
    }

    /// Why `index` is not one of them.
    pub fn out_of_range(self, index: i64) -> String {
        format!("the index is {index}, but this array's indices go from 0 to {}", self.length - 1)
    }
}

pub(crate) struct Store {
    cells: [Value; ROOM],
    used: u16,
}

impl Store {
    pub fn new() -> Store {
        Store { cells: [Value::UNSET; ROOM], used: 0 }
    }

    /// Hands out `count` unwritten cells for `name`, or fails by the rule `full`.
    pub fn allocate(
        &mut self,
        count: i64,
        full: &'static Rule,
        name: &Term,
    ) -> Result<Cells, Fault> {
        let (used, free) = (self.used, CAPACITY as u16 - self.used);
        let Some(length) = u16::try_from(count).ok().filter(|&length| length <= free) else {
            let sentence = format!(
                "the store has {free} of its {CAPACITY} cells left and this needs {count}; \
                 cells are never freed"
            );
            let payload = Term::tuple([Term::int(used.into()), Term::int(count)]);
            return Err(Fault::new(full, &payload, sentence).at(name));
        };
        self.used += length;
        Ok(Cells { first: Location(used), length })
    }

    pub fn read(&self, location: Location) -> Option<Value> {
        Some(self.cells[location.index()]).filter(|&value| value != Value::UNSET)
    }

    pub fn write(&mut self, location: Location, value: Value) {
        self.cells[location.index()] = value;
    }

    pub fn cells(&self) -> &[Value] {
        &self.cells[..self.used.into()]
    }
}

/// The text `L0<-3,L1<-Undef` of a store, kept from dump to dump and patched where it changes.
#[derive(Default)]
pub(crate) struct StoreText {
    text: Vec<u8>,
    /// Where each cell's value lies in `text`.
    values: Vec<Range<u32>>,
}

impl StoreText {
    pub fn patch(&mut self, location: Location, value: Value) {
        let Some([place, later @ ..]) = self.values.get_mut(location.index()..) else { return };
        let mut digits = itoa::Buffer::new();
        let new = value.text(&mut digits).as_bytes();
        let old = place.start as usize..place.end as usize;
        if new.len() == old.len() {
            self.text[old].copy_from_slice(new);
            return;
        }
        let growth = new.len() as i32 - old.len() as i32;
        self.text.splice(old, new.iter().copied());
        place.end = place.end.wrapping_add_signed(growth);
        for moved in later {
            *moved = moved.start.wrapping_add_signed(growth)..moved.end.wrapping_add_signed(growth);
        }
    }

    /// The text, once the cells handed out since the last call are added.
    pub fn of(&mut self, store: &Store) -> &[u8] {
        if self.values.len() < store.used.into() {
            self.add_new_cells(store);
        }
        &self.text
    }

    #[cold]
    fn add_new_cells(&mut self, store: &Store) {
        while let Some(&value) = store.cells().get(self.values.len()) {
            let joint = if self.values.is_empty() { "L" } else { ",L" };
            self.text.put(joint).number(self.values.len()).put("<-");
            let start = self.text.len() as u32;
            self.text.value(value);
            self.values.push(start..self.text.len() as u32);
        }
    }
}
