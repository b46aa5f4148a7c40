//! Checking expressions, places and calls.

use small21_ingest::with_stack;

use super::names::Meaning;
use super::{Checker, KnownType};
use crate::common::value::ValueType;
use crate::small21::declarable;
use crate::small21::faults::{self, Indexing, Role};
use crate::small21::syntax::*;

impl<'a> Checker<'a> {
    pub(super) fn type_of(&mut self, whole: &'a Expression<'a>) -> KnownType {
        with_stack(|| match whole.form {
            Exp::Literal(value) => Some(value.ty()),
            Exp::Name(name) => match self.resolve(name)? {
                Meaning::Variable(ty) | Meaning::Constant(ty) => Some(ty.into()),
                other => self.diagnostics.reject(faults::wrong_kind(
                    Role::Value,
                    whole.term,
                    name,
                    other.kind(),
                )),
            },
            Exp::Binary(operator, left, right) => {
                let operands = [self.type_of(left), self.type_of(right)];
                let fault = |left, right| faults::operands(operator, whole.term, left, right);
                self.diagnostics.accept(operator.result_type(operands, fault))?
            }
            Exp::Element(array, index) => {
                self.element(Indexing { whole, array, index, is_place: false })
            }
            Exp::Apply(ref call) => self.call(Role::Function, call),
        })
    }

    pub(super) fn place(&mut self, whole: &'a Expression<'a>) -> KnownType {
        match whole.form {
            Exp::Name(name) => match self.resolve(name)? {
                Meaning::Variable(ty) => Some(ty.into()),
                Meaning::Array(element, length) => Some(ValueType::Array(element, length)),
                other => self.diagnostics.reject(faults::wrong_kind(
                    Role::Place,
                    whole.term,
                    name,
                    other.kind(),
                )),
            },
            Exp::Element(array, index) => {
                self.element(Indexing { whole, array, index, is_place: true })
            }
            _ => self.diagnostics.reject(faults::not_a_place(whole)),
        }
    }

    fn element(&mut self, indexing: Indexing<'a>) -> KnownType {
        let element = self.resolve(indexing.array).and_then(|meaning| match meaning {
            Meaning::Array(element, _) => Some(element.into()),
            other => self.diagnostics.reject(indexing.not_an_array(other.kind())),
        });
        match self.type_of(indexing.index)? {
            ValueType::INT => element,
            found => self.diagnostics.reject(indexing.index_type(found)),
        }
    }

    /// The result's type.
    pub(super) fn call(&mut self, role: Role, call: &Call<'a>) -> KnownType {
        let callee = self.resolve(call.name).and_then(|meaning| match meaning {
            Meaning::Procedure(callee) if role.suits(callee) => Some(callee),
            _ => self.diagnostics.reject(faults::wrong_kind(
                role,
                call.term,
                call.name,
                meaning.kind(),
            )),
        });
        match (callee.map(|callee| &callee.parameter), call.argument) {
            (Some(None), None) => {}
            (Some(Some(parameter)), Some(argument)) if declarable::parameter(parameter).is_ok() => {
                self.argument(parameter, argument)?;
            }
            (Some(parameter), argument) if parameter.is_some() != argument.is_some() => {
                self.diagnostics.error(faults::argument_count(call));
                return self.unmatched_argument(argument?);
            }
            (_, argument) => return self.unmatched_argument(argument?),
        }
        callee?.result.of_values()
    }

    fn argument(&mut self, parameter: &Parameter, argument: &'a Expression<'a>) -> KnownType {
        let found = match (parameter.mode, parameter.ty) {
            (Mode::Value | Mode::Constant, Type::Simple(_)) => self.type_of(argument)?,
            _ => self.place(argument)?,
        };
        match parameter.ty.of_values() == Some(found) {
            true => Some(found),
            false => self.diagnostics.reject(faults::argument_type(parameter, argument, found)),
        }
    }

    /// An argument with no sound parameter. If it is a name, it may be meant as a place.
    fn unmatched_argument(&mut self, argument: &'a Expression<'a>) -> KnownType {
        match argument.form {
            Exp::Name(name) => _ = self.resolve(name),
            _ => _ = self.type_of(argument),
        }
        None
    }
}
