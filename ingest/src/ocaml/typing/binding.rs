//! Local names: patterns, `let`, functions and `match`.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::checker::{Checked, Checker, Local, OpenFunction, OpenPattern};
use super::fault::{Stop, worded};
use super::types::{Former, Scheme, TypeId};
use crate::ocaml::eval::{Arm, Code, Functions, Lambda, Operator, Slot};
use crate::ocaml::tree::{Form, NodeId};
use crate::term::excerpt::quote;

impl<'a> Checker<'a> {
    /// Looks up a local name, and has the innermost function capture it if it must.
    pub(super) fn local(&mut self, name: &str) -> Option<(Slot, Scheme)> {
        let &(slot, scheme) = self.locals.get(name)?.last()?;
        self.capture(slot);
        Some((slot, scheme))
    }

    fn capture(&mut self, slot: Slot) {
        if let Some(function) = self.functions.last_mut().filter(|inner| slot < inner.first_slot) {
            function.captures.insert(slot);
        }
    }

    /// Runs `check` with `names` in scope.
    fn under<T>(
        &mut self,
        names: &[Local<'a>],
        check: impl FnOnce(&mut Self) -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        for local in names {
            self.locals.entry(local.name.clone()).or_default().push((local.slot, local.scheme));
        }
        let checked = check(self)?;
        for local in names {
            self.locals.get_mut(&local.name).and_then(Vec::pop);
        }
        Ok(checked)
    }

    /// The code of a pattern, and the names that it binds.
    #[inline(never)]
    fn pattern(&mut self, node: NodeId, ty: TypeId) -> Result<(Code, Vec<Local<'a>>), Stop> {
        self.pattern = Some(OpenPattern::default());
        let code = self.check(node, ty)?;
        let names = self.pattern.take().unwrap_or_default().names;
        distinct(&names).map(|()| (code, names))
    }

    /// A name in a pattern.
    pub(super) fn bind(&mut self, node: NodeId, ty: TypeId) -> Code {
        let (name, span) = (self.word(node), self.tree.span(node));
        let pattern = self.pattern.get_or_insert_default();
        let slot = *pattern.slots.entry(name.clone()).or_insert(self.next_slot);
        self.next_slot += 1;
        pattern.names.push(Local { name, span, slot, scheme: Scheme { ty, is_generic: false } });
        Code::Local(slot)
    }

    #[inline(never)]
    pub(super) fn either(
        &mut self,
        node: NodeId,
        [left, right]: [NodeId; 2],
        expected: TypeId,
    ) -> Result<Code, Stop> {
        let mut side = |side| {
            let before = self.pattern.get_or_insert_default().names.len();
            let code = self.check(side, expected)?;
            let mut names = self.pattern.get_or_insert_default().names.split_off(before);
            names.sort_by_key(|local| local.slot);
            Ok::<_, Stop>((code, names))
        };
        let ((left, names), (right, others)) = (side(left)?, side(right)?);
        if !names.iter().map(|local| local.slot).eq(others.iter().map(|local| local.slot)) {
            let message = "the two sides of this `|` do not bind the same names";
            return Err(worded(self.tree.span(node), message, "write `_` for an unused name"));
        }
        self.budget.spend(names.len())?;
        for (local, other) in names.iter().zip(&others) {
            self.require(node, other.scheme.ty, local.scheme.ty)?;
        }
        self.pattern.get_or_insert_default().names.extend(names);
        Ok(Code::operation(Operator::Either, vec![left, right], self.place(node)))
    }

    /// The bindings of one `let … and …`.
    pub(super) fn bindings(&mut self, node: NodeId) -> Result<Checked<'a>, Stop> {
        let (mut checked, first_slot) = (Checked::default(), self.next_slot);
        let (mut patterns, mut values) = (Vec::new(), Vec::new());
        self.level += 1;
        for &binding in self.tree.children(node) {
            let &[pattern, value] = self.tree.children(binding) else { continue };
            if self.tree.form(pattern) == Form::Constructor {
                let span = self.tree.span(pattern);
                let message =
                    format!("expected a name, found `{}`", quote(self.subject.text, span));
                return Err(worded(span, message, "a name starts with a lower-case letter"));
            }
            let ty = self.fresh();
            let (pattern, names) = self.pattern(pattern, ty)?;
            checked.stated = (patterns.is_empty() && matches!(pattern, Code::Any)).then_some(ty);
            checked.names.extend(names);
            patterns.push(pattern);
            values.push((value, ty));
        }
        distinct(&checked.names)?;
        // People write `let rec` before plain terms too.
        let is_recursive = self.tree.form(node) == Form::RecursiveBindings
            && values.iter().any(|&(value, _)| self.tree.form(self.bare(value)) == Form::Function);
        let values = match is_recursive {
            true => {
                self.under(&checked.names, |it| it.recursive(first_slot, &patterns, &values))?
            }
            false => {
                values.iter().map(|&(value, ty)| self.check(value, ty)).collect::<Result<_, _>>()?
            }
        };
        self.level -= 1;
        for local in &mut checked.names {
            local.scheme = self.types.generalise(local.scheme.ty, self.level, self.budget)?;
        }
        Ok(Checked { steps: patterns.into_iter().zip(values).collect(), ..checked })
    }

