//! The names that earlier phrases have defined.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::fault::Fault;
use super::types::Scheme;
use crate::Diagnostic;
use crate::ocaml::eval::Value;

pub(crate) type Scope = FxHashMap<Box<str>, Binding>;

#[derive(Clone)]
pub(crate) enum Binding {
    /// A value, with its standing in each dialect.
    Known(Value, Standings),
    /// A definition of an interpreter file that was not read, and why.
    PassedOver(Arc<Diagnostic>),
}

pub(crate) type Standings = SmallVec<[Standing; 2]>;

#[derive(Clone)]
pub(crate) enum Standing {
    Typed(Scheme),
    /// The definition is not of this dialect. The fault is there while its text is.
    Alien(Option<Arc<Fault>>),
}

impl Binding {
    /// Drops what points into the text that made the binding, before another text is read.
    pub fn forget_text(&mut self) {
        if let Binding::Known(_, standings) = self {
            for standing in standings {
                if let Standing::Alien(fault) = standing {
                    *fault = None;
                }
            }
        }
    }
}
