//! The right-hand sides of type and exception declarations.

use super::type_expression::{Scope, TypeExpression};
use crate::file::token::{Kind, Token, split, split_once};

/// A constructor of a variant, or an exception.
#[derive(Debug, PartialEq)]
pub(crate) struct Case {
    pub name: String,
    pub arguments: Vec<TypeExpression>,
    /// The names of the arguments, if they are an inline record.
    pub fields: Option<Vec<String>>,
}

#[derive(Debug, PartialEq)]
pub(crate) enum Definition {
    Alias(TypeExpression),
    Variant(Vec<Case>),
    Record(Vec<String>, Vec<TypeExpression>),
}

/// One member of a `type … and …` group.
pub(super) struct Header<'a> {
    pub name: &'a str,
    pub parameters: Vec<&'a str>,
    pub body: &'a [Token],
}

pub(super) fn header(tokens: &[Token]) -> Option<Header<'_>> {
    let at = tokens.iter().position(|token| token.kind == Kind::Lower)?;
    let parameters = tokens[..at].iter().filter(|t| t.kind == Kind::TypeVariable || t.is("_"));
    let body = match &tokens[at + 1..] {
        // The lexer joins the signs of `type t =| A`.
        [sign, body @ ..] if sign.is_any(&["=", "=|"]) => body,
        [] => &[],
        _ => return None,
    };
    let parameters = parameters.map(|token| token.text.as_str()).collect();
    Some(Header { name: &tokens[at].text, parameters, body })
}

pub(super) fn definition(body: &[Token], scope: &Scope) -> Option<Definition> {
    // In `type t = M.t = A | B` the last part tells the most.
    let body = split(body, "=").pop()?;
    match body {
        [first, ..] if first.is("{") => {
            record(body, scope).map(|(fields, types)| Definition::Record(fields, types))
        }
        [_, dot, ..] if dot.is(".") => Some(Definition::Alias(scope.parse(body))),
        [first, ..] if first.is("|") || is_constructor(first) => {
            let cases = split(body, "|").into_iter().filter(|tokens| !tokens.is_empty());
            cases.map(|tokens| case(tokens, scope)).collect::<Option<_>>().map(Definition::Variant)
        }
        _ => Some(Definition::Alias(scope.parse(body))),
    }
}

pub(super) fn case(tokens: &[Token], scope: &Scope) -> Option<Case> {
    let (name, rest) = tokens.split_first().filter(|(name, _)| is_constructor(name))?;
    let payload = match rest {
        [] => rest,
        [of, payload @ ..] if of.is("of") => payload,
        // `C : a * b -> t` says the same as `C of a * b`, unless `t` has parameters.
        [colon, declared @ ..] if colon.is(":") && scope.parameters.is_empty() => {
            split_once(declared, "->").map_or(&[][..], |(payload, _)| payload)
        }
        _ => return None,
    };
    let (fields, arguments) = match record(payload, scope) {
        Some((fields, types)) => (Some(fields), types),
        None if payload.is_empty() => (None, vec![]),
        None => (None, scope.parse_each(&split(payload, "*"))),
    };
    Some(Case { name: name.text.clone(), arguments, fields })
}

fn is_constructor(token: &Token) -> bool {
    token.kind == Kind::Upper || token.is_any(&["true", "false"])
}

fn record(tokens: &[Token], scope: &Scope) -> Option<(Vec<String>, Vec<TypeExpression>)> {
    let [open, inner @ .., _] = tokens else { return None };
    let fields = open.is("{").then(|| split(inner, ";"))?;
    let field = |tokens| {
        let (name, declared) = split_once(tokens, ":")?;
        Some((name.last()?.text.clone(), scope.parse(declared)))
    };
    fields.into_iter().filter(|tokens| !tokens.is_empty()).map(field).collect()
}
