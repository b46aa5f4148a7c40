//! The generic tree, its signatures, and the places in a text that it comes from.

mod builtin;
pub(crate) mod excerpt;
pub(crate) mod limits;
pub mod name;
pub(crate) mod script;
pub(crate) mod signature;
pub(crate) mod source;
pub(crate) mod tree;
pub(crate) mod typography;
