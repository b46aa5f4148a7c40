//! Local names: patterns, `let` and helper functions.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::fault::{Stop, worded};
use super::types::{Former, Scheme, TypeId};
use super::{Checked, Checker};
use crate::Span;
use crate::ocaml::eval::{Code, Lambda, Operator, Pattern, PatternPart, Slot};
use crate::ocaml::parse::{Form, NodeId};
use crate::term::excerpt::quote;

/// A name that a pattern binds.
pub(super) struct Local<'a> {
    pub name: Cow<'a, str>,
    pub span: Span,
    pub slot: Slot,
    pub scheme: Scheme,
}

/// A function being checked.
pub(super) struct Enclosure {
    /// Slots before this one are bound outside it.
    first_slot: Slot,
    captures: BTreeSet<Slot>,
}

impl<'a> Checker<'a> {
    /// Looks up a local name, and has the innermost function capture it if it must.
    pub(super) fn local(&mut self, name: &str) -> Option<(Slot, Scheme)> {
        let &(slot, scheme) = self.locals.get(name)?.last()?;
        self.capture(slot);
        Some((slot, scheme))
    }

    fn capture(&mut self, slot: Slot) {
        if let Some(function) = self.enclosures.last_mut().filter(|inner| slot < inner.first_slot) {
            function.captures.insert(slot);
        }
    }

    /// The bindings of one `let … and …`.
    pub(super) fn bindings(&mut self, bindings: &[NodeId]) -> Result<Checked<'a>, Stop> {
        let mut checked = Checked { steps: Vec::new(), names: Vec::new(), stated: None };
        self.level += 1;
        for &binding in bindings {
            let &[pattern, value] = self.tree.children(binding) else { continue };
            let ty = self.fresh();
            let pattern = self.pattern(pattern, ty, &mut checked.names)?;
            let is_statement = bindings.len() == 1 && matches!(pattern[..], [PatternPart::Ignore]);
            checked.stated = is_statement.then_some(ty);
            checked.steps.push((pattern, self.check(value, ty)?));
        }
        self.level -= 1;
        distinct(&checked.names)?;
        for local in &mut checked.names {
            local.scheme = self.types.generalise(local.scheme.ty, self.level, self.budget)?;
        }
        Ok(checked)
    }

    #[inline(never)]
    pub(super) fn let_in(
        &mut self,
        node: NodeId,
        bindings: &[NodeId],
        body: NodeId,
        expected: TypeId,
    ) -> Result<Code, Stop> {
        let Checked { steps, names, .. } = self.bindings(bindings)?;
        let (patterns, mut operands): (Vec<Pattern>, Vec<Code>) = steps.into_iter().unzip();
        operands.push(self.check_under(&names, body, expected)?);
        Ok(Code::operation(Operator::Let(patterns), operands, self.tree.span(node)))
    }

    #[inline(never)]
    pub(super) fn function(
        &mut self,
        node: NodeId,
        pattern: NodeId,
        body: NodeId,
        expected: TypeId,
    ) -> Result<Code, Stop> {
        let parts = self.require_form(node, (Former::Arrow, 2), expected)?;
        self.enclosures.push(Enclosure { first_slot: self.next_slot, captures: BTreeSet::new() });
        let mut names = Vec::new();
        let parameter = self.pattern(pattern, parts[0], &mut names)?;
        distinct(&names)?;
        let body = self.check_under(&names, body, parts[1])?;
        let captures =
            Vec::from_iter(self.enclosures.pop().into_iter().flat_map(|own| own.captures));
        self.budget.spend(captures.len())?;
        captures.iter().for_each(|&slot| self.capture(slot));
        let lambda = Arc::new(Lambda { captures, parameter, body });
        Ok(Code::operation(Operator::Close(lambda), Vec::new(), self.tree.span(node)))
    }

    /// Checks `body` with `names` in scope.
    fn check_under(
        &mut self,
        names: &[Local<'a>],
        body: NodeId,
        expected: TypeId,
    ) -> Result<Code, Stop> {
        for local in names {
            self.locals.entry(local.name.clone()).or_default().push((local.slot, local.scheme));
        }
        let code = self.check(body, expected)?;
        for local in names {
            self.locals.get_mut(&local.name).and_then(Vec::pop);
        }
        Ok(code)
    }

    #[inline(never)]
    fn pattern(
        &mut self,
        root: NodeId,
        ty: TypeId,
        names: &mut Vec<Local<'a>>,
    ) -> Result<Pattern, Stop> {
        let mut pattern = Pattern::new();
        let mut pending = vec![(root, ty)];
        while let Some((node, ty)) = pending.pop() {
            let span = self.tree.span(node);
            match (self.tree.form(node), self.tree.children(node)) {
                (Form::Wildcard, _) => pattern.push(PatternPart::Ignore),
                (Form::Name, _) => {
                    let (slot, scheme) = (self.next_slot, Scheme { ty, is_generic: false });
                    self.next_slot += 1;
                    names.push(Local { name: self.word(node), span, slot, scheme });
                    pattern.push(PatternPart::Bind(slot));
                }
                (Form::Tuple, items) => {
                    let types = self.require_form(node, (Former::Tuple, items.len()), ty)?;
                    pending.extend(items.iter().copied().zip(types).rev());
                    pattern.push(PatternPart::Split);
                }
                (Form::Annotated, &[inner, annotation]) => {
                    let annotated = self.annotation(annotation)?;
                    self.require(inner, annotated, ty)?;
                    pending.push((inner, annotated));
                }
                _ => {
                    let message =
                        format!("expected a name, found `{}`", quote(self.subject.text, span));
                    return Err(worded(span, message, "a name starts with a lower-case letter"));
                }
            }
        }
        Ok(pattern)
    }
}

fn distinct(names: &[Local]) -> Result<(), Stop> {
    let mut seen = FxHashSet::default();
    match names.iter().find(|local| names.len() > 1 && !seen.insert(&local.name)) {
        Some(Local { name, span, .. }) => {
            Err(worded(*span, format!("`{name}` is defined twice at once"), "rename one of them"))
        }
        None => Ok(()),
    }
}
