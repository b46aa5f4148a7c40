//! When a declaration is allowed. The machine and the checker both ask here, and the order of
//! the tests is the order in which the faults are raised.

use super::rule;
use super::syntax::{Definition, Mode, Name, Parameter, Procedure, Type};
use crate::Rule;
use crate::common::fault::{Fault, quoted};
use crate::common::value::{Simple, ValueType};

pub(super) fn constant(
    constant: &Definition,
    taken: bool,
    found: ValueType,
) -> Result<Simple, Fault> {
    untaken(rule::CONSTANT_TAKEN, constant.name, taken)?;
    match found {
        ValueType::Empty => Err(about(rule::CONSTANT_EMPTY, constant.name, "needs a value")),
        _ => initialised(rule::CONSTANT_TYPE, constant, found),
    }
}

pub(super) fn variable(
    variable: &Definition,
    taken: bool,
    found: ValueType,
) -> Result<Simple, Fault> {
    untaken(rule::VARIABLE_TAKEN, variable.name, taken)?;
    match found {
        ValueType::Empty => simple(rule::VARIABLE_NOT_SIMPLE, variable.name, variable.ty),
        _ => initialised(rule::VARIABLE_TYPE, variable, found),
    }
}

/// The element type and the length.
pub(super) fn array(ty: Type, name: &Name, taken: bool) -> Result<(Simple, i64), Fault> {
    let Type::Array(element, length) = ty else {
        return Err(about(rule::ARRAY_TYPE, name, "needs an array type, such as `Arr (Int, 3)`"));
    };
    let element = elements([rule::ARRAY_ELEMENT, rule::ARRAY_LENGTH], name, *element, length)?;
    untaken(rule::ARRAY_TAKEN, name, taken)?;
    Ok((element, length))
}

pub(super) fn procedure(procedure: &Procedure, taken: bool) -> Result<(), Fault> {
    if !matches!(procedure.result, Type::Simple(_) | Type::Void) {
        return Err(about(rule::PROCEDURE_RESULT, procedure.name, "must return int, bool or void"));
    }
    untaken(rule::PROCEDURE_TAKEN, procedure.name, taken)
}

pub(super) fn parameter(&Parameter { mode, ty, name }: &Parameter) -> Result<(), Fault> {
    match (mode, ty) {
        (Mode::Constant, Type::Array(element, length)) => {
            elements([rule::PARAMETER_ELEMENT, rule::PARAMETER_LENGTH], name, *element, length)
        }
        (Mode::Constant, _) => simple(rule::PARAMETER_CONSTANT, name, ty),
        (Mode::Value | Mode::Ref, _) => simple(rule::PARAMETER_TYPE, name, ty),
    }
    .map(drop)
}

/// The declared type, if it is simple and that of the value.
pub(super) fn initialised(
    rule: &'static Rule,
    &Definition { ty, name, value }: &Definition,
    found: ValueType,
) -> Result<Simple, Fault> {
    let declared = simple(rule, name, ty)?;
    let wanted = ValueType::from(declared);
    if found != wanted {
        return Err(about(rule, name, &format!("is {wanted}, but is given {found}")).at(value.term));
    }
    Ok(declared)
}

fn elements(
    [not_simple, empty]: [&'static Rule; 2],
    name: &Name,
    element: Type,
    length: i64,
) -> Result<Simple, Fault> {
    match element.simple() {
        None => Err(about(not_simple, name, "must have elements of type int or bool")),
        Some(_) if length <= 0 => Err(about(empty, name, "must have at least one element")),
        Some(element) => Ok(element),
    }
}

fn simple(rule: &'static Rule, name: &Name, ty: Type) -> Result<Simple, Fault> {
    ty.simple().ok_or_else(|| about(rule, name, "must be of type int or bool"))
}

fn untaken(rule: &'static Rule, name: &Name, taken: bool) -> Result<(), Fault> {
    if taken { Err(about(rule, name, "is already declared in this block")) } else { Ok(()) }
}

#[cold]
fn about(rule: &'static Rule, name: &Name, complaint: &str) -> Fault {
    Fault::new(rule, name.term, format!("{} {complaint}", quoted(name.term)))
}
