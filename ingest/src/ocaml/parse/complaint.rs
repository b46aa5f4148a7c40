//! What the parser says when it mends something, or cannot go on.

use super::Parser;
use crate::ocaml::token::{Kind, Token};
use crate::term::excerpt::{quote, starts_line};
use crate::term::limits::{MOST_WARNINGS, Refusal};
use crate::{Diagnostic, Severity, Span};

const NOTATION: &str = "a text holds constructor terms, `let` definitions, helper functions \
    that build terms, and calls such as `printProg p` and `progSem p`";

/// The warning for a slip that has one reading. `advice` puts the text right.
pub(crate) fn mend(span: Span, slip: impl Into<String>, advice: &str) -> Diagnostic {
    Diagnostic::new(Severity::Warning, span, slip).with_help(advice)
}

/// The error for a token that is wrong wherever it stands.
pub(crate) fn lexical_fault(text: &str, token: Token) -> Option<Diagnostic> {
    let written = token.span.of(text);
    let opening = |characters| {
        let length: usize = written.chars().take(characters).map(char::len_utf8).sum();
        Span::new(token.span.start(), token.span.start() + length)
    };
    let (span, message, help) = match token.kind {
        Kind::UnclosedString => (opening(1), "this string is never closed", "end it with `\"`"),
        Kind::UnclosedComment if written.matches('"').count() % 2 == 1 => (
            opening(2),
            "this comment is never closed",
            "end it with `*)`, and pair the `\"` in it: OCaml reads strings inside comments too",
        ),
        Kind::UnclosedComment => {
            (opening(2), "this comment is never closed", "end it with `*)`, once for each `(*`")
        }
        _ => return None,
    };
    Some(Diagnostic::error(span, message).with_help(help))
}

/// A string that has lost its closing quote ends at the next string's opening one, and
/// the trouble shows only after that. If `tokens` hold such a string, it is the true fault.
pub(crate) fn runaway_string(text: &str, tokens: &[Token], refusal: Refusal) -> Refusal {
    let has_run_away = |token: &&Token| {
        token.kind == Kind::String
            && token.span.of(text).contains([',', ')', ';', '”'])
            && text[token.span.end()..].starts_with(char::is_alphanumeric)
    };
    match (&refusal, tokens.iter().find(has_run_away)) {
        (Refusal::Mistake(_), Some(string)) => {
            let message = "this string seems to have lost its closing quote";
            Diagnostic::error(string.span, message).with_help("end it with a straight `\"`").into()
        }
        _ => refusal,
    }
}

