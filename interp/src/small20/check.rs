//! Small20's static checker. With one frame and no jumps, the machine has no oddity to warn of.

use rustc_hash::FxHashMap;
use small21_ingest::with_stack;

use super::syntax::*;
use super::{rule, typing};
use crate::Rule;
use crate::common::fault::{Diagnostics, Fault};
use crate::common::value::ValueType;

/// `None` is the type of something whose fault has been reported, and causes no further one.
type KnownType = Option<ValueType>;

#[derive(Clone, Copy)]
struct Declared {
    ty: KnownType,
    is_constant: bool,
}

pub(super) fn check(program: &Program) -> Diagnostics {
    let mut checker = Checker { names: FxHashMap::default(), diagnostics: Diagnostics::default() };
    for (statement, _) in program.statements {
        match statement {
            Statement::Declaration(declaration) => checker.declare(declaration),
            Statement::Command(command) => checker.command(command),
        }
    }
    checker.diagnostics
}

struct Checker<'a> {
    names: FxHashMap<&'a [u8], Declared>,
    diagnostics: Diagnostics,
}

impl<'a> Checker<'a> {
    fn declare(&mut self, declaration: &Declaration<'a>) {
        let &Declaration { ty, name, form, .. } = declaration;
        let (declared, found) = match form {
            Dcl::Constant(value) | Dcl::Variable(Some(value)) => {
                (Some(ty.into()), self.type_of(value))
            }
            Dcl::Variable(None) => (Some(ty.into()), None),
            Dcl::Array(length) => ((length > 0).then_some(ValueType::Array(ty, length)), None),
        };
        self.diagnostics.accept(typing::declaration(
            declaration,
            self.names.contains_key(name.text),
            found,
        ));
        let is_constant = matches!(form, Dcl::Constant(_));
        self.names.entry(name.text).or_insert(Declared { ty: declared, is_constant });
    }

    fn command(&mut self, command: &Command) {
        with_stack(|| match *command {
            Command::Evaluate(expression) => _ = self.type_of(expression),
            Command::If(guarded, otherwise) => {
                self.guarded(rule::IF_GUARD, guarded);
                otherwise.into_iter().for_each(|command| self.command(command));
            }
            Command::Cond(arms) => arms.iter().for_each(|&arm| self.guarded(rule::COND_GUARD, arm)),
        });
    }

    fn guarded(&mut self, rule: &'static Rule, (guard, command): Guarded) {
        if let Some(found) = self.type_of(guard) {
            self.diagnostics.accept(typing::guard(rule, guard, found));
        }
        self.command(command);
    }

    fn type_of(&mut self, whole: &Expression) -> KnownType {
        with_stack(|| match whole.form {
            Exp::Literal(value) => Some(value.ty()),
            Exp::Name(name) => self.look_up(name)?.ty,
            Exp::Negate(operand) => {
                let found = self.type_of(operand)?;
                self.diagnostics.accept(typing::negated(whole, operand, found)).and(Some(found))
            }
            Exp::Binary(operator, left, right) => {
                let operands = [self.type_of(left), self.type_of(right)];
                let fault = |a, b| operator.fault(&rule::of_operator(operator), whole.term, [a, b]);
                self.diagnostics.accept(operator.result_type(operands, fault))?
            }
            Exp::Element(array, index) => self.element(whole, array, index),
            Exp::Array([]) => self.diagnostics.reject(typing::no_items(whole)),
            Exp::Array(items) => self.items(items),
            Exp::Assign { place, value } => {
                let (found, place) = (self.type_of(value), self.place(place));
                self.diagnostics.accept(typing::assignment(whole, place?, found?)).and(found)
            }
        })
    }

    fn items(&mut self, items: &[&Expression]) -> KnownType {
        let (mut element, mut is_sound) = (None, true);
        for item in items {
            let found = self.type_of(item);
            let ty =
                found.and_then(|found| self.diagnostics.accept(typing::item(item, element, found)));
            is_sound &= ty.is_some();
            element = element.or(ty);
        }
        element.filter(|_| is_sound).map(|element| ValueType::Array(element, items.len() as i64))
    }

    fn place(&mut self, place: &Expression) -> KnownType {
        match place.form {
            Exp::Element(..) => self.type_of(place),
            Exp::Name(name) if !self.look_up(name)?.is_constant => self.type_of(place),
            _ => self.diagnostics.reject(typing::not_a_place(place)),
        }
    }

    fn element(&mut self, whole: &Expression, array: Name, index: &Expression) -> KnownType {
        let found = self.type_of(index);
        let index =
            found.and_then(|found| self.diagnostics.accept(typing::index(whole, index, found)));
        match self.look_up(array)?.ty? {
            ValueType::Array(element, _) => index.and(Some(element.into())),
            _ => self.diagnostics.reject(typing::not_an_array(whole, array)),
        }
    }

    fn look_up(&mut self, name: Name) -> Option<Declared> {
        let found = self.names.get(name.text).copied();
        found.or_else(|| self.diagnostics.reject(Fault::unbound(rule::NAME_UNBOUND, name.term)))
    }
}
