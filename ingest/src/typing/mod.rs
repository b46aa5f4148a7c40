//! Checks an item against the constructors' types, as OCaml would, and turns it into code.

mod annotation;
mod binding;
mod data;
mod dialect;
mod explain;
mod expression;
mod fault;
mod scope;
mod spelling;
mod types;
mod wording;

use std::borrow::Cow;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::eval::{Code, Pattern, Slot};
use crate::limits::{Budget, Refusal};
use crate::parse::{Form, Item, NodeId, Tree};
use crate::paste::plain;
use crate::{Language, Signature, Sort, Source};
use binding::{Enclosure, Local};
use dialect::{Cases, Dialect};
use fault::{Fault, Stop};
pub(crate) use scope::{Binding, Scope};
use scope::{Standing, Standings};
pub(crate) use spelling::nearest;
use types::{Former, Scheme, TypeId, Types};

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
    /// Whether an annotation may name a type that no signature has, such as an interpreter's alias.
    pub has_other_types: bool,
}

/// A well-typed item.
pub(crate) struct Typed {
    pub language: Language,
    /// What to evaluate, in order, and where each result goes.
    pub steps: Vec<(Pattern, Code)>,
    pub names: Vec<Defined>,
    /// The type of an expression, or of the value in `let _ = …`.
    pub stated: Option<Stated>,
    /// Whether a `;` throws away something other than `()`.
    pub discards: bool,
}

pub(crate) struct Defined {
    pub name: Box<str>,
    pub slot: Slot,
    pub type_text: String,
    pub standings: Standings,
}

pub(crate) struct Stated {
    pub type_text: String,
    pub sort: Option<Sort>,
}

/// The signatures that a text may be written for, in order of preference.
pub(crate) struct Dialects(Vec<Dialect>);

impl Dialects {
    pub fn new(signatures: &[&Signature]) -> Dialects {
        Dialects(signatures.iter().copied().map(Dialect::new).collect())
    }

    pub fn have_constructor(&self, name: &str) -> bool {
        self.0.iter().any(|dialect| dialect.cases.named(name).next().is_some())
    }

    /// Types the item in the first dialect that can. The names that it defines
    /// are typed in the others too, since `N 1` may go on into either language.
    pub fn check(&mut self, subject: Subject, budget: &mut Budget) -> Result<Typed, Refusal> {
        let mut outcomes = Vec::new();
        let mut chosen = None;
        for (index, dialect) in self.0.iter_mut().enumerate() {
            let mut checker = Checker::new(subject, index, dialect, budget);
            outcomes.push(match checker.item() {
                Ok(checked) => {
                    let schemes: Vec<Scheme> =
                        checked.names.iter().map(|name| name.scheme).collect();
                    if chosen.is_none() {
                        chosen = Some(checker.finish(checked)?);
                    }
                    Ok(schemes)
                }
                Err(Stop::Fault(fault)) => Err((Arc::<Fault>::from(fault), checker.progress)),
                Err(Stop::Limit(refusal)) => return Err(refusal),
            });
            if chosen.as_ref().is_some_and(|typed| typed.names.is_empty()) {
                break;
            }
        }
        let Some(mut typed) = chosen else {
            return Err(self.best_fit(subject, outcomes.into_iter().filter_map(Result::err)));
        };
        for (position, defined) in typed.names.iter_mut().enumerate() {
            defined.standings.extend(outcomes.iter().map(|outcome| match outcome {
                Ok(schemes) => Standing::Typed(schemes[position]),
                Err((fault, _)) => Standing::Alien(Some(fault.clone())),
            }));
        }
        Ok(typed)
    }

    /// The fault in the dialect that knows most of the item's words, or else got furthest.
    fn best_fit(
        &self,
        subject: Subject,
        faults: impl Iterator<Item = (Arc<Fault>, usize)>,
    ) -> Refusal {
        let words = |form| subject.tree.spans_of(form).map(|span| plain(span.of(subject.text)));
        let known = |index: usize| {
            let cases = &self.0[index].cases;
            let is_typed = |name: &Cow<str>| match subject.scope.get(&**name) {
                Some(Binding::Known(_, standings)) => {
                    matches!(standings[index], Standing::Typed(_))
                }
                _ => false,
            };
            words(Form::Constructor).filter(|name| cases.named(name).next().is_some()).count()
                + words(Form::Name).filter(is_typed).count()
        };
        let ranked = faults.enumerate().map(|(index, (fault, progress))| {
            (std::cmp::Reverse((known(index), progress)), index, fault)
        });
        match ranked.min_by_key(|&(rank, ..)| rank) {
            Some((_, index, fault)) => explain::explain(&fault, subject, &self.0, index).into(),
            None => crate::Diagnostic::error(Default::default(), "no language to read").into(),
        }
    }
}

/// An item that one dialect has typed.
struct Checked<'a> {
    steps: Vec<(Pattern, Code)>,
    names: Vec<Local<'a>>,
    stated: Option<TypeId>,
}

/// Checks one item in one dialect. Expected types flow inwards, so a fault is
/// found at the smallest wrong subterm, and a constructor of two types is told apart.
struct Checker<'a> {
    subject: Subject<'a>,
    tree: &'a Tree,
    /// The dialect's place among the standings of a name.
    index: usize,
    language: Language,
    cases: &'a Cases,
    types: &'a mut Types,
    budget: &'a mut Budget,
    /// For each local name, its bindings with the innermost last.
    locals: FxHashMap<Cow<'a, str>, Vec<(Slot, Scheme)>>,
    next_slot: Slot,
    /// The functions around the current place.
    enclosures: Vec<Enclosure>,
    /// The `let`s around the current place.
    level: u32,
    type_variables: FxHashMap<&'a str, TypeId>,
    /// The nodes accepted so far.
    progress: usize,
    discards: bool,
}

impl<'a> Checker<'a> {
    fn new(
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

    fn item(&mut self) -> Result<Checked<'a>, Stop> {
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

    fn finish(&mut self, checked: Checked) -> Result<Typed, Refusal> {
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

    fn fresh(&mut self) -> TypeId {
        self.types.variable(self.level)
    }

    #[inline]
    fn written(&self, node: NodeId) -> &'a str {
        self.tree.span(node).of(self.subject.text)
    }

    #[inline]
    fn word(&self, node: NodeId) -> Cow<'a, str> {
        plain(self.written(node))
    }

    /// Requires that `node`, which has the type `found`, fit its place.
    #[inline]
    fn require(&mut self, node: NodeId, found: TypeId, expected: TypeId) -> Result<(), Stop> {
        if found == expected || self.types.unify(found, expected, self.budget)? {
            return Ok(());
        }
        Err(fault::Problem::Mismatch { expected, found }.at(self.tree.span(node)))
    }

    /// The same for a type of a known form, whose `count` parts are then known as far as can be.
    fn require_form(
        &mut self,
        node: NodeId,
        (former, count): (Former, usize),
        expected: TypeId,
    ) -> Result<smallvec::SmallVec<[TypeId; 4]>, Stop> {
        match self.types.view(expected) {
            Some((wanted, parts)) if wanted == former && parts.len() == count => Ok(parts.into()),
            _ => {
                let parts: smallvec::SmallVec<_> = (0..count).map(|_| self.fresh()).collect();
                let found = self.types.formed(former, &parts);
                self.require(node, found, expected).map(|()| parts)
            }
        }
    }
}
