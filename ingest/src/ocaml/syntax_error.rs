//! What the parser says when it mends something, or cannot go on.

use super::lexer::{Kind, Token};
use crate::term::excerpt::{quote, starts_line};
use crate::term::limits::Refusal;
use crate::{Diagnostic, Severity, Span};

pub(super) const NOTATION: &str = "a text holds constructor terms, `let` definitions, functions \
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

/// The error for a token that starts a part of OCaml that we do not read.
pub(super) fn outside_notation(text: &str, token: Token) -> Diagnostic {
    let written = quote(text, token.span);
    let (what, help) = match &*written {
        "while" => ("", "a loop in a program is written `WhileDo (guard, statement)`"),
        "try" => ("", "leave it out: an exception ends its phrase, and the next phrase runs"),
        "!" | ":=" => (", as are all references", "pass the value to a function instead"),
        "{" | "." | "<-" => (", as are all records", "use a tuple"),
        "[|" => (", as are all arrays", "use a list"),
        "~" | "?" => (", as are all labels", "give the arguments in order, without labels"),
        _ => ("", NOTATION),
    };
    let message = format!("`{written}` is outside the notation{what}");
    Diagnostic::error(token.span, message).with_help(help)
}

/// The error for the token at `index`, or for the end of `tokens`, where `wanted` should be.
#[cold]
pub(super) fn unexpected(text: &str, tokens: &[Token], index: usize, wanted: &str) -> Diagnostic {
    let end = tokens.last().map_or(0, |last| last.span.end());
    let finish = Token { kind: Kind::Finish, span: Span::new(end, end) };
    let [previous, next] =
        [index.wrapping_sub(1), index].map(|at| tokens.get(at).copied().unwrap_or(finish));
    let written = quote(text, next.span);
    let (message, help) = match next.kind {
        Kind::OtherSymbol | Kind::Dot if !matches!(&*written, "|" | "}" | "|]") => {
            return outside_notation(text, next);
        }
        Kind::Ellipsis => (
            "this term was cut short by `...`".to_owned(),
            "the toplevel shortens long replies: paste the definition, or ask again after \
             `#print_depth 100000;;` and `#print_length 100000;;`"
                .to_owned(),
        ),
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
        Kind::Finish => (
            format!("expected {wanted}, found the end of the phrase"),
            advice(text, previous, next, wanted),
        ),
        _ => {
            (format!("expected {wanted}, found `{written}`"), advice(text, previous, next, wanted))
        }
    };
    Diagnostic::error(next.span, message).with_help(help)
}

fn advice(text: &str, previous: Token, next: Token, wanted: &str) -> String {
    let advice = match (previous.kind, next.kind) {
        (Kind::In, Kind::Finish) => "an expression follows `in`; `;;` ends a definition",
        (Kind::Semicolon, Kind::Semicolon) => "a phrase ends with two `;` and no space between",
        _ if next.span.of(text).starts_with("//") => "a comment is written `(* … *)`",
        (Kind::Finish, _) => NOTATION,
        (Kind::Comma, _) => "remove the comma before it, or add what is missing",
        (_, Kind::In | Kind::And | Kind::CloseBracket | Kind::End) if wanted == "`,` or `)`" => {
            "a `(` is still open here: add the `)` where its arguments end"
        }
        (_, Kind::CloseBracket) if wanted == "`;;`" => "no `[` is open here: remove it",
        (_, Kind::In) if wanted == "`;;`" => {
            "no `let` is open here: is there a `;;` too many before it?"
        }
        _ if wanted == "`=`" => "a definition is written `let name = term;;`",
        _ if wanted == "`;;`" && starts_line(text, next.span) => {
            "end the phrase before this line with `;;`"
        }
        _ if wanted == "`;;`" => {
            "end the phrase with `;;`, and put what is not code between `(*` and `*)`"
        }
        _ => return format!("add {wanted} after `{}`", quote(text, previous.span)),
    };
    advice.to_owned()
}
