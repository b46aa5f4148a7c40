//! The code that the type checker leaves to be run, and the values that result.

use std::cmp::Ordering;
use std::sync::Arc;

use smallvec::{SmallVec, smallvec};

use super::text::{BYTES_PER_STEP, Text};
use crate::ocaml::literal;
use crate::term::limits::{Budget, Refusal};
use crate::term::script::Padding;
use crate::term::tree::{Children, Head};
use crate::{Action, Diagnostic, Language, Shape, Span, Term, with_stack};

pub(crate) const CONS: &str = "::";
const NIL: &str = "[]";
const TUPLE: &str = ",";

/// A local name. Each has its own number within a top-level item, counted in text order.
pub(crate) type Slot = usize;

/// An expression or a pattern. One with no name or call in it, as most are, is a constant.
pub(crate) enum Code {
    Constant(Value),
    /// In a pattern, it binds the name.
    Local(Slot),
    /// The pattern `_`.
    Any,
    Operation(Box<Operation>),
}

pub(crate) struct Operation {
    pub operator: Operator,
    pub operands: Vec<Code>,
    pub span: Span,
}

/// The comments list the operands.
pub(crate) enum Operator {
    Build(Head),
    /// The function, then its arguments.
    Apply,
    Sequence,
    /// The value for each of these patterns, then the body.
    Let(Vec<Code>),
    /// None: it makes a closure of the function at this index.
    Close(Arc<Functions>, usize),
    /// The value to match.
    Match(Vec<Arm>),
    /// The condition and both branches.
    If,
    /// Counter, first value, last value and body. It counts by this step.
    For(i64),
    /// None: it raises `Assert_failure`.
    Fail,
    /// Patterns, of which one must match.
    Either,
    /// Patterns, which must all match.
    Both,
    /// The first and the last character that match.
    Range,
}

pub(crate) struct Arm {
    pub pattern: Code,
    pub guard: Option<Code>,
    pub body: Code,
    /// The pattern and the guard.
    pub left: Span,
}

/// One function, or all those of a `let rec`.
pub(crate) struct Functions {
    /// The outer names that they use.
    pub captures: Vec<Slot>,
    pub members: Vec<Lambda>,
}

pub(crate) struct Lambda {
    /// The name by which a `let rec` calls it.
    pub name: Option<Slot>,
    pub arms: Vec<Arm>,
    pub span: Span,
}

impl Code {
    pub fn operation(operator: Operator, operands: Vec<Code>, span: Span) -> Code {
        Code::Operation(Box::new(Operation { operator, operands, span }))
    }
}

#[derive(Clone)]
pub(crate) enum Value {
    Term(Term),
    /// The items of a list from this index on.
    Tail(Term, u32),
    /// `head :: tail`, or a tuple or an option that holds something other than terms.
    Block(Arc<Block>),
    /// A string with parts that only an engine can render.
    Text(Arc<Text>),
    Function(Arc<Function>),
}

pub(crate) struct Block {
    name: &'static str,
    parts: SmallVec<[Value; 2]>,
}

pub(crate) struct Function {
    pub callee: Callee,
    /// A closure's captured values, or a primitive's arguments so far.
    pub held: Vec<Value>,
}

#[derive(Clone)]
pub(crate) enum Callee {
    Closure(Arc<Functions>, usize),
    /// With the number of parameters in its type.
    Primitive(&'static Primitive, usize),
}

/// A function of the library that is written in Rust.
pub(crate) struct Primitive {
    /// With its module, unless that is `Stdlib`.
    pub name: &'static str,
    pub ty: &'static str,
    pub run: fn(&mut Context, &[Value]) -> Evaluated,
}

/// Why an evaluation gives no value.
pub(crate) enum Halt {
    Raised(Term),
    /// `Match_failure` or `Assert_failure`, whose argument is this place.
    Failed(&'static str, Span),
    Refused(Refusal),
}

impl From<Refusal> for Halt {
    fn from(refusal: Refusal) -> Halt {
        Halt::Refused(refusal)
    }
}

pub(super) type Evaluated = Result<Value, Halt>;
pub(super) type Values = SmallVec<[Value; 4]>;

impl Value {
    pub fn unit() -> Value {
        Value::Term(Term::tuple([]))
    }

    pub fn truth(value: bool) -> Value {
        Value::Term(Term::new(if value { "true" } else { "false" }, []))
    }

    pub fn function(callee: Callee, held: Vec<Value>) -> Value {
        Value::Function(Arc::new(Function { callee, held }))
    }

