//! Finds the code in a paste.
//!
//! Whatever is not code is overwritten by as many spaces as it has bytes, so a
//! place in the cleaned text is the same place in the user's. Each layer acts
//! only on a sign that valid text cannot show outside its strings and comments.
//! Curly quotes and ligatures are left to the lexer, and page numbers to
//! `read`, since only types tell them from operands.

mod colour;
mod lines;
mod log;
mod margin;
mod markdown;
mod numbering;
mod quotes;

use std::borrow::Cow;

use crate::{Diagnostic, Span};
pub(super) use lines::WRAP_MARKS;
use lines::{Line, Multiline, blanked, lines};
pub(super) use log::{Fate, fate};
pub(super) use quotes::with_mixed_quotes_swapped;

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

/// A better message than `fault` if `text` holds the output of a run, outside any log.
pub(super) fn explain_output(text: &str, fault: Diagnostic) -> Diagnostic {
    let Ok(code) = clean(text) else { return fault };
    let multiline = Multiline::new(&code);
    let is_output = |line: &Line| {
        let starts = ["Stack:", "Store:", "Exception:", "SUCCESSFUL_TERMINATION"];
        starts.iter().any(|start| line.text.starts_with(start)) && !multiline.cover(*line)
    };
    let Some(line) = lines(&code).find(is_output) else { return fault };
    let span = Span::new(line.start, line.end()).aligned(text);
    Diagnostic::error(span, "this is the output of a run, not a program").with_help(
        "paste the program itself, as in `let p = Prog (…);;`, or the whole log with its `#` prompts",
    )
}
