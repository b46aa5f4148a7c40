//! Text to tokens, by the pest grammar in `ocaml.pest`.

pub(crate) mod literal;
mod token;

use pest::Parser;

use crate::Span;
use crate::paste::plain;
pub(crate) use token::{Kind, Token};

#[derive(pest_derive::Parser)]
#[grammar = "lex/ocaml.pest"]
struct Grammar;

/// pest keeps 80 bytes for each match until it returns, so it gets this much text at a time.
const WINDOW: usize = 8 << 10;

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
        let mut width = WINDOW;
        self.given = 0;
        self.window.clear();
        while self.window.is_empty() && self.offset < self.text.len() {
            let end = self.boundary(self.offset.saturating_add(width));
            self.scan(end);
            self.offset = end;
            let is_open = |last: &mut Token| {
                matches!(last.kind, Kind::UnclosedComment | Kind::UnclosedString)
            };
            // A string or comment that the window cut is read again, in a wider one.
            if let Some(cut) = self.window.pop_if(|last| end < self.text.len() && is_open(last)) {
                self.offset = cut.span.start();
                width = width.saturating_mul(4);
            }
        }
    }

    /// The first place from `least` on that can be inside no token but a string or a comment.
    fn boundary(&self, least: usize) -> usize {
        let bytes = self.text.as_bytes();
        let separates = |&at: &usize| {
            matches!(bytes[at], b' ' | b'\n' | b',' | b'(' | b'[' | b';')
                && !matches!(bytes[at - 1], b'\'' | b'\\' | b';')
        };
        (least..bytes.len()).find(separates).unwrap_or(bytes.len())
    }

    fn scan(&mut self, end: usize) {
        let base = self.offset;
        let Ok(pairs) = Grammar::parse(Rule::tokens, &self.text[base..end]) else {
            return self.window.push(Token { kind: Kind::Stray, span: Span::new(base, end) });
        };
        let (mut start, mut done, mut unclosed) = (base, base, false);
        for event in pairs.tokens() {
            match event {
                pest::Token::Start { rule: Rule::unclosed, .. } => unclosed = true,
                pest::Token::End { rule: Rule::unclosed | Rule::tokens, .. } => {}
                pest::Token::Start { pos, .. } => start = base + pos.pos(),
                pest::Token::End { rule, pos } => {
                    self.scan_gap(done, start);
                    done = base + pos.pos();
                    let kind = classify(rule, &self.text[start..done], unclosed);
                    self.window.push(Token { kind, span: Span::new(start, done) });
                }
            }
        }
        self.scan_gap(done, end);
    }

    fn scan_gap(&mut self, start: usize, end: usize) {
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
        Rule::comment => Kind::Comment,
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
            "(*) *)",
            "(∗ TeX ∗)",
        ] {
            assert_eq!(texts(&format!("{comment}x")), [comment, "x"]);
        }
    }

    #[test]
    fn windows_do_not_show() {
        let line = "f ' ' ',' '\\ ' \"a, (b\" (* c (* d *) *) {|e f|} 1.5e3 [|x'|];; ";
        let expected = texts(line);
        for padding in WINDOW - line.len()..=WINDOW {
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
