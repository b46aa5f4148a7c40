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
/// mend takes, and a long comment or gap costs nothing when the grammar looks ahead.
pub(super) struct Input {
    text: String,
    /// Offsets here and in the user's text, at each place where the two fall out of step.
    offsets: Vec<(u32, u32)>,
}

impl Input {
    pub fn new(original: &str, tokens: &[Token]) -> Input {
        let mut input =
            Input { text: String::with_capacity(4 * tokens.len()), offsets: Vec::new() };
        let mut end = 0;
        for token in tokens {
            let written = token.span.of(original);
            if token.span.start() > end && !input.text.is_empty() && !input.text.ends_with(' ') {
                input.text.push(' ');
            }
            input.align(token.span.start());
            end = token.span.end();
            match token.kind {
                Kind::String | Kind::Stray => input.text.push_str(written),
                _ => input.text.push_str(&plain(written)),
            }
            input.align(end);
            let is_word = written.starts_with(char::is_alphabetic);
            if is_word && !matches!(token.kind, Kind::Constructor | Kind::Name) {
                input.text.push(' ');
            }
        }
        input
    }

    #[inline]
    fn align(&mut self, original: usize) {
        let (here, original) = (self.text.len() as u32, original as u32);
        if self.offsets.last().is_none_or(|&(from, to)| here - from != original - to) {
            self.offsets.push((here, original));
        }
    }

    #[inline]
    fn original(&self, offset: usize) -> usize {
        let later = self.offsets.partition_point(|&(here, _)| here as usize <= offset);
        let (here, original) = self.offsets.get(later.wrapping_sub(1)).copied().unwrap_or_default();
        original as usize + (offset - here as usize)
    }

    /// The place of `pair` in the user's text.
    #[inline]
    pub fn span(&self, pair: &Pair<Rule>) -> Span {
        let span = pair.as_span();
        let end = span.end() - usize::from(span.as_str().ends_with(' '));
        Span::new(self.original(span.start()), self.original(end))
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
