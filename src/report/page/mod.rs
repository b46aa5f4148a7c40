//! Self-contained HTML pages: one steps through a run, one reports differences, one judges a class.
//!
//! A page is fixed markup, styles and scripts, plus one JSON value. Users' text
//! is only ever in that value, and the scripts show it only as text nodes.

pub(crate) mod class;
mod frame;
mod listing;
pub(crate) mod report;
mod side_by_side;
pub(crate) mod view;

pub(crate) use frame::Destination;
