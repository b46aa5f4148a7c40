//! A toplevel log, of which only what was typed counts.

use std::ops::Range;

use super::colour;
use super::lines::{Line, Multiline, lines};
use crate::Span;
use crate::ocaml::lexer::{Kind, Lexer, Token, comment_length};
use crate::ocaml::library::is_action;
use crate::ocaml::segment::is_directive;
use crate::term::excerpt::LINE_BREAKS;
use crate::term::typography::is_space;

/// The banner, prompts, replies and output of a log. Nothing if `text` is not one.
pub(super) fn untyped(text: &str) -> Vec<Range<usize>> {
    let multiline = Multiline::new(text);
    let prompts = lines(text).filter_map(|line| Some((line, after_prompt(line)?)));
    let prompts: Vec<(Line, usize)> =
        prompts.skip_while(|&(line, _)| multiline.cover(line)).collect();
    let Some(&(first, _)) = prompts.first() else { return Vec::new() };
    // A selection often starts just after a prompt.
    let preamble = &text[..first.start];
    let is_reply = preamble.trim_start().starts_with("val ")
        && !["...", "<", "type ", "exception "].iter().any(|sign| preamble.contains(sign));
    let unprompted = lines(preamble)
        .filter(|line| {
            line.text.starts_with("let ")
                || line.text.starts_with("(*")
                || is_reply && line.text.starts_with("val ")
        })
        .map(|line| (line.start, line.start));
    let starts: Vec<(usize, usize)> =
        unprompted.chain(prompts.iter().map(|&(line, typed)| (line.start, typed))).collect();

    let (mut ranges, mut done) = (Vec::new(), 0);
    for (index, &(line, typed)) in starts.iter().enumerate() {
        if line < done {
            continue;
        }
        ranges.push(done..typed);
        let later_lines = starts[index + 1..].iter().map(|&(line, _)| line);
        done = match line == typed && text[typed..].starts_with("(*") {
            true => {
                Lexer::within(text, typed..first.start).next().map_or(typed, |it| it.span.end())
            }
            false => end_of_typing(text, typed, later_lines),
        };
    }
    ranges.push(done..text.len());
    ranges
}

/// What became of a phrase in the toplevel, as far as a log shows.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Fate {
    /// It got an error, and the session went on.
    Rejected,
    /// It got a value or an exception.
    Answered,
    /// The log ends before its `;;`.
    Unfinished,
}

/// The fate of `phrase`, if `text` is a log. `cleaned` is `text` less its prompts and replies.
pub(crate) fn fate(text: &str, cleaned: &str, phrase: Span) -> Option<Fate> {
    let blanked = |range| Some(colour::removed(text.get(range)?));
    let Some(rest) = cleaned.get(phrase.end()..)?.trim_start().strip_prefix(";;") else {
        let before = cleaned.get(..phrase.start())?.trim_end();
        let is_unfinished = before.ends_with(";;")
            && blanked(before.len()..phrase.start())?.trim_end().ends_with('#')
            && !cleaned[phrase.start()..].contains(";;");
        return is_unfinished.then_some(Fate::Unfinished);
    };
    let later_code = rest.trim_start();
    let reply = blanked(cleaned.len() - rest.len()..cleaned.len() - later_code.len())?;
    let says = |start: &str| lines(&reply).any(|line| line.text.starts_with(start));
    if says("Error:") {
        return (!later_code.is_empty() && reply.trim_end().ends_with('#'))
            .then_some(Fate::Rejected);
    }
    // What a phrase prints may leave its reply in mid-line.
    (says("val ") || says("Exception:") || reply.contains("- : ")).then_some(Fate::Answered)
}

/// Where the typing starts, if `line` has a prompt.
fn after_prompt(line: Line) -> Option<usize> {
    if let Some(rest) = line.text.strip_prefix("utop") {
        let rest = rest.trim_start_matches(|c: char| c.is_ascii_digit() || " []".contains(c));
        return rest.strip_prefix(['#', '>']).map(|typed| line.end() - typed.len());
    }
    let typed = line.text.strip_prefix('#').filter(|_| comment_length(line.text).is_none())?;
    let code = typed.trim_start_matches(is_space);
    let word =
        code.split(|c: char| !c.is_ascii_alphanumeric() && c != '_').next().unwrap_or_default();
    let is_spaced = code.len() < typed.len();
    let is_phrase = word == "let"
        || is_action(word)
        || word == "ignore"
        || !word.starts_with(char::is_lowercase);
    (is_phrase || is_spaced && !is_directive(word)).then_some(line.start + 1)
}

/// Typing ends at its `;;`, or else at the next prompt that is not inside a string or a comment.
/// What Ctrl-C abandoned does not count.
fn end_of_typing(text: &str, start: usize, mut prompts: impl Iterator<Item = usize>) -> usize {
    let mut from = start;
    loop {
        let limit = prompts.find(|&prompt| prompt >= from).unwrap_or(text.len());
        let is_decisive = |token: &Token| {
            matches!(token.kind, Kind::Terminator | Kind::UnclosedComment | Kind::UnclosedString)
        };
        match Lexer::within(text, from..limit).find(is_decisive) {
            Some(Token { kind: Kind::Terminator, span }) => {
                let end = span.end();
                // More phrases may have been typed on the same line.
                let line_end =
                    text[end..].find(LINE_BREAKS).map_or(text.len(), |length| end + length);
                let terminators = Lexer::within(text, end..line_end)
                    .filter(|token| token.kind == Kind::Terminator);
                return terminators.last().map_or(end, |token| token.span.end());
            }
            Some(open) if limit < text.len() => {
                let whole = Lexer::within(text, open.span.start()..text.len()).next();
                from = whole.map_or(text.len(), |token| token.span.end());
            }
            _ if text[from..limit].trim_end().ends_with("Interrupted.") => return start,
            _ => return limit,
        }
    }
}
