//! The value of an expression: a type and a payload, which can disagree.
//!
//! A call has its function's declared type. But `return` is checked against whatever the
//! function's name means by then, so a local procedure of that name can let out a payload of
//! another type. Such a value is *disguised*. Cells hold payloads, and bindings keep the types.

use std::fmt;

use crate::common::operator::Operator;
use crate::common::value::{Simple, Value, ValueType};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct TypedValue {
    /// `None` is the type of `EE`.
    pub simple: Option<Simple>,
    pub payload: Value,
}

impl TypedValue {
    pub fn new(ty: Simple, payload: Value) -> TypedValue {
        TypedValue { simple: Some(ty), payload }
    }

    /// With the payload's own type.
    pub fn literal(payload: Value) -> TypedValue {
        TypedValue { simple: payload.ty().simple(), payload }
    }

    pub fn ty(self) -> ValueType {
        self.simple.map_or(ValueType::Empty, ValueType::Simple)
    }

    pub fn has_type(self, ty: Simple) -> bool {
        self.simple == Some(ty)
    }

    pub fn is_disguised(self) -> bool {
        self.ty() != self.payload.ty()
    }

    /// The result, unless the operands do not suit. `<`, `>` and `or` ignore the types.
    #[inline(always)]
    pub fn apply(operator: Operator, left: TypedValue, right: TypedValue) -> Option<TypedValue> {
        let payload = || operator.apply(left.payload, right.payload);
        Some(match operator {
            Operator::Plus | Operator::Minus => {
                let are_ints = left.has_type(Simple::Int) && right.has_type(Simple::Int);
                TypedValue::new(Simple::Int, payload().filter(|_| are_ints)?)
            }
            Operator::Equal if right.has_type(left.simple?) => {
                TypedValue::new(Simple::Bool, Value::bool(left.payload == right.payload))
            }
            Operator::Equal => return None,
            Operator::Less | Operator::Greater | Operator::Or => {
                TypedValue::new(Simple::Bool, payload()?)
            }
        })
    }
}

/// As the object of a sentence.
impl fmt::Display for TypedValue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.ty().fmt(f)?;
        if self.is_disguised() {
            write!(f, " that holds {}", self.payload.text(&mut itoa::Buffer::new()))?;
        }
        Ok(())
    }
}
