//! The user's text, places in it, and messages about those places.

use std::fmt::Write;
use std::ops::Range;

/// A range of bytes in [`Source::text`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    start: u32,
    end: u32,
}

impl Span {
    /// From `start` up to, not including, `end`.
    pub fn new(start: usize, end: usize) -> Span {
        let narrow = |offset| u32::try_from(offset).unwrap_or(u32::MAX);
        Span { start: narrow(start), end: narrow(end.max(start)) }
    }

    /// The bytes covered.
    pub fn range(self) -> Range<usize> {
        self.start()..self.end()
    }

    pub(crate) fn start(self) -> usize {
        self.start as usize
    }

    pub(crate) fn end(self) -> usize {
        self.end as usize
    }

    /// From the start of this span to the end of `last`.
    pub(crate) fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end.max(self.start) }
    }

    /// Widened to whole characters of `text`: retyping moves the parts of a word by a few bytes.
    pub(crate) fn aligned(self, text: &str) -> Span {
        let start = (0..=self.start()).rfind(|&at| text.is_char_boundary(at));
        let end = (self.end()..text.len()).find(|&at| text.is_char_boundary(at));
        Span::new(start.unwrap_or(0), end.unwrap_or(text.len()))
    }

    /// The part of `text` covered.
    #[inline]
    pub(crate) fn of(self, text: &str) -> &str {
        text.get(self.range()).unwrap_or_default()
    }
}

/// Whether a [`Diagnostic`] stops the work.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Severity {
    /// The input is refused.
    Error,
    /// The work goes on, perhaps not as the user meant.
    Warning,
    /// Only for information.
    Note,
}

/// A message about a place in a [`Source`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// Whether it stops the work.
    pub severity: Severity,
    /// The place.
    pub span: Span,
    /// What is wrong.
    pub message: String,
    /// What to do about it.
    pub help: Option<String>,
}

impl Diagnostic {
    /// A message of any severity.
    pub fn new(severity: Severity, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic { severity, span, message: message.into(), help: None }
    }

    /// An error.
    pub fn error(span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(Severity::Error, span, message)
    }

    /// Adds what to do.
    #[must_use]
    pub fn with_help(self, help: impl Into<String>) -> Diagnostic {
        Diagnostic { help: Some(help.into()), ..self }
    }
}

impl std::fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Diagnostic {}

/// A named text, decoded but otherwise as the user has it.
#[derive(Clone, Debug)]
pub struct Source {
    name: String,
    text: String,
    line_starts: std::sync::OnceLock<Vec<u32>>,
}

/// Characters quoted on each side of a fault: a term can be one very long line.
const CONTEXT: usize = 60;

impl Source {
    /// A text under the name that messages give it.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Source {
        Source { name: name.into(), text: text.into(), line_starts: Default::default() }
    }

    /// The name that messages give it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The text that spans refer to.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The line on which `span` starts, from 1.
    pub fn line(&self, span: Span) -> usize {
        self.line_starts().partition_point(|&start| start <= span.start)
    }

    /// The column, in characters, at which `span` starts, from 1.
    pub fn column(&self, span: Span) -> usize {
        self.split_line(span).0.chars().count() + 1
    }

    /// `FILE:LINE:COLUMN`, the message, the line with a caret, and the help.
    pub fn render(&self, diagnostic: &Diagnostic) -> String {
        let Diagnostic { severity, span, message, help } = diagnostic;
        let label = match severity {
            Severity::Error => "error",
            Severity::Warning => "warning",
            Severity::Note => "note",
        };
        let line = self.line(*span).to_string();
        let mut text = format!("{}:{line}:{}: {label}: {message}\n", self.name, self.column(*span));
        let gutter = " ".repeat(line.len());
        if *severity != Severity::Note && !self.text.is_empty() {
            let (quoted, carets) = self.excerpt(*span);
            let _ = writeln!(text, " {line} | {quoted}\n {gutter} | {carets}");
        }
        if let Some(help) = help {
            let _ = writeln!(text, " {gutter} = help: {help}");
        }
        text
    }

    fn line_starts(&self) -> &[u32] {
        self.line_starts.get_or_init(|| {
            let bytes = self.text.as_bytes();
            let ends = memchr::memchr2_iter(b'\n', b'\r', bytes)
                .filter(|&at| !bytes[at..].starts_with(b"\r\n"))
                .map(|at| Span::new(at + 1, at + 1).start);
            std::iter::once(0).chain(ends).collect()
        })
    }

    /// The span's line, cut where the span starts.
    fn split_line(&self, span: Span) -> (&str, &str) {
        let latest = span.range().start.min(self.text.len());
        let at = (0..=latest).rfind(|&at| self.text.is_char_boundary(at)).unwrap_or(0);
        let start = (self.line_starts()[self.line(span) - 1] as usize).min(at);
        let rest = &self.text[at..];
        let length = memchr::memchr2(b'\n', b'\r', rest.as_bytes()).unwrap_or(rest.len());
        (&self.text[start..at], &rest[..length])
    }

    fn excerpt(&self, span: Span) -> (String, String) {
        let (before, after) = self.split_line(span);
        let lead = match before.char_indices().nth_back(CONTEXT) {
            Some((cut, _)) => format!("…{}", &before[cut..]),
            None => before.to_owned(),
        };
        let tail = match after.char_indices().nth(CONTEXT) {
            Some((cut, _)) => format!("{}…", &after[..cut]),
            None => after.to_owned(),
        };
        let marked = tail.char_indices().take_while(|&(at, _)| at < span.range().len()).count();
        let carets = " ".repeat(lead.chars().count()) + &"^".repeat(marked.max(1));
        // Control characters would shift the caret, or drive the terminal.
        let quoted = (lead + &tail).replace(char::is_control, " ");
        (quoted.trim_end().to_owned(), carets)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_line_ending_counts_once_and_columns_count_characters() {
        let source = Source::new("a.ml", "a\r\nb\rc\nè x");
        let span = Span::new(10, 11);
        assert_eq!((source.line(span), source.column(span)), (4, 3));
        let text = source.render(&Diagnostic::error(span, "bad").with_help("mend it"));
        assert_eq!(text, "a.ml:4:3: error: bad\n 4 | è x\n   |   ^\n   = help: mend it\n");
    }

    #[test]
    fn a_long_line_is_cut_around_the_fault() {
        let source = Source::new("a.ml", format!("{0}!{0}", "x".repeat(10_000)));
        let text = source.render(&Diagnostic::error(Span::new(10_000, 10_001), "bad"));
        let column_of = |mark| text.lines().find_map(|line| line.chars().position(|c| c == mark));
        assert!(text.len() < 400);
        assert_eq!(column_of('!'), column_of('^'));
    }
}