    pub(super) fn shape(&self) -> Option<Shape<'_>> {
        if let Value::Term(term) = self { Some(term.shape()) } else { None }
    }

    // The type checker has seen to it that the next three are asked only of the right values.

    pub(super) fn is_true(&self) -> bool {
        matches!(self.shape(), Some(Shape::Constructor("true", _)))
    }

    pub(super) fn int(&self) -> i64 {
        if let Some(Shape::Int(value)) = self.shape() { value } else { 0 }
    }

    pub(super) fn character(&self) -> u8 {
        let Some(Shape::Verbatim(text)) = self.shape() else { return 0 };
        literal::character_code(text).unwrap_or(0)
    }

    /// The name and the parts of a constructor, a tuple or a list, however it is held.
    pub(super) fn split(&self) -> Option<(&'static str, Values)> {
        let (term, start) = match self {
            Value::Term(term) => (term, 0),
            Value::Tail(list, start) => (list, *start),
            Value::Block(block) => {
                return Some((block.name, block.parts.iter().cloned().collect()));
            }
            Value::Text(_) | Value::Function(_) => return None,
        };
        let values = |terms: &[Term]| terms.iter().cloned().map(Value::Term).collect();
        Some(match term.shape() {
            Shape::Constructor(name, parts) => (name, values(parts)),
            Shape::Tuple(parts) => (TUPLE, values(parts)),
            Shape::List(items) => items.get(start as usize).map_or((NIL, values(&[])), |head| {
                (CONS, smallvec![Value::Term(head.clone()), Value::Tail(term.clone(), start + 1)])
            }),
            _ => return None,
        })
    }

    /// The value as a reply shows it. `is_exact` is cleared if a part of it is not a term.
    pub fn shown(&self, is_exact: &mut bool, budget: &mut Budget) -> Result<Term, Refusal> {
        if let Value::Term(term) = self {
            return Ok(term.clone());
        }
        let Some((name, parts)) = self.split() else {
            *is_exact = false;
            let is_function = matches!(self, Value::Function(_));
            return Ok(Term::verbatim(if is_function { "<fun>" } else { "<string>" }));
        };
        let (head, parts) = match name {
            CONS | NIL => (Head::List, self.items().collect()),
            TUPLE => (Head::Tuple, parts),
            _ => (Head::Constructor(name), parts),
        };
        budget.spend(1 + parts.len() / 2)?;
        let terms = parts.iter().map(|part| with_stack(|| part.shown(is_exact, budget)));
        let terms = terms.collect::<Result<Children, _>>()?;
        budget.admit(Term::placed(head, terms, budget.spender))
    }

    /// The items of a list.
    pub(super) fn items(&self) -> impl Iterator<Item = Value> + use<> {
        let mut rest = self.clone();
        std::iter::from_fn(move || {
            let (_, mut parts) = rest.split()?;
            rest = parts.pop()?;
            parts.pop()
        })
    }
}

/// What an evaluation may use, and what it has asked for so far.
pub(crate) struct Context<'a> {
    /// Whose printers are meant.
    pub(super) language: Language,
    /// A constructor's place in its declaration, by which OCaml orders terms.
    rank: &'a dyn Fn(&str) -> usize,
    pub(super) budget: &'a mut Budget,
    pub actions: Vec<Action>,
    /// Each with the index of its action.
    pub paddings: Vec<(usize, Padding)>,
}

impl<'a> Context<'a> {
    pub fn new(
        language: Language,
        rank: &'a dyn Fn(&str) -> usize,
        budget: &'a mut Budget,
    ) -> Self {
        Context { language, rank, budget, actions: Vec::new(), paddings: Vec::new() }
    }

    #[cold]
    fn refuse(&self, message: &str, help: &str) -> Halt {
        Halt::Refused(Diagnostic::error(self.budget.spender, message).with_help(help).into())
    }

