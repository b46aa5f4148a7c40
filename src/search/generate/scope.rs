//! The names that a program under construction can use.

use small21_ingest::Term;

use super::syntax::{Argument, node};

pub(super) type Name = &'static str;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Simple {
    Int,
    Bool,
}

impl Simple {
    pub(super) fn other(self) -> Simple {
        match self {
            Simple::Int => Simple::Bool,
            Simple::Bool => Simple::Int,
        }
    }
}

impl Argument for Simple {
    fn into_term(self) -> Term {
        match self {
            Simple::Int => node!(Int),
            Simple::Bool => node!(Bool),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Parameter {
    None,
    Value(Simple),
    Ref(Simple),
    Constant(Simple),
    Array(Simple, i64),
}

impl Parameter {
    pub(super) fn named(self, name: &str) -> Term {
        match self {
            Parameter::None => node!(EFP),
            Parameter::Value(ty) => node!(FP, node!(Value), ty, name),
            Parameter::Ref(ty) => node!(FP, node!(Ref), ty, name),
            Parameter::Constant(ty) => node!(FP, node!(Constant), ty, name),
            Parameter::Array(ty, length) => {
                node!(FP, node!(Constant), node!(Arr, ty, length), name)
            }
        }
    }

    /// What the parameter is inside its procedure.
    pub(super) fn kind(self) -> Option<Kind> {
        match self {
            Parameter::None => None,
            Parameter::Value(ty) | Parameter::Ref(ty) => Some(Kind::Variable(ty)),
            Parameter::Constant(ty) => Some(Kind::Constant(ty)),
            Parameter::Array(ty, length) => Some(Kind::Array(ty, length)),
        }
    }
}

/// A procedure's result; `None` is `Void`.
pub(super) type Returns = Option<Simple>;

impl Argument for Returns {
    fn into_term(self) -> Term {
        self.map_or_else(|| node!(Void), Simple::into_term)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Variable(Simple),
    /// An integer variable that bounds a loop, so that nothing else may assign to it.
    Counter,
    Constant(Simple),
    Array(Simple, i64),
    Procedure(Returns, Parameter),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Binding {
    pub(super) name: Name,
    pub(super) kind: Kind,
    /// How many blocks lie around its own.
    pub(super) level: usize,
    /// False for cells not yet written, and for a procedure inside its own body.
    pub(super) is_ready: bool,
}

/// The bindings of the blocks around a point, oldest first.
#[derive(Default)]
pub(super) struct Scope {
    pub(super) bindings: Vec<Binding>,
    /// Declared at the very start of the program, under names that nothing hides.
    pub(super) prelude: Vec<Binding>,
    pub(super) level: usize,
}

impl Scope {
    pub(super) fn bind(&mut self, name: Name, kind: Kind, is_ready: bool) {
        self.bindings.push(Binding { name, kind, level: self.level, is_ready });
    }

    pub(super) fn mark_ready(&mut self, name: Name) {
        if let Some(binding) = self.bindings.iter_mut().rfind(|binding| binding.name == name) {
            binding.is_ready = true;
        }
    }

    pub(super) fn visible(&self) -> impl Iterator<Item = Binding> {
        let unhidden = self.bindings.iter().enumerate().filter(|(at, binding)| {
            self.bindings.iter().skip(at + 1).all(|later| later.name != binding.name)
        });
        self.prelude.iter().chain(unhidden.map(|(_, binding)| binding)).copied()
    }

    /// What the innermost block has declared.
    pub(super) fn innermost(&self) -> impl Iterator<Item = Binding> {
        self.bindings.iter().filter(|binding| binding.level == self.level).copied()
    }

    pub(super) fn is_bound(&self, name: &str) -> bool {
        self.bindings.iter().any(|binding| binding.name == name)
    }

    /// Whether a declaration here may take the name. Hiding a procedure inside
    /// its own body would break its returns.
    pub(super) fn may_declare(&self, name: &str) -> bool {
        !self.bindings.iter().filter(|binding| binding.name == name).any(|binding| {
            binding.level == self.level
                || matches!(binding.kind, Kind::Procedure(..)) && !binding.is_ready
        })
    }
}
