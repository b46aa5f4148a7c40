//! The `let tracer = true` that chooses between the trace modes.

use super::bindings::{bindings, is_recursive};
use super::modules::Contents;
use crate::file::Item;
use crate::file::token::Token;

pub(super) const TRACER: &str = "tracer";

/// Where each definition of the switch in `item` ends, as an offset in its text.
pub(crate) fn tracer_ends(item: &Item) -> Vec<usize> {
    let definitions = Contents::of(item).definitions.into_iter().filter(|each| is_switch(each));
    definitions.filter_map(|definition| Some(definition.last()?.range.end)).collect()
}

/// The other members of a `let rec` capture the value before it can be set.
fn is_switch(definition: &[Token]) -> bool {
    let all = bindings(definition);
    all.iter().any(|binding| binding.names.contains(&TRACER) && !binding.is_function)
        && (all.len() == 1 || !is_recursive(definition))
}
