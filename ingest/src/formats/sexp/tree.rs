//! The guard around the `sexp` crate's parser.
//!
//! That parser keeps no places, changes atoms that look like numbers, and recurses
//! without limit. So it is given a skeleton in which every atom is the number of an
//! entry in our table, every list starts with its own number, and a deep list has
//! been parsed beforehand and stands as its number too.

use std::borrow::Cow;
use std::fmt::Write;

use sexp::{Atom, Sexp};

use super::tokens::{Token, Tokens};
use crate::{Diagnostic, ReadLimits, Span};

/// The most levels that the crate parses, or drops, at once.
const LEVELS: usize = 32;

/// One outermost s-expression of a text.
#[derive(Default)]
pub(super) struct Tree<'a> {
    entries: Vec<Entry<'a>>,
    root: usize,
}

struct Entry<'a> {
    span: Span,
    content: Content<'a>,
}

enum Content<'a> {
    Atom(Cow<'a, [u8]>),
    /// A list whose items are in its parent's tree.
    Inline,
    Parsed(Vec<Sexp>),
}

/// One s-expression of a [`Tree`].
#[derive(Clone, Copy)]
pub(super) struct Node<'a> {
    tree: &'a Tree<'a>,
    entry: &'a Entry<'a>,
    items: &'a [Sexp],
}

/// A list that is still open.
struct Level {
    entry: usize,
    skeleton_start: usize,
    outer_skips: Vec<Span>,
}

impl<'a> Tree<'a> {
    /// The next one, or `None` at the end of the text.
    pub(super) fn parse(
        tokens: &mut Tokens<'a>,
        limits: &ReadLimits,
    ) -> Result<Option<Tree<'a>>, Diagnostic> {
        let mut tree = Tree::default();
        let mut skeleton = String::new();
        let mut open: Vec<Level> = Vec::new();
        let mut skips: Vec<Span> = Vec::new();
        let mut lists = 0;
        for token in tokens {
            let (token, span) = token?;
            let (entry, skeleton_start) = (tree.entries.len(), skeleton.len());
            // A constructor takes two entries: its list and its name.
            if lists.max(entry / 2).max(skips.len()) > limits.syntax_size() {
                let root = open.first().map_or(span, |root| tree.entries[root.entry].span);
                return Err(limits.too_large(root).into_diagnostic());
            }
            let (entry, skeleton_start) = match token {
                Token::Skip => {
                    skips.push(span);
                    continue;
                }
                Token::Open if open.len() >= limits.nesting => {
                    return Err(limits.too_deep(span).into_diagnostic());
                }
                Token::Open => {
                    lists += 1;
                    tree.entries.push(Entry { span, content: Content::Inline });
                    let outer_skips = std::mem::take(&mut skips);
                    open.push(Level { entry, skeleton_start, outer_skips });
                    let _ = write!(skeleton, "({entry} ");
                    continue;
                }
                Token::Atom(bytes) => {
                    tree.entries.push(Entry { span, content: Content::Atom(bytes) });
                    let _ = write!(skeleton, "{entry} ");
                    (entry, skeleton_start)
                }
                Token::Close => {
                    let level = open.pop().ok_or_else(|| unopened(span))?;
                    none_pending(&std::mem::replace(&mut skips, level.outer_skips))?;
                    let list = &mut tree.entries[level.entry];
                    list.span = list.span.to(span);
                    skeleton.push(')');
                    if open.len().is_multiple_of(LEVELS) {
                        list.parse(&skeleton.split_off(level.skeleton_start))?;
                        let _ = write!(skeleton, "{} ", level.entry);
                    }
                    (level.entry, level.skeleton_start)
                }
            };
            if skips.pop().is_some() {
                skeleton.truncate(skeleton_start);
                tree.entries.truncate(entry);
            } else if open.is_empty() {
                return Ok(Some(Tree { root: entry, ..tree }));
            }
        }
        if let Some(level) = open.last() {
            let error =
                Diagnostic::error(tree.entries[level.entry].span, "this `(` is never closed");
            return Err(error.with_help(format!("the text lacks {} `)`", open.len())));
        }
        none_pending(&skips).map(|()| None)
    }

    pub(super) fn root(&self) -> Node<'_> {
        self.node(self.root, &[])
    }

    fn node(&'a self, number: usize, inline: &'a [Sexp]) -> Node<'a> {
        let entry = &self.entries[number];
        let numbered = if let Content::Parsed(list) = &entry.content { list } else { inline };
        Node { tree: self, entry, items: numbered.get(1..).unwrap_or_default() }
    }
}

impl Entry<'_> {
    fn parse(&mut self, skeleton: &str) -> Result<(), Diagnostic> {
        let parsed =
            sexp::parse(skeleton).map_err(|error| Diagnostic::error(self.span, error.message))?;
        if let Sexp::List(items) = parsed {
            self.content = Content::Parsed(items);
        }
        Ok(())
    }
}

impl<'a> Node<'a> {
    pub(super) fn span(self) -> Span {
        self.entry.span
    }

    /// The bytes of an atom; `None` for a list.
    pub(super) fn atom(self) -> Option<&'a [u8]> {
        if let Content::Atom(bytes) = &self.entry.content { Some(bytes) } else { None }
    }

    /// The items of a list; none for an atom.
    pub(super) fn items(self) -> Vec<Node<'a>> {
        let node = |item: &'a Sexp| {
            let (number, inline) = match item {
                Sexp::List(items) => (items.first()?, &items[..]),
                atom => (atom, &[][..]),
            };
            let Sexp::Atom(Atom::I(number)) = number else { return None };
            Some(self.tree.node(*number as usize, inline))
        };
        self.items.iter().filter_map(node).collect()
    }
}

fn unopened(span: Span) -> Diagnostic {
    Diagnostic::error(span, "this `)` closes nothing")
        .with_help("remove it, or add the missing `(`")
}

fn none_pending(skips: &[Span]) -> Result<(), Diagnostic> {
    skips.last().map_or(Ok(()), |&span| {
        Err(Diagnostic::error(span, "nothing follows this `#;`")
            .with_help("it comments out the next s-expression; remove it"))
    })
}
