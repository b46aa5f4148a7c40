//! Small20's programs, commands and array values.

use small21_ingest::{Term, name};

use super::builder::{Builder, Choice, Site};
use super::declarations::is_array;
use super::scope::{Kind, Simple};
use super::syntax::node;
use super::usage::Position;

impl<'g> Builder<'g> {
    pub(super) fn small20_program(&mut self) -> Term {
        let mut body = Vec::new();
        for position in 0..=self.mix.length.min(10) {
            body.extend(self.fault_at(Site::Statement));
            if self.dice.one_in(1 + position.min(3)) {
                body.push(node!(StmD, self.declaration()));
                body.extend(self.first_writes().into_iter().map(|it| node!(StmC, node!(Cmd, it))));
            } else {
                body.push(node!(StmC, self.command()));
            }
        }
        self.whole_program(Vec::new(), body)
    }

    pub(super) fn command(&mut self) -> Term {
        let compound: [Choice<()>; 3] = [
            (name::IfT, 1, |b, ()| Some(node!(IfT, b.guard(), b.command()))),
            (name::IfE, 1, |b, ()| Some(node!(IfE, b.guard(), b.command(), b.command()))),
            (name::Cond, 2, |b, ()| Some(node!(Cond, b.several(0, 3, Self::cond_arm)))),
        ];
        let mut chosen = self.fault_at(Site::Command);
        chosen = chosen.or_else(|| self.perhaps_own(|it| it.position == Position::Statement));
        if chosen.is_none() && self.context.depth < 2 && self.dice.one_in(2) {
            chosen = self.within(self.context, |b| b.choose(&compound, ()));
        }
        chosen.unwrap_or_else(|| node!(Cmd, self.effect()))
    }

    pub(super) fn cond_arm(&mut self) -> Term {
        node!(Com, self.expression(Simple::Bool), self.command())
    }

    /// The expression of a command; mostly an assignment.
    fn effect(&mut self) -> Term {
        let array = self.find(|binding| is_array(binding.kind));
        match (self.dice.below(8), array.map(|binding| (binding.name, binding.kind))) {
            (0, _) => {
                let ty = self.simple_type();
                self.expression(ty)
            }
            (1, Some((_, Kind::Array(ty, length)))) => self.array_value(ty, length),
            (2..=4, Some((name, Kind::Array(ty, length)))) => {
                node!(Upd, node!(Val, name), self.array_value(ty, length))
            }
            _ => self.assignment(),
        }
    }

    pub(super) fn array_value(&mut self, ty: Simple, length: i64) -> Term {
        let kind = Kind::Array(ty, length);
        match (self.dice.below(4), self.find(|it| it.kind == kind && it.is_ready)) {
            (0, _) => node!(Upd, node!(Val, self.need(kind)), self.array_value(ty, length)),
            (1, Some(array)) => node!(Val, array.name),
            _ if self.grammar.has(name::ArrayE) => self.array_literal(ty, length),
            _ => node!(Val, self.need(kind)),
        }
    }

    pub(super) fn array_literal(&mut self, ty: Simple, length: i64) -> Term {
        node!(ArrayE, (0..length).map(|_| self.expression(ty)).collect::<Vec<_>>())
    }
}
