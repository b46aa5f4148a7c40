//! What stands around a listing: quoting, page footers, line numbers, wrap marks and dashes.

use std::borrow::Cow;
use std::ops::Range;

use super::lines::{Line, Multiline, blanked, lines, wrap_mark};
use super::numbering;
use crate::term::typography::is_space;

pub(super) fn clear(text: &str) -> Cow<'_, str> {
    let layers = [shebang, quoting, footers, numbering::line_numbers, wrap_marks, dashes];
    layers.into_iter().fold(text.into(), |text, layer| {
        let ranges = layer(&text);
        blanked(text, ranges)
    })
}

/// The first line of a script, which names the program that runs it.
fn shebang(text: &str) -> Vec<Range<usize>> {
    let first = lines(text).next().filter(|_| text.starts_with("#!"));
    first.map(|line| line.start..line.end()).into_iter().collect()
}

/// Lines such as `3 / 12` and `Page 3 of 12`.
fn footers(text: &str) -> Vec<Range<usize>> {
    fn after_number(text: &str) -> Option<&str> {
        let digits = text.trim_start_matches(is_space);
        let rest = digits.trim_start_matches(|c: char| c.is_ascii_digit());
        (rest.len() < digits.len()).then(|| rest.trim_start_matches(is_space))
    }
    let is_footer = |line: &Line| {
        [("", "/"), ("Page ", "of"), ("Pagina ", "di")].into_iter().any(|(start, middle)| {
            let rest = line.text.strip_prefix(start).and_then(after_number);
            rest.and_then(|rest| after_number(rest.strip_prefix(middle)?)) == Some("")
        })
    };
    let multiline = Multiline::new(text);
    // A division stands where an operand is wanted, and no other follows it.
    let is_division = |line: Line| {
        let (before, after) = (text[..line.start].trim_end(), text[line.end()..].trim_start());
        before.ends_with(['=', '(', '[', ',', '+', '*', '>'])
            && (after.starts_with([')', ']', ',', ';', '|', '+', '*'])
                || ["in", "and"].contains(&after.split(char::is_whitespace).next().unwrap_or("in")))
    };
    let footers =
        lines(text).filter(is_footer).filter(|&line| !multiline.cover(line) && !is_division(line));
    footers.map(|line| line.start..line.end()).collect()
}

/// The `>` that mail and Markdown put before every line.
fn quoting(text: &str) -> Vec<Range<usize>> {
    let marks = |line: Line| {
        let rest = line.text.trim_start_matches(|c| c == '>' || is_space(c));
        line.text.starts_with('>').then(|| line.start..line.end() - rest.len())
    };
    lines(text).map(marks).collect::<Option<_>>().unwrap_or_default()
}

fn wrap_marks(text: &str) -> Vec<Range<usize>> {
    let multiline = Multiline::new(text);
    let mark = |line: Line| {
        // Dashes for indentation may come first.
        let line = line.after(line.text.len() - line.text.trim_start_matches('-').len());
        wrap_mark(line)
            .filter(|_| !multiline.cover(line))
            .map(|length| line.start..line.start + length)
    };
    lines(text).filter_map(mark).collect()
}

fn is_dash(c: char) -> bool {
    matches!(c, '-' | '–' | '—' | '−')
}

/// Indentation that has become a run of dashes, and a page number between dashes.
fn dashes(text: &str) -> Vec<Range<usize>> {
    let multiline = Multiline::new(text);
    let is_dashed = |line: &Line| line.text.starts_with(is_dash) && !multiline.cover(*line);
    let dashed: Vec<Line> = lines(text).filter(is_dashed).collect();
    let is_long = |line: &Line| line.text[..leading_run(line.text)].chars().nth(1).is_some();
    let has_long_runs = dashed.iter().any(is_long);
    let clutter = dashed.iter().filter_map(|line| {
        let rest = line.text.trim_start_matches(is_dash_or_space);
        let after_number = rest.trim_start_matches(|c: char| c.is_ascii_digit());
        if after_number.contains(is_dash) && after_number.chars().all(is_dash_or_space) {
            Some(line.start..line.end())
        } else if is_long(line) {
            Some(line.start..line.start + leading_run(line.text))
        } else {
            (!may_be_negated(rest, has_long_runs)).then(|| line.start..line.end() - rest.len())
        }
    });
    clutter.collect()
}

fn is_dash_or_space(c: char) -> bool {
    is_dash(c) || is_space(c)
}

/// Whether one dash before `rest` could be a minus sign, or start an arrow or a reply.
fn may_be_negated(rest: &str, among_long_runs: bool) -> bool {
    let rest = rest.trim_start_matches('(');
    match rest.chars().next() {
        None | Some('0'..='9' | ':' | '>') => true,
        _ if ["List.", "String.", "Char."].iter().any(|module| rest.starts_with(module)) => true,
        Some('A'..='Z' | '"' | '“' | '”' | ')' | ',' | '[' | ']') => false,
        _ => !among_long_runs && !rest.starts_with("let "),
    }
}

/// The bytes of the run of one character that starts `text`.
fn leading_run(text: &str) -> usize {
    text.chars().next().map_or(0, |first| text.len() - text.trim_start_matches(first).len())
}
