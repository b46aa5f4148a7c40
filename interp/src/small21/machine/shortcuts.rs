//! Quicker ways to the rules' results, for the commonest expressions and calls.
//!
//! A shortcut either gives up before it has had any effect, or lets the rules go on from the
//! statement that it has reached. An observed run takes none, and tests compare the others with it.

use super::{Machine, rarely};
use crate::common::stop::Run;
use crate::common::value::{Number, Simple, Value};
use crate::small21::faults;
use crate::small21::state::{Head, Record};
use crate::small21::syntax::*;
use crate::small21::typed::TypedValue;
use crate::small21::watch::Watcher;

impl<'a, W: Watcher> Machine<'a, W> {
    /// The value of `x`, `1`, `x + y` or `x - 1`.
    #[inline(always)]
    pub(super) fn quick_number(&self, expression: &Expression) -> Option<Number> {
        let first = self.leaf(expression, 0)?;
        match expression.shortcut {
            Shortcut::Leaf => Some(first),
            Shortcut::Plus => Some(first.plus(self.leaf(expression, 1)?)),
            Shortcut::Minus => Some(first.minus(self.leaf(expression, 1)?)),
            _ => None,
        }
    }

    /// The value of `b`, `b or c`, `b == c` or a comparison.
    #[inline(always)]
    pub(super) fn quick_bool(&self, expression: &Expression) -> Option<bool> {
        let truth = |side: usize| match expression.slots[side].get().binding.get() {
            _ if W::SEES_RULES => None,
            Binding::Constant(Simple::Bool, value) => value.as_bool(),
            Binding::Variable(Simple::Bool, cell) => self.state.store.read(cell)?.as_bool(),
            _ => None,
        };
        match expression.shortcut {
            Shortcut::Leaf => truth(0),
            Shortcut::Or => Some(truth(0)? | truth(1)?),
            Shortcut::Equal if truth(0).is_some() => Some(truth(0) == Some(truth(1)?)),
            Shortcut::Equal | Shortcut::Less => self.quick_comparison(expression),
            _ => None,
        }
    }

    /// The value of `x < y`, `x > 1` or `x == 1`.
    #[inline(always)]
    pub(super) fn quick_comparison(&self, expression: &Expression) -> Option<bool> {
        let (left, right) = (self.leaf(expression, 0)?, self.leaf(expression, 1)?);
        match expression.shortcut {
            Shortcut::Less => Some(left < right),
            shortcut => (shortcut == Shortcut::Equal).then_some(left == right),
        }
    }

    /// What one of the expression's slots holds, if that is an undisguised int.
    fn leaf(&self, expression: &Expression, side: usize) -> Option<Number> {
        match expression.slots[side].get().binding.get() {
            _ if W::SEES_RULES => None,
            Binding::Number(number) => Some(number),
            Binding::Variable(Simple::Int, cell) => self.state.store.read(cell)?.as_number(),
            _ => None,
        }
    }

    /// [`Self::call_function`], which for a plain function comes down to binding a number.
    #[inline(never)]
    pub(super) fn apply(&mut self, apply: &Expression<'a>, call: &Call<'a>) -> Run<TypedValue> {
        if !W::SEES_STEPS
            && !self.native_stack.is_low()
            && let Binding::Procedure(_, function) = apply.slots[0].get().binding.get()
            && function.is_plain
            && let Some(argument) = call.argument
            && let Some(number) = self.quick_number(argument)
        {
            let slot = &function.parameter_slot.binding;
            let saved = slot.replace(Binding::Number(number));
            self.deepen()?;
            let payload = self.run_plain(call, function)?;
            self.state.height -= 1;
            slot.set(saved);
            return Ok(TypedValue { scalar: function.returns, payload });
        }
        rarely();
        self.call_function(call)
    }

    /// Most recursive functions are `if`s that lead to a `return`, and these need no record.
    fn run_plain(&mut self, call: &Call, function: &'a Procedure<'a>) -> Run<Value> {
        let mut statement = function.body.first_leaf;
        while let Stm::If { guard, then, ref otherwise } = statement.form {
            self.steps.spend(statement.cost)?;
            statement = match self.test(statement, guard)? {
                true => then,
                false => otherwise.or(statement.next).ok_or_else(|| faults::no_return(call))?,
            };
        }
        let Stm::Return(result) = statement.form else {
            rarely();
            return self.drain_plain(call, function, statement);
        };
        self.steps.spend(statement.cost)?;
        // The recursive calls are usually operands here, so that operator gets no native call.
        let value = match (result.shortcut, &result.form) {
            (Shortcut::None, &Exp::Binary(operator, left, right)) => {
                self.binary(result, operator, left, right)?
            }
            _ => self.evaluate(result)?,
        };
        if value.scalar != function.returns {
            let Procedure { head, result, .. } = *function;
            return Err(faults::return_type(statement.term, head, result, value.ty()).into());
        }
        Ok(value.payload)
    }

    /// Gives the call a record after all, and drains it by the rules.
    fn drain_plain(
        &mut self,
        call: &Call,
        function: &Procedure<'a>,
        from: &'a Statement<'a>,
    ) -> Run<Value> {
        self.drain(&Record::new(Head::Named(function.head), None), from)?;
        match self.state.take_result() {
            Value::UNSET => Err(faults::no_return(call).into()),
            result => Ok(result),
        }
    }
}
