//! What can be told from the tokens of an item that is outside the notation.

use std::sync::Arc;

use crate::Diagnostic;
use crate::ocaml::eval::Builtin;
use crate::ocaml::token::{Kind, Token};
use crate::ocaml::typing::{Binding, Scope};
use crate::term::typography::plain;

/// Makes each use of a name that the item defines an error, which gives `why` as its cause.
pub(super) fn pass_over(text: &str, tokens: &[Token], why: Diagnostic, scope: &mut Scope) {
    let why = Arc::new(why);
    let names = bound_names(tokens).map(|token| plain(token.span.of(text)));
    for name in names.filter(|name| Builtin::named(name).is_none()) {
        scope.insert(name.into(), Binding::PassedOver(why.clone()));
    }
}

#[derive(PartialEq, Eq)]
pub(super) enum Purpose {
    /// A program or an action on one, whose fault the user must hear of.
    Test,
    /// An action wrapped in OCaml that is outside the notation.
    CallInOtherCode,
    /// Anything else, such as a part of an interpreter.
    Unrelated,
}

pub(super) fn purpose(text: &str, tokens: &[Token]) -> Purpose {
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
        return Purpose::Unrelated;
    };
    if head.kind == Fun || head.span.of(text) == "function" {
        return Purpose::Unrelated;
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
        Purpose::Unrelated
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
