//! A bound on the memory that a text's definitions hold, counted in nodes of a term.
//!
//! Terms share their parts and names go out of use, so there are two estimates, and the
//! lower counts: all that was ever built, and the expanded sizes of the names still in scope.

use crate::ocaml::eval::Value;
use crate::ocaml::typing::{Binding, Scope};
use crate::term::limits::Refusal;
use crate::{ReadLimits, Shape, Span};

/// The nodes that take as much room as a name or a reply does.
const NODES_PER_NAME: usize = 4;
const BYTES_PER_NODE: usize = 100;
/// Adding up the scope is slow, so it waits until this many more nodes have been built.
const NODES_BETWEEN_SUMS: usize = 250_000;

#[derive(Default)]
pub(super) struct Holdings {
    built: usize,
    /// The part of it that went into values whose size cannot be asked for.
    unmeasured: usize,
    next_sum: usize,
}

impl Holdings {
    /// At most this many nodes have been built so far.
    pub fn built(&self) -> usize {
        self.built
    }

    /// Notes an item that built at most `nodes` to define `values`.
    pub fn add<'a>(&mut self, nodes: usize, mut values: impl Iterator<Item = &'a Value>) {
        self.built += nodes + NODES_PER_NAME;
        if values.any(|value| !matches!(value, Value::Term(_))) {
            self.unmeasured += nodes;
        }
    }

    /// Refuses the item at `span` if `scope` and `other_bytes` together pass the limit.
    pub fn check(
        &mut self,
        scope: &Scope,
        other_bytes: usize,
        limits: &ReadLimits,
        span: Span,
    ) -> Result<(), Refusal> {
        if self.built < self.next_sum.max(limits.held_size()) {
            return Ok(());
        }
        self.next_sum = self.built + NODES_BETWEEN_SUMS;
        let in_scope = scope.values().map(size).fold(self.unmeasured, usize::saturating_add);
        if in_scope.min(self.built) + other_bytes / BYTES_PER_NODE > limits.held_size() {
            return Err(limits.holds_too_much(span));
        }
        Ok(())
    }
}

fn size(binding: &Binding) -> usize {
    let Binding::Known(Value::Term(term), _) = binding else { return NODES_PER_NAME };
    match term.shape() {
        Shape::Str(bytes) => NODES_PER_NAME + bytes.len() / BYTES_PER_NODE,
        _ => term.size().saturating_add(NODES_PER_NAME),
    }
}
