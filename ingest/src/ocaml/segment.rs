//! Cuts a text at each `;;` and before each top-level definition.
//!
//! This needs no parser: a `let` is at the top level when no `in` answers it.
//! So it works on any OCaml, and on phrases whose parentheses do not match.

use std::collections::VecDeque;
use std::ops::Range;

use super::lexer::{Kind, Lexer, Token};
use crate::ReadLimits;
use crate::term::limits::Refusal;

/// The tokens of one item, or of a few that only parsing can tell apart.
pub(crate) struct Segment {
    pub tokens: Vec<Token>,
    /// Whether `;;` or the end of the text follows.
    pub ends_phrase: bool,
}

pub(crate) struct Segments<'t> {
    text: &'t str,
    lexer: Lexer<'t>,
    limits: ReadLimits,
    ready: VecDeque<Segment>,
}

/// Generous, so that the limit on nodes is met first. It only bounds the memory for tokens.
const TOKENS_PER_NODE: usize = 4;

impl<'t> Segments<'t> {
    pub fn new(text: &'t str, limits: ReadLimits) -> Segments<'t> {
        Segments::within(text, 0..text.len(), limits)
    }

    pub fn within(text: &'t str, part: Range<usize>, limits: ReadLimits) -> Segments<'t> {
        Segments { text, lexer: Lexer::within(text, part), limits, ready: VecDeque::new() }
    }

    /// The tokens up to the next `;;`, skipping empty phrases. A module may hold `;;`.
    fn phrase(&mut self) -> Result<Vec<Token>, Refusal> {
        let most = self.limits.syntax_size().saturating_mul(TOKENS_PER_NODE);
        let mut tokens = Vec::with_capacity(64);
        let mut open = Vec::new();
        for token in &mut self.lexer {
            match token.kind {
                Kind::Enclose => open.push(token),
                Kind::Begin if !open.is_empty() => open.push(token),
                Kind::End => _ = open.pop(),
                _ => {}
            }
            match token.kind {
                Kind::Comment => {}
                Kind::Terminator if tokens.is_empty() => {}
                Kind::Terminator if open.is_empty() => break,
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
        for start in item_starts(self.text, &tokens).into_iter().rev().filter(|&start| start > 0) {
            let ends_phrase = self.ready.is_empty();
            self.ready.push_front(Segment { tokens: tokens.split_off(start), ends_phrase });
        }
        Some(Ok(Segment { tokens, ends_phrase: self.ready.is_empty() }))
    }
}

/// The indices of the tokens that start a top-level item, in order.
fn item_starts(text: &str, tokens: &[Token]) -> Vec<usize> {
    let mut starts = Vec::new();
    let mut unanswered_lets = Vec::new();
    // For each `begin` or `struct` that is open, the counts of the two above before it.
    let mut enclosures = Vec::new();
    for (index, token) in tokens.iter().enumerate() {
        match token.kind {
            // The operator's name in `let ( let* ) = …`.
            Kind::Let
                if tokens.get(index + 2).is_some_and(|it| it.kind == Kind::CloseParen)
                    && tokens[index + 1].kind != Kind::OpenParen
                    && index > 0
                    && tokens[index - 1].kind == Kind::OpenParen => {}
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
                let before = index.checked_sub(1).map(|index| tokens[index]);
                starts.extend(starts_item(text, before, &tokens[index..]).then_some(index));
            }
            _ => {}
        }
    }
    starts.append(&mut unanswered_lets);
    starts.sort_unstable();
    starts
}

/// Whether `tokens` start an item other than a `let`, when they come after `before`.
pub(crate) fn starts_item(text: &str, before: Option<Token>, tokens: &[Token]) -> bool {
    use Kind::*;
    let kind_at = |index: usize| tokens.get(index).map_or(Finish, |token| token.kind);
    let word = |index: usize| tokens[index].span.of(text);
    match (before.map_or("", |before| before.span.of(text)), [0, 1, 2].map(kind_at)) {
        // As in `let open`, `(type a)`, `module type` and `S with type t = u`.
        ("let" | "(" | "," | "and" | "with" | ":" | "module" | "class" | "include", _)
        | (_, [_, Comma | CloseParen | Finish, _]) => false,
        ("|", [Declare, ..]) => word(0) == "type",
        ("=" | "->", [Define, ..]) => false,
        (_, [Declare | Define | Open, ..] | [Val, Name, Colon] | [Minus, Colon, _]) => true,
        // Otherwise it calls a method.
        (_, [Hash, Name, _]) => {
            is_directive(word(1)) && before.is_none_or(|it| it.span.end() < tokens[0].span.start())
        }
        _ => false,
    }
}

/// Whether `# name` is a directive of the toplevel.
pub(crate) fn is_directive(name: &str) -> bool {
    const NAMES: &str = "use mod_use use_output load load_rec cd directory remove_directory pwd \
        quit help require trace untrace untrace_all print_depth print_length install_printer \
        remove_printer labels principal rectypes warnings warn_error ppx show show_val show_type \
        show_module show_exception show_constructor";
    NAMES.split(' ').any(|directive| directive == name)
}
