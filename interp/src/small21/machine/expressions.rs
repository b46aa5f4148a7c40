//! Values and places.

use super::{Machine, rarely};
use crate::common::operator::Operator;
use crate::common::stop::Run;
use crate::common::store::{Cells, Location};
use crate::common::value::{Simple, Value, ValueType};
use crate::small21::faults::{self, Indexing, Role};
use crate::small21::rule;
use crate::small21::syntax::Binding;
use crate::small21::syntax::{Exp, Expression, Name, Statement};
use crate::small21::typed::TypedValue;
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
    pub fn cell_for(self, value: TypedValue) -> Option<Location> {
        match self {
            Place::Cell(ty, location) if value.has_type(ty) => Some(location),
            _ => None,
        }
    }
}

impl<'a, W: Watcher> Machine<'a, W> {
    #[inline(always)]
    pub(super) fn evaluate(&mut self, expression: &'a Expression<'a>) -> Run<TypedValue> {
        match self.quick_number(expression) {
            Some(number) => Ok(number.into()),
            None => {
                rarely();
                self.evaluate_by_rule(expression)
            }
        }
    }

    /// Whether a guard holds.
    #[inline(always)]
    pub(super) fn test(&mut self, statement: &Statement, guard: &'a Expression<'a>) -> Run<bool> {
        if let Some(holds) = self.quick_comparison(guard) {
            return Ok(holds);
        }
        rarely();
        let value = self.evaluate_by_rule(guard)?;
        if !value.has_type(Simple::Bool) {
            return Err(faults::guard(statement, guard, value.ty()).into());
        }
        Ok(value.payload == Value::TRUE)
    }

    #[inline(never)]
    pub(super) fn evaluate_by_rule(&mut self, expression: &'a Expression<'a>) -> Run<TypedValue> {
        if let Some(truth) = self.quick_bool(expression) {
            return Ok(truth.into());
        }
        if self.native_stack.is_low() {
            return self.on_new_segment(move |machine| machine.evaluate_by_rule(expression));
        }
        match expression.form {
            Exp::Name(name) => self.value_of(expression, name),
            Exp::Literal(value) => Ok(TypedValue::literal(value)),
            Exp::Binary(operator, left, right) => self.binary(expression, operator, left, right),
            Exp::Element(array, index) => {
                let indexing = Indexing { whole: expression, array, index, is_place: false };
                let (ty, location) = self.element(indexing)?;
                self.by(rule::READ);
                self.read(expression, ty, location)
            }
            Exp::Apply(ref call) => self.apply(expression, call),
        }
    }

    #[inline(always)]
    pub(super) fn binary(
        &mut self,
        whole: &Expression,
        operator: Operator,
        left: &'a Expression<'a>,
        right: &'a Expression<'a>,
    ) -> Run<TypedValue> {
        let (left, right) = (self.operand(left)?, self.operand(right)?);
        let Some(value) = TypedValue::apply(operator, left, right) else {
            return Err(faults::operand_values(operator, whole.term, left, right).into());
        };
        self.by(rule::of_operator(operator).applies);
        Ok(value)
    }

    #[inline(always)]
    fn operand(&mut self, expression: &'a Expression<'a>) -> Run<TypedValue> {
        match expression.form {
            Exp::Apply(ref call) => self.apply(expression, call),
            _ => self.evaluate(expression),
        }
    }

    fn value_of(&mut self, expression: &Expression, name: &Name<'a>) -> Run<TypedValue> {
        match self.follow_links(name)? {
            Binding::Variable(ty, location) => {
                self.by(rule::NAME_VARIABLE);
                self.read(expression, ty, location)
            }
            Binding::Constant(ty, value) => {
                self.by(rule::NAME_CONSTANT);
                Ok(TypedValue::new(ty, value))
            }
            Binding::Number(number) => {
                self.by(rule::NAME_CONSTANT);
                Ok(number.into())
            }
            other => {
                Err(faults::wrong_kind(Role::Value, expression.term, name, other.kind()).into())
            }
        }
    }

    fn read(&self, expression: &Expression, ty: Simple, location: Location) -> Run<TypedValue> {
        let value = self.state.store.read(location).map(|payload| TypedValue::new(ty, payload));
        value.ok_or_else(|| location.unwritten(rule::STORE_UNWRITTEN, expression.term).into())
    }

    #[inline(always)]
    pub(super) fn place(&mut self, expression: &'a Expression<'a>) -> Run<Place> {
        let whole_arrays = self.whole_array_places;
        let (rule, place) = match expression.form {
            Exp::Name(name) => {
                let place = |binding| match binding {
                    Binding::Variable(ty, cell) => {
                        Some((rule::PLACE_VARIABLE, Place::Cell(ty, cell)))
                    }
                    Binding::Array(ty, cells) if whole_arrays => {
                        Some((rule::PLACE_ARRAY, Place::Array(ty, cells)))
                    }
                    _ => None,
                };
                self.look_up(name, place, |kind| {
                    faults::wrong_kind(Role::Place, expression.term, name, kind)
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
        let array = |binding| match binding {
            Binding::Array(ty, cells) => Some((ty, cells)),
            _ => None,
        };
        let (ty, cells) =
            self.look_up(indexing.array, array, |kind| indexing.not_an_array(kind))?;
        let index = self.evaluate(indexing.index)?;
        let number = index.payload.as_int().filter(|_| index.has_type(Simple::Int));
        let location = number.and_then(|number| cells.get(number));
        Ok((ty, location.ok_or_else(|| indexing.bad_index(index, cells))?))
    }
}
