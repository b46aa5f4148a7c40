//! Looks at the text in and around a span.

use crate::Span;
use crate::term::typography::is_space;

/// A piece of `text` fit for a message: on one line, and cut short if it is long.
pub(crate) fn quote(text: &str, span: Span) -> String {
    const LONGEST: usize = 40;
    let words = span.of(text).split(|c: char| c.is_whitespace() || c.is_control());
    let mut characters =
        words.filter(|word| !word.is_empty()).flat_map(|word| " ".chars().chain(word.chars()));
    let quoted: String = characters.by_ref().skip(1).take(LONGEST).collect();
    if characters.next().is_some() { quoted + "…" } else { quoted }
}

/// What separates lines. A form feed starts a page, and so a line.
pub(crate) const LINE_BREAKS: [char; 3] = ['\n', '\r', '\x0C'];

fn is_blank(c: char) -> bool {
    is_space(c) && !LINE_BREAKS.contains(&c)
}

/// Whether only blanks precede `span` on its line.
pub(crate) fn starts_line(text: &str, span: Span) -> bool {
    let before = text.get(..span.start()).unwrap_or_default().trim_end_matches(is_blank);
    before.is_empty() || before.ends_with(LINE_BREAKS)
}

/// Whether only blanks follow `span` on its line.
pub(crate) fn ends_line(text: &str, span: Span) -> bool {
    let after = text.get(span.end()..).unwrap_or_default().trim_start_matches(is_blank);
    after.is_empty() || after.starts_with(LINE_BREAKS)
}
