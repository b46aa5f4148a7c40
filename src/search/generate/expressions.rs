//! Well-typed expressions and places, for both languages.

use small21_ingest::{Term, name};

use super::builder::{Builder, Choice, Site};
use super::scope::{Binding, Kind, Parameter, Simple};
use super::syntax::{node, truth};
use super::usage::{Position, Role, Usage};

const MAX_INT: i64 = (1 << 62) - 1;
const MIN_INT: i64 = -(1 << 62);
const EDGE_NUMBERS: [i64; 8] =
    [MAX_INT, MAX_INT - 1, MIN_INT, MIN_INT + 1, 1 << 31, 1 << 61, 1000, -1000];

/// The type of an expression, and how many levels of operands it may have.
type Wanted = (Simple, usize);

impl<'g> Builder<'g> {
    pub(super) fn expression(&mut self, ty: Simple) -> Term {
        let depth = self.dice.among([0, 1, 1, 1, 2, 2]);
        self.operand(ty, depth)
    }

    pub(super) fn operand(&mut self, ty: Simple, depth: usize) -> Term {
        let compound: [Choice<Wanted>; 10] = [
            (name::Plus, 3, |b, wanted| b.binary(name::Plus, Simple::Int, Simple::Int, wanted)),
            (name::Minus, 3, |b, wanted| b.binary(name::Minus, Simple::Int, Simple::Int, wanted)),
            (name::LT, 2, |b, wanted| b.binary(name::LT, Simple::Int, Simple::Bool, wanted)),
            (name::GT, 2, |b, wanted| b.binary(name::GT, Simple::Int, Simple::Bool, wanted)),
            (name::Or, 2, |b, wanted| b.binary(name::Or, Simple::Bool, Simple::Bool, wanted)),
            (name::Eq, 2, |b, wanted| {
                let operands = b.simple_type();
                b.binary(name::Eq, operands, Simple::Bool, wanted)
            }),
            (name::Arrow1, 3, |b, (ty, _)| b.element(ty, true)),
            (name::Apply, 3, Self::application),
            (name::Neg, 2, |b, (ty, depth)| {
                (ty == Simple::Int).then(|| node!(Neg, b.operand(ty, depth)))
            }),
            (name::Upd, 1, |b, (ty, depth)| {
                b.is_small20().then(|| node!(Upd, b.place(ty), b.operand(ty, depth)))
            }),
        ];
        let gives = |usage: &Usage| {
            depth > 0 && usage.position == Position::Expression && usage.result == Role::Value(ty)
        };
        if let Some(special) = self.fault_at(Site::Expression).or_else(|| self.perhaps_own(gives)) {
            return special;
        }
        let built = depth.checked_sub(1).and_then(|depth| self.choose(&compound, (ty, depth)));
        let value = built.unwrap_or_else(|| self.atom(ty));
        self.perhaps_with_effect(ty, value)
    }

    pub(super) fn perhaps_with_effect(&mut self, ty: Simple, value: Term) -> Term {
        if self.mix.side_effects && self.dice.one_in(5) {
            self.with_effect(ty, value)
        } else {
            value
        }
    }

    fn binary(
        &mut self,
        operator: &'static str,
        operands: Simple,
        result: Simple,
        (ty, depth): Wanted,
    ) -> Option<Term> {
        (ty == result).then(|| {
            let left = self.operand(operands, depth);
            // Equal operands tell `<` from `<=`.
            let is_repeated = self.dice.one_in(5);
            let right = if is_repeated { left.clone() } else { self.operand(operands, depth) };
            Term::new(operator, [left, right])
        })
    }

    fn atom(&mut self, ty: Simple) -> Term {
        let is_scalar = |kind| match kind {
            Kind::Variable(found) | Kind::Constant(found) => found == ty,
            kind => kind == Kind::Counter && ty == Simple::Int,
        };
        match self.find(|binding| binding.is_ready && is_scalar(binding.kind)) {
            Some(binding) if !self.dice.one_in(3) => node!(Val, binding.name),
            _ => self.literal(ty),
        }
    }

    pub(super) fn literal(&mut self, ty: Simple) -> Term {
        match ty {
            Simple::Int => node!(N, self.number()),
            Simple::Bool => truth(self.dice.one_in(2)),
        }
    }

    pub(super) fn number(&mut self) -> i64 {
        match self.dice.below(6) {
            0 | 1 if self.mix.edge_numbers => self.dice.among(EDGE_NUMBERS),
            2 => self.dice.between(-12, 12),
            _ => self.dice.between(-1, 3),
        }
    }

    /// A guard that is more often true than false, so that what it guards runs.
    pub(super) fn guard(&mut self) -> Term {
        if self.dice.one_in(4) { truth(true) } else { self.expression(Simple::Bool) }
    }

    fn element(&mut self, ty: Simple, is_read: bool) -> Option<Term> {
        // A procedure is mostly called once the arrays around it are filled.
        let may_be_unwritten = !is_read || self.context.procedure.is_some() && self.dice.one_in(2);
        let array = self.find(|binding| {
            matches!(binding.kind, Kind::Array(element, _) if element == ty)
                && (binding.is_ready || may_be_unwritten)
        })?;
        let Kind::Array(_, length) = array.kind else { return None };
        Some(node!(Arrow1, array.name, self.index(length)))
    }

    /// An index that is nearly always within `length`.
    pub(super) fn index(&mut self, length: i64) -> Term {
        let offset = self.dice.between(0, length - 1);
        let index = match self.dice.below(12) {
            0 => self.operand(Simple::Int, 0),
            1 | 2 if self.mix.uses(name::Plus) => node!(Plus, node!(N, offset - 1), node!(N, 1)),
            _ => node!(N, offset),
        };
        self.perhaps_with_effect(Simple::Int, index)
    }

    pub(super) fn place(&mut self, ty: Simple) -> Term {
        let is_element = self.mix.uses(name::Arrow1) && self.dice.one_in(2);
        let element = if is_element { self.element(ty, false) } else { None };
        element.unwrap_or_else(|| node!(Val, self.need(Kind::Variable(ty))))
    }

    fn application(&mut self, (ty, depth): Wanted) -> Option<Term> {
        let Binding { name, kind: Kind::Procedure(_, parameter), .. } = self.find(|binding| {
            binding.is_ready && matches!(binding.kind, Kind::Procedure(Some(it), _) if it == ty)
        })?
        else {
            return None;
        };
        Some(node!(Apply, name, self.argument(parameter, depth)))
    }

    pub(super) fn argument(&mut self, parameter: Parameter, depth: usize) -> Term {
        match parameter {
            Parameter::None => node!(EAP),
            Parameter::Value(ty) | Parameter::Constant(ty) => node!(AP, self.operand(ty, depth)),
            Parameter::Ref(ty) => node!(AP, self.place(ty)),
            Parameter::Array(ty, length) => {
                node!(AP, node!(Val, self.need(Kind::Array(ty, length))))
            }
        }
    }
}
