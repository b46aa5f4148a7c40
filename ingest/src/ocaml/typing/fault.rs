//! Why a term does not type. Most faults are met in a dialect that the text is
//! not written in and are never shown, so they are put into words only later.

use std::sync::Arc;

use super::dialect::Case;
use super::types::TypeId;
use crate::term::limits::Refusal;
use crate::{Diagnostic, Span};

#[derive(Clone)]
pub(crate) struct Fault {
    pub span: Span,
    pub problem: Problem,
}

#[derive(Clone)]
pub(crate) enum Problem {
    Mismatch {
        expected: TypeId,
        found: TypeId,
    },
    UnknownConstructor {
        expected: TypeId,
    },
    UnboundName {
        expected: TypeId,
        locals: Vec<String>,
    },
    /// `stray` starts an argument that a comma should come before.
    Arity {
        case: Case,
        found: usize,
        stray: Option<Span>,
    },
    /// `C a b`: the first two arguments, and whether the first is a constructor that wants the second.
    Curried {
        case: Case,
        first: Span,
        second: Span,
        is_nested: bool,
    },
    /// The span is what is called, and `surplus` the first argument that it does not take.
    TooManyArguments {
        takes: usize,
        surplus: Span,
    },
    /// A name whose definition this dialect refused, and why.
    OtherLanguage(Option<Arc<Fault>>),
    PassedOver(Arc<Diagnostic>),
    /// A fault that is cheap to word, or the same in every dialect.
    Worded {
        message: String,
        help: String,
    },
}

/// What ends a check.
pub(crate) enum Stop {
    Fault(Box<Fault>),
    Limit(Refusal),
}

impl Problem {
    #[cold]
    pub fn at(self, span: Span) -> Stop {
        Stop::Fault(Box::new(Fault { span, problem: self }))
    }
}

#[cold]
pub(super) fn worded(span: Span, message: impl Into<String>, help: &str) -> Stop {
    Problem::Worded { message: message.into(), help: help.to_owned() }.at(span)
}

impl From<Refusal> for Stop {
    fn from(refusal: Refusal) -> Stop {
        Stop::Limit(refusal)
    }
}
