//! The features that one program draws for itself. Leaving much out of each
//! program lets the rest meet in ways that an even blend seldom reaches.

use rustc_hash::FxHashMap;

use super::Grammar;
use super::dice::Dice;

/// Which way sequences lean.
#[derive(Clone, Copy)]
pub(super) enum Nesting {
    Right,
    Left,
    Mixed,
}

pub(super) struct Mix {
    weights: FxHashMap<&'static str, usize>,
    /// About how many statements to write.
    pub(super) length: usize,
    pub(super) nesting: Nesting,
    pub(super) edge_numbers: bool,
    pub(super) odd_names: bool,
    pub(super) shadowing: bool,
    pub(super) side_effects: bool,
}

impl Mix {
    pub(super) fn draw(dice: &mut Dice, grammar: &Grammar) -> Mix {
        let ours = grammar.language().signature().constructors().iter();
        let weights = ours.map(|constructor| {
            let weight = dice.among([0, 0, 1, 1, 2, 4]);
            (constructor.name, if grammar.has(constructor.name) { weight } else { 0 })
        });
        Mix {
            weights: weights.collect(),
            length: dice.among([2, 4, 6, 8, 12, 18]),
            nesting: dice.among([Nesting::Right, Nesting::Left, Nesting::Mixed, Nesting::Mixed]),
            edge_numbers: dice.one_in(4),
            odd_names: dice.one_in(10),
            shadowing: dice.one_in(2),
            side_effects: dice.one_in(3),
        }
    }

    /// How much this program favours a constructor; 0 when an engine lacks it.
    pub(super) fn weight(&self, constructor: &str) -> usize {
        self.weights.get(constructor).copied().unwrap_or(0)
    }

    pub(super) fn uses(&self, constructor: &str) -> bool {
        self.weight(constructor) > 0
    }
}
