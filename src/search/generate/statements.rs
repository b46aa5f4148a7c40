//! Small21's statements, apart from switches and jumps.

use small21_ingest::{Term, name};

use super::builder::{Builder, Choice, Context, Site};
use super::scope::{Binding, Kind, Name, Simple};
use super::syntax::{increment, is_below, node, truth};
use super::usage::{Position, Usage};

const MAX_DEPTH: usize = 5;

impl<'g> Builder<'g> {
    /// Whether a compound construct may still start here.
    pub(super) fn has_room(&self) -> bool {
        self.fuel > 0 && self.context.depth < MAX_DEPTH
    }

    pub(super) fn statement(&mut self) -> Term {
        let simple: [Choice<()>; 9] = [
            (name::Upd, 6, |b, ()| Some(b.assignment())),
            (name::ES, 1, |_, ()| Some(node!(ES))),
            (name::Call, 6, |b, ()| b.call()),
            (name::Return, 2, |b, ()| b.returning()),
            (name::Break, 4, |b, ()| b.context.may_break.then(|| node!(Break))),
            (name::Continue, 4, |b, ()| b.context.may_continue.then(|| node!(Continue))),
            (name::Goto, 8, |b, ()| b.jump()),
            (name::Local, 2, |b, ()| Some(b.local())),
            (name::Send, 1, |b, ()| Some(b.send())),
        ];
        let compound: [Choice<()>; 7] = [
            (name::IfT, 3, |b, ()| Some(node!(IfT, b.guard(), b.branch()))),
            (name::IfE, 2, |b, ()| Some(node!(IfE, b.guard(), b.branch(), b.branch()))),
            (name::BlockS, 4, |b, ()| Some(b.block())),
            (name::WhileDo, 3, |b, ()| Some(b.while_loop())),
            (name::For, 2, |b, ()| Some(b.for_loop())),
            (name::Switch, 4, |b, ()| Some(b.switch())),
            (name::Select, 1, |b, ()| Some(b.select())),
        ];
        let is_statement = |usage: &Usage| usage.position == Position::Statement;
        let special = self.fault_at(Site::Statement).or_else(|| self.perhaps_own(is_statement));
        if let Some(special) = special {
            return special;
        }
        let is_compound = self.has_room() && self.dice.below(5) < 2;
        self.fuel = self.fuel.saturating_sub(1);
        let choices = if is_compound { &compound[..] } else { &simple[..] };
        let chosen = if self.dice.one_in(6) { None } else { self.choose(choices, ()) };
        chosen.unwrap_or_else(|| match self.mix.marks && !self.dice.one_in(3) {
            true => self.milestone(),
            false => self.assignment(),
        })
    }

    pub(super) fn joined(&mut self, statements: &[Term]) -> Term {
        self.sequence(name::SeqS, statements).unwrap_or_else(|| node!(ES))
    }

    /// The statement, or the few, that a construct holds.
    pub(super) fn branch(&mut self) -> Term {
        self.within(self.context, |b| {
            let most = if b.has_room() { 2 } else { 1 };
            let statements = b.several(1, most, Self::statement);
            b.joined(&statements)
        })
    }

    pub(super) fn assignment(&mut self) -> Term {
        let ty = self.simple_type();
        node!(Upd, self.place(ty), self.expression(ty))
    }

    fn call(&mut self) -> Option<Term> {
        let callee = self.find(|binding| matches!(binding.kind, Kind::Procedure(..)))?;
        let call = self.call_of(callee)?;
        Some(if callee.is_ready { call } else { self.a_few_times(call) })
    }

    /// A statement that calls `callee`, if that is a procedure.
    pub(super) fn call_of(&mut self, callee: Binding) -> Option<Term> {
        let Kind::Procedure(returns, parameter) = callee.kind else { return None };
        let argument = self.argument(parameter, 1);
        Some(match returns {
            Some(ty) => node!(Upd, self.place(ty), node!(Apply, callee.name, argument)),
            None => node!(Call, callee.name, argument),
        })
    }

