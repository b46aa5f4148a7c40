//! Computes the values of a text, and lists the actions that it calls. Nothing here has an
//! effect, and all work is paid for from a budget.

mod evaluator;
mod primitives;
mod text;
mod value;

pub(crate) use evaluator::{Evaluator, Frame};
pub(super) use primitives::PRIMITIVES;
pub(crate) use text::{Conversion, Format, Text};
pub(crate) use value::{
    Arm, CONS, Callee, Code, Context, Function, Functions, Halt, Lambda, Operator, Primitive, Slot,
    Value,
};
