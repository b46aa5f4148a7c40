//! The phrases of a toplevel log that we cannot read, and that need not stop the others.

use super::State;
use super::foreign::{Purpose, pass_over, purpose};
use super::interpreter::Screened;
use super::slips::Found;
use crate::ocaml::token::Token;
use crate::read::paste::{Fate, fate};
use crate::term::limits::Refusal;
use crate::{Diagnostic, Severity, Source};

/// Decides on the item that `tokens` start, given how reading it went.
/// `text` is `source` less its prompts and replies.
pub(super) fn screen(
    found: Result<Found, Refusal>,
    source: &Source,
    text: &str,
    tokens: &[Token],
    state: &mut State,
) -> Result<Screened, Refusal> {
    let (fault, phrase) = match (found, tokens.first().zip(tokens.last())) {
        (Err(Refusal::Mistake(fault)), Some((first, last))) if !state.strict => {
            (*fault, first.span.to(last.span))
        }
        (found, _) => return found.map(Ok),
    };
    let reason = match fate(source.text(), text, phrase) {
        Some(Fate::Rejected) => "skipped, as the toplevel refused it",
        Some(Fate::Unfinished) => "skipped, as the log ends before its `;;`",
        Some(Fate::Answered) if purpose(text, tokens) != Purpose::Test => {
            pass_over(text, tokens, fault.clone(), &mut state.scope);
            "passed over, though the toplevel answered it"
        }
        _ => return Err(fault.into()),
    };
    let message = format!("{reason}: {}", fault.message);
    Ok(Err(Some(Diagnostic { severity: Severity::Warning, message, ..fault })))
}
