//! What the two languages share: values, operators, the store, limits, and ways to stop.

pub(crate) mod budget;
pub(crate) mod fault;
pub(crate) mod lowering;
pub(crate) mod operator;
pub(crate) mod output;
pub(crate) mod rule;
pub(crate) mod stop;
pub(crate) mod store;
pub(crate) mod text;
pub(crate) mod value;