    pub(super) fn bytes<'v>(&self, string: &'v Value) -> Result<&'v [u8], Halt> {
        let Some(Shape::Str(bytes)) = string.shape() else {
            let message = "the result of `toString…` is not known until the text runs";
            return Err(self.refuse(message, "it can be printed and joined, but not looked into"));
        };
        Ok(bytes)
    }

    pub(super) fn cons(&mut self, head: Value, tail: Value) -> Evaluated {
        self.budget.spend(1)?;
        Ok(Value::Block(Arc::new(Block { name: CONS, parts: smallvec![head, tail] })))
    }

    pub(super) fn build(&mut self, head: &Head, parts: Values, span: Span) -> Evaluated {
        self.budget.spend(1 + parts.len() / 4)?;
        let are_terms = parts.iter().all(|part| matches!(part, Value::Term(_)));
        let name = match head {
            Head::Constructor(CONS) => CONS,
            Head::Constructor("Some") if !are_terms => "Some",
            Head::Tuple if !are_terms => TUPLE,
            Head::List if !are_terms => {
                let nil = Value::Term(Term::list([]));
                return parts.into_iter().try_rfold(nil, |tail, head| self.cons(head, tail));
            }
            _ => {
                let terms = parts.iter().map(|part| self.term(part)).collect::<Result<_, _>>()?;
                return Ok(Value::Term(self.budget.admit(Term::placed(
                    head.clone(),
                    terms,
                    span,
                ))?));
            }
        };
        Ok(Value::Block(Arc::new(Block { name, parts: parts.into_iter().collect() })))
    }

    /// `value` as a part of a term.
    pub fn term(&mut self, value: &Value) -> Result<Term, Halt> {
        let mut is_exact = true;
        let term = value.shown(&mut is_exact, self.budget)?;
        let message = "a term cannot hold the result of `toString…`";
        if is_exact { Ok(term) } else { Err(self.refuse(message, "print it instead")) }
    }

    /// OCaml's structural order: constructors without arguments come first.
    pub(super) fn compare(&mut self, a: &Value, b: &Value) -> Result<Ordering, Halt> {
        let mut pending = SmallVec::<[_; 4]>::from_iter([(a.clone(), b.clone())]);
        while let Some((a, b)) = pending.pop() {
            self.budget.tick(1)?;
            let order = match (a.shape(), b.shape(), a.split().zip(b.split())) {
                (Some(Shape::Int(a)), Some(Shape::Int(b)), _) => a.cmp(&b),
                (Some(Shape::Verbatim(left)), Some(Shape::Verbatim(right)), _) => {
                    match (left.parse::<f64>(), right.parse::<f64>()) {
                        (Ok(left), Ok(right)) => {
                            left.partial_cmp(&right).unwrap_or(Ordering::Equal)
                        }
                        _ => a.character().cmp(&b.character()),
                    }
                }
                (.., Some(((left, lefts), (right, rights)))) if left == right => {
                    self.budget.tick(lefts.len())?;
                    pending.extend(lefts.into_iter().zip(rights).rev());
                    continue;
                }
                (.., Some(((left, lefts), (right, rights)))) => {
                    let key = |name, parts: Values| (!parts.is_empty(), (self.rank)(name), name);
                    key(left, lefts).cmp(&key(right, rights))
                }
                _ if matches!(a, Value::Function(_)) => {
                    return Err(raised("Invalid_argument", "compare: functional value"));
                }
                _ => {
                    let (left, right) = (self.bytes(&a)?, self.bytes(&b)?);
                    self.budget.tick(left.len().min(right.len()) / (8 * BYTES_PER_STEP))?;
                    left.cmp(right)
                }
            };
            if order.is_ne() {
                return Ok(order);
            }
        }
        Ok(Ordering::Equal)
    }
}

pub(super) fn raised(exception: &'static str, message: &str) -> Halt {
    Halt::Raised(Term::new(exception, [Term::string(message)]))
}

// Code nests as deeply as the text, a list as it is long, and a closure may hold a chain of others.

impl Drop for Operation {
    fn drop(&mut self) {
        let operator = std::mem::replace(&mut self.operator, Operator::Sequence);
        let parts = (operator, std::mem::take(&mut self.operands));
        with_stack(|| drop(parts));
    }
}

impl Drop for Functions {
    fn drop(&mut self) {
        with_stack(|| self.members.clear());
    }
}

impl Drop for Block {
    fn drop(&mut self) {
        release(self.parts.drain(..).collect());
    }
}

impl Drop for Function {
    fn drop(&mut self) {
        release(self.held.drain(..).collect());
    }
}

/// Empties each block and closure that has no other owner before it is dropped.
fn release(mut pending: Values) {
    while let Some(mut value) = pending.pop() {
        match &mut value {
            Value::Block(block) => {
                pending.extend(Arc::get_mut(block).into_iter().flat_map(|it| it.parts.drain(..)));
            }
            Value::Function(function) => {
                pending.extend(Arc::get_mut(function).into_iter().flat_map(|it| it.held.drain(..)));
            }
            _ => {}
        }
    }
}
