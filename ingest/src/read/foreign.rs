//! The items that we cannot read, in the two kinds of text where they need not stop the others:
//! a whole interpreter with tests at its end, and a toplevel log.

use std::borrow::Cow;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::mend::FirstItem;
use super::paste::{Fate, fate};
use super::state::State;
use crate::ocaml::eval::Value;
use crate::ocaml::lexer::{Kind, Token};
use crate::ocaml::library::{is_action, takes_term};
use crate::ocaml::outline;
use crate::ocaml::segment::{Segments, starts_item};
use crate::ocaml::syntax_error::lexical_fault;
use crate::ocaml::typing::{Global, Scope};
use crate::term::limits::Refusal;
use crate::term::typography::plain;
use crate::{Diagnostic, ReadLimits, Severity, Source, Span, name};

/// An item that is read, or else passed over, perhaps with a message.
pub(super) type Screened = Result<FirstItem, Option<Diagnostic>>;

/// What the tokens of an item show.
struct Sketch<'a> {
    text: &'a str,
    tokens: &'a [Token],
    names: Vec<Cow<'a, str>>,
    /// Whether it computes something when it is loaded, unlike a function or a declaration.
    is_evaluated: bool,
}

impl<'a> Sketch<'a> {
    fn new(text: &'a str, tokens: &'a [Token]) -> Sketch<'a> {
        let bindings = outline::bindings(text, tokens).unwrap_or_default();
        let is_function = |binding: &outline::Binding| {
            let value =
                &tokens[tokens.partition_point(|it| it.span.start() < binding.value_start)..];
            let first = value.iter().find(|token| token.kind != Kind::OpenParen);
            binding.has_parameters || first.is_some_and(|first| first.kind == Kind::Fun)
        };
        let is_evaluated = !bindings.iter().any(is_function)
            && tokens
                .first()
                .is_some_and(|it| !matches!(it.kind, Kind::Declare | Kind::Define | Kind::Open));
        let names = bindings.iter().flat_map(|binding| &binding.names);
        Sketch {
            text,
            tokens,
            names: names.map(|name| plain(name.of(text))).collect(),
            is_evaluated,
        }
    }

    fn mentions(&self, is_wanted: impl Fn(&str) -> bool) -> bool {
        self.tokens.iter().any(|token| is_wanted(&plain(token.span.of(self.text))))
    }

    fn has(&self, kind: Kind) -> bool {
        self.tokens.iter().any(|token| token.kind == kind)
    }

    /// Makes each use of a name that the item defines an error, which gives `why` as its cause.
    fn pass_over(&self, why: Diagnostic, scope: &mut Scope) {
        let why = Arc::new(why);
        for name in self.names.iter().filter(|name| !is_action(name)) {
            scope.insert((**name).into(), Global::PassedOver(why.clone()));
        }
    }
}

/// Whether `word` makes a program, or prints or runs a term. An interpreter calls
/// `toString…` all the time, so that is no sign of a test.
fn is_about_tests(word: &str) -> bool {
    word == name::Prog || takes_term(word) && !word.starts_with("toString")
}

#[derive(Default)]
pub(super) struct InterpreterFile {
    /// Whether a call could not be read. Its programs must then not run in place of it.
    pub has_unread_calls: bool,
    /// Those of its types and exceptions, so far.
    constructors: FxHashSet<String>,
    /// The names whose definitions are about tests, or use such a name.
    test_names: FxHashSet<String>,
    first_passed_over: Option<Span>,
    passed_over: usize,
}

impl InterpreterFile {
    /// A text is an interpreter if it declares a type or an exception.
    pub fn recognise(text: &str, limits: ReadLimits) -> Option<InterpreterFile> {
        let mentions =
            |word: &str| memchr::memmem::find(text.as_bytes(), word.as_bytes()).is_some();
        let declares = |tokens: &[Token]| is_declaration(tokens) && starts_item(text, None, tokens);
        let is_interpreter = (mentions("type") || mentions("exception"))
            && Segments::new(text, limits)
                .map_while(Result::ok)
                .any(|segment| declares(&segment.tokens));
        is_interpreter.then(InterpreterFile::default)
    }

    pub fn note(&self) -> Option<Diagnostic> {
        let things = if self.passed_over == 1 { "definition" } else { "definitions" };
        let message = format!(
            "passed over {} {things} of this interpreter file; only its tests are read",
            self.passed_over
        );
        Some(Diagnostic::new(Severity::Note, self.first_passed_over?, message))
    }

