//! Other readings of an item that fails as it stands: without its page numbers,
//! and with `;;` for a lone `;`. Miscounted parentheses are the parser's business.

use super::Semicolons;
use super::state::Accepted;
use crate::lex::{Kind, Token};
use crate::limits::Refusal;
use crate::parse::{Segment, mend};
use crate::source::{ends_line, starts_line};

/// The reading of a segment's first item that worked.
pub(super) struct Found {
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
) -> Result<Found, Refusal> {
    let tokens = &segment.tokens[..];
    let mut read = |tokens: &[Token]| without_page_numbers(text, tokens, &mut attempt);
    // Before a top-level definition OCaml itself allows no `;`.
    let final_cut = tokens
        .split_last()
        .filter(|(last, _)| last.kind == Kind::Semicolon && !segment.ends_phrase);
    let whole = read(final_cut.map_or(tokens, |(_, before)| before));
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
    let accepted = whole?;
    Ok(match final_cut {
        Some((&last, before)) if before.last().is_none_or(|end| is_last(text, *end, &accepted)) => {
            ended_by(last, accepted)
        }
        _ => Found { end: accepted.span.end(), accepted, is_cut: false },
    })
}

fn is_last(text: &str, token: Token, accepted: &Accepted) -> bool {
    token.span.end() <= accepted.span.end() || is_lone_number(text, token)
}

fn ended_by(semicolon: Token, mut accepted: Accepted) -> Found {
    accepted.mends.push(mend(semicolon.span, "a lone `;` ends this definition", "write `;;`"));
    Found { accepted, end: semicolon.span.end(), is_cut: true }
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
            Kind::OpenBracket | Kind::Begin => lists += 1,
            Kind::CloseBracket | Kind::End => lists -= 1,
            Kind::OpenParen if lists == 0 => parens += 1,
            Kind::CloseParen if lists == 0 => parens = (parens - 1).max(0),
            _ => {}
        }
        token.kind == Kind::Semicolon && lists == 0 && (parens == 0 || ends_line(text, token.span))
    })
}

fn is_lone_number(text: &str, token: Token) -> bool {
    token.kind == Kind::Integer
        && starts_line(text, token.span)
        && ends_line(text, token.span)
        && token.span.of(text).bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether the segment is only numbers, each alone on its line, that no `;;` makes a phrase of.
pub(super) fn is_page_number(text: &str, segment: &Segment) -> bool {
    let is_last = |last: &Token| text[last.span.end()..].trim_start().is_empty();
    segment.tokens.iter().all(|&token| is_lone_number(text, token))
        && (!segment.ends_phrase || segment.tokens.last().is_some_and(is_last))
}

/// Tries `tokens` as they are, then less the lone numbers that their neighbours do not
/// ask for, then with one more or one fewer of them near the fault.
fn without_page_numbers(
    text: &str,
    tokens: &[Token],
    attempt: &mut impl FnMut(&[Token]) -> Result<Accepted, Refusal>,
) -> Result<Accepted, Refusal> {
    const SECOND_THOUGHTS: usize = 4;
    let mut fault = match attempt(tokens) {
        Err(Refusal::Mistake(fault)) => fault,
        outcome => return outcome,
    };
    let mut numbers =
        Vec::from_iter((0..tokens.len()).filter(|&at| is_lone_number(text, tokens[at])));
    if numbers.is_empty() {
        return Err(Refusal::Mistake(fault));
    }
    let kept = likely_kept(text, tokens, &numbers);
    let mut attempt_with = |doubted: Option<usize>| {
        let stays = |&at: &usize| kept[at] != (doubted == Some(at));
        attempt(&Vec::from_iter((0..tokens.len()).filter(stays).map(|at| tokens[at])))
    };
    match attempt_with(None) {
        Err(Refusal::Mistake(likelier)) => fault = likelier,
        outcome => return outcome,
    }
    numbers.sort_by_key(|&at| tokens[at].span.start().abs_diff(fault.span.start()));
    let outcomes = numbers.into_iter().take(SECOND_THOUGHTS).map(|at| attempt_with(Some(at)));
    let mut decided = outcomes.filter(|outcome| !matches!(outcome, Err(Refusal::Mistake(_))));
    decided.next().unwrap_or(Err(Refusal::Mistake(fault)))
}

/// For each token, whether it stays: a lone number does where an operand is wanted and no other follows.
fn likely_kept(text: &str, tokens: &[Token], numbers: &[usize]) -> Vec<bool> {
    let mut kept = vec![true; tokens.len()];
    for run in numbers.chunk_by(|a, b| a + 1 == *b) {
        let (first, end) = (run[0], run[0] + run.len());
        kept[first..end].fill(false);
        let is_wanted = first
            .checked_sub(1)
            .map(|before| tokens[before])
            .is_some_and(|before| before.kind.wants_operand() || before.span.of(text) == "N");
        let is_supplied = tokens.get(end).is_some_and(|after| {
            after.kind.starts_atom() || matches!(after.kind, Kind::Let | Kind::Minus | Kind::Fun)
        });
        // Of two, the page number is the one nearer to a form feed or blank lines.
        let room = |&at: &usize| {
            let gap = |a: usize| {
                tokens
                    .get(a.wrapping_add(1))
                    .zip(tokens.get(a))
                    .map_or(0, |(next, own)| next.span.start() - own.span.end())
            };
            gap(at.wrapping_sub(1)) + gap(at)
        };
        if let Some(operand) =
            run.iter().copied().min_by_key(room).filter(|_| is_wanted && !is_supplied)
        {
            kept[operand] = true;
        }
    }
    kept
}
