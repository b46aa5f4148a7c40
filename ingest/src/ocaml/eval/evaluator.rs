//! Runs code in the order in which the OCaml toplevel does.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::text::Format;
use super::value::{
    Arm, Callee, Code, Context, Evaluated, Function, Halt, Operation, Operator, Slot, Value, Values,
};
use crate::term::tree::Head;
use crate::{Span, Term, with_stack};

/// The local names of one call, or of one top-level item.
pub(crate) type Frame = FxHashMap<Slot, Value>;

/// A call in tail position is handed back rather than made, so that a loop takes no stack.
enum Step {
    Done(Value),
    Call(Arc<Function>, Value),
}

/// Depth is counted in half levels, since one level of the text can be a call around a tuple.
const HALVES_PER_CALL: usize = 3;

pub(crate) struct Evaluator<'a> {
    pub context: Context<'a>,
    depth: usize,
}

impl<'a> Evaluator<'a> {
    pub fn new(context: Context<'a>) -> Evaluator<'a> {
        Evaluator { context, depth: 0 }
    }

    pub fn evaluate(&mut self, code: &Code, frame: &mut Frame) -> Evaluated {
        let operation = match code {
            Code::Constant(value) => return Ok(value.clone()),
            Code::Local(slot) => return Ok(frame.get(slot).cloned().unwrap_or_else(Value::unit)),
            Code::Any => return Ok(Value::unit()),
            Code::Operation(operation) => operation,
        };
        if self.depth / 2 > self.context.budget.limits.nesting {
            return Err(self.context.budget.too_deep().into());
        }
        self.depth += 1;
        let value = with_stack(|| {
            let step = self.operate(operation, frame)?;
            self.finish(step)
        });
        self.depth -= 1;
        value
    }

    /// Evaluates `code` and matches it, as a `let` does.
    pub fn define(
        &mut self,
        pattern: &Code,
        code: &Code,
        frame: &mut Frame,
        span: Span,
    ) -> Evaluated {
        let value = self.evaluate(code, frame)?;
        let fits = self.matches(pattern, &value, frame)?;
        if fits { Ok(value) } else { Err(Halt::Failed("Match_failure", span)) }
    }

    fn operate(&mut self, mut operation: &Operation, frame: &mut Frame) -> Result<Step, Halt> {
        loop {
            let Operation { operator, operands, span } = operation;
            self.context.budget.tick(1 + operands.len() / 4)?;
            let last = match (operator, &operands[..]) {
                (Operator::Sequence, [earlier @ .., last]) => {
                    earlier.iter().try_for_each(|code| self.evaluate(code, frame).map(drop))?;
                    last
                }
                (Operator::Let(patterns), [values @ .., body]) => {
                    for (pattern, code) in patterns.iter().zip(values) {
                        self.define(pattern, code, frame, *span)?;
                    }
                    body
                }
                (Operator::If, [condition, yes, no]) => {
                    if self.evaluate(condition, frame)?.is_true() { yes } else { no }
                }
                (Operator::Match(arms), [code]) => {
                    let value = self.scrutinee(code, frame)?;
                    let arm = self.select(arms, &value, frame)?;
                    &arms[arm.ok_or(Halt::Failed("Match_failure", *span))?].body
                }
                (Operator::Apply | Operator::Build(_), _) => return self.combine(operation, frame),
                _ => return self.other(operation, frame).map(Step::Done),
            };
            match last {
                Code::Operation(next) => operation = next,
                _ => return self.evaluate(last, frame).map(Step::Done),
            }
        }
    }

    /// The toplevel evaluates operands from the right, and a function after its arguments.
    #[inline(never)]
    fn combine(&mut self, operation: &Operation, frame: &mut Frame) -> Result<Step, Halt> {
        let mut values = Values::new();
        for operand in operation.operands.iter().rev() {
            values.push(self.evaluate(operand, frame)?);
        }
        let Operator::Build(head) = &operation.operator else { return self.apply(&mut values) };
        values.reverse();
        self.context.build(head, values, operation.span).map(Step::Done)
    }

    /// But in `match a, b with` it goes from the left.
    #[inline(never)]
    fn scrutinee(&mut self, code: &Code, frame: &mut Frame) -> Evaluated {
        match code {
            Code::Operation(tuple) if matches!(tuple.operator, Operator::Build(Head::Tuple)) => {
                let items = tuple.operands.iter().map(|item| self.evaluate(item, frame));
                let items = items.collect::<Result<_, _>>()?;
                self.context.build(&Head::Tuple, items, tuple.span)
            }
            _ => self.evaluate(code, frame),
        }
    }

    #[inline(never)]
    fn other(&mut self, operation: &Operation, frame: &mut Frame) -> Evaluated {
        match (&operation.operator, &operation.operands[..]) {
            (Operator::Close(functions, index), _) => {
                self.context.budget.tick(2 + functions.captures.len())?;
                let held = functions.captures.iter().filter_map(|slot| frame.get(slot).cloned());
                Ok(Value::function(Callee::Closure(functions.clone(), *index), held.collect()))
            }
            (Operator::For(step), [counter, first, last, body]) => {
                let mut value = self.evaluate(first, frame)?.int();
                let last = self.evaluate(last, frame)?.int();
                while value * step <= last * step {
                    self.matches(counter, &Value::Term(Term::int(value)), frame)?;
                    self.evaluate(body, frame)?;
                    value += step;
                }
                Ok(Value::unit())
            }
            _ => Err(Halt::Failed("Assert_failure", operation.span)),
        }
    }

    /// `stack` has the function on top of its arguments.
    #[inline(never)]
    fn apply(&mut self, stack: &mut Values) -> Result<Step, Halt> {
        loop {
            let (function, argument) = match (stack.pop(), stack.pop()) {
                (Some(Value::Function(function)), Some(argument)) => (function, argument),
                (result, _) => return Ok(Step::Done(result.unwrap_or_else(Value::unit))),
            };
            let Callee::Primitive(primitive, mut arity) = function.callee else {
                let call = Step::Call(function, argument);
                if stack.is_empty() {
                    return Ok(call);
                }
                stack.push(self.finish(call)?);
                continue;
            };
            let mut arguments = Values::from_iter(function.held.iter().cloned().chain([argument]));
            if primitive.ty.contains("format") {
                let format = self.context.bytes(&arguments[0])?;
                self.context.budget.tick(format.len())?;
                arity += Format::parse(format).map_or(0, |format| format.conversions.len());
            }
            arguments.extend((arguments.len()..arity).map_while(|_| stack.pop()));
            stack.push(match arguments.len() < arity {
                true => {
                    self.context.budget.tick(arguments.len())?;
                    Value::function(function.callee.clone(), arguments.into_vec())
                }
                false => (primitive.run)(&mut self.context, &arguments)?,
            });
        }
    }

    /// Makes the call that `step` asks for, then the one that it ends in, and so on.
    fn finish(&mut self, mut step: Step) -> Evaluated {
        loop {
            let (function, argument) = match step {
                Step::Done(value) => return Ok(value),
                Step::Call(function, argument) => (function, argument),
            };
            let (mut frame, arms, span) = self.enter(&function)?;
            self.depth += HALVES_PER_CALL;
            let arm = self.select(arms, &argument, &mut frame)?;
            step = match &arms[arm.ok_or(Halt::Failed("Match_failure", span))?].body {
                Code::Operation(operation) => self.operate(operation, &mut frame)?,
                code => Step::Done(self.evaluate(code, &mut frame)?),
            };
            self.depth -= HALVES_PER_CALL;
        }
    }

    /// The frame in which a closure starts, its arms and its place.
    #[inline(never)]
    pub fn enter<'f>(
        &mut self,
        function: &'f Arc<Function>,
    ) -> Result<(Frame, &'f [Arm], Span), Halt> {
        let Callee::Closure(functions, own) = &function.callee else {
            return Ok(Default::default());
        };
        self.context.budget.tick((1 + function.held.len()) * functions.members.len())?;
        let captures = functions.captures.iter().copied();
        let mut frame: Frame = captures.zip(function.held.iter().cloned()).collect();
        // Each call makes its siblings anew, since closures that held each other would leak.
        for (index, member) in functions.members.iter().enumerate() {
            let closure = || match index == *own {
                true => Value::Function(function.clone()),
                false => Value::function(
                    Callee::Closure(functions.clone(), index),
                    function.held.clone(),
                ),
            };
            frame.extend(member.name.map(|name| (name, closure())));
        }
        Ok((frame, &functions.members[*own].arms, functions.members[*own].span))
    }

