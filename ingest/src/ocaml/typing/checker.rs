//! The state of one check, the steps that all forms share, and type annotations.

use std::borrow::Cow;
use std::collections::BTreeSet;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::dialect::{Cases, Dialect};
use super::fault::{Problem, Stop, worded};
use super::scope::{Library, Scope};
use super::types::{Former, Scheme, TypeId, Types};
use crate::ocaml::eval::{Code, Slot};
use crate::ocaml::tree::{Form, Item, NodeId, Tree};
use crate::term::limits::Budget;
use crate::term::typography::plain;
use crate::{Language, Source, Span, intern, with_stack};

/// One parsed item, and what it can refer to.
#[derive(Clone, Copy)]
pub(crate) struct Subject<'a> {
    /// The text as the user has it, for line numbers.
    pub source: &'a Source,
    /// The cleaned text, which the tree's spans cut names and literals from.
    pub text: &'a str,
    pub tree: &'a Tree,
    pub item: &'a Item,
    pub scope: &'a Scope,
    pub library: Library,
    /// Whether it is a part of the library, whose places mean nothing to the user.
    pub is_library: bool,
    /// Whether an annotation may name a type that no signature has, such as an interpreter's alias.
    pub has_other_types: bool,
}

/// The bindings of one `let`, or an expression, as one dialect has typed them.
#[derive(Default)]
pub(super) struct Checked<'a> {
    /// Each pattern with its value.
    pub steps: Vec<(Code, Code)>,
    pub names: Vec<Local<'a>>,
    pub stated: Option<TypeId>,
}

/// A name that a pattern binds.
pub(super) struct Local<'a> {
    pub name: Cow<'a, str>,
    pub span: Span,
    pub slot: Slot,
    pub scheme: Scheme,
}

/// The pattern being checked.
#[derive(Default)]
pub(super) struct OpenPattern<'a> {
    pub names: Vec<Local<'a>>,
    /// Both sides of a `|` bind a name to the same slot.
    pub slots: FxHashMap<Cow<'a, str>, Slot>,
}

/// A function being checked.
pub(super) struct OpenFunction {
    /// Slots before this one are bound outside it.
    pub first_slot: Slot,
    pub captures: BTreeSet<Slot>,
}

/// Checks one item in one dialect. Expected types flow inwards, so a fault is
/// found at the smallest wrong subterm, and a constructor of two types is told apart.
pub(super) struct Checker<'a> {
    pub subject: Subject<'a>,
    pub tree: &'a Tree,
    /// The dialect's place among the dialects.
    pub index: usize,
    pub language: Language,
    pub cases: &'a Cases,
    pub types: &'a mut Types,
    pub budget: &'a mut Budget,
    /// For each local name, its bindings with the innermost last.
    pub locals: FxHashMap<Cow<'a, str>, Vec<(Slot, Scheme)>>,
    pub next_slot: Slot,
    /// The functions around the current place.
    pub functions: Vec<OpenFunction>,
    /// A pattern is checked as an expression is, except for its names.
    pub pattern: Option<OpenPattern<'a>>,
    /// The `let`s around the current place.
    pub level: u32,
    pub type_variables: FxHashMap<&'a str, TypeId>,
    /// The nodes accepted so far.
    pub progress: usize,
    pub discards: bool,
}

impl<'a> Checker<'a> {
    pub fn new(
        subject: Subject<'a>,
        index: usize,
        dialect: &'a mut Dialect,
        budget: &'a mut Budget,
    ) -> Self {
        Checker {
            subject,
            tree: subject.tree,
            index,
            language: dialect.language,
            cases: &dialect.cases,
            types: &mut dialect.types,
            budget,
            locals: FxHashMap::default(),
            next_slot: 0,
            functions: Vec::new(),
            pattern: None,
            level: 0,
            type_variables: FxHashMap::default(),
            progress: 0,
            discards: false,
        }
    }

    pub fn fresh(&mut self) -> TypeId {
        self.types.variable(self.level)
    }

