//! Bounds the memory that the definitions of a text hold.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::entry::LARGE_TEXT;
use crate::ocaml::eval::Value;
use crate::ocaml::lexer::{Kind, Lexer};
use crate::ocaml::typing::{Global, Scope};
use crate::term::limits::Refusal;
use crate::term::typography::plain;
use crate::{ReadLimits, Shape, Span};

/// The nodes that take as much room as a name or a reply does.
const NODES_PER_NAME: usize = 4;
const BYTES_PER_NODE: usize = 100;
/// Adding up the scope is slow, so it waits until this many more nodes have been built.
const NODES_BETWEEN_SUMS: usize = 250_000;

/// The memory in use, counted in nodes of a term. Terms share their parts and names go out of
/// use, so the lower of two estimates counts: all that was ever built, and the expanded sizes
/// of the names still in scope.
#[derive(Default)]
pub(super) struct MemoryUse {
    built: usize,
    /// The part of it that went into values whose size cannot be asked for.
    unmeasured: usize,
    next_sum: usize,
}

impl MemoryUse {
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

fn size(global: &Global) -> usize {
    let Global::Known(Value::Term(term), _) = global else { return NODES_PER_NAME };
    match term.shape() {
        Shape::Str(bytes) => NODES_PER_NAME + bytes.len() / BYTES_PER_NODE,
        _ => term.size().saturating_add(NODES_PER_NAME),
    }
}

/// Up to this many names are not worth another pass over the text.
const FEW_NAMES: usize = 2048;

/// With more names than this, the table of their mentions would cost more than it frees.
const MOST_NAMES: usize = 3_000_000;

type Mentions<'t> = FxHashMap<Cow<'t, str>, usize>;

/// Forgets the names that the rest of a large text never mentions, and so frees their terms.
pub(super) struct Liveness<'t> {
    text: &'t str,
    last_mentions: Option<Mentions<'t>>,
    next_sweep: usize,
}

impl<'t> Liveness<'t> {
    pub fn new(text: &'t str) -> Liveness<'t> {
        let next_sweep = if text.len() > LARGE_TEXT { FEW_NAMES } else { usize::MAX };
        Liveness { text, last_mentions: None, next_sweep }
    }

    /// For a text after which more will be read.
    pub fn keep_all(&mut self) {
        self.next_sweep = usize::MAX;
    }

    /// Now and then, drops the names with no mention from `offset` on.
    pub fn sweep(&mut self, scope: &mut Scope, offset: usize) {
        if scope.len() < self.next_sweep {
            return;
        }
        self.last_mentions = self.last_mentions.take().or_else(|| last_mentions(self.text));
        let Some(last_mentions) = &self.last_mentions else { return self.keep_all() };
        scope.retain(|name, _| last_mentions.get(&**name).is_some_and(|&last| last >= offset));
        self.next_sweep = FEW_NAMES.max(2 * scope.len());
    }
}

fn last_mentions(text: &str) -> Option<Mentions<'_>> {
    let mut mentions = Mentions::default();
    for name in Lexer::new(text).filter(|token| token.kind == Kind::Name) {
        mentions.insert(plain(name.span.of(text)), name.span.start());
        if mentions.len() > MOST_NAMES {
            return None;
        }
    }
    Some(mentions)
}
