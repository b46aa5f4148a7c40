//! Enough of OCaml's lexical rules to change one token at a time.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    /// A variable or a keyword.
    Lower,
    /// A constructor or a module.
    Upper,
    Number,
    /// A string or a character, with its quotes.
    Text,
    Symbol,
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub class: Class,
    pub text: &'a str,
    pub start: usize,
}

impl Token<'_> {
    pub fn end(&self) -> usize {
        self.start + self.text.len()
    }
}

/// The tokens of `source`, without its comments, which must not nest.
pub fn tokens(source: &str) -> Vec<Token<'_>> {
    let is_word = |byte: &u8| byte.is_ascii_alphanumeric() || b"_'".contains(byte);
    let is_sign = |byte: &u8| b"<>=+-*/&|@^:".contains(byte);
    let (mut found, mut start) = (Vec::new(), 0);
    while let rest @ [first, ..] = &source.as_bytes()[start..] {
        let run = |belongs: &dyn Fn(&u8) -> bool| rest.iter().take_while(|it| belongs(it)).count();
        let (class, length) = match rest {
            [b'(', b'*', ..] => (None, source[start..].find("*)").map_or(rest.len(), |at| at + 2)),
            [b'"', ..] => (Some(Class::Text), string_length(rest)),
            [b'\'', _, b'\'', ..] => (Some(Class::Text), 3),
            [b'0'..=b'9', ..] => (Some(Class::Number), run(&u8::is_ascii_digit)),
            [b'A'..=b'Z', ..] => (Some(Class::Upper), run(&is_word)),
            _ if is_word(first) => (Some(Class::Lower), run(&is_word)),
            _ if is_sign(first) => (Some(Class::Symbol), run(&is_sign)),
            _ => (first.is_ascii_punctuation().then_some(Class::Symbol), 1),
        };
        found.extend(class.map(|class| Token {
            class,
            text: &source[start..start + length],
            start,
        }));
        start += length;
    }
    found
}

fn string_length(text: &[u8]) -> usize {
    let mut length = 1;
    while let Some(&byte) = text.get(length).filter(|&&byte| byte != b'"') {
        length += if byte == b'\\' { 2 } else { 1 };
    }
    text.len().min(length + 1)
}
