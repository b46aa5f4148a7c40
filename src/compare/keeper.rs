//! Which differences keep their evidence. A batch may have any number of them,
//! so it keeps that of the smallest programs of each cause.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::{Cause, Evidence};

const MOST_EXHIBITS: usize = 200;

/// A difference's evidence, unless that of smaller programs has since taken its room.
#[derive(Clone, Debug)]
pub(crate) struct Exhibit(Arc<Mutex<Option<Arc<Evidence>>>>);

/// A program's size, then a hash of its transcripts: an order that no race between jobs changes.
pub(super) type Rank = (usize, u64);

type Shelves = BTreeMap<Cause, BTreeMap<Rank, Exhibit>>;

#[derive(Clone, Debug)]
pub(crate) enum Keeper {
    Nothing,
    /// For a caller that holds few differences at a time.
    Everything,
    Smallest(Arc<Mutex<Shelves>>),
}

impl Exhibit {
    fn new(evidence: Evidence) -> Exhibit {
        Exhibit(Arc::new(Mutex::new(Some(Arc::new(evidence)))))
    }

    pub fn get(&self) -> Option<Arc<Evidence>> {
        locked(&self.0).clone()
    }
}

impl Keeper {
    pub fn smallest() -> Keeper {
        Keeper::Smallest(Arc::default())
    }

    pub(super) fn keep(
        &self,
        cause: &Cause,
        rank: impl FnOnce() -> Rank,
        evidence: impl FnOnce() -> Evidence,
    ) -> Option<Exhibit> {
        match self {
            Keeper::Nothing => None,
            Keeper::Everything => Some(Exhibit::new(evidence())),
            Keeper::Smallest(shelves) => {
                let (rank, exhibit) = (rank(), Exhibit::new(evidence()));
                let mut shelves = locked(shelves);
                let shelf = shelves.entry(cause.clone()).or_default();
                let exhibit = shelf.entry(rank).or_insert(exhibit).clone();
                make_room(&mut shelves);
                Some(exhibit)
            }
        }
    }
}

/// Drops the largest program of the cause that has most.
fn make_room(shelves: &mut Shelves) {
    if shelves.values().map(BTreeMap::len).sum::<usize>() > MOST_EXHIBITS {
        let fullest = shelves.values_mut().max_by_key(|shelf| shelf.len());
        if let Some((_, exhibit)) = fullest.and_then(BTreeMap::pop_last) {
            *locked(&exhibit.0) = None;
        }
        shelves.retain(|_, shelf| !shelf.is_empty());
    }
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::compare::{Part, Place};
    use crate::engine::transcript::Parts;

    /// Of programs that are each a cause and a size, those whose evidence is kept.
    fn kept(programs: &[(usize, usize)]) -> Vec<(usize, usize)> {
        let keeper = Keeper::smallest();
        let sides = [(); 2].map(|()| Parts::of(b"", true));
        let exhibit = |&(cause, size): &(usize, usize)| {
            let cause = Cause { part: Part::Ending, what: cause.to_string(), after: None };
            let evidence = || Evidence::around(Place::Ending, &sides, None, true);
            keeper.keep(&cause, || (size, 0), evidence).unwrap()
        };
        let exhibits: Vec<_> = programs.iter().map(exhibit).collect();
        let pairs = programs.iter().zip(exhibits).filter(|(_, exhibit)| exhibit.get().is_some());
        let mut kept: Vec<_> = pairs.map(|(&program, _)| program).collect();
        kept.sort();
        kept
    }

    #[test]
    fn the_smallest_of_every_cause_are_kept_in_any_order() {
        let mut programs: Vec<_> = (0..900).map(|size| (size % 3, size)).collect();
        programs.push((3, 5000));
        let expected = kept(&programs);
        assert_eq!(expected.len(), MOST_EXHIBITS);
        assert!(expected.iter().all(|&(cause, size)| size < MOST_EXHIBITS || cause == 3));
        assert!(expected.contains(&(3, 5000)));
        for seed in 0..5 {
            fastrand::Rng::with_seed(seed).shuffle(&mut programs);
            assert_eq!(kept(&programs), expected);
        }
    }
}
