//! The lines of a paste, and the blanking of what is not code in them.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::ops::Range;

use crate::ocaml::lexer::{Kind, Lexer};
use crate::term::excerpt::LINE_BREAKS;
use crate::term::typography::{is_space, push_blank};

/// The hooked arrow that starts a wrapped line, and what PDF readers make of it.
pub(crate) const WRAP_MARKS: [&str; 8] = ["↪", "↳", ",→", ", →", "\u{592}→", "⤷", "➥", "→"];

/// The length of the wrap mark that starts `line`, with the selector that makes an emoji of it.
pub(super) fn wrap_mark(line: Line) -> Option<usize> {
    let rest = WRAP_MARKS.iter().find_map(|mark| line.text.strip_prefix(mark))?;
    Some(line.text.len() - rest.trim_start_matches(['\u{FE0E}', '\u{FE0F}']).len())
}

/// `text` with spaces over `ranges`, which must be in order. Line breaks stay.
pub(super) fn blanked(
    text: Cow<'_, str>,
    ranges: impl IntoIterator<Item = Range<usize>>,
) -> Cow<'_, str> {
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
pub(super) struct Line<'t> {
    pub start: usize,
    pub text: &'t str,
}

impl<'t> Line<'t> {
    pub fn end(self) -> usize {
        self.start + self.text.len()
    }

    /// The rest after `bytes` bytes and any spaces.
    pub fn after(self, bytes: usize) -> Line<'t> {
        let text = self.text.get(bytes..).unwrap_or_default().trim_start_matches(is_space);
        Line { start: self.end() - text.len(), text }
    }
}

/// The lines that are not blank. A form feed starts one too.
pub(super) fn lines(text: &str) -> impl Iterator<Item = Line<'_>> + Clone {
    let mut start = 0;
    let ends = memchr::memchr3_iter(b'\n', b'\r', b'\x0C', text.as_bytes()).chain([text.len()]);
    ends.filter_map(move |end| {
        let line = Line { start, text: &text[start..end] }.after(0);
        start = end + 1;
        (!line.text.is_empty()).then_some(line)
    })
}

/// The strings and comments that span lines, found only if someone asks.
pub(super) struct Multiline<'t> {
    text: &'t str,
    ranges: OnceCell<Vec<Range<usize>>>,
}

impl<'t> Multiline<'t> {
    pub fn new(text: &'t str) -> Multiline<'t> {
        Multiline { text, ranges: OnceCell::new() }
    }

    /// Whether `line` starts inside one.
    pub fn cover(&self, line: Line) -> bool {
        let ranges = self.ranges.get_or_init(|| {
            let spanning = Lexer::new(self.text).filter(|token| {
                matches!(token.kind, Kind::Comment | Kind::String)
                    && token.span.of(self.text).contains(LINE_BREAKS)
            });
            spanning.map(|token| token.span.range()).collect()
        });
        let first_ending_later = ranges.partition_point(|range| range.end <= line.start);
        ranges.get(first_ending_later).is_some_and(|range| range.start < line.start)
    }
}
