//! From text to untyped s-expressions, held as terms: an atom is a string, and a list a list.

use std::borrow::Cow;

use crate::ocaml::lexer;
use crate::ocaml::literal;
use crate::term::tree::{Children, Head};
use crate::{Diagnostic, ReadLimits, Span, Term};

enum Token<'a> {
    Open,
    Close,
    Atom(Cow<'a, [u8]>),
    /// `#;`, which comments out the next s-expression.
    Skip,
}

/// A list that is still open.
#[derive(Default)]
struct Level {
    opening: Span,
    items: Children,
    /// Each `#;` that still waits for its s-expression.
    skips: Vec<Span>,
}

#[derive(Clone, Copy)]
pub(super) struct Reader<'a> {
    text: &'a str,
    at: usize,
    /// Whether `(*` opens a comment inside an s-expression, as it always does between two.
    inner_comments: bool,
}

impl<'a> Reader<'a> {
    pub(super) fn new(text: &'a str) -> Reader<'a> {
        Reader { text, at: 0, inner_comments: false }
    }

    /// The same reader with `(*` a comment everywhere, if that can change anything.
    pub(super) fn with_inner_comments(self) -> Option<Reader<'a>> {
        (!self.inner_comments && self.rest().contains("(*"))
            .then_some(Reader { inner_comments: true, ..self })
    }

    pub(super) fn is_at_program(mut self) -> bool {
        matches!(
            [(); 4].map(|()| self.token(true).ok().flatten().map(|(token, _)| token)),
            [Some(Token::Open), Some(Token::Atom(head)), Some(Token::Atom(_)), Some(Token::Open)]
                if head.eq_ignore_ascii_case(b"Prog")
        )
    }

    /// The next outermost s-expression, or `None` at the end of the text.
    pub(super) fn tree(&mut self, limits: &ReadLimits) -> Result<Option<Term>, Diagnostic> {
        let (mut level, mut outer) = (Level::default(), Vec::<Level>::new());
        let (mut lists, mut others) = (0, 0);
        while let Some((token, span)) =
            self.token(self.inner_comments || outer.is_empty() && level.skips.is_empty())?
        {
            // A constructor is one node of a term, but a list and an atom here.
            if lists.max((lists + others) / 2).max(level.skips.len()) > limits.syntax_size() {
                return Err(limits
                    .too_large(outer.get(1).unwrap_or(&level).opening)
                    .into_diagnostic());
            }
            let item = match token {
                Token::Skip => {
                    level.skips.push(span);
                    continue;
                }
                Token::Open if outer.len() >= limits.nesting => {
                    return Err(limits.too_deep(span).into_diagnostic());
                }
                Token::Open => {
                    lists += 1;
                    outer.push(level);
                    level = Level { opening: span, ..Level::default() };
                    continue;
                }
                Token::Atom(bytes) => {
                    others += 1;
                    Term::string(bytes).at(span)
                }
                Token::Close => {
                    let help = "remove it, or add the missing `(`";
                    let parent =
                        outer.pop().ok_or_else(|| error(span, "this `)` closes nothing", help))?;
                    let list = std::mem::replace(&mut level, parent);
                    list.check_skips()?;
                    Term::placed(Head::List, list.items, list.opening.to(span))
                }
            };
            match level.skips.pop() {
                Some(_) => {}
                None if outer.is_empty() => return Ok(Some(item)),
                None => level.items.push(item),
            }
        }
        if !outer.is_empty() {
            let help = format!("the text lacks {} `)`", outer.len());
            return Err(error(level.opening, "this `(` is never closed", &help));
        }
        level.check_skips().map(|()| None)
    }

    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn next_bytes(&self, length: usize) -> Span {
        Span::new(self.at, self.at + length)
    }

    fn token(&mut self, ocaml_comments: bool) -> Result<Option<(Token<'a>, Span)>, Diagnostic> {
        loop {
            let rest = self.rest();
            let until =
                |is_end: fn(u8) -> bool| rest.bytes().position(is_end).unwrap_or(rest.len());
            let (token, length) = match rest.as_bytes() {
                [] => return Ok(None),
                [blank, ..] if blank.is_ascii_whitespace() => (None, 1),
                [b';', ..] => (None, until(|byte| matches!(byte, b'\n' | b'\r'))),
                [b'#', b'|', ..] => (None, self.block_comment_length()?),
                [b'(', b'*', ..] if ocaml_comments => {
                    (None, lexer::comment_length(rest).ok_or_else(|| self.open_comment("*)"))?)
                }
                [b'(', ..] => (Some(Token::Open), 1),
                [b')', ..] => (Some(Token::Close), 1),
                [b'#', b';', ..] => (Some(Token::Skip), 2),
                [b'"', ..] => {
                    let length = self.string_length()?;
                    (Some(Token::Atom(self.unescaped(&rest[..length])?)), length)
                }
                bytes => {
                    let length =
                        until(|byte| byte.is_ascii_whitespace() || b"()\";".contains(&byte));
                    (Some(Token::Atom(bytes[..length].into())), length)
                }
            };
            let span = self.next_bytes(length);
            self.at += length;
            if let Some(token) = token {
                return Ok(Some((token, span)));
            }
        }
    }

    /// sexplib's `#| … |#`, which nests and may hold strings.
    fn block_comment_length(&self) -> Result<usize, Diagnostic> {
        let (mut inside, mut depth) = (Reader { at: self.at + 2, ..*self }, 1_usize);
        while depth > 0 {
            let length;
            (length, depth) = match self.text.as_bytes()[inside.at..] {
                [b'#', b'|', ..] => (2, depth + 1),
                [b'|', b'#', ..] => (2, depth - 1),
                [b'"', ..] => (inside.string_length()?, depth),
                [_, ..] => (1, depth),
                [] => return Err(self.open_comment("|#")),
            };
            inside.at += length;
        }
        Ok(inside.at - self.at)
    }

    fn open_comment(&self, closing: &str) -> Diagnostic {
        let help = format!("end it with `{closing}`");
        error(self.next_bytes(2), "this comment is never closed", &help)
    }

    fn string_length(&self) -> Result<usize, Diagnostic> {
        lexer::string_length(self.rest()).ok_or_else(|| {
            error(self.next_bytes(1), "this string is never closed", "end it with `\"`")
        })
    }

    /// The bytes of the string at the reader's position.
    fn unescaped(&self, string: &str) -> Result<Cow<'a, [u8]>, Diagnostic> {
        // sexplib has OCaml's escapes except these three, where the backslash stands for itself.
        let protect =
            |part: &str| part.replace(r"\ ", r"\\ ").replace(r"\o", r"\\o").replace(r"\u", r"\\u");
        let protected = string.split(r"\\").map(protect).collect::<Vec<_>>().join(r"\\");
        literal::string(&protected).map(|bytes| bytes.into_owned().into()).map_err(|escape| {
            let start = self.at + string.find(&escape).unwrap_or(0);
            let span = Span::new(start, start + escape.len());
            error(span, "this escape stands for no byte", r"write `\000` to `\255`")
        })
    }
}

impl Level {
    fn check_skips(&self) -> Result<(), Diagnostic> {
        let help = "it comments out the next s-expression; remove it";
        self.skips
            .last()
            .map_or(Ok(()), |&span| Err(error(span, "nothing follows this `#;`", help)))
    }
}

fn error(span: Span, message: &str, help: &str) -> Diagnostic {
    Diagnostic::error(span, message).with_help(help)
}
