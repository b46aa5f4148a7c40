//! Random programs that know scopes and types.
//!
//! A program is a function of a seed, its index, the engines' signatures and, for constructors
//! that are not ours, the engines' answers.

mod builder;
mod commands;
mod declarations;
mod dice;
mod expressions;
mod faults;
mod fit;
mod generator;
mod grammar;
mod learn;
mod marks;
mod mix;
mod operands;
mod parameters;
mod rehearsal;
mod scope;
mod small20;
mod statements;
mod surroundings;
mod switches;
pub(crate) mod syntax;
#[cfg(test)]
mod tests;
mod usage;
mod vary;

pub(crate) use dice::Dice;
pub(crate) use generator::Generator;
pub(crate) use grammar::{Grammar, Node, replace};
pub(crate) use learn::{has_run, is_built_by};
pub(crate) use rehearsal::{Outcome, Rehearsal};
pub(crate) use vary::{Hints, vary};
