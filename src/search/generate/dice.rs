//! Seeded choices that come out the same on every platform.

/// A stream of random choices. It never draws a `usize`, whose width would
/// change the stream.
pub(crate) struct Dice(fastrand::Rng);

impl Dice {
    /// The stream numbered `index` of a seed.
    pub(crate) fn new(seed: u64, index: u64) -> Dice {
        let scramble = |number| fastrand::Rng::with_seed(number).u64(..);
        Dice(fastrand::Rng::with_seed(scramble(scramble(seed) ^ index)))
    }

    /// A stream of its own, so that what it draws leaves this one in step.
    pub(crate) fn fork(&mut self) -> Dice {
        Dice(self.0.fork())
    }

    pub(crate) fn seed(&mut self) -> u64 {
        self.0.u64(..)
    }

    /// A number from 0 up to `bound`, which is left out; 0 when `bound` is.
    pub(crate) fn below(&mut self, bound: usize) -> usize {
        self.0.u64(..bound.max(1) as u64) as usize
    }

    /// A number from `low` to `high`, both included.
    pub(crate) fn between(&mut self, low: i64, high: i64) -> i64 {
        self.0.i64(low..=high.max(low))
    }

    pub(crate) fn one_in(&mut self, times: usize) -> bool {
        self.below(times) == 0
    }

    pub(crate) fn among<T: Copy, const N: usize>(&mut self, items: [T; N]) -> T {
        const { assert!(N > 0) };
        items[self.below(N)]
    }

    pub(crate) fn pick<'a, T>(&mut self, items: &'a [T]) -> Option<&'a T> {
        items.get(self.below(items.len()))
    }

    /// The position of a weight, each as likely as it is large.
    pub(crate) fn weighted(&mut self, weights: &[usize]) -> Option<usize> {
        let mut left = self.below(weights.iter().sum());
        weights.iter().position(|&weight| {
            let is_hit = left < weight;
            left = left.saturating_sub(weight);
            is_hit
        })
    }

    pub(crate) fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in 1..items.len() {
            items.swap(last, self.below(last + 1));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Users quote seeds to each other, so an upgrade of `fastrand` must not move them.
    #[test]
    fn a_seed_keeps_its_stream() {
        let mut dice = Dice::new(1, 2);
        assert_eq!([dice.below(1000), dice.below(1000), dice.below(1000)], [366, 227, 154]);
    }

    #[test]
    fn a_weight_of_zero_is_never_drawn() {
        let mut dice = Dice::new(0, 0);
        assert!((0..100).all(|_| matches!(dice.weighted(&[0, 3, 0, 1]), Some(1 | 3))));
        assert_eq!(dice.weighted(&[0, 0]), None);
    }
}
