//! A whole interpreter with test programs at its end: what to pass over, and what to refuse.

use rustc_hash::FxHashSet;

use super::State;
use super::foreign::{Purpose, pass_over, purpose};
use super::slips::Found;
use crate::ocaml::eval::{Builtin, Value};
use crate::ocaml::parse::{Segments, lexical_fault, starts_item};
use crate::ocaml::token::{Kind, Token};
use crate::term::limits::Refusal;
use crate::term::typography::plain;
use crate::{Diagnostic, ReadLimits, Severity, Span};

#[derive(Default)]
pub(super) struct InterpreterFile {
    /// Those of its types and exceptions, so far.
    constructors: FxHashSet<String>,
    first_passed_over: Option<Span>,
    passed_over: usize,
}

/// An item that is read, or else passed over, perhaps with a warning.
pub(super) type Screened = Result<Found, Option<Diagnostic>>;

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
            Purpose::Unrelated => None,
        };
        self.first_passed_over = self.first_passed_over.or(tokens.first().map(|first| first.span));
        self.passed_over += 1;
        pass_over(text, tokens, fault, &mut state.scope);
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
