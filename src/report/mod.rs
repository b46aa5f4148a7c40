//! The formats that results are written in.

mod digest;
pub(crate) mod fuzz;
pub(crate) mod json;
pub(crate) mod junit;
pub(crate) mod page;
mod source;
pub(crate) mod test;
pub(crate) mod text;
