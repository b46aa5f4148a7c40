//! Tokens, and ways of cutting a run of them that respect brackets.

use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// The name of a value, a type or a field.
    Lower,
    /// The name of a constructor or a module.
    Upper,
    Keyword,
    /// `'a`.
    TypeVariable,
    /// A number, a character, a string, `true` or `false`.
    Literal,
    /// An operator or punctuation.
    Symbol,
}

#[derive(Clone, Debug)]
pub(crate) struct Token {
    pub kind: Kind,
    /// The text, with each byte as one character, so that Latin-1 names survive.
    pub text: String,
    pub range: Range<usize>,
}

impl Token {
    pub fn is(&self, text: &str) -> bool {
        self.text == text
    }

    pub fn is_any(&self, texts: &[&str]) -> bool {
        texts.contains(&self.text.as_str())
    }

    /// 1 for an opening bracket of any kind, -1 for a closing one.
    pub fn nesting(&self) -> isize {
        match self.text.as_str() {
            "(" | "[" | "[|" | "{" | "begin" | "struct" | "sig" | "object" | "do" => 1,
            ")" | "]" | "|]" | "}" | "end" | "done" => -1,
            _ => 0,
        }
    }
}

/// The bytes that a text made of tokens stands for.
pub(crate) fn bytes_of(text: &str) -> impl Iterator<Item = u8> {
    text.chars().map(|character| u8::try_from(character).unwrap_or(b'?'))
}

/// The tokens outside all brackets, with their indices. The outermost brackets count as outside.
pub(crate) fn outermost(tokens: &[Token]) -> impl Iterator<Item = (usize, &Token)> {
    let mut depth = 0;
    tokens.iter().enumerate().filter(move |(_, token)| {
        let before = depth;
        depth += token.nesting();
        before.min(depth) <= 0
    })
}

/// The stretches between the occurrences of `separator` outside all brackets.
pub(crate) fn split<'a>(tokens: &'a [Token], separator: &str) -> Vec<&'a [Token]> {
    let cuts = outermost(tokens).filter(|(_, token)| token.is(separator));
    split_at(tokens, cuts.map(|(index, _)| index))
}

/// The stretches between the tokens at these ascending indices.
pub(crate) fn split_at(tokens: &[Token], cuts: impl IntoIterator<Item = usize>) -> Vec<&[Token]> {
    let mut start = 0;
    let ends = cuts.into_iter().chain([tokens.len()]);
    ends.map(|end| &tokens[std::mem::replace(&mut start, end + 1)..end]).collect()
}

/// What precedes and what follows the first `separator` outside all brackets.
pub(crate) fn split_once<'a>(
    tokens: &'a [Token],
    separator: &str,
) -> Option<(&'a [Token], &'a [Token])> {
    let (index, _) = outermost(tokens).find(|(_, token)| token.is(separator))?;
    Some((&tokens[..index], &tokens[index + 1..]))
}

/// What follows the attributes, such as `[@inline]`, that `tokens` start with.
pub(crate) fn after_attributes(mut tokens: &[Token]) -> &[Token] {
    while let [open, sign, ..] = tokens
        && open.is("[")
        && sign.text.starts_with('@')
    {
        tokens = outermost(tokens).nth(1).map_or(&[], |(close, _)| &tokens[close + 1..]);
    }
    tokens
}
