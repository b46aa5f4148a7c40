//! The codes with which a terminal colours text and moves its cursor.

use std::borrow::Cow;
use std::ops::Range;

use super::lines::blanked;
use crate::ocaml::lexer::{Kind, Lexer, Token};
use crate::term::excerpt::LINE_BREAKS;

const ESCAPE: u8 = 0x1B;

/// `text` with spaces over its codes, unless they all stand in strings and comments.
pub(super) fn clear(text: &str) -> Cow<'_, str> {
    let is_bare = |token: Token| token.span.of(text).as_bytes() == [ESCAPE];
    if codes(text).next().is_none() || !Lexer::new(text).any(is_bare) {
        return text.into();
    }
    // A string of several lines may be only a lone quote in some reply.
    let mut strings = Lexer::new(text)
        .filter(|token| token.kind == Kind::String && !token.span.of(text).contains(LINE_BREAKS))
        .peekable();
    let is_outside_strings = |code: &Range<usize>| {
        while strings.next_if(|string| string.span.end() <= code.start).is_some() {}
        strings.peek().is_none_or(|string| code.start < string.span.start())
    };
    blanked(text.into(), codes(text).filter(is_outside_strings))
}

/// `text` as the terminal showed it.
pub(super) fn removed(text: &str) -> String {
    let (mut shown, mut done) = (String::new(), 0);
    for code in codes(text) {
        shown.push_str(&text[done..code.start]);
        done = code.end;
    }
    shown + &text[done..]
}

fn codes(text: &str) -> impl Iterator<Item = Range<usize>> {
    memchr::memchr_iter(ESCAPE, text.as_bytes()).filter_map(|start| {
        let parameters = text[start + 1..].strip_prefix(['[', '('])?;
        let command = parameters.trim_start_matches(|c| matches!(c, '0'..='?'));
        let rest = command.strip_prefix(|c: char| c.is_ascii_alphabetic())?;
        Some(start..text.len() - rest.len())
    })
}
