//! What a file's type and exception declarations say.

mod declarations;
mod signature;
#[cfg(test)]
mod tests;
mod type_expression;

pub(crate) use declarations::{Case, Declarations, DeclaredType, Definition};
pub(crate) use signature::Syntax;
pub(crate) use type_expression::{TypeExpression, TypeId};
