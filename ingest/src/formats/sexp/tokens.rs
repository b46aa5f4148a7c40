//! sexplib's atoms, escapes and comments, most of which the `sexp` crate does not know.

use std::borrow::Cow;

use crate::{Diagnostic, Span};

pub(super) enum Token<'a> {
    Open,
    Close,
    Atom(Cow<'a, [u8]>),
    /// `#;`, which comments out the next s-expression.
    Skip,
}

pub(super) struct Tokens<'a> {
    bytes: &'a [u8],
    at: usize,
}

impl<'a> Tokens<'a> {
    /// Starts after the `(* small21: … *)` comment, if the text opens with one.
    pub(super) fn new(text: &'a str) -> Tokens<'a> {
        let has_options = text.trim_start().starts_with("(*");
        let options_end = has_options.then(|| text.find("*)")).flatten();
        Tokens { bytes: text.as_bytes(), at: options_end.map_or(0, |end| end + 2) }
    }

    fn rest(&self) -> &'a [u8] {
        self.bytes.get(self.at..).unwrap_or_default()
    }

    fn take_until(&mut self, is_end: impl Fn(u8) -> bool) -> &'a [u8] {
        let rest = self.rest();
        let length = rest.iter().position(|&byte| is_end(byte)).unwrap_or(rest.len());
        self.at += length;
        &rest[..length]
    }

    fn skip_blanks(&mut self) -> Result<(), Diagnostic> {
        loop {
            match self.rest() {
                [b';', ..] => drop(self.take_until(|byte| matches!(byte, b'\n' | b'\r'))),
                [b'#', b'|', ..] => self.skip_block_comment()?,
                [blank, ..] if blank.is_ascii_whitespace() => self.at += 1,
                _ => return Ok(()),
            }
        }
    }

    fn skip_block_comment(&mut self) -> Result<(), Diagnostic> {
        let opening = Span::new(self.at, self.at + 2);
        let mut depth = 0_usize;
        loop {
            match self.rest() {
                [b'#', b'|', ..] => (depth, self.at) = (depth + 1, self.at + 2),
                [b'|', b'#', ..] => (depth, self.at) = (depth - 1, self.at + 2),
                [b'"', ..] => drop(self.quoted()?),
                [_, ..] => self.at += 1,
                [] => {
                    let error = Diagnostic::error(opening, "this comment is never closed");
                    return Err(error.with_help("end it with `|#`"));
                }
            }
            if depth == 0 {
                return Ok(());
            }
        }
    }

    /// What stands between the quotes, escapes and all.
    fn quoted(&mut self) -> Result<&'a [u8], Diagnostic> {
        let start = self.at;
        self.at += 1;
        loop {
            self.take_until(|byte| matches!(byte, b'"' | b'\\'));
            match self.rest() {
                [b'"', ..] => break,
                [_, _, ..] => self.at += 2,
                _ => {
                    let quote = Span::new(start, start + 1);
                    let error = Diagnostic::error(quote, "this string is never closed");
                    return Err(error.with_help("end it with `\"`"));
                }
            }
        }
        self.at += 1;
        Ok(&self.bytes[start + 1..self.at - 1])
    }

    fn token(&mut self) -> Result<Option<(Token<'a>, Span)>, Diagnostic> {
        self.skip_blanks()?;
        let start = self.at;
        let (token, length) = match self.rest() {
            [] => return Ok(None),
            [b'(', ..] => (Token::Open, 1),
            [b')', ..] => (Token::Close, 1),
            [b'#', b';', ..] => (Token::Skip, 2),
            [b'"', ..] => {
                let bytes = unescape(self.quoted()?).map_err(|offset| {
                    let escape = Span::new(start + 1 + offset, start + 3 + offset);
                    Diagnostic::error(escape, "this escape stands for no byte")
                        .with_help(r"write `\000` to `\255`, or `\x00` to `\xff`")
                })?;
                (Token::Atom(bytes.into()), 0)
            }
            _ => {
                let is_end = |byte: u8| byte.is_ascii_whitespace() || b"()\";".contains(&byte);
                (Token::Atom(self.take_until(is_end).into()), 0)
            }
        };
        self.at += length;
        Ok(Some((token, Span::new(start, self.at))))
    }
}

impl<'a> Iterator for Tokens<'a> {
    type Item = Result<(Token<'a>, Span), Diagnostic>;

    fn next(&mut self) -> Option<Self::Item> {
        self.token().transpose()
    }
}

/// The bytes that a quoted text stands for, or the offset of a bad escape.
pub(super) fn unescape(quoted: &[u8]) -> Result<Vec<u8>, usize> {
    let mut bytes = Vec::with_capacity(quoted.len());
    let mut rest = quoted;
    loop {
        let code = |from: usize, radix| {
            let digits = rest.get(from..4).filter(|digits| digits[0] != b'+');
            let digits = digits.and_then(|digits| std::str::from_utf8(digits).ok());
            let byte = digits.and_then(|digits| u8::from_str_radix(digits, radix).ok());
            byte.ok_or(quoted.len() - rest.len())
        };
        let (byte, length) = match rest {
            [] => return Ok(bytes),
            [b'\\', b'\n', next_line @ ..] | [b'\\', b'\r', b'\n', next_line @ ..] => {
                let indent = next_line.iter().take_while(|byte| b" \t".contains(byte)).count();
                rest = &next_line[indent..];
                continue;
            }
            [b'\\', b'n', ..] => (b'\n', 2),
            [b'\\', b't', ..] => (b'\t', 2),
            [b'\\', b'r', ..] => (b'\r', 2),
            [b'\\', b'b', ..] => (0x08, 2),
            [b'\\', same @ (b'\\' | b'"' | b'\''), ..] => (*same, 2),
            [b'\\', b'x', ..] => (code(2, 16)?, 4),
            [b'\\', b'0'..=b'9', ..] => (code(1, 10)?, 4),
            [byte, ..] => (*byte, 1),
        };
        bytes.push(byte);
        rest = &rest[length..];
    }
}
