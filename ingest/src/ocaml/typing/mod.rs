//! Checks an item against the constructors' types, as OCaml would, and turns it into code.

mod binding;
mod checker;
mod data;
mod dialect;
mod explain;
mod expression;
mod fault;
mod item;
mod scope;
mod spelling;
mod types;
mod wording;

pub(crate) use checker::Subject;
pub(crate) use item::{Defined, Dialects, Stated};
pub(crate) use scope::{Global, Library, Predefined, Scope};
pub(crate) use spelling::nearest;
pub(crate) use wording::variant_noun;
