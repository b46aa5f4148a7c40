//! Values that fit a cell, and the types of expressions.

use std::fmt;

use small21_ingest::{Term, name};

/// What a cell of the store holds. It displays as in a dump.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Cell {
    /// Nothing yet.
    Unwritten,
    /// An integer.
    Int(i64),
    /// A truth value.
    Bool(bool),
}

impl fmt::Display for Cell {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Cell::Unwritten => f.write_str("Undef"),
            Cell::Int(number) => number.fmt(f),
            Cell::Bool(truth) => truth.fmt(f),
        }
    }
}

/// The types that a cell can hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Simple {
    Int,
    Bool,
}

impl Simple {
    pub fn name(self) -> &'static str {
        match self {
            Simple::Int => "int",
            Simple::Bool => "bool",
        }
    }
}

/// The type of an expression or a place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ValueType {
    Simple(Simple),
    Empty,
    Array(Simple, i64),
}

impl ValueType {
    pub const INT: ValueType = ValueType::Simple(Simple::Int);
    pub const BOOL: ValueType = ValueType::Simple(Simple::Bool);

    pub fn simple(self) -> Option<Simple> {
        match self {
            ValueType::Simple(simple) => Some(simple),
            _ => None,
        }
    }
}

impl From<Simple> for ValueType {
    fn from(simple: Simple) -> ValueType {
        ValueType::Simple(simple)
    }
}

/// With an article, for use in a sentence.
impl fmt::Display for ValueType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            ValueType::Simple(Simple::Int) => f.write_str("an int"),
            ValueType::Simple(Simple::Bool) => f.write_str("a bool"),
            ValueType::Empty => f.write_str("the empty value"),
            ValueType::Array(element, length) => {
                write!(f, "an array of type {}[{length}]", element.name())
            }
        }
    }
}

/// One word. An integer is kept doubled, so it wraps at 63 bits as OCaml's does; the odd words
/// are the other values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Value(i64);

/// A [`Value`] that is known to be an integer.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Number(i64);

impl Number {
    pub fn plus(self, other: Number) -> Number {
        Number(self.0.wrapping_add(other.0))
    }

    pub fn minus(self, other: Number) -> Number {
        Number(self.0.wrapping_sub(other.0))
    }
}

impl From<Number> for Value {
    fn from(number: Number) -> Value {
        Value(number.0)
    }
}

impl Value {
    pub const FALSE: Value = Value(1);
    pub const TRUE: Value = Value(3);
    pub const EMPTY: Value = Value(5);
    /// What an unwritten cell or an unset result holds. No expression has it.
    pub const UNSET: Value = Value(7);

    pub fn int(number: i64) -> Value {
        Value(number << 1)
    }

    pub fn bool(truth: bool) -> Value {
        if truth { Value::TRUE } else { Value::FALSE }
    }

    pub fn as_int(self) -> Option<i64> {
        self.is(Simple::Int).then_some(self.0 >> 1)
    }

    pub fn as_bool(self) -> Option<bool> {
        self.is(Simple::Bool).then_some(self == Value::TRUE)
    }

    pub fn as_number(self) -> Option<Number> {
        self.is(Simple::Int).then_some(Number(self.0))
    }

    pub fn is(self, simple: Simple) -> bool {
        match simple {
            Simple::Int => self.0 & 1 == 0,
            Simple::Bool => self == Value::FALSE || self == Value::TRUE,
        }
    }

    pub fn ty(self) -> ValueType {
        match self {
            _ if self.is(Simple::Int) => ValueType::INT,
            Value::FALSE | Value::TRUE => ValueType::BOOL,
            _ => ValueType::Empty,
        }
    }

    pub fn as_cell(self) -> Cell {
        let written = self.as_int().map(Cell::Int).or(self.as_bool().map(Cell::Bool));
        written.unwrap_or(Cell::Unwritten)
    }

    /// As dumps and printers show it.
    pub fn text(self, digits: &mut itoa::Buffer) -> &str {
        match self {
            Value::FALSE => "false",
            Value::TRUE => "true",
            Value::EMPTY => "Null",
            Value::UNSET => "Undef",
            Value(doubled) => digits.format(doubled >> 1),
        }
    }

    /// The expression that has this value.
    pub fn literal(self) -> Term {
        match self.as_cell() {
            Cell::Int(number) => Term::new(name::N, [Term::int(number)]),
            Cell::Bool(true) => Term::new(name::B, [Term::new(name::True, [])]),
            Cell::Bool(false) => Term::new(name::B, [Term::new(name::False, [])]),
            Cell::Unwritten => Term::new(name::EE, []),
        }
    }
}
