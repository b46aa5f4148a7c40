//! Expands names and helper functions, and lists the actions that a text calls.

mod builtin;
mod code;
mod text;

use rustc_hash::FxHashMap;

use crate::ocaml::literal;
use crate::term::limits::{Budget, Refusal};
use crate::term::tree::Children;
use crate::{Action, Diagnostic, Language, Shape, Span, Term, with_stack};
pub(crate) use builtin::{Builtin, Format, Parameter};
pub(crate) use code::{Callee, Code, Lambda, Operator, Pattern, PatternPart, Slot, Value};
use code::{Function, Operation};
pub(crate) use text::copy_text;

/// The local names of one call, or of one top-level item.
pub(crate) type Frame = FxHashMap<Slot, Value>;

type Evaluated = Result<Value, Refusal>;

pub(crate) struct Evaluator<'a> {
    /// Whose printers are meant.
    language: Language,
    budget: &'a mut Budget,
    depth: usize,
    pub actions: Vec<Action>,
}

impl<'a> Evaluator<'a> {
    pub fn new(language: Language, budget: &'a mut Budget) -> Evaluator<'a> {
        Evaluator { language, budget, depth: 0, actions: Vec::new() }
    }

    pub fn evaluate(&mut self, code: &Code, frame: &mut Frame) -> Evaluated {
        self.budget.spend(1)?;
        match code {
            Code::Constant(value) => Ok(value.clone()),
            Code::Local(slot) => frame.get(slot).cloned().ok_or_else(|| ill_typed(Span::default())),
            Code::Operation(operation) => {
                // One level of the text can be an application around a tuple.
                if self.depth / 2 > self.budget.limits.nesting {
                    return Err(self.budget.limits.too_deep(operation.span));
                }
                self.depth += 1;
                let value = with_stack(|| self.operate(operation, frame));
                self.depth -= 1;
                value
            }
        }
    }

    fn operate(&mut self, operation: &Operation, frame: &mut Frame) -> Evaluated {
        let Operation { operator, operands, span } = operation;
        match operator {
            Operator::Sequence => self.in_order(&[], operands, frame),
            Operator::Let(patterns) => self.in_order(patterns, operands, frame),
            Operator::Close(lambda) => {
                let captures = lambda.captures.iter().map(|&slot| Code::Local(slot));
                let held =
                    captures.map(|code| self.evaluate(&code, frame)).collect::<Result<_, _>>()?;
                Ok(Value::function(Callee::Lambda(lambda.clone()), held))
            }
            _ => {
                // The toplevel evaluates operands from the right.
                let mut values = Vec::with_capacity(operands.len());
                for operand in operands.iter().rev() {
                    values.push(self.evaluate(operand, frame)?);
                }
                values.reverse();
                match operator {
                    Operator::Apply => self.apply_all(values, *span),
                    _ => self.combine(operator, values, *span),
                }
            }
        }
    }

    /// Evaluates from the left, binds as many results as there are patterns, and gives the last.
    fn in_order(&mut self, patterns: &[Pattern], codes: &[Code], frame: &mut Frame) -> Evaluated {
        let mut last = None;
        for (index, code) in codes.iter().enumerate() {
            let value = last.insert(self.evaluate(code, frame)?);
            if let Some(pattern) = patterns.get(index) {
                self.bind(pattern, value.clone(), frame)?;
            }
        }
        Ok(last.unwrap_or_else(Value::unit))
    }

    pub fn bind(
        &mut self,
        pattern: &Pattern,
        value: Value,
        frame: &mut Frame,
    ) -> Result<(), Refusal> {
        let mut values = smallvec::SmallVec::from_buf([value]);
        for part in pattern {
            match (part, values.pop()) {
                (PatternPart::Bind(slot), Some(value)) => _ = frame.insert(*slot, value),
                (PatternPart::Split, Some(Value::Term(tuple))) => {
                    values.extend(tuple.children().iter().rev().cloned().map(Value::Term));
                }
                _ => {}
            }
        }
        self.budget.spend(pattern.len())
    }

    fn apply_all(&mut self, values: Vec<Value>, span: Span) -> Evaluated {
        let mut values = values.into_iter();
        let function = values.next().ok_or_else(|| ill_typed(span))?;
        values.try_fold(function, |function, argument| match function {
            Value::Function(function) => self.apply(&function, argument, span),
            _ => Err(ill_typed(span)),
        })
    }

    fn apply(&mut self, function: &Function, argument: Value, span: Span) -> Evaluated {
        self.budget.spend(function.held.len())?;
        let held = function.held.iter().cloned();
        match &function.callee {
            Callee::Lambda(lambda) => {
                let mut frame: Frame = lambda.captures.iter().copied().zip(held).collect();
                self.bind(&lambda.parameter, argument, &mut frame)?;
                self.evaluate(&lambda.body, &mut frame)
            }
            Callee::Builtin(builtin) => {
                let arguments: Vec<Value> = held.chain([argument]).collect();
                if arguments.len() < builtin.parameters().len() {
                    return Ok(Value::function(function.callee.clone(), arguments));
                }
                self.call(builtin, &arguments, span)
            }
        }
    }

    /// The operators that only compute a value from their operands.
    #[inline(never)]
    fn combine(&mut self, operator: &Operator, values: Vec<Value>, span: Span) -> Evaluated {
        if let Operator::Concatenate = operator {
            return text::concatenate(&values, span, self.budget);
        }
        let terms = values.into_iter().map(|value| into_term(value, span));
        let terms = terms.collect::<Result<Children, Refusal>>()?;
        let term = match (operator, terms.first().map(Term::shape)) {
            (Operator::Build(head), _) => Term::placed(head.clone(), terms, span),
            (Operator::Append, _) => {
                self.budget.spend(terms.iter().map(|list| list.children().len()).sum())?;
                Term::list(terms.iter().flat_map(Term::children).cloned()).at(span)
            }
            (Operator::Negate, Some(Shape::Int(value))) => {
                Term::int(literal::wrap(-value)).at(span)
            }
            _ => return Err(ill_typed(span)),
        };
        self.budget.admit(term).map(Value::Term)
    }
}

fn into_term(value: Value, span: Span) -> Result<Term, Refusal> {
    let (what, help) = match value {
        Value::Term(term) => return Ok(term),
        Value::Text(_) => ("the result of `toString…`", "print it, or give it a name with `let`"),
        Value::Function(_) => ("a function", "give the function all its arguments"),
    };
    let message = format!("a term, tuple or list cannot hold {what}");
    Err(Diagnostic::error(span, message).with_help(help).into())
}

/// The type checker rules this out.
#[cold]
fn ill_typed(span: Span) -> Refusal {
    Diagnostic::error(span, "this does not have the type that its place needs").into()
}
