//! The names that earlier phrases and the library have defined.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::fault::Fault;
use super::types::{Scheme, TypeId, Types};
use crate::Diagnostic;
use crate::ocaml::eval::Value;

pub(crate) type Scope = FxHashMap<Box<str>, Global>;

/// What a top-level name stands for.
#[derive(Clone)]
pub(crate) enum Global {
    Known(Value, TypePerDialect),
    /// A definition that was not read, and why.
    PassedOver(Arc<Diagnostic>),
}

/// In a dialect that refuses the definition, it has the fault for as long as its text is there.
pub(crate) type TypePerDialect = SmallVec<[Result<Scheme, Option<Arc<Fault>>>; 2]>;

impl Global {
    /// Drops what points into the text that defined it, before another text is read.
    pub fn forget_text(&mut self) {
        if let Global::Known(_, types) = self {
            types.iter_mut().filter_map(|ty| ty.as_mut().err()).for_each(|fault| *fault = None);
        }
    }
}

/// Looks into the library, in the module given or else in those that are open. The library is
/// itself type-checked, so the checker reaches it only through this.
#[derive(Clone, Copy)]
pub(crate) struct Library {
    pub find: fn(Option<&str>, &str) -> Option<&'static Predefined>,
    pub names: fn(Option<&str>) -> Vec<&'static str>,
}

pub(crate) struct Predefined {
    pub value: Value,
    pub types: Types,
    pub ty: TypeId,
}