    /// Decides on the item that `tokens` start, given how reading it went.
    pub fn screen(
        &mut self,
        found: Result<FirstItem, Refusal>,
        text: &str,
        tokens: &[Token],
        state: &mut State,
    ) -> Result<Screened, Refusal> {
        let item = Sketch::new(text, tokens);
        let is_about_tests = item.mentions(|it| is_about_tests(it) || self.test_names.contains(it));
        for name in &item.names {
            match is_about_tests {
                true => self.test_names.insert(name.to_string()),
                false => self.test_names.remove(&**name),
            };
        }
        let (fault, is_faulty) = match found {
            Ok(found) if !hides_an_action(&found) => return Ok(Ok(found)),
            Ok(found) => {
                let span = found.accepted.phrase.span;
                (Diagnostic::error(span, "it is defined along with an action"), false)
            }
            Err(Refusal::Mistake(fault)) => (self.reworded(*fault, text, state), true),
            Err(limit) => return Err(limit),
        };
        if let Some(unclosed) = tokens.last().and_then(|&last| lexical_fault(text, last)) {
            return Err(unclosed.into());
        }
        if is_declaration(tokens) {
            let constructors = tokens.iter().filter(|token| token.kind == Kind::Constructor);
            self.constructors.extend(constructors.map(|it| plain(it.span.of(text)).into_owned()));
        }
        item.pass_over(fault.clone(), &mut state.scope);
        // A function among the arguments is more likely a hook of the interpreter's.
        let prints_or_builds = !item.has(Kind::Fun)
            && item.mentions(|word| is_action(word) || state.dialects.have_constructor(word));
        let is_call = item.names.is_empty() && (is_about_tests || prints_or_builds);
        if is_faulty && item.is_evaluated && (is_call || is_about_tests) {
            self.has_unread_calls |= is_call;
            let message = match item.names.first() {
                Some(name) => format!("the test `{name}` is left out: {}", fault.message),
                None => format!("this test is left out: {}", fault.message),
            };
            return Ok(Err(Some(Diagnostic { message, ..fault })));
        }
        self.first_passed_over = self.first_passed_over.or(tokens.first().map(|first| first.span));
        self.passed_over += 1;
        Ok(Err(None))
    }

    /// A constructor that the file declares is not misspelt.
    fn reworded(&self, fault: Diagnostic, text: &str, state: &State) -> Diagnostic {
        let name = fault.span.of(text);
        if !self.constructors.contains(name) || state.dialects.have_constructor(name) {
            return fault;
        }
        let message = format!("`{name}` is this file's own constructor, and was passed over");
        Diagnostic::error(fault.span, message)
            .with_help("run it on the file's own machine: `small21 run FILE --ref FILE`")
    }
}

fn is_declaration(tokens: &[Token]) -> bool {
    tokens.first().is_some_and(|first| first.kind == Kind::Declare)
}

fn hides_an_action(found: &FirstItem) -> bool {
    let mut defined = found.accepted.defined.iter();
    defined.any(|(own, value)| matches!(value, Value::Function(_)) && is_action(&own.name))
}

/// Decides on the item that `tokens` start in any other text, given how reading it went.
/// `text` is `source` less its prompts and replies.
pub(super) fn screen_log(
    found: Result<FirstItem, Refusal>,
    source: &Source,
    text: &str,
    tokens: &[Token],
    state: &mut State,
) -> Result<Screened, Refusal> {
    let (fault, phrase) = match (found, tokens.first().zip(tokens.last())) {
        (Err(Refusal::Mistake(fault)), Some((first, last))) if !state.strict => {
            (*fault, first.span.to(last.span))
        }
        (found, _) => return found.map(Ok),
    };
    let item = Sketch::new(text, tokens);
    let is_test =
        item.is_evaluated && item.mentions(is_about_tests) && !item.has(Kind::OtherKeyword);
    let reason = match fate(source.text(), text, phrase) {
        Some(Fate::Rejected) => "skipped, as the toplevel refused it",
        Some(Fate::Unfinished) => "skipped, as the log ends before its `;;`",
        Some(Fate::Answered) if !is_test => {
            item.pass_over(fault.clone(), &mut state.scope);
            "passed over, though the toplevel answered it"
        }
        _ => return Err(fault.into()),
    };
    let message = format!("{reason}: {}", fault.message);
    Ok(Err(Some(Diagnostic { severity: Severity::Warning, message, ..fault })))
}
