//! The value of an expression: a type and a payload, which can disagree.
//!
//! A call has its function's declared type. But `return` is checked against whatever the
//! function's name means by then, so a local procedure of that name can let out a payload of
//! another type. Such a value is *disguised*. Cells hold payloads, and bindings keep the types.

use std::fmt;

use crate::common::operator::Operator;
use crate::common::value::{Number, Simple, Value, ValueType};

/// The type of an expression's value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Scalar {
    Int,
    Bool,
    /// The type of `EE`, which a `Void` procedure returns.
    Unit,
}

impl From<Simple> for Scalar {
    fn from(simple: Simple) -> Scalar {
        match simple {
            Simple::Int => Scalar::Int,
            Simple::Bool => Scalar::Bool,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct TypedValue {
    pub scalar: Scalar,
    pub payload: Value,
}

impl TypedValue {
    pub fn new(ty: Simple, payload: Value) -> TypedValue {
        TypedValue { scalar: ty.into(), payload }
    }

    /// With the payload's own type.
    pub fn literal(payload: Value) -> TypedValue {
        TypedValue { scalar: payload.ty().simple().map_or(Scalar::Unit, Scalar::from), payload }
    }

    pub fn ty(self) -> ValueType {
        match self.scalar {
            Scalar::Int => ValueType::INT,
            Scalar::Bool => ValueType::BOOL,
            Scalar::Unit => ValueType::Empty,
        }
    }

    pub fn has_type(self, ty: Simple) -> bool {
        self.scalar == ty.into()
    }

    pub fn is_simple(self) -> bool {
        self.scalar != Scalar::Unit
    }

    pub fn is_disguised(self) -> bool {
        self.ty() != self.payload.ty()
    }

    /// The payload, if this is an undisguised int.
    pub fn as_number(self) -> Option<Number> {
        self.payload.as_number().filter(|_| self.has_type(Simple::Int))
    }

    /// The result, unless the operands do not suit. `<`, `>` and `or` ignore the types.
    #[inline(always)]
    pub fn apply(operator: Operator, left: TypedValue, right: TypedValue) -> Option<TypedValue> {
        let truth = match operator {
            Operator::Plus | Operator::Minus => {
                return operator.sum(left.as_number()?, right.as_number()?).map(TypedValue::from);
            }
            Operator::Equal if !left.is_simple() || left.scalar != right.scalar => return None,
            Operator::Equal => Value::bool(left.payload == right.payload),
            _ => operator.apply(left.payload, right.payload)?,
        };
        Some(TypedValue::new(Simple::Bool, truth))
    }
}

impl From<Number> for TypedValue {
    fn from(number: Number) -> TypedValue {
        TypedValue::new(Simple::Int, number.into())
    }
}

impl From<bool> for TypedValue {
    fn from(truth: bool) -> TypedValue {
        TypedValue::new(Simple::Bool, Value::bool(truth))
    }
}

/// With an article, for use in a sentence.
impl fmt::Display for TypedValue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.ty().fmt(f)?;
        if self.is_disguised() {
            write!(f, " that holds {}", self.payload.text(&mut itoa::Buffer::new()))?;
        }
        Ok(())
    }
}
