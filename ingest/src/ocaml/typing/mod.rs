//! Checks an item against the constructors' types, as OCaml would, and turns it into code.

mod annotation;
mod binding;
mod checker;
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

use crate::ocaml::eval::{Code, Pattern, Slot};
use crate::ocaml::parse::{Form, Item, Tree};
use crate::term::limits::{Budget, Refusal};
use crate::term::typography::plain;
use crate::{Language, Signature, Sort, Source};
use checker::{Checked, Checker};
use dialect::Dialect;
use fault::{Fault, Stop};
pub(crate) use scope::{Binding, Scope};
use scope::{Standing, Standings};
pub(crate) use spelling::nearest;
use types::{Former, Scheme};
pub(crate) use wording::variant_noun;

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

impl Defined {
    fn is_program(&self) -> bool {
        self.type_text == Sort::Program.type_name()
    }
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

    pub fn bytes_held(&self) -> usize {
        self.0.iter().map(|dialect| dialect.types.bytes_held()).sum()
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
            if chosen.as_ref().is_some_and(|typed| typed.names.iter().all(Defined::is_program)) {
                break;
            }
        }
        let Some(mut typed) = chosen else {
            return Err(self.best_fit(subject, outcomes.into_iter().filter_map(Result::err)));
        };
        for (position, defined) in typed.names.iter_mut().enumerate() {
            let standing = |(index, dialect): (usize, &mut Dialect)| match outcomes.get(index) {
                Some(Ok(schemes)) => Standing::Typed(schemes[position]),
                Some(Err((fault, _))) if !defined.is_program() => {
                    Standing::Alien(Some(fault.clone()))
                }
                // A program shows its own language, so any phrase can act on it.
                _ => {
                    let ty = dialect.types.atom(Former::Variant(Sort::Program.type_name()));
                    Standing::Typed(Scheme { ty, is_generic: false })
                }
            };
            defined.standings = self.0.iter_mut().enumerate().map(standing).collect();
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