    #[inline]
    pub fn written(&self, node: NodeId) -> &'a str {
        self.tree.span(node).of(self.subject.text)
    }

    #[inline]
    pub fn word(&self, node: NodeId) -> Cow<'a, str> {
        plain(self.written(node))
    }

    /// The place that a term written at `node` keeps.
    #[inline]
    pub fn place(&self, node: NodeId) -> Span {
        if self.subject.is_library { Span::default() } else { self.tree.span(node) }
    }

    /// Requires that `node`, which has the type `found`, fit its place.
    #[inline]
    pub fn require(&mut self, node: NodeId, found: TypeId, expected: TypeId) -> Result<(), Stop> {
        if found == expected || self.types.unify(found, expected, self.budget)? {
            return Ok(());
        }
        Err(Problem::Mismatch { expected, found }.at(self.tree.span(node)))
    }

    /// The same for a type of a known form, whose `count` parts are then known as far as can be.
    pub fn require_form(
        &mut self,
        node: NodeId,
        (former, count): (Former, usize),
        expected: TypeId,
    ) -> Result<SmallVec<[TypeId; 4]>, Stop> {
        match self.types.view(expected) {
            Some((wanted, parts)) if wanted == former && parts.len() == count => Ok(parts.into()),
            _ => {
                let parts: SmallVec<_> = (0..count).map(|_| self.fresh()).collect();
                let found = self.types.formed(former, &parts);
                self.require(node, found, expected).map(|()| parts)
            }
        }
    }

    pub fn annotation(&mut self, node: NodeId) -> Result<TypeId, Stop> {
        let parts = self.tree.children(node).iter();
        let parts: Vec<TypeId> =
            with_stack(|| parts.map(|&part| self.annotation(part)).collect::<Result<_, _>>())?;
        Ok(match self.tree.form(node) {
            Form::TypeTuple => self.types.formed(Former::Tuple, &parts),
            Form::TypeArrow => self.types.formed(Former::Arrow, &parts),
            Form::TypeName => self.named_type(node, &parts)?,
            Form::TypeVariable => {
                // It stands for one type in the whole item, so no inner `let` may generalise it.
                let variable = self.type_variables.entry(self.written(node));
                *variable.or_insert_with(|| self.types.variable(1))
            }
            _ => self.fresh(),
        })
    }

    #[inline(never)]
    fn named_type(&mut self, node: NodeId, parts: &[TypeId]) -> Result<TypeId, Stop> {
        let name = self.word(node);
        let name = name.rsplit('.').next().unwrap_or_default();
        let (alias, former) = match (name, parts) {
            ("format", [_, _]) => (None, Former::Format),
            ("exn", []) => (None, Former::Variant("exn")),
            ("bool", []) if self.cases.all.iter().all(|case| case.name != crate::name::True) => {
                (None, Former::Truth)
            }
            ("list", [_]) => (None, Former::List),
            ("option", [_]) => (None, Former::Option),
            ("int", []) => (None, Former::Int),
            ("string", []) => (None, Former::String),
            ("float", []) => (None, Former::Float),
            ("char", []) => (None, Former::Char),
            ("unit" | "unit/2", []) => (None, Former::Tuple),
            ("bool/2", []) => (None, Former::Truth),
            ("ide", []) => (Some("ide"), Former::String),
            ("lab", []) => (Some("lab"), Former::String),
            ("num", []) => (Some("num"), Former::Int),
            ("tyeSeq", []) => {
                let item = self.types.atom(Former::Variant("tye"));
                let list = self.types.formed(Former::List, &[item]);
                return Ok(self.types.alias("tyeSeq", list));
            }
            // Once an interpreter has been loaded twice, replies write its types as `prog/2`.
            _ => {
                return self.declared_type(node, name.split('/').next().unwrap_or_default(), parts);
            }
        };
        let ty = self.types.formed(former, parts);
        Ok(alias.map_or(ty, |alias| self.types.alias(alias, ty)))
    }

    fn declared_type(
        &mut self,
        node: NodeId,
        name: &str,
        parts: &[TypeId],
    ) -> Result<TypeId, Stop> {
        let mut owners = self.cases.all.iter().map(|case| case.owner);
        match owners.find(
            |&owner| matches!(self.types.former(owner), Some(Former::Variant(own)) if own == name),
        ) {
            Some(owner) if parts.is_empty() => Ok(owner),
            None if self.subject.is_library => Ok(self.types.atom(Former::Variant(intern(name)))),
            None if self.subject.has_other_types => Ok(self.fresh()),
            _ => {
                let help = "write a type such as `prog`, `stm` or `exp list`, or leave it out";
                Err(worded(self.tree.span(node), format!("unknown type `{name}`"), help))
            }
        }
    }
}
