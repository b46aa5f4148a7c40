//! What stands to the left of a listing: quoting, line numbers, wrap marks and dashes.

use std::borrow::Cow;
use std::ops::Range;

use super::{Line, Shelters, blanked, is_space, lines, numbering};

/// The hooked arrow that starts a wrapped line, and what PDF readers make of it.
pub(crate) const WRAP_MARKS: [&str; 8] = ["↪", "↳", ",→", ", →", "\u{592}→", "⤷", "➥", "→"];

pub(super) fn clear(text: &str) -> Cow<'_, str> {
    let layers: [fn(&str) -> Vec<Range<usize>>; 4] =
        [quoting, numbering::line_numbers, wrap_marks, dashes];
    layers.into_iter().fold(text.into(), |text, layer| {
        let ranges = layer(&text);
        blanked(text, ranges)
    })
}

/// The `>` that mail and Markdown put before every line.
fn quoting(text: &str) -> Vec<Range<usize>> {
    let marks = |line: Line| {
        let rest = line.text.trim_start_matches(|c| c == '>' || is_space(c));
        line.text.starts_with('>').then(|| line.start..line.end() - rest.len())
    };
    lines(text).map(marks).collect::<Option<_>>().unwrap_or_default()
}

/// The length of the wrap mark that starts `line`, with the selector that makes an emoji of it.
pub(super) fn wrap_mark(line: Line) -> Option<usize> {
    let rest = WRAP_MARKS.iter().find_map(|mark| line.text.strip_prefix(mark))?;
    Some(line.text.len() - rest.trim_start_matches(['\u{FE0E}', '\u{FE0F}']).len())
}

fn wrap_marks(text: &str) -> Vec<Range<usize>> {
    let shelters = Shelters::new(text);
    let mark = |line: Line| {
        // Dashes for indentation may come first.
        let line = line.after(line.text.len() - line.text.trim_start_matches('-').len());
        wrap_mark(line)
            .filter(|_| !shelters.cover(line))
            .map(|length| line.start..line.start + length)
    };
    lines(text).filter_map(mark).collect()
}

fn is_dash(c: char) -> bool {
    matches!(c, '-' | '–' | '—' | '−')
}

/// Indentation that has become a run of dashes. A single one may be a minus sign.
fn dashes(text: &str) -> Vec<Range<usize>> {
    let shelters = Shelters::new(text);
    let dashed =
        lines(text).filter(|&line| line.text.starts_with(is_dash) && !shelters.cover(line));
    let runs: Vec<(Line, usize)> = dashed.map(|line| (line, leading_run(line.text))).collect();
    let is_long = |&(line, length): &(Line, usize)| line.text[..length].chars().nth(1).is_some();
    let has_long_runs = runs.iter().any(is_long);
    let indentation = runs.iter().filter_map(|run @ &(line, length)| {
        let rest = line.text.trim_start_matches(|c| is_dash(c) || is_space(c));
        let operand = rest.trim_start_matches('(');
        let is_no_number = operand
            .starts_with(|c: char| c.is_ascii_uppercase() || "\"“”),[]".contains(c))
            || rest.starts_with("let ")
            || has_long_runs
                && !rest.is_empty()
                && !rest.starts_with(|c: char| c.is_ascii_digit() || c == ':');
        match is_long(run) {
            true => Some(line.start..line.start + length),
            false => is_no_number.then(|| line.start..line.end() - rest.len()),
        }
    });
    indentation.collect()
}

/// The bytes of the run of one character that starts `text`.
fn leading_run(text: &str) -> usize {
    text.chars().next().map_or(0, |first| text.len() - text.trim_start_matches(first).len())
}
