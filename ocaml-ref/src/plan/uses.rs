//! The names that a piece of code uses, judged from its tokens.

use std::collections::HashMap;

use crate::file::token::{Kind, Token};

/// Whether a name may be a local one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Use {
    /// It is in a pattern, or a pattern before it has the same name.
    Doubtful,
    Certain,
}

/// Adds the values, operators and modules in `tokens`, which start with a pattern if `in_pattern`.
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
            (Kind::Lower, _) if after_dot => {}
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
                _ => drop(uses.insert(name, Use::Certain)),
            },
        }
        after_dot = token.is(".");
    }
}
