//! Programs around one use of a user's construct. The use is sure to be reached, and what it
//! computes ends up in the outermost variables.

use small21_ingest::{Term, Type, name};

use super::builder::{Builder, Context};
use super::fit;
use super::grammar::replace;
use super::scope::{Binding, Kind, Parameter, Returns, Simple};
use super::syntax::{increment, is_below, node, procedure};
use super::usage::{Position, Role, Setting, Usage};

impl Builder<'_> {
    pub(super) fn program_around(&mut self, usage: &Usage) -> Term {
        if usage.position == Position::Whole {
            return self.rebuilt_program(usage);
        }
        let mut globals = self.extras(2, Self::declaration);
        let has_labels = self.grammar.has(name::LabC) && !self.is_small20();
        let is_labelled = usage.roles.values().any(|role| *role == Role::Label);
        if has_labels && (is_labelled || !self.is_plain() && self.dice.one_in(4)) {
            self.labels.push(("end", false));
            self.context.may_jump = true;
        }
        let mut before = self.first_writes();
        before.extend(self.extras(1, Self::any_statement));
        let mut commands: Vec<Term> = before.into_iter().map(|it| self.outermost(it)).collect();
        let is_global = self.is_small20() || !self.grammar.has(name::BlockS) || self.dice.one_in(3);
        let mut statements = match usage.position {
            Position::Outermost => {
                commands.push(self.own(usage, None));
                Vec::new()
            }
            Position::Declaration if is_global => {
                let (declaration, uses) = self.declared_and_used(usage);
                globals.push(declaration);
                uses
            }
            _ => {
                let levels = if self.is_plain() { 0 } else { self.dice.among([0, 0, 1, 1, 2]) };
                self.wrapped(usage, levels)
            }
        };
        statements.extend(self.extras(1, Self::any_statement));
        statements.push(self.milestone());
        let mut commands_after: Vec<_> =
            statements.into_iter().map(|it| self.outermost(it)).collect();
        if has_labels && !self.is_plain() && self.dice.one_in(8) {
            self.repeat_by_jump(&mut commands_after);
        }
        commands.extend(commands_after);
        if !self.labels.is_empty() {
            self.context.may_jump = false;
            commands.push(node!(LabC, "end", self.milestone()));
        }
        self.whole_program(globals, commands)
    }

    /// Up to `most` results of `build`, or none in a plain program.
    fn extras(&mut self, most: usize, build: fn(&mut Self) -> Term) -> Vec<Term> {
        if self.is_plain() { Vec::new() } else { self.several(0, most, build) }
    }

    /// An ordinary program, with one of its outer nodes made anew by the user's constructor.
    fn rebuilt_program(&mut self, usage: &Usage) -> Term {
        let (grammar, program) = (self.grammar, self.program());
        let program = fit::program(grammar, &program).unwrap_or(program);
        let rebuilt = usage.constructors().next().and_then(|name| {
            let constructor = grammar.named(name)?;
            let nodes = grammar.nodes(&program);
            let node = nodes.iter().find(|it| *it.ty == Type::Named(constructor.owner))?;
            Some(replace(&program, node.index, &fit::assembled(grammar, constructor, &node.term)?))
        });
        rebuilt.unwrap_or(program)
    }

    fn repeat_by_jump(&mut self, commands: &mut Vec<Term>) {
        let counter = self.supply(Kind::Counter);
        commands.insert(0, node!(LabC, "again", increment(counter)));
        commands.push(node!(UnL, node!(IfT, is_below(counter, 2), node!(Goto, "again"))));
    }

    /// The use inside what it needs, and that inside `levels` of blocks, procedures and loops.
    fn wrapped(&mut self, usage: &Usage, levels: usize) -> Vec<Term> {
        if levels == 0 || self.is_small20() {
            return match &usage.setting {
                Setting::Anywhere => self.exercised(usage),
                Setting::Procedure(returns) => self.in_procedure(*returns, |b| b.exercised(usage)),
                Setting::Loop => self.in_loop(|b| b.exercised(usage)),
                Setting::Inside(host) => vec![self.own(host, Some(usage))],
            };
        }
        let inner = |b: &mut Self| {
            let mut statements = b.extras(1, Self::statement);
            statements.extend(b.wrapped(usage, levels - 1));
            statements.push(b.milestone());
            statements
        };
        match self.dice.below(7) {
            0..=3 if self.grammar.has(name::Pcd) => {
                let returns = self.dice.among([None, Some(Simple::Int), Some(Simple::Bool)]);
                self.in_procedure(returns, inner)
            }
            4 if self.mix.uses(name::WhileDo) => self.in_loop(inner),
            _ => self.in_block(|b| {
                let locals = b.extras(2, Self::declaration);
                (locals, [b.first_writes(), inner(b)].concat())
            }),
        }
    }

    pub(super) fn in_block(
        &mut self,
        contents: impl FnOnce(&mut Self) -> (Vec<Term>, Vec<Term>),
    ) -> Vec<Term> {
        self.within(Context { may_jump: false, ..self.context }, |b| {
            b.scope.level += 1;
            let (locals, mut body) = contents(b);
            body.extend(b.last_reads());
            let locals = b.sequence(name::SeqD, &locals).unwrap_or_else(|| node!(ED));
            vec![node!(BlockS, locals, b.joined(&body))]
        })
    }

    fn in_procedure(
        &mut self,
        returns: Returns,
        body: impl FnOnce(&mut Self) -> Vec<Term>,
    ) -> Vec<Term> {
        self.in_block(|b| {
            let name = b.unique_name("g");
            let inside = Context { procedure: Some(returns), ..Context::default() };
            let body = b.within(inside, |b| {
                b.scope.level += 1;
                let mut body = body(b);
                body.extend(returns.and_then(|_| b.returning()));
                b.joined(&body)
            });
            let callee = Binding {
                name,
                kind: Kind::Procedure(returns, Parameter::None),
                level: b.scope.level,
                is_ready: true,
            };
            let calls = if b.is_plain() { 1 } else { b.dice.among([1, 1, 2]) };
            let calls = (0..calls).flat_map(|_| b.uses_of(callee)).collect();
            (vec![procedure(returns, name, node!(EFP), body)], calls)
        })
    }

    fn in_loop(&mut self, body: impl FnOnce(&mut Self) -> Vec<Term>) -> Vec<Term> {
        let counter = self.supply(Kind::Counter);
        let body = [vec![increment(counter)], self.within(self.loop_context(), body)].concat();
        vec![node!(WhileDo, is_below(counter, 2), self.joined(&body))]
    }

    /// Statements that run the use, here.
    fn exercised(&mut self, usage: &Usage) -> Vec<Term> {
        match usage.position {
            Position::Call => self.own_call(usage),
            Position::Declaration => self.in_block(|b| {
                let mut locals = b.extras(1, Self::declaration);
                let writes = b.first_writes();
                let (declaration, uses) = b.declared_and_used(usage);
                locals.push(declaration);
                (locals, [writes, uses].concat())
            }),
            Position::Expression => self.evaluated(usage),
            _ => {
                let (statement, uses) = self.declared_and_used(usage);
                [vec![statement], uses].concat()
            }
        }
    }

    /// The use, and statements that use the names that it declares.
    fn declared_and_used(&mut self, usage: &Usage) -> (Term, Vec<Term>) {
        let known = self.scope.bindings.len();
        let term = self.own(usage, None);
        let declared = self.scope.bindings.get(known..).unwrap_or_default().to_vec();
        (term, declared.into_iter().flat_map(|binding| self.uses_of(binding)).collect())
    }

    fn evaluated(&mut self, usage: &Usage) -> Vec<Term> {
        let value = self.own(usage, None);
        let assignment = match &usage.result {
            &Role::Value(ty) if !self.is_plain() && self.dice.one_in(3) => {
                let value = if self.dice.one_in(2) { self.with_effect(ty, value) } else { value };
                return vec![self.mark(ty, value)];
            }
            &Role::Value(ty) => node!(Upd, node!(Val, self.supply(Kind::Variable(ty))), value),
            &Role::Place(ty) => node!(Upd, value, self.some_value(ty)),
            &Role::Named(Kind::Array(ty, _)) => {
                let array = Kind::Array(ty, self.dice.between(2, 3));
                node!(Upd, node!(Val, self.supply(array)), value)
            }
            Role::Typed(ty) => {
                let name = self.unique_name("o");
                let empty = if self.is_small20() {
                    node!(VarN, ty.clone(), name)
                } else {
                    node!(Var, ty.clone(), name, node!(EE))
                };
                self.prelude.push(empty);
                node!(Upd, node!(Val, name), value)
            }
            _ => value,
        };
        vec![self.as_statement(assignment)]
    }
}
