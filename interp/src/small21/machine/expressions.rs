//! Values and places.

use super::Machine;
use crate::common::stop::Run;
use crate::common::store::{Cells, Location};
use crate::common::value::{Simple, Value, ValueType};
use crate::small21::faults::{self, Indexing, Role};
use crate::small21::rule;
use crate::small21::state::Binding;
use crate::small21::syntax::{Exp, Expression, Name};
use crate::small21::watch::Watcher;

#[derive(Clone, Copy)]
pub(super) enum Place {
    Cell(Simple, Location),
    Array(Simple, Cells),
}

impl Place {
    pub fn ty(self) -> ValueType {
        match self {
            Place::Cell(ty, _) => ty.into(),
            Place::Array(element, cells) => ValueType::Array(element, cells.length()),
        }
    }

    /// Its cell, if that can hold `value`.
    #[inline(always)]
    pub fn cell_for(self, value: Value) -> Option<Location> {
        match self {
            Place::Cell(ty, location) if value.is(ty) => Some(location),
            _ => None,
        }
    }
}

impl<'a, W: Watcher> Machine<'a, W> {
    #[inline(always)]
    pub(super) fn evaluate(&mut self, expression: &'a Expression<'a>) -> Run<Value> {
        // Most expressions are `x`, `1` or `x + 1`, and succeed. Those need no call.
        let at_a_glance = match expression.form {
            _ if W::SEES_RULES => None,
            Exp::Binary(operator, left, right) => operator.apply(self.peek(left), self.peek(right)),
            _ => Some(self.peek(expression)).filter(|&value| value != Value::UNSET),
        };
        match at_a_glance {
            Some(value) => Ok(value),
            None => self.evaluate_by_rule(expression),
        }
    }

    /// The value of a literal, or of a name found in its own slot. Anything else is unset.
    #[inline(always)]
    fn peek(&self, expression: &Expression) -> Value {
        match expression.form {
            Exp::Literal(value) => value,
            Exp::Name(name) => match self.slots.get(name.slot.get()) {
                Some(&Binding::Variable(_, location)) => {
                    self.state.store.read(location).unwrap_or(Value::UNSET)
                }
                Some(&Binding::Constant(value)) => value,
                _ => Value::UNSET,
            },
            _ => Value::UNSET,
        }
    }

    #[inline(always)]
    fn operand(&mut self, expression: &'a Expression<'a>) -> Run<Value> {
        match expression.form {
            Exp::Apply(ref call) => self.call_function(expression, call),
            _ => self.evaluate(expression),
        }
    }

    #[inline(never)]
    fn evaluate_by_rule(&mut self, expression: &'a Expression<'a>) -> Run<Value> {
        if self.native_stack.is_low() {
            return self.on_new_segment(move |machine| machine.evaluate_by_rule(expression));
        }
        match expression.form {
            Exp::Name(name) => self.value_of(expression, name),
            Exp::Literal(value) => Ok(value),
            Exp::Binary(operator, left, right) => {
                let (left, right) = (self.operand(left)?, self.operand(right)?);
                let Some(value) = operator.apply(left, right) else {
                    let fault = faults::operands(operator, expression.term, left.ty(), right.ty());
                    return Err(fault.into());
                };
                self.by(rule::of_operator(operator).applies);
                Ok(value)
            }
            Exp::Element(array, index) => {
                let indexing = Indexing { whole: expression, array, index, is_place: false };
                let (_, location) = self.element(indexing)?;
                self.by(rule::READ);
                self.read(expression, location)
            }
            Exp::Apply(ref call) => self.call_function(expression, call),
        }
    }

    #[inline(always)]
    fn value_of(&mut self, expression: &Expression, name: &Name) -> Run<Value> {
        match *self.follow_links(name)? {
            Binding::Variable(_, location) => {
                self.by(rule::NAME_VARIABLE);
                self.read(expression, location)
            }
            Binding::Constant(value) => {
                self.by(rule::NAME_CONSTANT);
                Ok(value)
            }
            other => Err(faults::miscast(Role::Value, expression.term, name, other.kind()).into()),
        }
    }

    #[inline(always)]
    fn read(&self, expression: &Expression, location: Location) -> Run<Value> {
        let value = self.state.store.read(location);
        value.ok_or_else(|| location.unwritten(rule::STORE_UNWRITTEN, expression.term).into())
    }

    #[inline(always)]
    pub(super) fn place(&mut self, expression: &'a Expression<'a>) -> Run<Place> {
        let whole_arrays = self.whole_array_places;
        let (rule, place) = match expression.form {
            Exp::Name(name) => {
                let place = |binding: &Binding| match *binding {
                    Binding::Variable(ty, cell) => {
                        Some((rule::PLACE_VARIABLE, Place::Cell(ty, cell)))
                    }
                    Binding::Array(ty, cells) if whole_arrays => {
                        Some((rule::PLACE_ARRAY, Place::Array(ty, cells)))
                    }
                    _ => None,
                };
                self.look_up(name, place, |kind| {
                    faults::miscast(Role::Place, expression.term, name, kind)
                })?
            }
            Exp::Element(array, index) => {
                let indexing = Indexing { whole: expression, array, index, is_place: true };
                let (ty, location) = self.element(indexing)?;
                (rule::PLACE_ELEMENT, Place::Cell(ty, location))
            }
            _ => return Err(faults::not_a_place(expression).into()),
        };
        self.by(rule);
        Ok(place)
    }

    #[inline(always)]
    fn element(&mut self, indexing: Indexing<'a>) -> Run<(Simple, Location)> {
        let array = |binding: &Binding| match *binding {
            Binding::Array(ty, cells) => Some((ty, cells)),
            _ => None,
        };
        let (ty, cells) =
            self.look_up(indexing.array, array, |kind| indexing.not_an_array(kind))?;
        let index = self.evaluate(indexing.index)?;
        let index = index.as_int().ok_or_else(|| indexing.index_type(index.ty()))?;
        Ok((ty, cells.get(index).ok_or_else(|| indexing.out_of_range(cells.out_of_range(index)))?))
    }
}
