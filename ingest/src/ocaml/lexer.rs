//! Text to tokens, by the pest grammar in `lexical.pest`.

use pest::Parser;

use super::token::{Kind, Token};
use crate::Span;
use crate::term::typography::plain;

#[derive(pest_derive::Parser)]
#[grammar = "ocaml/lexical.pest"]
struct Grammar;

/// pest keeps 80 bytes for each match until it returns, so it gets this much text at a time.
const WINDOW: usize = 8 << 10;
/// Some callers want only the first token.
const FIRST_WINDOW: usize = 256;
/// The bytes after a token that can decide what it is.
const LOOKAHEAD: usize = 8;

/// The bytes of the comment or line directive that `text` starts with. `None` if it starts with
/// neither, or the comment is never closed.
pub(crate) fn comment_length(text: &str) -> Option<usize> {
    text.starts_with(['(', '#']).then_some(())?;
    let comment = Grammar::parse(Rule::leading_comment, text).ok()?.next()?;
    let length = comment.as_span().end();
    comment.into_inner().next().is_none().then_some(length)
}

/// The bytes of the `"…"` that `text` starts with. `None` if it is never closed.
pub(crate) fn string_length(text: &str) -> Option<usize> {
    let string = Grammar::parse(Rule::string, text).ok()?.next()?;
    let length = string.as_span().end();
    string.into_inner().next().is_none().then_some(length)
}

/// The tokens of a text, comments included.
pub(crate) struct Lexer<'t> {
    text: &'t str,
    /// Where the next window starts.
    offset: usize,
    window: Vec<Token>,
    given: usize,
}

impl<'t> Lexer<'t> {
    pub fn new(text: &'t str) -> Lexer<'t> {
        Lexer { text, offset: 0, window: Vec::new(), given: 0 }
    }

    fn refill(&mut self) {
        self.given = 0;
        self.window.clear();
        while self.window.is_empty() && self.offset < self.text.len() {
            let (start, length) = (self.offset, self.text.len());
            let end = (start + start.clamp(FIRST_WINDOW, WINDOW)..length)
                .find(|&at| self.text.is_char_boundary(at));
            self.scan(Rule::tokens, end.unwrap_or(length));
            // The cut may have changed the last tokens, and the two before them, as in `# 1 "f"`.
            let sound =
                self.window.partition_point(|token| token.span.end() + LOOKAHEAD < self.offset);
            if end.is_some() && sound < self.window.len() {
                self.offset = self.window[sound.saturating_sub(2)].span.start();
                self.window.truncate(sound.saturating_sub(2));
                if self.window.is_empty() {
                    self.scan(Rule::one_token, length);
                }
            }
        }
    }

    /// Adds what `entry` matches from the offset on, looking no further than `end`.
    fn scan(&mut self, entry: Rule, end: usize) {
        let base = self.offset;
        let Ok(pairs) = Grammar::parse(entry, &self.text[base..end]) else {
            self.offset = end;
            return self.window.push(Token { kind: Kind::Stray, span: Span::new(base, end) });
        };
        let (mut start, mut unclosed) = (base, false);
        for event in pairs.tokens() {
            match event {
                pest::Token::Start { rule: Rule::unclosed, .. } => unclosed = true,
                pest::Token::End { rule: Rule::unclosed, .. } => {}
                pest::Token::Start { pos, .. } => start = base + pos.pos(),
                pest::Token::End { rule, pos } if rule == entry => self.scan_gap(base + pos.pos()),
                pest::Token::End { rule, pos } => {
                    self.scan_gap(start);
                    self.offset = base + pos.pos();
                    let kind = classify(rule, &self.text[start..self.offset], unclosed);
                    self.window.push(Token { kind, span: Span::new(start, self.offset) });
                }
            }
        }
    }

    fn scan_gap(&mut self, end: usize) {
        let start = std::mem::replace(&mut self.offset, end);
        for (byte, at) in self.text.as_bytes()[start..end].iter().zip(start..) {
            let kind = match byte {
                b'(' => Kind::OpenParen,
                b')' => Kind::CloseParen,
                b',' => Kind::Comma,
                _ => continue,
            };
            self.window.push(Token { kind, span: Span::new(at, at + 1) });
        }
    }
}

impl Iterator for Lexer<'_> {
    type Item = Token;

    #[inline]
    fn next(&mut self) -> Option<Token> {
        if self.given >= self.window.len() {
            self.refill();
        }
        self.given += 1;
        self.window.get(self.given - 1).copied()
    }
}

fn classify(rule: Rule, text: &str, unclosed: bool) -> Kind {
    match rule {
        Rule::word => Kind::of_word(&plain(text)),
        Rule::comment if unclosed => Kind::UnclosedComment,
        Rule::comment | Rule::line_directive => Kind::Comment,
        _ if unclosed => Kind::UnclosedString,
        Rule::string | Rule::quoted_string | Rule::curly_string => Kind::String,
        Rule::integer => Kind::Integer,
        Rule::float => Kind::Float,
        Rule::bad_number => Kind::BadNumber,
        Rule::character => Kind::Character,
        Rule::type_variable => Kind::TypeVariable,
        Rule::terminator => Kind::Terminator,
        Rule::symbol => Kind::of_symbol(text),
        _ => Kind::Stray,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn texts(text: &str) -> Vec<&str> {
        Lexer::new(text).map(|token| token.span.of(text)).collect()
    }

    #[test]
    fn comments_end_where_ocaml_ends_them() {
        for comment in [
            "(* (* a *) b *)",
            "(* \"*)\" *)",
            "(* '\"' *)",
            "(* dall'AR attivita' ***)",
            "(* {x|*)|}|x} *)",
            "(* {%ext x|*)|x} *)",
            "(*) *)",
            "(∗ TeX ∗)",
        ] {
            assert_eq!(texts(&format!("{comment}x")), [comment, "x"]);
            assert_eq!(comment_length(&format!("{comment} *)")), Some(comment.len()));
        }
        assert_eq!(["(* (* *)", " (**)", "# 1"].map(comment_length), [None; 3]);
        assert_eq!(comment_length("# 1 \"f\" 2\nx"), Some(9));
    }

    #[test]
    fn windows_do_not_show() {
        let line = "f ' ' ',' '\\ ' \"a, (b\" (* c (* d *) *) {a_rather_long_tag|e f|a_rather_long_tag} '\"' 1.5e+3 [|x'|];; ";
        let expected = texts(line);
        for padding in 0..=2 * FIRST_WINDOW {
            assert_eq!(texts(&(" ".repeat(padding) + line)), expected, "after {padding} spaces");
        }
    }

    #[test]
    fn a_comment_may_nest_deeply_and_span_many_windows() {
        let comment = "(* ".repeat(30_000) + &"*) ".repeat(30_000);
        assert_eq!(
            Lexer::new(&comment).map(|token| token.kind).collect::<Vec<_>>(),
            [Kind::Comment]
        );
    }
}
