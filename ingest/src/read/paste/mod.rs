//! Finds the code in a paste.
//!
//! Whatever is not code is overwritten by as many spaces as it has bytes, so a
//! place in the cleaned text is the same place in the user's. Each layer acts
//! only on a sign that valid text cannot show outside its strings and comments.
//! Curly quotes and ligatures are left to the lexer, and page numbers to
//! `read`, since only types tell them from operands.

mod colour;
mod log;
mod margin;
mod markdown;
mod numbering;
mod quotes;

use std::borrow::Cow;
use std::cell::OnceCell;
use std::ops::Range;

use crate::Diagnostic;
use crate::ocaml::lexer::Lexer;
use crate::ocaml::token::Kind;
pub(crate) use crate::term::typography::{in_ascii, is_space, plain, push_blank};
pub(crate) use log::{Fate, fate};
pub(crate) use margin::WRAP_MARKS;
pub(crate) use quotes::with_mixed_quotes_swapped;

/// The layers keep a record for each line, so a text with more is taken as it stands.
const MOST_LINES: usize = 2_000_000;

/// The code of `text`, at the places where it was.
///
/// # Errors
/// The text is Markdown with no code for us.
pub(crate) fn clean(text: &str) -> Result<Cow<'_, str>, Diagnostic> {
    if text.len() > MOST_LINES && lines(text).nth(MOST_LINES).is_some() {
        return Ok(text.into());
    }
    match colour::clear(text) {
        Cow::Borrowed(text) => code(text),
        Cow::Owned(text) => code(&text).map(|code| code.into_owned().into()),
    }
}

fn code(text: &str) -> Result<Cow<'_, str>, Diagnostic> {
    if let Some(code) = markdown::code(text, listing) {
        return code.map(Cow::Owned);
    }
    let text = margin::clear(text);
    // A margin may have hidden the fences.
    if let Cow::Owned(cleared) = &text
        && let Some(code) = markdown::code(cleared, listing)
    {
        return code.map(Cow::Owned);
    }
    Ok(without_replies(text))
}

fn listing(text: &str) -> Cow<'_, str> {
    without_replies(margin::clear(text))
}

fn without_replies(text: Cow<'_, str>) -> Cow<'_, str> {
    let untyped = log::untyped(&text);
    blanked(text, untyped)
}

/// `text` with spaces over `ranges`, which must be in order. Line breaks stay.
fn blanked(text: Cow<'_, str>, ranges: impl IntoIterator<Item = Range<usize>>) -> Cow<'_, str> {
    let mut ranges = ranges.into_iter().peekable();
    if ranges.peek().is_none() {
        return text;
    }
    let mut result = String::with_capacity(text.len());
    for range in ranges {
        result.push_str(text.get(result.len()..range.start).unwrap_or_default());
        push_blank(&mut result, text.get(range).unwrap_or_default());
    }
    result.push_str(text.get(result.len()..).unwrap_or_default());
    result.into()
}

/// What a line holds, less the spaces before it.
#[derive(Clone, Copy)]
struct Line<'t> {
    start: usize,
    text: &'t str,
}

impl<'t> Line<'t> {
    fn end(self) -> usize {
        self.start + self.text.len()
    }

    /// The rest after `bytes` bytes and any spaces.
    fn after(self, bytes: usize) -> Line<'t> {
        let text = self.text.get(bytes..).unwrap_or_default().trim_start_matches(is_space);
        Line { start: self.end() - text.len(), text }
    }
}

/// The lines that are not blank. A form feed starts one too.
fn lines(text: &str) -> impl Iterator<Item = Line<'_>> + Clone {
    let mut start = 0;
    let ends = memchr::memchr3_iter(b'\n', b'\r', b'\x0C', text.as_bytes()).chain([text.len()]);
    ends.filter_map(move |end| {
        let line = Line { start, text: &text[start..end] }.after(0);
        start = end + 1;
        (!line.text.is_empty()).then_some(line)
    })
}

/// The strings and comments of a text, found only if someone asks.
struct Shelters<'t> {
    text: &'t str,
    ranges: OnceCell<Vec<Range<usize>>>,
}

impl<'t> Shelters<'t> {
    fn new(text: &'t str) -> Shelters<'t> {
        Shelters { text, ranges: OnceCell::new() }
    }

    /// Whether `line` starts inside one.
    fn cover(&self, line: Line) -> bool {
        let ranges = self.ranges.get_or_init(|| {
            let sheltering = Lexer::new(self.text).filter(|token| {
                matches!(token.kind, Kind::Comment | Kind::String)
                    && token.span.of(self.text).contains(crate::term::excerpt::LINE_BREAKS)
            });
            sheltering.map(|token| token.span.range()).collect()
        });
        let first_ending_later = ranges.partition_point(|range| range.end <= line.start);
        ranges.get(first_ending_later).is_some_and(|range| range.start < line.start)
    }
}
