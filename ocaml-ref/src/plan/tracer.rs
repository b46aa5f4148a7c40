//! The `let tracer = true` that chooses between the trace modes.

use super::names;
use crate::file::Item;

pub(super) const TRACER: &str = "tracer";

/// How a file spells its switch.
pub(crate) struct Tracer {
    pub on: &'static str,
    pub off: &'static str,
    pub is_reference: bool,
}

impl Tracer {
    /// The switch that `item` defines, if it does.
    pub fn defined_by(item: &Item) -> Option<Tracer> {
        let bindings = names::bindings(item);
        let binding = bindings.iter().find(|each| each.names == [TRACER] && !each.is_function)?;
        let words = binding.body.iter().filter(|token| !token.is_any(&["(", ")", ";"]));
        let words: Vec<&str> = words.map(|token| token.text.as_str()).collect();
        let (is_reference, value) = match words[..] {
            ["ref", value, ..] => (true, value),
            [value] | [value, ":", ..] => (false, value),
            _ => return None,
        };
        let (on, off) = [("true", "false"), ("True", "False"), ("1", "0")]
            .into_iter()
            .find(|&(on, off)| value == on || value == off)?;
        Some(Tracer { on, off, is_reference })
    }
}
