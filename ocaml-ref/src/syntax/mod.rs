//! What a file's type and exception declarations say.

mod declarations;
mod definition;
mod signature;
#[cfg(test)]
mod tests;
mod type_expression;

pub(crate) use declarations::{Declarations, DeclaredException, DeclaredType};
pub(crate) use definition::{Case, Definition};
pub(crate) use signature::Syntax;
pub(crate) use type_expression::{TypeExpression, TypeId};
