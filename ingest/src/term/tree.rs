//! The generic constructor tree. It knows no language, so it can hold a
//! construct that only one user's interpreter has.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::{Arc, Weak};

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::Span;

/// Runs `work`, on a fresh stack segment if this one is nearly used up.
///
/// Sequences nest as deeply as programs are long, so every recursion over a
/// [`Term`] goes through here.
#[inline]
pub fn with_stack<R>(work: impl FnOnce() -> R) -> R {
    const RED_ZONE: usize = 128 << 10;
    const SEGMENT: usize = 4 << 20;
    stacker::maybe_grow(RED_ZONE, SEGMENT, work)
}

/// An immutable OCaml value with its place in the text. Cloning is cheap, and
/// equality ignores places.
#[derive(Clone)]
pub struct Term(Arc<Node>);

/// What a [`Term`] is at its root.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Shape<'a> {
    /// A 63-bit integer.
    Int(i64),
    /// A string. OCaml strings are bytes, not Unicode.
    Str(&'a [u8]),
    /// A constructor and its arguments, also `None`, `Some`, `true` and `false`.
    Constructor(&'static str, &'a [Term]),
    /// A tuple, or `()` when it is empty.
    Tuple(&'a [Term]),
    /// A list.
    List(&'a [Term]),
    /// An array, met only in an exception's payload.
    Array(&'a [Term]),
    /// A record's field names and their values.
    Record(&'a [&'static str], &'a [Term]),
    /// A float, a character or `<fun>`, as the toplevel writes it.
    Verbatim(&'a str),
}

pub(crate) type Children = SmallVec<[Term; 2]>;

struct Node {
    head: Head,
    children: Children,
    span: Span,
    size: u32,
    depth: u32,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Head {
    Int(i64),
    Str(Box<[u8]>),
    Constructor(&'static str),
    Tuple,
    List,
    Array,
    Record(Box<[&'static str]>),
    Verbatim(Box<str>),
}

impl Term {
    fn build(head: Head, children: impl IntoIterator<Item = Term>) -> Term {
        Term::placed(head, children.into_iter().collect(), Span::default())
    }

    #[inline]
    pub(crate) fn placed(head: Head, children: Children, span: Span) -> Term {
        let size = children.iter().fold(1u32, |sum, child| sum.saturating_add(child.0.size));
        let depth = children.iter().map(|child| child.0.depth.saturating_add(1)).max().unwrap_or(0);
        Term(Arc::new(Node { head, children, span, size, depth }))
    }

    /// An integer.
    pub fn int(value: i64) -> Term {
        Term::build(Head::Int(value), [])
    }

    /// A string.
    pub fn string(bytes: impl AsRef<[u8]>) -> Term {
        Term::build(Head::Str(bytes.as_ref().into()), [])
    }

    /// A constructor with its arguments. Names read at run time come from [`crate::intern`].
    pub fn new(name: &'static str, arguments: impl IntoIterator<Item = Term>) -> Term {
        Term::build(Head::Constructor(name), arguments)
    }

    /// A tuple.
    pub fn tuple(items: impl IntoIterator<Item = Term>) -> Term {
        Term::build(Head::Tuple, items)
    }

    /// A list.
    pub fn list(items: impl IntoIterator<Item = Term>) -> Term {
        Term::build(Head::List, items)
    }

    /// An array.
    pub fn array(items: impl IntoIterator<Item = Term>) -> Term {
        Term::build(Head::Array, items)
    }

    /// A record.
    pub fn record(fields: impl IntoIterator<Item = (&'static str, Term)>) -> Term {
        let (names, values): (Vec<_>, Vec<_>) = fields.into_iter().unzip();
        Term::build(Head::Record(names.into()), values)
    }

    /// A value known only by its text.
    pub fn verbatim(text: &str) -> Term {
        Term::build(Head::Verbatim(text.into()), [])
    }

    /// The same term, placed at `span`.
    #[must_use]
    pub fn at(mut self, span: Span) -> Term {
        match Arc::get_mut(&mut self.0) {
            Some(node) => {
                node.span = span;
                self
            }
            None => self.with_children(self.children().iter().cloned()).at(span),
        }
    }

    /// The same root, at the same place, over other children.
    #[must_use]
    pub fn with_children(&self, children: impl IntoIterator<Item = Term>) -> Term {
        Term::placed(self.0.head.clone(), children.into_iter().collect(), self.0.span)
    }

    /// The root, for matching.
    #[inline]
    pub fn shape(&self) -> Shape<'_> {
        let children = self.children();
        match &self.0.head {
            Head::Int(value) => Shape::Int(*value),
            Head::Str(bytes) => Shape::Str(bytes),
            Head::Constructor(name) => Shape::Constructor(name, children),
            Head::Tuple => Shape::Tuple(children),
            Head::List => Shape::List(children),
            Head::Array => Shape::Array(children),
            Head::Record(names) => Shape::Record(names, children),
            Head::Verbatim(text) => Shape::Verbatim(text),
        }
    }

    /// The constructor's name and arguments, if the root is one.
    #[inline]
    pub fn constructor(&self) -> Option<(&'static str, &[Term])> {
        match self.0.head {
            Head::Constructor(name) => Some((name, self.children())),
            _ => None,
        }
    }

    /// The arguments, items or fields.
    #[inline]
    pub fn children(&self) -> &[Term] {
        &self.0.children
    }

    /// Where the term was written; empty for one that was not read from text.
    pub fn span(&self) -> Span {
        self.0.span
    }

    /// The number of nodes once sharing is expanded, capped at `u32::MAX`. Takes constant time.
    pub fn size(&self) -> usize {
        self.0.size as usize
    }

    /// The number of levels below the root.
    pub(crate) fn depth(&self) -> usize {
        self.0.depth as usize
    }

    /// This term and all below it, parents first, left to right.
    pub fn descendants(&self) -> impl Iterator<Item = &Term> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let term = pending.pop()?;
            pending.extend(term.children().iter().rev());
            Some(term)
        })
    }

    /// The root without its children. Two trees are equal if these are, in preorder.
    fn root(&self) -> (&Head, usize) {
        (&self.0.head, self.0.children.len())
    }
}

/// A set that tells terms apart by identity, without keeping them alive.
#[derive(Default)]
pub(crate) struct Identities(FxHashMap<usize, Weak<Node>>);

impl Identities {
    /// Adds `term`, and tells whether it is new.
    pub fn insert(&mut self, term: &Term) -> bool {
        // Each weak pointer pins a block, and many scattered ones slow the allocator down.
        if self.0.len() == self.0.capacity() {
            self.0.retain(|_, term| term.strong_count() > 0);
            self.0.reserve(self.0.len() + 16);
        }
        // The weak pointer keeps the address from being used again.
        self.0.insert(Arc::as_ptr(&term.0).addr(), Arc::downgrade(&term.0)).is_none()
    }

    pub fn bytes_held(&self) -> usize {
        self.0.len() * size_of::<(usize, Weak<Node>, Node)>()
    }
}

impl PartialEq for Term {
    fn eq(&self, other: &Term) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
            || self.0.size == other.0.size
                && self.descendants().map(Term::root).eq(other.descendants().map(Term::root))
    }
}

impl Eq for Term {}

impl Hash for Term {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.descendants().for_each(|term| term.root().hash(state));
    }
}

impl fmt::Debug for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        with_stack(|| match self.shape() {
            Shape::Int(value) => write!(f, "{value}"),
            Shape::Str(bytes) => write!(f, "\"{}\"", bytes.escape_ascii()),
            Shape::Constructor(name, []) => f.write_str(name),
            Shape::Constructor(name, arguments) => write!(f, "{name}{arguments:?}"),
            other => write!(f, "{other:?}"),
        })
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        // The derived drop is faster, but recurses.
        const SHALLOW: u32 = 64;
        if self.depth <= SHALLOW {
            return;
        }
        let mut pending = std::mem::take(&mut self.children).into_vec();
        while let Some(Term(shared)) = pending.pop() {
            if let Some(mut node) = Arc::into_inner(shared) {
                node.depth = 0;
                pending.extend(node.children.drain(..));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::name;

    fn chain(length: usize, last: &'static str) -> Term {
        (0..length).fold(Term::new(last, []), |rest, _| {
            Term::new(name::SeqS, [Term::new(name::ES, []), rest])
        })
    }

    #[test]
    fn long_chains_compare_and_drop_without_recursion() {
        assert!(chain(200_000, name::ES) == chain(200_000, name::ES));
        assert!(chain(200_000, name::ES) != chain(200_000, name::Break));
    }

    #[test]
    fn size_counts_shared_parts_each_time_and_saturates() {
        let double = |term: Term, _| Term::new(name::Plus, [term.clone(), term]);
        assert_eq!((0..3).fold(Term::int(1), double).size(), 15);
        assert_eq!((0..40).fold(Term::int(1), double).size(), u32::MAX as usize);
    }

    #[test]
    fn placing_a_shared_term_leaves_the_other_owner_alone() {
        let original = Term::int(1).at(Span::new(0, 1));
        let moved = original.clone().at(Span::new(5, 6));
        assert_eq!((original.span(), moved.span()), (Span::new(0, 1), Span::new(5, 6)));
        assert_eq!(original, moved);
    }
}
