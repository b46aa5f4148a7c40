//! Turns comments and typographic characters into plain ones of the same length,
//! so that every position still refers to the user's text.

use crate::term::typography::{is_space, push_blank};
use crate::{Diagnostic, Span};

pub(super) fn blanked(text: &str) -> Result<String, Diagnostic> {
    let mut plain = String::with_capacity(text.len());
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        let length = blank_length(rest).map_err(|closing| {
            Diagnostic::error(
                Span::new(plain.len(), plain.len() + 2),
                "this comment is never closed",
            )
            .with_help(format!("end it with `{closing}`"))
        })?;
        push_blank(&mut plain, &rest[..length]);
        match first {
            _ if length > 0 => {}
            '−' | '–' => plain.push_str("  -"),
            _ => plain.push(first),
        }
        rest = &text[plain.len()..];
    }
    Ok(plain)
}

/// The text from its first character that is neither a space nor in a comment.
pub(super) fn after_blanks(mut text: &str) -> &str {
    while let Ok(length @ 1..) = blank_length(text) {
        text = &text[length..];
    }
    text
}

/// The length of the comment or space that `text` starts with, or the mark that a comment lacks.
fn blank_length(text: &str) -> Result<usize, &'static str> {
    match text.as_bytes() {
        [b'/', b'/', ..] => Ok(text.find(['\n', '\r']).unwrap_or(text.len())),
        [b'/', b'*', ..] => text[2..].find("*/").map(|inside| inside + 4).ok_or("*/"),
        [b'(', b'*', ..] => ocaml_comment_length(text.as_bytes()).ok_or("*)"),
        _ => Ok(text.chars().next().filter(|&first| is_space(first)).map_or(0, char::len_utf8)),
    }
}

fn ocaml_comment_length(bytes: &[u8]) -> Option<usize> {
    let (mut depth, mut at) = (1, 2);
    while depth > 0 {
        match bytes.get(at..at + 2)? {
            b"(*" => (depth, at) = (depth + 1, at + 2),
            b"*)" => (depth, at) = (depth - 1, at + 2),
            _ => at += 1,
        }
    }
    Some(at)
}