impl Parser<'_> {
    pub(super) fn mends(&self) -> Vec<Diagnostic> {
        let surplus = |&run: &Span| match run.of(self.text).matches(')').count() {
            1 => mend(run, "this `)` has no `(` to close", "remove it"),
            count => mend(run, format!("these {count} `)` have no `(` to close"), "remove them"),
        };
        let mut mends: Vec<Diagnostic> =
            self.surplus.iter().take(MOST_WARNINGS + 1).map(surplus).collect();
        if self.missing > 0 {
            let verb = if self.missing == 1 { "is" } else { "are" };
            let slip = format!("{} `)` {verb} missing at the end of this phrase", self.missing);
            mends.push(mend(self.finish.span, slip, "close every `(`"));
        }
        mends
    }

    /// The error for the next token, where `wanted` should be.
    #[cold]
    #[inline(never)]
    pub(super) fn unexpected(&self, wanted: &str) -> Refusal {
        let fault = lexical_fault(self.text, self.next).or_else(|| self.known_slip());
        let fault = fault.unwrap_or_else(|| {
            let found = match self.next.kind {
                Kind::Finish => "the end of the phrase".to_owned(),
                _ => format!("`{}`", quote(self.text, self.next.span)),
            };
            Diagnostic::error(self.next.span, format!("expected {wanted}, found {found}"))
                .with_help(self.advice(wanted))
        });
        fault.into()
    }

    /// The same, inside a list or a `begin` that starts at `opening`.
    #[cold]
    pub(super) fn unclosed(&self, opening: Span, wanted: &str) -> Refusal {
        if !self.at(Kind::Finish) {
            return self.unexpected(wanted);
        }
        let (opener, closer) = if wanted == "`end`" { ("begin", "end") } else { ("[", "]") };
        let fault = Diagnostic::error(opening, format!("this `{opener}` is never closed"));
        fault.with_help(format!("add `{closer}` where it should end")).into()
    }

    #[cold]
    pub(super) fn cons_without_pair(&self, start: Span) -> Refusal {
        let fault = Diagnostic::error(start.to(self.previous.span), "`(::)` takes 2 arguments");
        fault.with_help("write `(::) (head, tail)`, or `[a; b]`").into()
    }

    #[cold]
    pub(super) fn foreign_module(&self) -> Refusal {
        let module = quote(self.text, self.next.span);
        let message = format!("the module `{module}` is outside the notation");
        Diagnostic::error(self.next.span, message).with_help(NOTATION).into()
    }

    /// An error of its own for a token that no expectation explains.
    fn known_slip(&self) -> Option<Diagnostic> {
        let written = quote(self.text, self.next.span);
        let before = quote(self.text, self.previous.span);
        let after = self.rest.clone().next().unwrap_or(&self.finish);
        let is_argument =
            matches!(self.previous.kind, Kind::Constructor | Kind::Name | Kind::String);
        let (message, help) = match self.next.kind {
            Kind::Ellipsis => (
                "this term was cut short by `...`".to_owned(),
                "the toplevel shortens long replies: paste the definition, or ask again after \
                 `#print_depth 100000;;` and `#print_length 100000;;`"
                    .to_owned(),
            ),
            Kind::Minus if is_argument && after.kind == Kind::Integer => {
                let fixed = format!("{before} (-{})", quote(self.text, after.span));
                let message = format!("a negative number needs parentheses: write `{fixed}`");
                (message, "without them OCaml sees a subtraction".to_owned())
            }
            Kind::BadNumber => (
                format!("`{written}` is not a number that a term can hold"),
                "write an integer such as `42` or `0x2A`; a name cannot start with a digit".into(),
            ),
            Kind::Stray => (
                format!(
                    "unexpected character `{}`",
                    written.escape_debug().to_string().replace("\\\\", "\\")
                ),
                "OCaml allows it only inside a string or a comment: remove it".to_owned(),
            ),
            Kind::TypeVariable => (
                format!("expected a term, found `{written}`"),
                format!("a string takes double quotes: \"{}\"", written.trim_matches('\'')),
            ),
            Kind::Val | Kind::Open | Kind::Declare => (
                format!("`{written}` is a keyword of OCaml, and cannot stand here"),
                "choose another name; a constructor such as `Val` starts with a capital".into(),
            ),
            Kind::OtherKeyword | Kind::Define | Kind::Enclose => {
                let help = match &*written {
                    "rec" => "a helper function cannot call itself: remove `rec`",
                    "if" => "a conditional statement is written `IfT (guard, statement)`",
                    "while" => "a loop is written `WhileDo (guard, statement)`",
                    _ => NOTATION,
                };
                (format!("`{written}` is outside the notation"), help.to_owned())
            }
            Kind::Plus | Kind::Minus | Kind::Star | Kind::Slash | Kind::OtherSymbol => {
                let constructor = match &*written {
                    "+" => "Plus",
                    "-" => "Minus",
                    "<" => "LT",
                    ">" => "GT",
                    "==" => "Eq",
                    "||" => "Or",
                    _ => "",
                };
                let help = match constructor {
                    "" if written.starts_with('/') => "a comment is written `(* … *)`".to_owned(),
                    "" => NOTATION.to_owned(),
                    _ => format!("in a program it is written `{constructor} (a, b)`"),
                };
                (format!("`{written}` is outside the notation"), help)
            }
            _ => return None,
        };
        Some(Diagnostic::error(self.next.span, message).with_help(help))
    }

    fn advice(&self, wanted: &str) -> String {
        let before = quote(self.text, self.previous.span);
        match (self.previous.kind, self.next.kind) {
            (Kind::In, Kind::Finish) => "an expression follows `in`; `;;` ends a definition".into(),
            (_, Kind::Semicolon) => "a phrase ends with two `;` and no space between".to_owned(),
            (Kind::Finish, _) => NOTATION.to_owned(),
            (Kind::Comma, _) => "remove the comma before it, or add what is missing".to_owned(),
            (_, Kind::In | Kind::And | Kind::CloseBracket | Kind::End)
                if wanted == "`,` or `)`" =>
            {
                "a `(` is still open here: add the `)` where its arguments end".to_owned()
            }
            (_, Kind::CloseBracket) => "no `[` is open here: remove it".to_owned(),
            (_, Kind::In) => "no `let` is open here: is there a `;;` too many before it?".into(),
            (_, next) if next == Kind::Equal || wanted == "`=`" => {
                "a definition is written `let name = term;;`".to_owned()
            }
            _ if wanted == "`;;`" && starts_line(self.text, self.next.span) => {
                "end the phrase before this line with `;;`".to_owned()
            }
            _ if wanted == "`;;`" => {
                "end the phrase with `;;`, and put what is not code between `(*` and `*)`".into()
            }
            _ => format!("add {wanted} after `{before}`"),
        }
    }
}