    /// The first arm that takes `value`. Its names are then in `frame`.
    pub fn select(
        &mut self,
        arms: &[Arm],
        value: &Value,
        frame: &mut Frame,
    ) -> Result<Option<usize>, Halt> {
        for (index, Arm { pattern, guard, .. }) in arms.iter().enumerate() {
            if self.matches(pattern, value, frame)?
                && guard
                    .as_ref()
                    .map_or(Ok(true), |it| self.evaluate(it, frame).map(|it| it.is_true()))?
            {
                return Ok(Some(index));
            }
        }
        Ok(None)
    }

    pub fn matches(
        &mut self,
        pattern: &Code,
        value: &Value,
        frame: &mut Frame,
    ) -> Result<bool, Halt> {
        self.context.budget.tick(1)?;
        match pattern {
            Code::Constant(constant) => return Ok(self.context.compare(constant, value)?.is_eq()),
            Code::Operation(operation) => return with_stack(|| self.fits(operation, value, frame)),
            Code::Local(slot) => _ = frame.insert(*slot, value.clone()),
            Code::Any => {}
        }
        Ok(true)
    }

    #[inline(never)]
    fn fits(
        &mut self,
        pattern: &Operation,
        value: &Value,
        frame: &mut Frame,
    ) -> Result<bool, Halt> {
        let parts: Values = match (&pattern.operator, &pattern.operands[..]) {
            (Operator::Either, [left, right]) => {
                return Ok(self.matches(left, value, frame)? || self.matches(right, value, frame)?);
            }
            (Operator::Range, [Code::Constant(first), Code::Constant(last)]) => {
                let [first, last] = [first, last].map(Value::character);
                return Ok((first.min(last)..=first.max(last)).contains(&value.character()));
            }
            (Operator::Build(Head::List), items) => value.items().take(items.len() + 1).collect(),
            (Operator::Build(head), _) => match (head, value.split()) {
                (Head::Constructor(wanted), Some((name, _))) if *wanted != name => {
                    return Ok(false);
                }
                (_, split) => split.unwrap_or_default().1,
            },
            (_, patterns) => patterns.iter().map(|_| value.clone()).collect(),
        };
        self.context.budget.tick(parts.len())?;
        for (pattern, part) in pattern.operands.iter().zip(&parts) {
            if !self.matches(pattern, part, frame)? {
                return Ok(false);
            }
        }
        Ok(parts.len() == pattern.operands.len())
    }
}
