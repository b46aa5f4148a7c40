//! The user's text, places in it, and messages about those places.

use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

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

    /// Widened to whole characters of `text`.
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
        let (level, label) = match severity {
            Severity::Error => (Level::ERROR, "error"),
            Severity::Warning => (Level::WARNING, "warning"),
            Severity::Note => (Level::NOTE, "note"),
        };
        let (line, column) = (self.line(*span), self.column(*span));
        let (excerpt, marked) = self.excerpt(*span);
        let snippet = (*severity != Severity::Note && !self.text.is_empty()).then(|| {
            Snippet::source(&excerpt)
                .line_start(line)
                .annotation(AnnotationKind::Primary.span(marked))
        });
        let help = help.iter().map(|help| Level::HELP.message(help));
        let group = Group::with_level(level).elements(snippet).elements(help);
        // The excerpt is short already, so the library must not cut it again.
        let drawing = Renderer::plain().term_width(10 * CONTEXT).render(&[group]);
        let mut text = format!("{}:{line}:{column}: {label}: {message}\n", self.name);
        for row in drawing.lines().filter(|row| row.trim() != "|") {
            text.extend([" ", row.trim_end(), "\n"]);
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

    /// The part of the line around `span`, and the bytes of it to underline.
    fn excerpt(&self, span: Span) -> (String, Range<usize>) {
        let (before, after) = self.split_line(span);
        let lead = match before.char_indices().nth_back(CONTEXT) {
            Some((cut, _)) => format!("…{}", &before[cut..]),
            None => before.to_owned(),
        };
        let tail = match after.char_indices().nth(CONTEXT) {
            Some((cut, _)) => format!("{}…", &after[..cut]),
            None => after.to_owned(),
        };
        let marked = Span::new(0, span.range().len().min(tail.len())).aligned(&tail).end();
        // Control characters would drive the terminal.
        let [lead, marked, rest] = [&lead, &tail[..marked], &tail[marked..]]
            .map(|part| part.replace(char::is_control, " "));
        (format!("{lead}{marked}{rest} "), lead.len()..lead.len() + marked.len())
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

    #[test]
    fn wide_and_combining_characters_do_not_move_the_caret() {
        let source = Source::new("a.ml", "\"漢字e\u{301}\" 語");
        let text = source.render(&Diagnostic::error(Span::new(12, 15), "bad"));
        assert_eq!(text, "a.ml:1:8: error: bad\n 1 | \"漢字e\u{301}\" 語\n   |         ^^\n");
    }

    #[test]
    fn every_span_of_an_odd_text_gets_one_line_and_a_caret() {
        let text = format!("\n\t\u{85}\u{200B}é\u{202E}漢\r\n|\n{}x\x1B\n", " ".repeat(70));
        let source = Source::new("a.ml", &text);
        for start in 0..text.len() + 2 {
            for length in [0, 1, 2, 3, 500] {
                let drawn = source.render(&Diagnostic::error(Span::new(start, start + length), ""));
                assert!(drawn.lines().count() == 3 && drawn.ends_with("^\n"), "{start}: {drawn}");
                assert!(!drawn.contains(['\x1B', '\u{202E}']), "{start}: {drawn}");
            }
        }
    }
}
