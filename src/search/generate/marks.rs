//! Statements and operands that leave a trace in the outermost variables. Where only a run's
//! outcome is compared, these show what ran, how often and in which order.

use small21_ingest::{Term, name};

use super::builder::Builder;
use super::scope::{Binding, Kind, Name, Parameter, Simple};
use super::syntax::{increment, node, procedure};

impl Builder<'_> {
    /// `log = log + log + value`, so that the order of the marks counts.
    fn logging(&mut self, value: Term) -> Term {
        let log = self.marks.log.unwrap_or_else(|| self.supply(Kind::Counter));
        self.marks.log = Some(log);
        // The value comes first, since it may leave marks of its own.
        node!(
            Upd,
            node!(Val, log),
            node!(Plus, value, node!(Plus, node!(Val, log), node!(Val, log)))
        )
    }

    /// A statement that leaves a mark of `value`.
    pub(super) fn mark(&mut self, ty: Simple, value: Term) -> Term {
        match ty {
            Simple::Int => {
                let assignment = self.logging(value);
                self.as_statement(assignment)
            }
            Simple::Bool => node!(IfT, value, self.milestone()),
        }
    }

    /// A mark that no other statement leaves.
    pub(super) fn milestone(&mut self) -> Term {
        self.marks.milestones += 1;
        self.mark(Simple::Int, node!(N, self.marks.milestones))
    }

    /// An int expression that evaluates `value`.
    pub(super) fn as_number(&mut self, ty: Simple, value: Term) -> Term {
        if ty == Simple::Int || self.is_small20() {
            return value;
        }
        let name = self.unique_name("f");
        let [one, zero] = [1, 0].map(|number| node!(Return, node!(N, number)));
        let body = node!(SeqS, node!(IfT, node!(Val, "x"), one), zero);
        self.prelude.push(procedure(Simple::Int, name, Parameter::Value(ty).named("x"), body));
        node!(Apply, name, node!(AP, value))
    }

    /// `value`, by way of a side effect that shows when and how often it is evaluated.
    pub(super) fn with_effect(&mut self, ty: Simple, value: Term) -> Term {
        if self.is_small20() {
            return match ty {
                Simple::Int if self.dice.one_in(2) => {
                    let mark = self.logging(node!(N, 1));
                    node!(Plus, value, node!(Minus, mark, self.log_value()))
                }
                _ => node!(Upd, node!(Val, self.need(Kind::Variable(ty))), value),
            };
        }
        if !self.grammar.has(name::Apply) {
            return value;
        }
        let known = self.marks.identities[ty as usize];
        let name = known.unwrap_or_else(|| self.identity(ty));
        self.marks.identities[ty as usize] = Some(name);
        node!(Apply, name, node!(AP, value))
    }

    fn log_value(&self) -> Term {
        self.marks.log.map_or_else(|| node!(N, 0), |log| node!(Val, log))
    }

    fn identity(&mut self, ty: Simple) -> Name {
        if !self.mix.marks || self.dice.one_in(4) {
            return self.supply(Kind::Procedure(Some(ty), Parameter::Value(ty)));
        }
        let calls = self.marks.calls.unwrap_or_else(|| self.supply(Kind::Counter));
        self.marks.calls = Some(calls);
        let mut body = vec![increment(calls)];
        if !self.dice.one_in(3) {
            body.push(self.mark(ty, node!(Val, "x")));
        }
        body.push(node!(Return, node!(Val, "x")));
        let (name, body) = (self.unique_name("f"), self.joined(&body));
        self.prelude.push(procedure(ty, name, Parameter::Value(ty).named("x"), body));
        name
    }

    /// An expression that reads `binding`, with its type.
    pub(super) fn value_of(
        &mut self,
        Binding { name, kind, .. }: Binding,
    ) -> Option<(Simple, Term)> {
        match kind {
            Kind::Variable(ty) | Kind::Constant(ty) => Some((ty, node!(Val, name))),
            Kind::Counter => Some((Simple::Int, node!(Val, name))),
            Kind::Array(ty, length) => {
                Some((ty, node!(Arrow1, name, node!(N, self.dice.between(0, length - 1)))))
            }
            Kind::Procedure(returns, parameter) => {
                Some((returns?, node!(Apply, name, self.argument(parameter, 0))))
            }
        }
    }

    /// Statements that read `binding` and, where its kind allows, write it.
    pub(super) fn uses_of(&mut self, binding: Binding) -> Vec<Term> {
        let Some((ty, value)) = self.value_of(binding) else {
            return Vec::from_iter(self.call_of(binding));
        };
        let is_writable = matches!(binding.kind, Kind::Variable(_) | Kind::Array(..));
        let mut uses = Vec::new();
        if binding.is_ready || !is_writable {
            uses.push(self.mark(ty, value.clone()));
        }
        if is_writable && (!binding.is_ready || self.is_plain() || self.dice.one_in(2)) {
            // Upwards, so that a loop over this variable still ends.
            let new = match ty {
                Simple::Int if binding.is_ready => node!(Plus, value.clone(), node!(N, 1)),
                _ => self.literal(ty),
            };
            uses.extend([self.as_statement(node!(Upd, value.clone(), new)), self.mark(ty, value)]);
        }
        uses
    }

    /// Marks of what the innermost block's variables hold, before they go out of scope.
    pub(super) fn last_reads(&mut self) -> Vec<Term> {
        let is_read = |it: &Binding| it.is_ready && !matches!(it.kind, Kind::Procedure(..));
        let read: Vec<Binding> = self.scope.innermost().filter(is_read).collect();
        let values: Vec<_> = read.into_iter().filter_map(|it| self.value_of(it)).collect();
        values.into_iter().map(|(ty, value)| self.mark(ty, value)).collect()
    }
}
