//! Other readings of an item that fails as it stands: without its page numbers,
//! and with `;;` for a lone `;`. Miscounted parentheses are the parser's business.

use super::state::Accepted;
use crate::ocaml::lexer::{Kind, Token};
use crate::ocaml::segment::Segment;
use crate::ocaml::syntax_error::{mend, runaway_string};
use crate::term::excerpt::{LINE_BREAKS, ends_line};
use crate::term::limits::Refusal;
use crate::term::typography::{is_space, plain};
use crate::{Diagnostic, name};

/// What to make of `let p = Prog (…); printProg p` where it is valid as it stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Semicolons {
    AsWritten,
    /// It was a slip for `;;` after all, since the text fails further on.
    Mended,
}

/// The reading of a segment's first item that worked.
pub(super) struct FirstItem {
    pub accepted: Accepted,
    /// Where the rest of the segment starts in the text.
    pub end: usize,
    /// Whether a lone `;` ended it.
    pub is_cut: bool,
}

pub(super) fn first_item(
    text: &str,
    segment: &Segment,
    semicolons: Semicolons,
    mut attempt: impl FnMut(&[Token]) -> Result<Accepted, Refusal>,
) -> Result<FirstItem, Refusal> {
    let tokens = &segment.tokens[..];
    let mut read = |tokens: &[Token]| without_page_numbers(text, tokens, &mut attempt);
    let whole = read(tokens);
    let is_suspect = match &whole {
        Ok(accepted) => accepted.discards && semicolons == Semicolons::Mended,
        Err(refusal) => matches!(refusal, Refusal::Mistake(_)),
    };
    if is_suspect && let Some(cut) = lone_semicolon(text, tokens) {
        match read(&tokens[..cut]) {
            Ok(accepted) if defines_a_term(&accepted) => {
                return Ok(ended_by(tokens[cut], accepted));
            }
            Err(limit @ Refusal::Limit(_)) => return Err(limit),
            _ => {}
        }
    }
    let accepted = whole.map_err(|refusal| runaway_string(text, tokens, refusal))?;
    let last = tokens.iter().rfind(|token| token.span.end() <= accepted.phrase.span.end());
    Ok(match last {
        // OCaml allows a final `;`, and then takes the next definition for a `let … in`.
        Some(&last) if last.kind == Kind::Semicolon && !segment.ends_phrase => {
            ended_by(last, accepted)
        }
        _ => FirstItem { end: accepted.phrase.span.end(), accepted, is_cut: false },
    })
}

fn ended_by(semicolon: Token, mut accepted: Accepted) -> FirstItem {
    accepted.mends.push(mend(semicolon.span, "a lone `;` ends this definition", "write `;;`"));
    accepted.mends.sort_by_key(|mend| mend.span);
    FirstItem { accepted, end: semicolon.span.end(), is_cut: true }
}

/// In `let f x = printProg x; …` the `;` is meant.
fn defines_a_term(accepted: &Accepted) -> bool {
    accepted.defined.last().is_some_and(|(name, _)| !name.type_text.ends_with("unit/2"))
}

/// The first `;` that could be the end of the definition that `tokens` start.
fn lone_semicolon(text: &str, tokens: &[Token]) -> Option<usize> {
    tokens.first().filter(|first| first.kind == Kind::Let)?;
    let (mut lists, mut parens) = (0isize, 0isize);
    tokens.iter().position(|token| {
        match token.kind {
            Kind::Keyword if token.span.of(text) == "do" => lists += 1,
            Kind::Keyword if token.span.of(text) == "done" => lists -= 1,
            Kind::OpenBracket | Kind::Begin => lists += 1,
            Kind::CloseBracket | Kind::End => lists -= 1,
            Kind::OpenParen if lists == 0 => parens += 1,
            Kind::CloseParen if lists == 0 => parens = (parens - 1).max(0),
            _ => {}
        }
        token.kind == Kind::Semicolon && lists == 0 && (parens == 0 || ends_line(text, token.span))
    })
}

