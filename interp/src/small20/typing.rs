//! Small20's conditions on types. The machine asks about the types of values, and the checker
//! about those of expressions.

use super::rule;
use super::syntax::{Dcl, Declaration, Expression, Name};
use crate::Rule;
use crate::common::fault::{Fault, quoted};
use crate::common::value::{Simple, ValueType};

/// `found` is the type of the initial value, if there is one.
pub(super) fn declaration(
    &Declaration { ty, name, form, term }: &Declaration,
    taken: bool,
    found: Option<ValueType>,
) -> Result<(), Fault> {
    let about = |rule, complaint: &str| {
        Fault::new(rule, term, format!("{} {complaint}", quoted(name.term))).at(name.term)
    };
    let (if_taken, if_mistyped) = match form {
        Dcl::Constant(_) => (rule::CONSTANT_TAKEN, rule::CONSTANT_TYPE),
        Dcl::Variable(_) => (rule::VARIABLE_TAKEN, rule::VARIABLE_TYPE),
        Dcl::Array(..=0) => {
            return Err(about(rule::ARRAY_LENGTH, "must have at least one element"));
        }
        Dcl::Array(_) => (rule::ARRAY_TAKEN, rule::VARIABLE_TYPE),
    };
    let wanted = ValueType::from(ty);
    match found {
        _ if taken => Err(about(if_taken, "is already declared")),
        Some(found) if found != wanted => {
            Err(about(if_mistyped, &format!("is {wanted}, but is given {found}")).at_child(2))
        }
        _ => Ok(()),
    }
}

/// `part` of `whole`, its `role` in a sentence, must have the type `wanted`.
pub(super) fn require(
    rule: &'static Rule,
    whole: &Expression,
    (role, part): (&str, &Expression),
    wanted: ValueType,
    found: ValueType,
) -> Result<(), Fault> {
    match found == wanted {
        true => Ok(()),
        false => Err(Fault::new(rule, whole.term, format!("the {role} is {found}, not {wanted}"))
            .at(part.term)),
    }
}

pub(super) fn guard(
    rule: &'static Rule,
    guard: &Expression,
    found: ValueType,
) -> Result<(), Fault> {
    require(rule, guard, ("guard", guard), ValueType::BOOL, found)
}

pub(super) fn index(whole: &Expression, index: &Expression, found: ValueType) -> Result<(), Fault> {
    require(rule::INDEX_TYPE, whole, ("index", index), ValueType::INT, found)
}

pub(super) fn negated(
    whole: &Expression,
    operand: &Expression,
    found: ValueType,
) -> Result<(), Fault> {
    require(rule::NEGATE_TYPE, whole, ("operand of `-`", operand), ValueType::INT, found)
}

pub(super) fn assignment(
    whole: &Expression,
    place: ValueType,
    found: ValueType,
) -> Result<(), Fault> {
    let rule = match (place, found) {
        _ if place == found => return Ok(()),
        (ValueType::Array(a, _), ValueType::Array(b, _)) if a != b => rule::ASSIGN_ELEMENTS,
        (ValueType::Array(..), ValueType::Array(..)) => rule::ASSIGN_LENGTH,
        (ValueType::Array(..), _) => rule::ASSIGN_SCALAR,
        _ => rule::ASSIGN_TYPE,
    };
    Err(Fault::new(rule, whole.term, format!("the place holds {place}, but is given {found}")))
}

/// The element type of an array expression, given that of the items before `item`.
pub(super) fn item(
    item: &Expression,
    so_far: Option<Simple>,
    found: ValueType,
) -> Result<Simple, Fault> {
    let found_text = || match found {
        ValueType::Array(element, length) => format!("{}[{length}]", element.name()),
        _ => found.simple().map_or("", Simple::name).to_owned(),
    };
    match (so_far, found.simple()) {
        (None, Some(first)) => Ok(first),
        (Some(wanted), Some(found)) if wanted == found => Ok(wanted),
        (None, None) => {
            let sentence = format!("an element must be an int or a bool, not {found}");
            Err(Fault::new(rule::LITERAL_NESTED, item.term, sentence).with_detail(found_text()))
        }
        (Some(wanted), _) => {
            let sentence =
                format!("this element is {found}, but the first is {}", ValueType::from(wanted));
            let detail = format!("{} but type {}", found_text(), wanted.name());
            Err(Fault::new(rule::LITERAL_MIXED, item.term, sentence).with_detail(detail))
        }
    }
}

pub(super) fn no_items(whole: &Expression) -> Fault {
    Fault::new(rule::LITERAL_EMPTY, whole.term, "an array needs at least one element")
}

pub(super) fn not_an_array(whole: &Expression, name: Name) -> Fault {
    Fault::new(rule::NOT_ARRAY, whole.term, format!("{} is not an array", quoted(name.term)))
}

pub(super) fn not_a_place(place: &Expression) -> Fault {
    let sentence = "only a variable, an array or an array's element can be assigned";
    Fault::new(rule::ASSIGN_PLACE, place.term, sentence)
}
