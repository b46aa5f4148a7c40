//! A whole interpreter with test programs at its end: what to pass over, and what to refuse.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::State;
use super::slips::Found;
use crate::eval::{Builtin, Value};
use crate::lex::{Kind, Token};
use crate::limits::Refusal;
use crate::parse::{Segments, lexical_fault, starts_item};
use crate::paste::plain;
use crate::typing::Binding;
use crate::{Diagnostic, ReadLimits, Severity, Span};

#[derive(Default)]
pub(super) struct InterpreterFile {
    /// Those of its types and exceptions, so far.
    constructors: FxHashSet<String>,
    first_passed_over: Option<Span>,
    passed_over: usize,
}

/// An item that is read, or else passed over, perhaps with a warning.
type Screened = Result<Found, Option<Diagnostic>>;

impl InterpreterFile {
    /// A text is an interpreter if it declares a type or an exception.
    pub fn recognise(text: &str, limits: ReadLimits) -> Option<InterpreterFile> {
        let mentions =
            |word: &str| memchr::memmem::find(text.as_bytes(), word.as_bytes()).is_some();
        let declares =
            |tokens: &[Token]| is_declaration(tokens) && starts_item(Kind::Finish, tokens);
        let is_interpreter = (mentions("type") || mentions("exception"))
            && Segments::new(text, limits)
                .map_while(Result::ok)
                .any(|segment| declares(&segment.tokens));
        is_interpreter.then(InterpreterFile::default)
    }

    pub fn note(&self) -> Option<Diagnostic> {
        let things = if self.passed_over == 1 { "definition" } else { "definitions" };
        let message = format!(
            "passed over {} {things} of this interpreter file; only its test programs are read",
            self.passed_over
        );
        Some(Diagnostic::new(Severity::Note, self.first_passed_over?, message))
    }

    /// Decides on the item that `tokens` start, given how reading it went.
    pub fn screen(
        &mut self,
        found: Result<Found, Refusal>,
        text: &str,
        tokens: &[Token],
        state: &mut State,
    ) -> Result<Screened, Refusal> {
        let fault = match found {
            Ok(found) if !hides_an_action(&found) => return Ok(Ok(found)),
            Ok(found) => {
                Diagnostic::error(found.accepted.span, "it is defined along with an action")
            }
            Err(Refusal::Mistake(fault)) => self.reworded(*fault, text, state),
            Err(limit) => return Err(limit),
        };
        if let Some(unclosed) = tokens.last().and_then(|&last| lexical_fault(text, last)) {
            return Err(unclosed.into());
        }
        let word = |token: &Token| plain(token.span.of(text));
        if is_declaration(tokens) {
            let constructors = tokens.iter().filter(|token| token.kind == Kind::Constructor);
            self.constructors.extend(constructors.map(|token| word(token).into_owned()));
        }
        let warning = match purpose(text, tokens) {
            Purpose::Test => return Err(fault.into()),
            Purpose::CallInOtherCode => Some(Diagnostic {
                severity: Severity::Warning,
                message: format!("this call is passed over: {}", fault.message),
                ..fault.clone()
            }),
            Purpose::Interpreter => None,
        };
        self.first_passed_over = self.first_passed_over.or(tokens.first().map(|first| first.span));
        self.passed_over += 1;
        let why = Arc::new(fault);
        for name in bound_names(tokens).map(word).filter(|name| Builtin::named(name).is_none()) {
            state.scope.insert(name.into(), Binding::PassedOver(why.clone()));
        }
        Ok(Err(warning))
    }

    /// A constructor that the file declares is not misspelt.
    fn reworded(&self, fault: Diagnostic, text: &str, state: &State) -> Diagnostic {
        let name = fault.span.of(text);
        if !self.constructors.contains(name) || state.dialects.have_constructor(name) {
            return fault;
        }
        Diagnostic::error(
            fault.span,
            format!("`{name}` is this file's own constructor, and was passed over"),
        )
        .with_help("run it on the file's own machine: `small21 run FILE --ref FILE`")
    }
}

fn is_declaration(tokens: &[Token]) -> bool {
    tokens.first().is_some_and(|first| first.kind == Kind::Declare)
}

fn hides_an_action(found: &Found) -> bool {
    let mut defined = found.accepted.defined.iter();
    defined.any(|(own, value)| {
        matches!(value, Value::Function(_)) && Builtin::named(&own.name).is_some()
    })
}

enum Purpose {
    /// A program or an action on one, whose fault the user must hear of.
    Test,
    /// An action wrapped in OCaml that is outside the notation.
    CallInOtherCode,
    Interpreter,
}

fn purpose(text: &str, tokens: &[Token]) -> Purpose {
    use Kind::*;
    let kind_at = |index: usize| tokens.get(index).map_or(Finish, |token| token.kind);
    let body = match [0, 1, 2].map(kind_at) {
        [Let, Name, Equal | Colon] | [Let, Underscore, _] | [Let, OpenParen, CloseParen | Name] => {
            tokens
                .iter()
                .position(|token| token.kind == Equal)
                .map_or(&[][..], |at| &tokens[at + 1..])
        }
        [Let | Declare | Define, ..] => &[],
        _ => tokens,
    };
    let Some(head) = body.iter().find(|token| token.kind != OpenParen) else {
        return Purpose::Interpreter;
    };
    if head.kind == Fun || head.span.of(text) == "function" {
        return Purpose::Interpreter;
    }
    let is_named = kind_at(0) == Let && kind_at(1) == Name;
    let is_action = |token: &Token| match Builtin::named(token.span.of(text)) {
        Some(Builtin::ToString(_)) => !is_named,
        builtin => builtin.is_some_and(|builtin| builtin.takes_term()),
    };
    let is_ours = |token: &Token| token.span.of(text) == "Prog" || is_action(token);
    let is_other_code = |pair: &[Token]| match pair[1].kind {
        Dot => pair[0].span.of(text) != "Printf",
        _ => matches!(pair[0].kind, OtherKeyword | OtherSymbol | Enclose | Fun),
    };
    if is_ours(head) || body.iter().any(is_ours) && !body.windows(2).any(is_other_code) {
        Purpose::Test
    } else if !is_named && body.iter().any(is_action) {
        Purpose::CallInOtherCode
    } else {
        Purpose::Interpreter
    }
}

/// The names that a top-level `let` binds.
fn bound_names(tokens: &[Token]) -> impl Iterator<Item = &Token> {
    let is_let = tokens.first().is_some_and(|first| first.kind == Kind::Let);
    let mut lets = 0usize;
    let starts = tokens.iter().enumerate().filter(move |(_, token)| {
        match token.kind {
            Kind::Let => lets += 1,
            Kind::In => lets = lets.saturating_sub(1),
            _ => {}
        }
        is_let && lets == 1 && matches!(token.kind, Kind::Let | Kind::And)
    });
    starts.flat_map(|(start, _)| {
        let ends_pattern = |token: &&Token| {
            matches!(token.kind, Kind::Equal | Kind::Colon | Kind::And | Kind::Let)
        };
        let pattern = tokens[start + 1..].iter().take_while(move |token| !ends_pattern(token));
        let pattern = pattern.skip_while(|token| token.kind == Kind::OtherKeyword);
        let mut kinds = pattern.clone().map(|token| token.kind);
        let is_function = kinds.next() == Some(Kind::Name) && kinds.next() != Some(Kind::Comma);
        pattern.filter(|token| token.kind == Kind::Name).take(if is_function {
            1
        } else {
            usize::MAX
        })
    })
}
