//! Judges a user's interpreter, its own constructs included.

mod account;
mod alone;
mod assessment;
mod checks;
mod laws;
mod printer;
mod submission;

pub(crate) use assessment::{Assessment, Grade, OwnConstructor, Reported};
pub(crate) use submission::{Examination, corpus};
