//! Strings in the making, some of whose parts an engine will render.

use std::sync::Arc;

use super::Value;
use crate::term::limits::{Budget, Refusal};
use crate::{Piece, Shape, Span, Term};

/// About the bytes that one step of the budget would take as part of a term.
const BYTES_PER_STEP: usize = 8;

pub(super) fn push_bytes(
    pieces: &mut Vec<Piece>,
    bytes: &[u8],
    budget: &mut Budget,
) -> Result<(), Refusal> {
    budget.spend(1 + bytes.len() / BYTES_PER_STEP)?;
    match pieces.last_mut() {
        Some(Piece::Literal(last)) => last.extend(bytes),
        _ if bytes.is_empty() => {}
        _ => pieces.push(Piece::Literal(bytes.to_vec())),
    }
    Ok(())
}

/// Appends a string, or an integer in decimal.
pub(super) fn push_value(
    pieces: &mut Vec<Piece>,
    value: &Value,
    budget: &mut Budget,
) -> Result<(), Refusal> {
    match value {
        Value::Term(term) => match term.shape() {
            Shape::Str(bytes) => push_bytes(pieces, bytes, budget),
            Shape::Int(number) => push_bytes(pieces, number.to_string().as_bytes(), budget),
            _ => Ok(()),
        },
        Value::Text(parts) => parts.iter().try_for_each(|part| match part {
            Piece::Literal(bytes) => push_bytes(pieces, bytes, budget),
            Piece::Rendered(_) => {
                pieces.push(part.clone());
                budget.spend(size_of::<Piece>() / BYTES_PER_STEP)
            }
        }),
        Value::Function(_) => Ok(()),
    }
}

pub(super) fn concatenate(
    parts: &[Value],
    span: Span,
    budget: &mut Budget,
) -> Result<Value, Refusal> {
    let mut pieces = Vec::new();
    parts.iter().try_for_each(|part| push_value(&mut pieces, part, budget))?;
    Ok(match &pieces[..] {
        [] => Value::Term(Term::string("").at(span)),
        [Piece::Literal(bytes)] => Value::Term(Term::string(bytes).at(span)),
        _ => Value::Text(Arc::new(pieces)),
    })
}

/// A copy of a string's parts, paid for.
pub(crate) fn copy_text(
    parts: &Arc<Vec<Piece>>,
    budget: &mut Budget,
) -> Result<Vec<Piece>, Refusal> {
    let mut pieces = Vec::new();
    push_value(&mut pieces, &Value::Text(parts.clone()), budget).map(|()| pieces)
}