    /// Guards a recursive call or a backward jump with a counter that is never reset.
    pub(super) fn a_few_times(&mut self, statement: Term) -> Term {
        let counter = self.supply(Kind::Counter);
        let guard = is_below(counter, self.dice.between(1, 3));
        node!(IfT, guard, node!(SeqS, increment(counter), statement))
    }

    pub(super) fn returning(&mut self) -> Option<Term> {
        let returns = self.context.procedure?;
        let Some(ty) = returns else { return Some(node!(Return, node!(EE))) };
        let value = self.expression(ty);
        // A return from a block passes its state on in another way than one from the body.
        let is_nested = self.context.depth > 1 && self.mix.side_effects && self.dice.one_in(2);
        Some(node!(Return, if is_nested { self.with_effect(ty, value) } else { value }))
    }

    fn local(&mut self) -> Term {
        let ty = self.simple_type();
        let value = if self.dice.one_in(3) { node!(EE) } else { self.expression(ty) };
        // It outlives its branch when run, so it hides only a variable like itself.
        let level = self.scope.level;
        let name = match self.find(|it| it.kind == Kind::Variable(ty) && it.level < level) {
            Some(outer) if self.mix.shadowing && self.scope.is_bound(outer.name) => outer.name,
            _ => self.unique_name("t"),
        };
        self.scope.bind(name, Kind::Variable(ty), true);
        node!(Local, ty, name, value)
    }

    fn send(&mut self) -> Term {
        let (target, ty) = (self.dice.among(["self", "peer"]), self.simple_type());
        let argument =
            if self.dice.one_in(3) { node!(EAP) } else { node!(AP, self.expression(ty)) };
        node!(Send, target, self.dice.among(["put", "self"]), argument)
    }

    pub(super) fn loop_context(&self) -> Context {
        Context { may_break: true, may_continue: true, may_jump: false, ..self.context }
    }

    fn loop_body(&mut self, first: Option<Term>) -> Term {
        self.within(self.loop_context(), |b| {
            let mut body = Vec::from_iter(first);
            body.extend(b.several(1, 3, Self::statement));
            let body = b.joined(&body);
            if b.dice.one_in(4) { node!(BlockS, node!(ED), body) } else { body }
        })
    }

    /// A guard that turns false once `counter` has grown enough.
    fn loop_guard(&mut self, counter: Name) -> Term {
        let rounds = self.dice.among([0, 1, 2, 2, 3]);
        let guard = match self.dice.below(3) {
            0 if self.mix.uses(name::GT) => node!(GT, node!(N, rounds), node!(Val, counter)),
            _ => is_below(counter, rounds),
        };
        self.perhaps_with_effect(Simple::Bool, guard)
    }

    fn while_loop(&mut self) -> Term {
        if self.dice.one_in(10) {
            return node!(WhileDo, truth(false), self.loop_body(None));
        }
        if self.dice.one_in(6) {
            // The guard is a bare variable, which the printer puts in parentheses.
            let flag = self.unique_name("go");
            self.prelude.push(node!(Var, Simple::Bool, flag, truth(true)));
            let stop = node!(Upd, node!(Val, flag), truth(false));
            return node!(WhileDo, node!(Val, flag), self.loop_body(Some(stop)));
        }
        let counter = self.supply(Kind::Counter);
        // The count comes first, where no `continue` can skip it.
        node!(WhileDo, self.loop_guard(counter), self.loop_body(Some(increment(counter))))
    }

    fn for_loop(&mut self) -> Term {
        self.within(self.context, |b| {
            let (counter, start) = if b.mix.uses(name::Local) {
                let counter = b.unique_name("i");
                b.scope.bind(counter, Kind::Counter, true);
                (counter, node!(Local, Simple::Int, counter, node!(N, 0)))
            } else {
                (b.supply(Kind::Counter), b.branch())
            };
            let guard = b.loop_guard(counter);
            let mut update = vec![increment(counter)];
            if b.dice.one_in(4) {
                update.push(b.branch());
            }
            node!(For, start, guard, b.joined(&update), b.loop_body(None))
        })
    }
}
