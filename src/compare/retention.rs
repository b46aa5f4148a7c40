//! Which differences keep their evidence. A batch may have any number of them,
//! so it keeps that of the smallest programs of each cause.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::evidence::Evidence;
use super::wording::Cause;

const MOST_KEPT: usize = 200;

/// A difference's evidence, until it is dropped to make room for that of a smaller program.
#[derive(Clone, Debug)]
pub(crate) struct EvidenceSlot(Arc<Mutex<Option<Arc<Evidence>>>>);

/// A program's size, then a hash of its transcripts, so that what is kept does not depend on `--jobs`.
pub(super) type Rank = (usize, u64);

type ByCause = BTreeMap<Cause, BTreeMap<Rank, EvidenceSlot>>;

#[derive(Clone, Debug)]
pub(crate) enum Retention {
    Nothing,
    /// For a caller that holds few differences at a time.
    Everything,
    Smallest(Arc<Mutex<ByCause>>),
}

impl EvidenceSlot {
    fn new(evidence: Evidence) -> EvidenceSlot {
        EvidenceSlot(Arc::new(Mutex::new(Some(Arc::new(evidence)))))
    }

    pub fn get(&self) -> Option<Arc<Evidence>> {
        locked(&self.0).clone()
    }
}

impl Retention {
    pub fn smallest() -> Retention {
        Retention::Smallest(Arc::default())
    }

    pub(super) fn keep(
        &self,
        cause: &Cause,
        rank: impl FnOnce() -> Rank,
        evidence: impl FnOnce() -> Evidence,
    ) -> Option<EvidenceSlot> {
        match self {
            Retention::Nothing => None,
            Retention::Everything => Some(EvidenceSlot::new(evidence())),
            Retention::Smallest(by_cause) => {
                let (rank, slot) = (rank(), EvidenceSlot::new(evidence()));
                let mut by_cause = locked(by_cause);
                let ranked = by_cause.entry(cause.clone()).or_default();
                let slot = ranked.entry(rank).or_insert(slot).clone();
                make_room(&mut by_cause);
                Some(slot)
            }
        }
    }
}

/// Drops the largest program of the cause that has most.
fn make_room(by_cause: &mut ByCause) {
    if by_cause.values().map(BTreeMap::len).sum::<usize>() > MOST_KEPT {
        let fullest = by_cause.values_mut().max_by_key(|ranked| ranked.len());
        if let Some((_, slot)) = fullest.and_then(BTreeMap::pop_last) {
            *locked(&slot.0) = None;
        }
        by_cause.retain(|_, ranked| !ranked.is_empty());
    }
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::compare::aspects::{Part, Place};
    use crate::engine::transcript::Parts;

    /// Of programs that are each a cause and a size, those whose evidence is kept.
    fn kept(programs: &[(usize, usize)]) -> Vec<(usize, usize)> {
        let retention = Retention::smallest();
        let sides = [(); 2].map(|()| Parts::of(b"", true));
        let slot = |&(cause, size): &(usize, usize)| {
            let cause = Cause { part: Part::Ending, what: cause.to_string(), after: None };
            let evidence = || Evidence::around(Place::Ending, &sides, None, true);
            retention.keep(&cause, || (size, 0), evidence).unwrap()
        };
        let slots: Vec<_> = programs.iter().map(slot).collect();
        let pairs = programs.iter().zip(slots).filter(|(_, slot)| slot.get().is_some());
        let mut kept: Vec<_> = pairs.map(|(&program, _)| program).collect();
        kept.sort();
        kept
    }

    #[test]
    fn the_smallest_of_every_cause_are_kept_in_any_order() {
        let mut programs: Vec<_> = (0..900).map(|size| (size % 3, size)).collect();
        programs.push((3, 5000));
        let expected = kept(&programs);
        assert_eq!(expected.len(), MOST_KEPT);
        assert!(expected.iter().all(|&(cause, size)| size < MOST_KEPT || cause == 3));
        assert!(expected.contains(&(3, 5000)));
        for seed in 0..5 {
            fastrand::Rng::with_seed(seed).shuffle(&mut programs);
            assert_eq!(kept(&programs), expected);
        }
    }
}
