//! What the type checker leaves to be computed, and the values that result.

use std::sync::Arc;

use super::Builtin;
use crate::term::tree::Head;
use crate::{Piece, Span, Term, with_stack};

#[derive(Clone)]
pub(crate) enum Value {
    Term(Term),
    /// A string with parts that only an engine can render.
    Text(Arc<Vec<Piece>>),
    Function(Arc<Function>),
}

pub(crate) struct Function {
    pub callee: Callee,
    /// A lambda's captured values, or a builtin's arguments so far.
    pub held: Vec<Value>,
}

#[derive(Clone)]
pub(crate) enum Callee {
    Lambda(Arc<Lambda>),
    Builtin(Builtin),
}

impl Value {
    pub fn unit() -> Value {
        Value::Term(Term::tuple([]))
    }

    pub fn function(callee: Callee, held: Vec<Value>) -> Value {
        Value::Function(Arc::new(Function { callee, held }))
    }
}

/// A local name. Each has its own number within a top-level item, counted in text order.
pub(crate) type Slot = usize;

/// A pattern, parents first.
pub(crate) type Pattern = Vec<PatternPart>;

#[derive(Clone, Copy)]
pub(crate) enum PatternPart {
    Bind(Slot),
    Ignore,
    /// A tuple, whose items' patterns follow.
    Split,
}

pub(crate) struct Lambda {
    pub captures: Vec<Slot>,
    pub parameter: Pattern,
    pub body: Code,
}

/// An expression. A term with no local name or call in it, as most are, is already a constant.
pub(crate) enum Code {
    Constant(Value),
    Local(Slot),
    Operation(Box<Operation>),
}

pub(crate) struct Operation {
    pub operator: Operator,
    pub operands: Vec<Code>,
    pub span: Span,
}

pub(crate) enum Operator {
    Build(Head),
    /// Any number of lists, end to end.
    Append,
    /// Any number of strings.
    Concatenate,
    Negate,
    /// The function, then its arguments.
    Apply,
    Sequence,
    /// One value for each pattern, then the body.
    Let(Vec<Pattern>),
    Close(Arc<Lambda>),
}

impl Code {
    pub fn operation(operator: Operator, operands: Vec<Code>, span: Span) -> Code {
        Code::Operation(Box::new(Operation { operator, operands, span }))
    }
}

// Code nests as deeply as the text, and each helper function may hold the one before.

impl Drop for Operation {
    fn drop(&mut self) {
        let operator = std::mem::replace(&mut self.operator, Operator::Sequence);
        let parts = (operator, std::mem::take(&mut self.operands));
        with_stack(|| drop(parts));
    }
}

impl Drop for Function {
    fn drop(&mut self) {
        let callee = std::mem::replace(&mut self.callee, Callee::Builtin(Builtin::Ignore));
        let parts = (callee, std::mem::take(&mut self.held));
        with_stack(|| drop(parts));
    }
}
