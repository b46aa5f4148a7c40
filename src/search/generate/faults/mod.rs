//! The faults that can be planted in an otherwise well-typed program: one for
//! each error rule, and one for each oddity that the static rules frown on.

mod common;
mod control;
mod disguises;
mod list;
mod small20;
mod small21;

use small21_ingest::Language;

use self::list::List;
use super::builder::Fault;
use super::grammar::Grammar;

/// The faults that a grammar can express.
pub(super) fn all(grammar: &Grammar) -> Vec<Fault> {
    let mut list = List { grammar, faults: Vec::new() };
    common::add(&mut list);
    match grammar.language() {
        Language::Small21 => {
            small21::add(&mut list);
            control::add(&mut list);
            disguises::add(&mut list);
        }
        Language::Small20 => small20::add(&mut list),
    }
    list.faults
}