    /// `node` without its annotations.
    fn bare(&self, mut node: NodeId) -> NodeId {
        while let (Form::Annotated, &[inner, _]) = (self.tree.form(node), self.tree.children(node))
        {
            node = inner;
        }
        node
    }

    #[inline(never)]
    fn recursive(
        &mut self,
        first_slot: Slot,
        patterns: &[Code],
        values: &[(NodeId, TypeId)],
    ) -> Result<Vec<Code>, Stop> {
        self.functions.push(OpenFunction { first_slot, captures: BTreeSet::new() });
        let mut members = Vec::new();
        for (pattern, &(mut value, ty)) in patterns.iter().zip(values) {
            while let (Form::Annotated, &[inner, annotation]) =
                (self.tree.form(value), self.tree.children(value))
            {
                let annotated = self.annotation(annotation)?;
                self.require(inner, annotated, ty)?;
                value = inner;
            }
            let (&Code::Local(name), Form::Function) = (pattern, self.tree.form(value)) else {
                let message = "a `let rec` that defines functions can define nothing else";
                return Err(worded(self.tree.span(value), message, "give this a `let` of its own"));
            };
            members.push(self.lambda(value, Some(name), ty)?);
        }
        self.close(members)
    }

    #[inline(never)]
    pub(super) fn let_in(
        &mut self,
        node: NodeId,
        [bindings, body]: [NodeId; 2],
        expected: TypeId,
    ) -> Result<Code, Stop> {
        let Checked { steps, names, .. } = self.bindings(bindings)?;
        let (patterns, mut operands): (Vec<Code>, Vec<Code>) = steps.into_iter().unzip();
        operands.push(self.under(&names, |it| it.check(body, expected))?);
        Ok(Code::operation(Operator::Let(patterns), operands, self.place(node)))
    }

    #[inline(never)]
    pub(super) fn function(&mut self, node: NodeId, expected: TypeId) -> Result<Code, Stop> {
        self.functions.push(OpenFunction { first_slot: self.next_slot, captures: BTreeSet::new() });
        let lambda = self.lambda(node, None, expected)?;
        Ok(self.close(vec![lambda])?.swap_remove(0))
    }

    fn lambda(&mut self, node: NodeId, name: Option<Slot>, ty: TypeId) -> Result<Lambda, Stop> {
        let parts = self.require_form(node, (Former::Arrow, 2), ty)?;
        let arms = self.arms(self.tree.children(node), parts[0], parts[1])?;
        Ok(Lambda { name, arms, span: self.place(node) })
    }

    /// Ends the innermost open function, and gives the code that makes each of `members`.
    fn close(&mut self, members: Vec<Lambda>) -> Result<Vec<Code>, Stop> {
        let captures =
            Vec::from_iter(self.functions.pop().into_iter().flat_map(|own| own.captures));
        self.budget.spend(captures.len())?;
        captures.iter().for_each(|&slot| self.capture(slot));
        let functions = Arc::new(Functions { captures, members });
        let closure = |(index, member): (usize, &Lambda)| {
            Code::operation(Operator::Close(functions.clone(), index), Vec::new(), member.span)
        };
        Ok(functions.members.iter().enumerate().map(closure).collect())
    }

    pub(super) fn arms(
        &mut self,
        nodes: &[NodeId],
        from: TypeId,
        to: TypeId,
    ) -> Result<Vec<Arm>, Stop> {
        let mut arms = Vec::with_capacity(nodes.len());
        for &arm in nodes {
            let &[written, ref guard @ .., body] = self.tree.children(arm) else { continue };
            let (pattern, names) = self.pattern(written, from)?;
            arms.push(self.under(&names, |it| {
                let truth = it.types.atom(Former::Truth);
                let guard = guard.first().map(|&guard| it.check(guard, truth)).transpose()?;
                Ok(Arm { pattern, guard, body: it.check(body, to)?, left: it.place(arm) })
            })?);
        }
        Ok(arms)
    }

    #[inline(never)]
    pub(super) fn for_loop(
        &mut self,
        node: NodeId,
        [counter, first, last, body]: [NodeId; 4],
        expected: TypeId,
    ) -> Result<Code, Stop> {
        let (int, dropped) = (self.types.atom(Former::Int), self.fresh());
        let (counter, names) = self.pattern(counter, int)?;
        let (first, last) = (self.check(first, int)?, self.check(last, int)?);
        let body = self.under(&names, |it| it.check(body, dropped))?;
        self.require_form(node, (Former::Tuple, 0), expected)?;
        let step = if self.tree.form(node) == Form::For { 1 } else { -1 };
        Ok(Code::operation(Operator::For(step), vec![counter, first, last, body], self.place(node)))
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
