//! What the lowering of both languages shares: reading the parts of a term.

use small21_ingest::{Shape, Term, name};

use super::stop::Stop;
use super::value::Value;
use crate::Ending;

/// A subterm that is not of the language.
pub(crate) struct Malformed<'a>(pub &'a Term);

pub(crate) type Lowered<'a, T> = Result<T, Malformed<'a>>;

impl From<Malformed<'_>> for Ending {
    fn from(Malformed(term): Malformed) -> Ending {
        Ending::Malformed(term.clone())
    }
}

impl From<Malformed<'_>> for Stop {
    fn from(malformed: Malformed) -> Stop {
        Ending::from(malformed).into()
    }
}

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
        (name::True, []) => Ok(Value::TRUE),
        (name::False, []) => Ok(Value::FALSE),
        _ => Err(Malformed(term)),
    }
}

pub(crate) fn list(term: &Term) -> Lowered<'_, &[Term]> {
    match term.shape() {
        Shape::List(items) => Ok(items),
        _ => Err(Malformed(term)),
    }
}
