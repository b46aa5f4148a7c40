//! The names that an item defines and those that it uses, judged from its tokens.

use std::collections::HashMap;

use crate::file::token::{Kind, Token, after_attributes, outermost, split_at, split_once};
use crate::file::{Form, Item};

/// One `name parameters = body` of a top-level `let`.
pub(crate) struct Binding<'a> {
    pub names: Vec<&'a str>,
    pub is_function: bool,
    pub body: &'a [Token],
    pub tokens: &'a [Token],
}

impl Binding<'_> {
    /// Whether evaluating it surely does nothing and makes nothing mutable.
    pub fn is_inert(&self) -> bool {
        let is_plain = |token: &Token| {
            matches!(token.kind, Kind::Upper | Kind::Literal)
                || token.is_any(&["(", ")", "[", "]", ",", ";", "-"])
        };
        self.is_function || self.body.iter().all(is_plain)
    }
}

/// The bindings of a `let`; none for any other item.
pub(crate) fn bindings(item: &Item) -> Vec<Binding<'_>> {
    if item.form != Form::Let {
        return vec![];
    }
    let tokens = after_attributes(&item.tokens[1..]);
    let tokens = &tokens[usize::from(is_recursive(item))..];
    let mut local_lets = 0;
    let joints = outermost(tokens).filter(|(_, token)| {
        local_lets += isize::from(token.is("let")) - isize::from(token.is("in"));
        local_lets == 0 && token.is("and")
    });
    split_at(tokens, joints.map(|(index, _)| index)).into_iter().map(binding).collect()
}

pub(super) fn is_recursive(item: &Item) -> bool {
    after_attributes(&item.tokens[1..]).first().is_some_and(|word| word.is("rec"))
}

fn binding(tokens: &[Token]) -> Binding<'_> {
    let tokens = after_attributes(tokens);
    let (head, body) = split_once(tokens, "=").unwrap_or((tokens, &[]));
    let head = split_once(head, ":").map_or(head, |(before_type, _)| before_type);
    let (names, has_parameters) = match head {
        [name, next, ..] if name.kind == Kind::Lower && !next.is_any(&[",", "::", "as"]) => {
            (vec![name.text.as_str()], true)
        }
        [open, sign, ..] if open.is("(") && is_operator(sign) => {
            (vec![OPERATOR], split_once(head, ")").is_some_and(|(_, rest)| !rest.is_empty()))
        }
        _ => (pattern_names(head), false),
    };
    let is_lambda = body.first().is_some_and(Token::starts_lambda);
    Binding { names, is_function: has_parameters || is_lambda, body, tokens }
}

/// Stands for the name of any operator. Their uses are not traced.
pub(super) const OPERATOR: &str = "(operator)";

fn is_operator(token: &Token) -> bool {
    matches!(token.kind, Kind::Symbol | Kind::Keyword) && token.nesting() == 0 && !token.is("_")
}

fn pattern_names(pattern: &[Token]) -> Vec<&str> {
    let mut in_type = false;
    let names = pattern.iter().filter(|token| {
        in_type = token.is(":") || in_type && !token.is_any(&[")", ","]);
        !in_type && token.kind == Kind::Lower
    });
    names.map(|token| token.text.as_str()).collect()
}

/// The modules and module types that a `module` item defines.
pub(super) fn module_names(item: &Item) -> Vec<&str> {
    let words: Vec<&Token> = outermost(&item.tokens).map(|(_, token)| token).collect();
    let named = words.windows(2).filter(|pair| {
        pair[0].is_any(&["module", "rec", "type", "and"]) && pair[1].kind == Kind::Upper
    });
    named.map(|pair| pair[1].text.as_str()).collect()
}

/// Whether a name may be a local one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Use {
    /// It is in a pattern, or a pattern before it has the same name.
    Doubtful,
    Certain,
}

/// Adds the names of values and modules in `tokens`, which start with a pattern if `in_pattern`.
pub(super) fn collect_uses<'a>(
    tokens: &'a [Token],
    mut in_pattern: bool,
    uses: &mut HashMap<&'a str, Use>,
) {
    // A local name is taken to last until its bracket closes, which is never too early.
    let mut locals: Vec<&str> = Vec::new();
    let mut brackets: Vec<(usize, bool)> = Vec::new();
    let mut after_dot = false;
    for token in tokens {
        let name = token.text.as_str();
        match (token.kind, token.nesting()) {
            (Kind::Lower | Kind::Upper, _) if after_dot => {}
            (Kind::Upper, _) => drop(uses.insert(name, Use::Certain)),
            (Kind::Lower, _) => {
                let is_local = locals.contains(&name);
                if in_pattern && !is_local {
                    locals.push(name);
                }
                let this = if in_pattern || is_local { Use::Doubtful } else { Use::Certain };
                uses.entry(name).and_modify(|known| *known = this.max(*known)).or_insert(this);
            }
            (_, 1) => brackets.push((locals.len(), in_pattern)),
            (_, -1) => {
                if let Some((count, was_in_pattern)) = brackets.pop() {
                    in_pattern = was_in_pattern;
                    locals.truncate(if in_pattern { locals.len() } else { count });
                }
            }
            _ => match name {
                "let" | "and" | "fun" | "function" | "with" | "|" | "for" => in_pattern = true,
                "=" | "->" | "when" | "in" => {
                    in_pattern = brackets.last().is_some_and(|&(_, outer)| outer);
                }
                _ => {}
            },
        }
        after_dot = token.is(".");
    }
}
