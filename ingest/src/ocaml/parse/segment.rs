//! Cuts a text at each `;;` and before each top-level definition.
//!
//! This needs no parser: a `let` is at the top level when no `in` answers it.
//! So it works on any OCaml, and on phrases whose parentheses do not match.

use std::collections::VecDeque;

use crate::ReadLimits;
use crate::ocaml::lexer::Lexer;
use crate::ocaml::token::{Kind, Token};
use crate::term::limits::Refusal;

/// The tokens of one item, or of a few that only parsing can tell apart.
pub(crate) struct Segment {
    pub tokens: Vec<Token>,
    /// Whether `;;` or the end of the text follows.
    pub ends_phrase: bool,
}

pub(crate) struct Segments<'t> {
    lexer: Lexer<'t>,
    limits: ReadLimits,
    ready: VecDeque<Segment>,
}

/// A generous count, for a bound on memory that does not hide the limit on nodes.
const TOKENS_PER_NODE: usize = 4;

impl<'t> Segments<'t> {
    pub fn new(text: &'t str, limits: ReadLimits) -> Segments<'t> {
        Segments { lexer: Lexer::new(text), limits, ready: VecDeque::new() }
    }

    /// The tokens before the next `;;` that has any.
    fn phrase(&mut self) -> Result<Vec<Token>, Refusal> {
        let most = self.limits.syntax_size().saturating_mul(TOKENS_PER_NODE);
        let mut tokens = Vec::with_capacity(64);
        for token in &mut self.lexer {
            match token.kind {
                Kind::Comment => {}
                Kind::Terminator if tokens.is_empty() => {}
                Kind::Terminator => break,
                _ if tokens.len() >= most => return Err(self.limits.too_large(token.span)),
                _ => tokens.push(token),
            }
        }
        Ok(tokens)
    }
}

impl Iterator for Segments<'_> {
    type Item = Result<Segment, Refusal>;

    fn next(&mut self) -> Option<Self::Item> {
        if let Some(segment) = self.ready.pop_front() {
            return Some(Ok(segment));
        }
        let mut tokens = match self.phrase() {
            Ok(tokens) if tokens.is_empty() => return None,
            Ok(tokens) => tokens,
            Err(refusal) => return Some(Err(refusal)),
        };
        for start in item_starts(&tokens).into_iter().rev().filter(|&start| start > 0) {
            let ends_phrase = self.ready.is_empty();
            self.ready.push_front(Segment { tokens: tokens.split_off(start), ends_phrase });
        }
        Some(Ok(Segment { tokens, ends_phrase: self.ready.is_empty() }))
    }
}

/// The indices of the tokens that start a top-level item, in order.
fn item_starts(tokens: &[Token]) -> Vec<usize> {
    let mut starts = Vec::new();
    let mut unanswered_lets = Vec::new();
    // For each `begin` or `struct` that is open, the counts of the two above before it.
    let mut enclosures = Vec::new();
    for (index, token) in tokens.iter().enumerate() {
        match token.kind {
            Kind::Let => unanswered_lets.push(index),
            Kind::In => _ = unanswered_lets.pop(),
            Kind::Begin | Kind::Enclose => enclosures.push((starts.len(), unanswered_lets.len())),
            Kind::End => {
                if let Some((starts_before, lets_before)) = enclosures.pop() {
                    starts.truncate(starts_before);
                    unanswered_lets.truncate(lets_before);
                }
            }
            Kind::Val | Kind::Open | Kind::Declare | Kind::Define | Kind::Minus | Kind::Hash => {
                let before = index.checked_sub(1).map_or(Kind::Finish, |index| tokens[index].kind);
                starts.extend(starts_item(before, &tokens[index..]).then_some(index));
            }
            _ => {}
        }
    }
    starts.append(&mut unanswered_lets);
    starts.sort_unstable();
    starts
}

/// Whether `tokens` start an item other than a `let`, when they come after a `before`.
pub(crate) fn starts_item(before: Kind, tokens: &[Token]) -> bool {
    use Kind::*;
    let kind_at = |index: usize| tokens.get(index).map_or(Finish, |token| token.kind);
    match (before, [0, 1, 2].map(kind_at)) {
        // As in `let open`, `(type a)` and `module type`.
        (Let | OpenParen | Define | And | Comma, _) | (_, [_, Comma | CloseParen | Finish, _]) => {
            false
        }
        (OtherKeyword | OtherSymbol, [Declare, ..]) => !ends_in_arrow(tokens),
        (_, [Declare | Define | Open, ..] | [Val, Name, Colon] | [Minus, Colon, _]) => true,
        (_, kinds) => matches!(kinds, [Hash, Name, _]),
    }
}

/// Whether these tokens start like the case `exception Failure _ ->` of a `match`.
fn ends_in_arrow(tokens: &[Token]) -> bool {
    const LONGEST_PATTERN: usize = 32;
    let mut kinds = tokens.iter().skip(1).take(LONGEST_PATTERN).map(|token| token.kind);
    let decides =
        |kind: &Kind| matches!(kind, Kind::Arrow | Kind::Let | Kind::Declare | Kind::Equal);
    kinds.clone().next() != Some(Kind::Name) && kinds.find(decides) == Some(Kind::Arrow)
}
