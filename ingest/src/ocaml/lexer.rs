//! Text to tokens, by the pest grammar in `lexical.pest`.

use pest::Parser;

use crate::Span;
use crate::term::excerpt::{ends_line, starts_line};
use crate::term::typography::plain;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Token {
    pub kind: Kind,
    pub span: Span,
}

impl Token {
    /// Whether it is alone on its line, as a page number is.
    pub fn is_lone_number(self, text: &str) -> bool {
        self.kind == Kind::Integer
            && starts_line(text, self.span)
            && ends_line(text, self.span)
            && self.span.of(text).bytes().all(|byte| byte.is_ascii_digit())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Constructor,
    Name,
    TypeVariable,
    Underscore,
    Integer,
    Float,
    BadNumber,
    Character,
    String,

    OpenParen,
    CloseParen,
    OpenBracket,
    CloseBracket,
    Comma,
    Semicolon,
    /// `;;`
    Terminator,
    Colon,
    Equal,
    Minus,
    /// Any other operator that can stand between two terms.
    Operator,
    Arrow,
    Dot,
    Ellipsis,
    Hash,
    /// Any other punctuation of OCaml.
    OtherSymbol,

    Let,
    And,
    In,
    Fun,
    Begin,
    End,
    Val,
    Open,
    /// `type` or `exception`.
    Declare,
    /// `module` and the other keywords that start a definition.
    Define,
    /// `struct` and the other keywords that `end` closes.
    Enclose,
    /// Any other keyword of the notation.
    Keyword,
    /// Any other keyword of OCaml.
    OtherKeyword,

    Comment,
    UnclosedComment,
    UnclosedString,
    /// A character that OCaml has no use for.
    Stray,
    /// Stands after the last token.
    Finish,
}

impl Kind {
    fn of_word(word: &str) -> Kind {
        if word.starts_with(|first: char| first.is_ascii_uppercase()) {
            return Kind::Constructor;
        }
        match word {
            "_" => Kind::Underscore,
            "let" => Kind::Let,
            "and" => Kind::And,
            "in" => Kind::In,
            "fun" | "function" => Kind::Fun,
            "begin" => Kind::Begin,
            "end" => Kind::End,
            "val" => Kind::Val,
            "open" => Kind::Open,
            "type" | "exception" => Kind::Declare,
            "module" | "external" | "include" | "class" => Kind::Define,
            "struct" | "sig" | "object" => Kind::Enclose,
            "true" | "false" => Kind::Constructor,
            "asr" | "land" | "lor" | "lsl" | "lsr" | "lxor" | "mod" => Kind::Operator,
            "as" | "assert" | "do" | "done" | "downto" | "else" | "for" | "if" | "match"
            | "rec" | "then" | "to" | "when" | "with" => Kind::Keyword,
            "constraint" | "functor" | "inherit" | "initializer" | "lazy" | "method"
            | "mutable" | "new" | "nonrec" | "of" | "or" | "private" | "try" | "virtual"
            | "while" => Kind::OtherKeyword,
            _ => Kind::Name,
        }
    }

    fn of_symbol(symbol: &str) -> Kind {
        match symbol {
            "[" => Kind::OpenBracket,
            "]" => Kind::CloseBracket,
            ";" => Kind::Semicolon,
            ":" => Kind::Colon,
            "=" => Kind::Equal,
            "-" | "−" | "–" => Kind::Minus,
            "->" => Kind::Arrow,
            "." => Kind::Dot,
            "..." | "…" => Kind::Ellipsis,
            "#" => Kind::Hash,
            "|" | "|]" | "<-" => Kind::OtherSymbol,
            "::" | "!=" => Kind::Operator,
            _ if symbol.starts_with(|first| "=<>|&$@^+-*/%".contains(first)) => Kind::Operator,
            _ => Kind::OtherSymbol,
        }
    }

    /// Whether it starts something that a function or a constructor can be applied to.
    pub fn starts_atom(self) -> bool {
        use Kind::*;
        matches!(self, Constructor | Name | Underscore | Integer | Float | Character | String)
            || matches!(self, OpenParen | OpenBracket | Begin)
    }

    /// Whether an expression must come next.
    pub fn wants_operand(self) -> bool {
        use Kind::*;
        matches!(
            self,
            OpenParen | OpenBracket | Begin | Comma | Equal | In | Arrow | Minus | Operator
        )
    }
}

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
    start: usize,
    /// Where the next window starts.
    offset: usize,
    window: Vec<Token>,
    given: usize,
}

impl<'t> Lexer<'t> {
    pub fn new(text: &'t str) -> Lexer<'t> {
        Lexer::within(text, 0..text.len())
    }

    /// The tokens of a part of `text`, with their places in the whole.
    pub fn within(text: &'t str, part: std::ops::Range<usize>) -> Lexer<'t> {
        let text = text.get(..part.end).unwrap_or_default();
        Lexer { text, start: part.start, offset: part.start, window: Vec::new(), given: 0 }
    }

    fn refill(&mut self) {
        self.given = 0;
        self.window.clear();
        while self.window.is_empty() && self.offset < self.text.len() {
            let (start, length) = (self.offset, self.text.len());
            let end = (start + (start - self.start).clamp(FIRST_WINDOW, WINDOW)..length)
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

    /// Adds the parentheses and commas before `end`, for which the grammar makes no pairs.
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
