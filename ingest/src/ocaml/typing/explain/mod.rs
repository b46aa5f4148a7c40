//! Puts a fault into words: what is wrong, and what to write instead.

mod arguments;
mod mismatch;
mod names;

use super::Subject;
use super::dialect::{Case, Dialect};
use super::fault::{Fault, Problem};
use super::types::{Former, TypeId, Types};
use crate::ocaml::eval::Builtin;
use crate::term::excerpt::{quote, starts_line};
use crate::term::typography::plain;
use crate::{Diagnostic, Span};

/// The message for a fault that the dialect at `index` found.
pub(super) fn explain(
    fault: &Fault,
    subject: Subject,
    dialects: &[Dialect],
    index: usize,
) -> Diagnostic {
    let dialect = &dialects[index];
    Explainer { subject, dialects, dialect, types: &dialect.types }.explain(fault)
}

struct Explainer<'a> {
    subject: Subject<'a>,
    dialects: &'a [Dialect],
    dialect: &'a Dialect,
    types: &'a Types,
}

/// What is wrong, and what to do.
type Words = (String, String);

impl Explainer<'_> {
    fn explain(&self, fault: &Fault) -> Diagnostic {
        let mut span = fault.span;
        let written = plain(&self.quote(span)).into_owned();
        let language = self.dialect.language;
        let (message, help) = match &fault.problem {
            Problem::Mismatch { expected, found } => self.mismatch(&written, *expected, *found),
            Problem::UnknownConstructor { expected } => {
                self.unknown_constructor(&written, *expected)
            }
            Problem::UnboundName { expected, locals } => self.unbound(&written, *expected, locals),
            Problem::Arity { case, found, stray } => self.arity(case, *found, *stray),
            Problem::Curried { case, first, second, is_nested } => {
                span = if self.starts_phrase(*second) { *second } else { span };
                self.curried(case, [*first, *second], *is_nested)
            }
            Problem::TooManyArguments { takes, surplus } => {
                span = *surplus;
                self.too_many_arguments(&written, *takes, *surplus)
            }
            Problem::Alien(Some(cause)) => return self.alien(&written, span, cause),
            Problem::Alien(None) => (
                format!("`{written}` was not defined as a {language:?} term"),
                "a term cannot mix two languages: define it again".to_owned(),
            ),
            Problem::PassedOver(why) => (
                format!("`{written}` was passed over, so a program cannot use it"),
                format!("line {}: {}", self.subject.source.line(why.span), why.message),
            ),
            Problem::Worded { message, help } => (message.clone(), (*help).to_owned()),
        };
        Diagnostic::error(span, message).with_help(help)
    }

    fn quote(&self, span: Span) -> String {
        quote(self.subject.text, span)
    }

    /// Whether an argument looks like the start of the next phrase.
    fn starts_phrase(&self, argument: Span) -> bool {
        let word = argument.of(self.subject.text);
        starts_line(self.subject.text, argument)
            && (word == "Prog" || Builtin::named(word).is_some())
    }

    /// The fault of a definition that only another language could type, now that it is used here.
    fn alien(&self, name: &str, used_at: Span, cause: &Fault) -> Diagnostic {
        let mut fault = self.explain(cause);
        let (line, language) = (self.subject.source.line(used_at), self.dialect.language);
        let context = format!("line {line} uses `{name}` in a {language:?} term");
        fault.help = Some(fault.help.map_or(context.clone(), |help| format!("{help} ({context})")));
        fault
    }

    fn cases_of(&self, ty: TypeId) -> impl Iterator<Item = &Case> + Clone {
        let former = self.types.former(ty);
        self.dialect.cases.all.iter().filter(move |case| self.types.former(case.owner) == former)
    }

    /// A reminder of how a value of `ty` is written.
    fn forms_of(&self, ty: TypeId) -> Option<String> {
        let names: Vec<&str> = self.cases_of(ty).map(|case| case.name).collect();
        let example = match self.types.former(ty)? {
            Former::String => "in double quotes, as `\"x\"`",
            Former::Int => "as `3`, or `(-3)` when negative",
            Former::List => "as `[a; b]`",
            Former::Tuple => "as `(a, b)`, with commas",
            Former::Option => "as `None` or `Some x`",
            Former::Float => "with a point, as `3.0`",
            _ if names.is_empty() => return None,
            _ => return Some(format!("the constructors that fit here are {}", names.join(", "))),
        };
        Some(format!("{} is written {example}", self.types.noun(ty)))
    }

    /// The constructor that turns a `found` into an `expected`, where that is what people forget.
    fn wrapper(&self, expected: TypeId, found: Option<Former>) -> Option<&'static str> {
        let fits = |case: &&Case| {
            matches!(case.arguments[..], [only] if self.types.former(only) == found)
                && !matches!(case.name, "Return" | "Goto")
        };
        self.cases_of(expected).find(fits).map(|case| case.name)
    }
}
