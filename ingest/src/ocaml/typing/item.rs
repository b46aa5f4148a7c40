//! Checks a top-level item in each language that the text may be written in.

use std::borrow::Cow;
use std::sync::Arc;

use super::checker::{Checked, Checker, Local, Subject};
use super::dialect::{Dialect, export};
use super::explain::explain;
use super::fault::{Fault, Stop};
use super::scope::{Global, TypePerDialect};
use super::types::{Former, Scheme, TypeId, Types};
use crate::ocaml::eval::{Code, Slot};
use crate::ocaml::tree::{Form, Item};
use crate::term::limits::{Budget, Refusal};
use crate::term::typography::plain;
use crate::{Language, Signature, Sort, Type};

/// A well-typed item.
pub(crate) struct Typed {
    pub language: Language,
    /// The index of the dialect that was chosen.
    pub dialect: usize,
    /// Each pattern with what to evaluate for it, in order.
    pub steps: Vec<(Code, Code)>,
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
    /// In the dialect that was chosen.
    pub ty: TypeId,
    pub types: TypePerDialect,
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

    pub fn rank(&self, dialect: usize, constructor: &str) -> usize {
        self.0[dialect].cases.rank(constructor)
    }

    /// `t`, if `ty` is `t -> t` in the first dialect and `t` is the type of some terms.
    pub fn rewritten_type(&self, ty: TypeId) -> Option<Type> {
        let types = &self.0.first()?.types;
        let (Former::Arrow, &[from, to]) = types.view(ty)? else { return None };
        // A law whose every case raises has a result of any type.
        export(from, types, 0)
            .filter(|own| types.view(to).is_none() || export(to, types, 0).as_ref() == Some(own))
    }

    /// The types of the only dialect.
    pub fn into_types(mut self) -> Option<Types> {
        self.0.pop().map(|dialect| dialect.types)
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
            let type_in = |(index, dialect): (usize, &mut Dialect)| match outcomes.get(index) {
                Some(Ok(schemes)) => Ok(schemes[position]),
                Some(Err((fault, _))) if !defined.is_program() => Err(Some(fault.clone())),
                // A program shows its own language, so any phrase can act on it.
                _ => {
                    let ty = dialect.types.atom(Former::Variant(Sort::Program.type_name()));
                    Ok(Scheme { ty, is_generic: false })
                }
            };
            defined.types = self.0.iter_mut().enumerate().map(type_in).collect();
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
                Some(Global::Known(_, types)) => types[index].is_ok(),
                _ => false,
            };
            words(Form::Constructor).filter(|name| cases.named(name).next().is_some()).count()
                + words(Form::Name).filter(is_typed).count()
        };
        let ranked = faults.enumerate().map(|(index, (fault, progress))| {
            (std::cmp::Reverse((known(index), progress)), index, fault)
        });
        match ranked.min_by_key(|&(rank, ..)| rank) {
            Some((_, index, fault)) => explain(&fault, subject, &self.0, index).into(),
            None => crate::Diagnostic::error(Default::default(), "no language to read").into(),
        }
    }
}

impl<'a> Checker<'a> {
    fn item(&mut self) -> Result<Checked<'a>, Stop> {
        match *self.subject.item {
            Item::Definition(bindings) => self.bindings(bindings),
            Item::Expression(expression) => {
                self.level += 1;
                let ty = self.fresh();
                let steps = vec![(Code::Any, self.check(expression, ty)?)];
                Ok(Checked { steps, names: Vec::new(), stated: Some(ty) })
            }
            Item::Directive(_) | Item::Ignored => Ok(Checked::default()),
        }
    }

    fn finish(&mut self, checked: Checked) -> Result<Typed, Refusal> {
        let mut names = Vec::new();
        for Local { name, slot, scheme, .. } in checked.names {
            let type_text = self.types.text(scheme.ty, self.budget)?;
            names.push(Defined {
                name: name.into(),
                slot,
                type_text,
                ty: scheme.ty,
                types: TypePerDialect::new(),
            });
        }
        let stated = checked.stated.map(|ty| {
            let is_of =
                |sort: &Sort| self.types.former(ty) == Some(Former::Variant(sort.type_name()));
            let sort = Sort::ALL.into_iter().find(is_of);
            self.types.text(ty, self.budget).map(|type_text| Stated { type_text, sort })
        });
        let (language, discards) = (self.language, self.discards);
        let (dialect, steps, stated) = (self.index, checked.steps, stated.transpose()?);
        Ok(Typed { language, dialect, steps, names, stated, discards })
    }
}