/// Whether the segment holds only numbers that are alone on their lines, with no `;;` after them.
pub(super) fn is_page_number(text: &str, segment: &Segment) -> bool {
    let is_last = |last: &Token| text[last.span.end()..].trim_start().is_empty();
    segment.tokens.iter().all(|token| token.is_lone_number(text))
        && (!segment.ends_phrase || segment.tokens.last().is_some_and(is_last))
}

/// Tries `tokens` as they are, then without the likely page numbers, then with the opposite
/// guess for one number at a time, nearest the fault first.
fn without_page_numbers(
    text: &str,
    tokens: &[Token],
    attempt: &mut impl FnMut(&[Token]) -> Result<Accepted, Refusal>,
) -> Result<Accepted, Refusal> {
    const MOST_RETRIES: usize = 4;
    let mut fault = match attempt(tokens) {
        Err(Refusal::Mistake(fault)) => fault,
        outcome => return outcome,
    };
    let mut numbers =
        Vec::from_iter((0..tokens.len()).filter(|&at| tokens[at].is_lone_number(text)));
    if numbers.is_empty() {
        return Err(Refusal::Mistake(fault));
    }
    let kept = likely_kept(text, tokens, &numbers)?;
    let mut attempt_with = |doubted: Option<usize>| {
        let stays = |&at: &usize| kept[at] != (doubted == Some(at));
        attempt(&Vec::from_iter((0..tokens.len()).filter(stays).map(|at| tokens[at])))
    };
    match attempt_with(None) {
        Err(Refusal::Mistake(likelier)) => fault = likelier,
        outcome => return outcome,
    }
    numbers.sort_by_key(|&at| tokens[at].span.start().abs_diff(fault.span.start()));
    let outcomes = numbers.into_iter().take(MOST_RETRIES).map(|at| attempt_with(Some(at)));
    let mut decided = outcomes.filter(|outcome| !matches!(outcome, Err(Refusal::Mistake(_))));
    decided.next().unwrap_or(Err(Refusal::Mistake(fault)))
}

/// For each token, whether it stays. A lone number does where an operand is wanted and no
/// other follows.
fn likely_kept(text: &str, tokens: &[Token], numbers: &[usize]) -> Result<Vec<bool>, Diagnostic> {
    let mut kept = vec![true; tokens.len()];
    for run in numbers.chunk_by(|a, b| a + 1 == *b) {
        let (first, end) = (run[0], run[0] + run.len());
        kept[first..end].fill(false);
        let wants_operand =
            |before: &Token| before.kind.wants_operand() || plain(before.span.of(text)) == name::N;
        let is_operand = |after: &Token| {
            after.kind.starts_atom() || matches!(after.kind, Kind::Let | Kind::Minus | Kind::Fun)
        };
        if tokens[..first].last().is_some_and(wants_operand)
            && !tokens.get(end).is_some_and(is_operand)
        {
            kept[operand_among(text, tokens, run)?] = true;
        }
    }
    Ok(kept)
}

/// Which of several lone numbers in a row is the operand. Page numbers have more blank lines
/// around them, or a form feed.
fn operand_among(text: &str, tokens: &[Token], run: &[usize]) -> Result<usize, Diagnostic> {
    let room = |at: usize| {
        let (before, after) = (&text[..tokens[at].span.start()], &text[tokens[at].span.end()..]);
        let blanks = before.chars().rev().take_while(|&c| is_space(c));
        let blanks = blanks.chain(after.chars().take_while(|&c| is_space(c)));
        blanks.filter(|c| LINE_BREAKS.contains(c)).count()
    };
    let mut ranked = Vec::from_iter(run.iter().map(|&at| (room(at), at)));
    ranked.sort_unstable();
    match ranked[..] {
        [(least, _), (next, at), ..] if least == next => {
            let message = "either this number or the one above it is a page number";
            Err(Diagnostic::error(tokens[at].span, message).with_help("remove the page number"))
        }
        _ => Ok(ranked[0].1),
    }
}
