//! The list that faults are added to, and the wrong operands that they are made of.

use small21_ingest::{Term, name};

use crate::search::generate::builder::{Builder, Fault, Site};
use crate::search::generate::grammar::{Grammar, replace};
use crate::search::generate::scope::{Binding, Kind, Name, Parameter, Simple};
use crate::search::generate::syntax::{Argument, node};

/// How to write a piece that several faults share.
pub(super) type Part = fn(&mut Builder) -> Term;

pub(super) struct List<'g> {
    pub(super) grammar: &'g Grammar,
    pub(super) faults: Vec<Fault>,
}

impl List<'_> {
    /// Adds a fault unless one of the constructors in `needs` is missing.
    pub(super) fn add(
        &mut self,
        site: Site,
        needs: &[&str],
        recipe: impl Fn(&mut Builder) -> Term + Send + Sync + 'static,
    ) {
        if needs.iter().all(|name| self.grammar.has(name)) {
            self.faults.push(Fault { site, recipe: Box::new(recipe) });
        }
    }
}

impl Builder<'_> {
    /// An expression whose value is not simple: empty in Small21, an array in Small20.
    pub(super) fn not_simple(&mut self) -> Term {
        let (ty, length) = (self.simple_type(), self.dice.between(1, 3));
        match self.is_small20() {
            true if self.grammar.has(name::ArrayE) => self.array_literal(ty, length),
            true => node!(Val, self.need(Kind::Array(ty, length))),
            false => node!(EE),
        }
    }

    pub(super) fn not_a(&mut self, ty: Simple) -> Term {
        if self.dice.one_in(3) { self.not_simple() } else { self.expression(ty.other()) }
    }

    pub(super) fn any_expression(&mut self) -> Term {
        let ty = self.simple_type();
        if self.dice.one_in(5) { self.not_simple() } else { self.expression(ty) }
    }

    /// The name of something that is `wanted`, or of a label when there is one.
    pub(super) fn name_of(&mut self, wanted: fn(Kind) -> bool) -> Name {
        let ty = self.simple_type();
        let returns = self.dice.among([None, Some(ty)]);
        let mut kinds = vec![Kind::Variable(ty), Kind::Array(ty, 2)];
        kinds.extend(self.grammar.has(name::Const).then_some(Kind::Constant(ty)));
        kinds.extend(
            self.grammar.has(name::Pcd).then_some(Kind::Procedure(returns, Parameter::None)),
        );
        kinds.retain(|&kind| wanted(kind));
        match (self.dice.pick(&self.labels), self.dice.pick(&kinds)) {
            (Some(&(label, true)), _) if self.dice.one_in(2) => label,
            (_, Some(&kind)) => self.need(kind),
            _ => self.unique_name("u"),
        }
    }

    /// A name that the innermost block has declared already, or would have at its start.
    pub(super) fn taken_name(&mut self) -> Name {
        let taken: Vec<Binding> = self.scope.innermost().collect();
        match self.dice.pick(&taken) {
            Some(binding) => binding.name,
            None => self.name_of(|_| true),
        }
    }

    /// A name for a faulty declaration. A taken one shows which fault is reported first.
    pub(super) fn declared_name(&mut self) -> Name {
        if self.dice.one_in(5) { self.taken_name() } else { self.unique_name("u") }
    }

    /// A type that is not simple, and perhaps one that the printer refuses.
    pub(super) fn odd_type(&mut self) -> Term {
        let (ty, length) = (self.simple_type(), self.dice.between(1, 3));
        match self.dice.below(6) {
            0 => node!(Void),
            1 => node!(Lab),
            2 => node!(Arr, ty, length),
            3 => node!(Arr, node!(Arr, ty, length), self.dice.between(0, 4)),
            _ => self.hidden_type(),
        }
    }

    pub(super) fn hidden_type(&mut self) -> Term {
        let ty = self.simple_type();
        let hidden = match self.dice.below(4) {
            0 => node!(Mut, ty),
            1 => node!(Terr),
            2 => node!(Unit),
            _ => node!(Abs, ty, self.several(0, 2, |b| b.simple_type().into_term())),
        };
        match self.dice.below(6) {
            0 => node!(Arr, hidden, 2),
            1 => node!(Arr, node!(Void), 2),
            2 => node!(Arr, node!(Arr, node!(Lab), 1), 2),
            _ => hidden,
        }
    }

    /// A program with some types swapped for hidden ones. It takes two to see
    /// which the printer meets first.
    pub(super) fn program_with_hidden_types(&mut self) -> Term {
        let mut program = self.program();
        for _ in 0..self.dice.between(2, 3) {
            let mut types = self.grammar.nodes(&program);
            types.retain(|node| {
                matches!(node.term.constructor(), Some((name::Int | name::Bool | name::Void, _)))
            });
            if let Some(node) = self.dice.pick(&types) {
                program = replace(&program, node.index, &self.hidden_type());
            }
        }
        program
    }
}
