//! The OCaml that is given to the compiler.

mod converters;
mod setbacks;
mod unit;
mod worker;

pub(crate) use setbacks::{ALERT, RUNNER_ORIGIN, Setbacks};
use unit::Unit;
pub(crate) use unit::{UNIT_FILE, stand_in};
pub(crate) use worker::worker;

use crate::file::Outline;

/// These items as they stand, for the compiler's word on their syntax.
pub(crate) fn for_parsing(outline: &Outline, items: &[usize]) -> Vec<u8> {
    let mut unit = Unit::new(outline);
    items.iter().for_each(|&index| unit.item(&outline.items[index], &[]));
    unit.bytes
}

/// These items in the toplevel's scoping, for the compiler's word on their types.
pub(crate) fn for_typing(outline: &Outline, items: &[usize]) -> Vec<u8> {
    let mut unit = Unit::new(outline);
    unit.glue("open struct");
    items.iter().for_each(|&index| unit.scoped_item(&outline.items[index], &[]));
    unit.glue("end");
    unit.bytes
}
