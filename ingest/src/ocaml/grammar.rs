//! Runs the grammar in `grammar.pest` over the tokens of one item.

use pest::Parser;
use pest::error::ErrorVariant;
use pest::iterators::{Pair, Pairs};

use super::lexer::{Kind, Token};
use crate::Span;
use crate::term::typography::plain;

#[derive(pest_derive::Parser)]
#[grammar = "ocaml/lexical.pest"]
#[grammar = "ocaml/grammar.pest"]
struct Grammar;

/// Tokens written out as the grammar expects them. Leaving a token out is then all that a
/// mend takes, and the grammar spends no time on comments and blanks.
pub(super) struct Input {
    text: String,
    /// For each byte of a token, where the token starts in the user's text.
    /// For the space after it, where it ends.
    offsets: Vec<u32>,
}

impl Input {
    pub fn new(original: &str, tokens: &[Token]) -> Input {
        use Kind::*;
        let bytes = 4 * tokens.len();
        let (mut text, mut offsets) =
            (std::string::String::with_capacity(bytes), Vec::with_capacity(bytes));
        for &Token { kind, span } in tokens {
            match kind {
                OpenParen => text.push('('),
                CloseParen => text.push(')'),
                Comma => text.push(','),
                String | Stray => text.push_str(span.of(original)),
                _ => text.push_str(&plain(span.of(original))),
            }
            offsets.resize(text.len(), span.start() as u32);
            if !matches!(
                kind,
                OpenParen | CloseParen | Comma | OpenBracket | CloseBracket | Semicolon
            ) {
                text.push(' ');
                offsets.push(span.end() as u32);
            }
        }
        offsets.push(tokens.last().map_or(0, |last| last.span.end() as u32));
        Input { text, offsets }
    }

    /// The place of `pair` in the user's text.
    #[inline]
    pub fn span(&self, pair: &Pair<Rule>) -> Span {
        let span = pair.as_span();
        let at = |offset: usize| self.offsets[offset] as usize;
        let end = match self.text.as_bytes()[span.start()..span.end()].last() {
            Some(b' ') => at(span.end() - 1),
            Some(b'(' | b')' | b'[' | b']' | b',' | b';') => at(span.end() - 1) + 1,
            // A literal, which its space follows.
            _ => at(span.end()),
        };
        Span::new(at(span.start()), end)
    }

    /// What `rule` matches, or `None` if it fails or the text nests far deeper than `most_levels`.
    ///
    /// pest recurses on the native stack, and gives up when that runs low. So it starts
    /// with enough for `levels`, and tries again with more.
    pub fn parse(&self, rule: Rule, levels: usize, most_levels: usize) -> Option<Pairs<'_, Rule>> {
        const BYTES_PER_LEVEL: usize = 1 << 10;
        let most = most_levels.max(1 << 14).saturating_mul(2 * BYTES_PER_LEVEL);
        let mut bytes = (levels + 256) * BYTES_PER_LEVEL;
        loop {
            match stacker::maybe_grow(bytes, bytes, || Grammar::parse(rule, &self.text)) {
                Ok(pairs) => return Some(pairs),
                Err(error) => match error.variant {
                    ErrorVariant::CustomError { .. } if bytes < most => bytes = most.min(4 * bytes),
                    _ => return None,
                },
            }
        }
    }
}
