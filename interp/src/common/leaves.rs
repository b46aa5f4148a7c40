//! Reading the parts of a term that both languages write alike.

use small21_ingest::{Shape, Term};

use super::stop::{Lowered, Malformed};
use super::value::Value;

pub(crate) fn constructor(term: &Term) -> Lowered<'_, (&'static str, &[Term])> {
    term.constructor().ok_or(Malformed(term))
}

pub(crate) fn string(term: &Term) -> Lowered<'_, &[u8]> {
    match term.shape() {
        Shape::Str(bytes) => Ok(bytes),
        _ => Err(Malformed(term)),
    }
}

pub(crate) fn number(term: &Term) -> Lowered<'_, i64> {
    match term.shape() {
        Shape::Int(number) => Ok(number),
        _ => Err(Malformed(term)),
    }
}

pub(crate) fn truth(term: &Term) -> Lowered<'_, Value> {
    match constructor(term)? {
        ("True", []) => Ok(Value::TRUE),
        ("False", []) => Ok(Value::FALSE),
        _ => Err(Malformed(term)),
    }
}

pub(crate) fn list(term: &Term) -> Lowered<'_, &[Term]> {
    match term.shape() {
        Shape::List(items) => Ok(items),
        _ => Err(Malformed(term)),
    }
}
