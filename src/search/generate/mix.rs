//! The features that one program draws for itself. Leaving much out of each
//! program lets the rest meet in ways that an even blend seldom reaches.

use rustc_hash::FxHashMap;

use super::dice::Dice;
use super::grammar::Grammar;
use crate::engine::is_extension;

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
    /// Whether statements leave marks in the outermost variables.
    pub(super) marks: bool,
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
            marks: dice.one_in(4),
        }
    }

    /// Nothing but what a program must have.
    pub(super) fn plain() -> Mix {
        Mix {
            weights: FxHashMap::default(),
            length: 0,
            nesting: Nesting::Right,
            edge_numbers: false,
            odd_names: false,
            shadowing: false,
            side_effects: false,
            marks: true,
        }
    }

    /// For the surroundings of a user's construct: short, and mostly of the base language,
    /// which is what laws speak of.
    pub(super) fn for_own(dice: &mut Dice, grammar: &Grammar) -> Mix {
        let mut mix = Mix::draw(dice, grammar);
        if !dice.one_in(6) {
            mix.weights.retain(|name, _| !is_extension(grammar.language(), name));
        }
        Mix {
            length: dice.among([1, 2, 2, 3, 5]),
            edge_numbers: dice.one_in(20),
            odd_names: false,
            side_effects: !dice.one_in(3),
            marks: true,
            ..mix
        }
    }

    /// Only the outcome of a program with an extension is compared, so it leaves marks too.
    pub(super) fn favour_extensions(&mut self, dice: &mut Dice, grammar: &Grammar) {
        let names = grammar.constructors().iter().map(|constructor| constructor.name);
        for name in names.filter(|name| grammar.has(name) && is_extension(grammar.language(), name))
        {
            self.weights.insert(name, dice.among([0, 4, 8, 12]));
            (self.marks, self.length) = (true, self.length.min(8));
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
