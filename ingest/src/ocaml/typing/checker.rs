//! The state of one check, and the steps that all forms share.

use std::borrow::Cow;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::binding::{Enclosure, Local};
use super::dialect::{Cases, Dialect};
use super::fault::{Problem, Stop};
use super::scope::Standings;
use super::types::{Former, Scheme, TypeId, Types};
use super::{Defined, Stated, Subject, Typed};
use crate::ocaml::eval::{Code, Pattern, Slot};
use crate::ocaml::parse::{Item, NodeId, Tree};
use crate::term::limits::{Budget, Refusal};
use crate::term::typography::plain;
use crate::{Language, Sort};

/// An item that one dialect has typed.
pub(super) struct Checked<'a> {
    pub steps: Vec<(Pattern, Code)>,
    pub names: Vec<Local<'a>>,
    pub stated: Option<TypeId>,
}

/// Checks one item in one dialect. Expected types flow inwards, so a fault is
/// found at the smallest wrong subterm, and a constructor of two types is told apart.
pub(super) struct Checker<'a> {
    pub subject: Subject<'a>,
    pub tree: &'a Tree,
    /// The dialect's place among the standings of a name.
    pub index: usize,
    pub language: Language,
    pub cases: &'a Cases,
    pub types: &'a mut Types,
    pub budget: &'a mut Budget,
    /// For each local name, its bindings with the innermost last.
    pub locals: FxHashMap<Cow<'a, str>, Vec<(Slot, Scheme)>>,
    pub next_slot: Slot,
    /// The functions around the current place.
    pub enclosures: Vec<Enclosure>,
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
            enclosures: Vec::new(),
            level: 0,
            type_variables: FxHashMap::default(),
            progress: 0,
            discards: false,
        }
    }

    pub fn item(&mut self) -> Result<Checked<'a>, Stop> {
        match self.subject.item {
            Item::Ignored => Ok(Checked { steps: Vec::new(), names: Vec::new(), stated: None }),
            Item::Definition(bindings) => self.bindings(bindings),
            Item::Expression(expression) => {
                self.level += 1;
                let ty = self.fresh();
                let steps = vec![(Pattern::new(), self.check(*expression, ty)?)];
                Ok(Checked { steps, names: Vec::new(), stated: Some(ty) })
            }
        }
    }

    pub fn finish(&mut self, checked: Checked) -> Result<Typed, Refusal> {
        let mut names = Vec::new();
        for Local { name, slot, scheme, .. } in checked.names {
            let type_text = self.types.text(scheme.ty, self.budget)?;
            names.push(Defined { name: name.into(), slot, type_text, standings: Standings::new() });
        }
        let stated = checked.stated.map(|ty| {
            let is_of =
                |sort: &Sort| self.types.former(ty) == Some(Former::Variant(sort.type_name()));
            let sort = Sort::ALL.into_iter().find(is_of);
            self.types.text(ty, self.budget).map(|type_text| Stated { type_text, sort })
        });
        let (language, discards) = (self.language, self.discards);
        Ok(Typed { language, steps: checked.steps, names, stated: stated.transpose()?, discards })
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
}
