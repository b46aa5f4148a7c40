//! Values that a page holds once and refers to by number.

use std::hash::Hash;

use rustc_hash::FxHashMap;
use serde::{Serialize, Serializer};

/// It serializes as a list, in the order of the numbers.
pub(super) struct Table<T>(FxHashMap<T, usize>);

impl<T> Default for Table<T> {
    fn default() -> Self {
        Table(FxHashMap::default())
    }
}

impl<T: Hash + Eq> Table<T> {
    /// The value's number. A new value adds its `weight` to `total`.
    pub fn number(&mut self, value: T, weight: usize, total: &mut usize) -> usize {
        let next = self.0.len();
        *self.0.entry(value).or_insert_with(|| {
            *total += weight;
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
