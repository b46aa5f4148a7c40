//! Declarations, and Small21's blocks and procedures.

use small21_ingest::{Term, name};

use super::builder::{Builder, Choice, Context, Site};
use super::scope::{Binding, Kind, Name, Parameter, Simple};
use super::syntax::node;
use super::usage::Position;

impl<'g> Builder<'g> {
    pub(super) fn declaration(&mut self) -> Term {
        let choices: [Choice<Simple>; 5] = [
            (name::Var, 5, |b, ty| Some(b.variable(ty))),
            (name::Const, 2, |b, ty| {
                let (value, name) = (b.expression(ty), b.new_name(["k", "h", "m", "n"]));
                b.scope.bind(name, Kind::Constant(ty), true);
                Some(node!(Const, ty, name, value))
            }),
            (name::Array, 3, |b, ty| {
                let (name, length) = (b.new_name(["a", "b", "c", "d"]), b.dice.between(1, 3));
                b.scope.bind(name, Kind::Array(ty, length), false);
                Some(b.array_declaration(ty, name, length))
            }),
            (name::Pcd, 5, |b, ty| b.has_room().then(|| b.procedure(ty))),
            (name::ED, 1, |_, _| Some(node!(ED))),
        ];
        let ty = self.simple_type();
        let special = (self.fault_at(Site::Declaration))
            .or_else(|| self.perhaps_own(|usage| usage.position == Position::Declaration))
            .or_else(|| self.choose(&choices, ty));
        special.unwrap_or_else(|| self.variable(ty))
    }

    fn variable(&mut self, ty: Simple) -> Term {
        let may_be_bare = !self.is_small20() || self.grammar.has(name::VarN);
        let value = (!may_be_bare || !self.dice.one_in(5)).then(|| self.expression(ty));
        let name = self.new_name(["x", "y", "z", "w"]);
        self.scope.bind(name, Kind::Variable(ty), value.is_some());
        match value {
            Some(value) => node!(Var, ty, name, value),
            None => self.bare_variable(ty, name),
        }
    }

    pub(super) fn bare_variable(&self, ty: Simple, name: Name) -> Term {
        if self.is_small20() { node!(VarN, ty, name) } else { node!(Var, ty, name, node!(EE)) }
    }

    pub(super) fn array_declaration(&self, ty: Simple, name: Name, length: i64) -> Term {
        if self.is_small20() {
            node!(Array, ty, name, length)
        } else {
            node!(Array, node!(Arr, ty, length), name)
        }
    }

    pub(super) fn parameter(&mut self) -> Parameter {
        let ty = self.simple_type();
        match self.dice.below(7) {
            0 | 1 => Parameter::None,
            2 | 3 if self.grammar.has(name::Ref) => Parameter::Ref(ty),
            4 if self.grammar.has(name::Constant) && self.dice.one_in(2) => Parameter::Constant(ty),
            4 | 5 if self.mix.uses(name::Constant) => match self.find(|it| is_array(it.kind)) {
                Some(Binding { kind: Kind::Array(ty, length), .. }) => Parameter::Array(ty, length),
                _ => Parameter::Array(ty, self.dice.between(1, 3)),
            },
            _ => Parameter::Value(ty),
        }
    }

    fn procedure(&mut self, ty: Simple) -> Term {
        let returns = self.dice.among([None, Some(ty)]);
        let (name, parameter) = (self.new_name(["f", "g", "p", "q"]), self.parameter());
        self.scope.bind(name, Kind::Procedure(returns, parameter), false);
        let inside = Context { procedure: Some(returns), ..Context::default() };
        let (formal, code) = self.within(inside, |b| {
            b.scope.level += 1;
            let formal = b.new_name(["x", "y", "n", "r"]);
            if let Some(kind) = parameter.kind() {
                b.scope.bind(formal, kind, !is_array(kind) || b.dice.one_in(2));
            }
            let (locals, mut body) = b.block_contents(1);
            if returns.is_some() {
                body.extend(b.returning());
            }
            (formal, node!(BlockP, locals, b.joined(&body)))
        });
        self.scope.mark_ready(name);
        node!(Pcd, returns, name, parameter.named(formal), code)
    }

    pub(super) fn block(&mut self) -> Term {
        self.within(Context { may_jump: false, ..self.context }, |b| {
            b.scope.level += 1;
            let (locals, body) = b.block_contents(2);
            node!(BlockS, locals, b.joined(&body))
        })
    }

    /// Up to `most` declarations, and statements that use them.
    fn block_contents(&mut self, most: usize) -> (Term, Vec<Term>) {
        let locals = self.several(0, most, Self::declaration);
        let mut body = self.first_writes();
        body.extend(self.several(1, 3, Self::statement));
        body.extend(self.first_calls());
        if self.mix.marks {
            body.extend(self.last_reads());
        }
        (self.sequence(name::SeqD, &locals).unwrap_or_else(|| node!(ED)), body)
    }

    /// Assignments to most of the innermost block's unwritten cells.
    pub(super) fn first_writes(&mut self) -> Vec<Term> {
        let unwritten: Vec<Binding> = self.scope.innermost().filter(|it| !it.is_ready).collect();
        let mut writes = Vec::new();
        for Binding { name, kind, .. } in unwritten {
            match kind {
                _ if self.dice.one_in(5) => continue,
                Kind::Variable(ty) => writes.push(node!(Upd, node!(Val, name), self.literal(ty))),
                Kind::Array(ty, length) if self.is_small20() && self.mix.uses(name::ArrayE) => {
                    writes.push(node!(Upd, node!(Val, name), self.array_literal(ty, length)));
                }
                Kind::Array(ty, length) if self.grammar.has(name::Arrow1) => {
                    writes.extend((0..length).map(|offset| {
                        node!(Upd, node!(Arrow1, name, node!(N, offset)), self.literal(ty))
                    }));
                }
                _ => continue,
            }
            self.scope.mark_ready(name);
        }
        writes
    }

    /// A call of each procedure of the innermost block, so that few stay dead code.
    pub(super) fn first_calls(&mut self) -> Vec<Term> {
        let declared: Vec<Binding> = self.scope.innermost().collect();
        declared.into_iter().filter_map(|binding| self.call_of(binding)).collect()
    }
}

pub(super) fn is_array(kind: Kind) -> bool {
    matches!(kind, Kind::Array(..))
}
