//! The names that a `let` defines, judged from its tokens.

use crate::file::token::{Kind, Token, after_attributes, outermost, split_at, split_once};

/// One `name parameters = body` of a `let`.
pub(super) struct Binding<'a> {
    pub names: Vec<&'a str>,
    /// The offset after the `=`, if it has parameters.
    pub body: Option<usize>,
}

/// The bindings of a whole `let … and …` that has no `in`.
pub(super) fn bindings(definition: &[Token]) -> Vec<Binding<'_>> {
    let tokens = &after_let(definition)[usize::from(is_recursive(definition))..];
    let mut local_lets = 0;
    let joints = outermost(tokens).filter(|(_, token)| {
        local_lets += isize::from(token.is("let")) - isize::from(token.is("in"));
        local_lets == 0 && token.is("and")
    });
    split_at(tokens, joints.map(|(index, _)| index)).into_iter().map(binding).collect()
}

pub(super) fn is_recursive(definition: &[Token]) -> bool {
    after_let(definition).first().is_some_and(|word| word.is("rec"))
}

fn after_let(definition: &[Token]) -> &[Token] {
    after_attributes(definition.get(1..).unwrap_or_default())
}

fn binding(tokens: &[Token]) -> Binding<'_> {
    let tokens = after_attributes(tokens);
    let (head, body) = split_once(tokens, "=").unwrap_or((tokens, &[]));
    let type_start = outermost(head).find(|(_, token)| token.is_any(&[":", ":>"]));
    let head = type_start.map_or(head, |(index, _)| &head[..index]);
    let equals = tokens.get(tokens.len().saturating_sub(body.len() + 1));
    let (names, has_parameters, _) = match head {
        [name, rest @ ..]
            if name.kind == Kind::Lower
                && !rest.first().is_some_and(|next| next.is_any(&[",", "::", "as"])) =>
        {
            (vec![name.text.as_str()], !after_attributes(rest).is_empty(), false)
        }
        [open, sign, ..] if open.is("(") && starts_operator(sign) => {
            let has_parameters = split_once(head, ")").is_some_and(|(_, rest)| !rest.is_empty());
            (vec![sign.text.as_str()], has_parameters, true)
        }
        _ => (pattern_names(head), false, false),
    };
    Binding { names, body: equals.filter(|_| has_parameters).map(|sign| sign.range.end) }
}

fn starts_operator(token: &Token) -> bool {
    matches!(token.kind, Kind::Symbol | Kind::Keyword)
        && token.nesting() == 0
        && !token.is_any(&["_", "`", "lazy"])
}

fn pattern_names(pattern: &[Token]) -> Vec<&str> {
    let mut in_type = false;
    let names = pattern.iter().filter(|token| {
        in_type = token.is(":") || in_type && !token.is_any(&[")", ","]);
        !in_type && token.kind == Kind::Lower
    });
    names.map(|token| token.text.as_str()).collect()
}
