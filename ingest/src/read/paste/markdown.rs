//! Markdown, of which only the fenced code counts.

use std::borrow::Cow;
use std::ops::Range;

use super::lines::{Line, Multiline, lines};
use crate::ocaml::lexer::{Kind, Lexer};
use crate::term::typography::{is_space, push_blank};
use crate::{Diagnostic, Span};

struct Block<'t> {
    fence: Span,
    language: &'t str,
    code: Range<usize>,
    /// Where its closing fence starts.
    closing: Option<usize>,
}

/// The fenced code of `text`, each block cleaned by `clean`. `None` if it is not Markdown.
pub(super) fn code(
    text: &str,
    clean: fn(&str) -> Cow<'_, str>,
) -> Option<Result<String, Diagnostic>> {
    let blocks = blocks(text);
    let first = blocks.first()?.fence;
    let marked_as = |languages: &[&str]| {
        let counts =
            |block: &&Block| languages.iter().any(|own| own.eq_ignore_ascii_case(block.language));
        Some(blocks.iter().filter(counts).collect::<Vec<_>>()).filter(|chosen| !chosen.is_empty())
    };
    // Concrete syntax and s-expressions borrow the colouring of other languages.
    let chosen =
        marked_as(&["", "ocaml", "ml", "caml", "utop", "small21", "small20", "s21", "sexp"])
            .or_else(|| marked_as(&["c", "lisp", "scheme"]));
    let Some(chosen) = chosen else {
        let fault = Diagnostic::error(first, "no code block of this Markdown text is OCaml");
        return Some(Err(fault.with_help("mark the program's fence as `ocaml`, or not at all")));
    };
    let mut result = String::with_capacity(text.len());
    for (index, block) in chosen.iter().enumerate() {
        let gap = result.len()..block.code.start;
        push_blank(&mut result, &text[gap]);
        let code = clean(&text[block.code.clone()]);
        result.push_str(&code);
        let next = chosen.get(index + 1).map(|next| &text[next.code.clone()]);
        if let (Some(closing), Some(next)) = (block.closing, next)
            && needs_terminator(&code, next)
        {
            push_blank(&mut result, &text[block.code.end..closing]);
            result.push_str(";;");
        }
    }
    let tail = &text[result.len()..];
    push_blank(&mut result, tail);
    Some(Ok(result))
}

/// Whether a block ends a phrase with no `;;`, rather than going on in the next.
fn needs_terminator(code: &str, next: &str) -> bool {
    let (mut open, mut last) = (0isize, None);
    for token in Lexer::new(code).filter(|token| token.kind != Kind::Comment) {
        open = match token.kind {
            Kind::Terminator => 0,
            Kind::OpenParen | Kind::OpenBracket => open + 1,
            Kind::CloseParen | Kind::CloseBracket => open - 1,
            _ => open,
        };
        last = Some(token.kind);
    }
    let ends_operand =
        |last: Kind| matches!(last, Kind::CloseParen | Kind::CloseBracket) || last.starts_atom();
    let next = Lexer::new(next).find(|token| token.kind != Kind::Comment).map(|token| token.kind);
    open <= 0
        && last.is_some_and(ends_operand)
        && !matches!(next, Some(Kind::In | Kind::And | Kind::OpenParen))
}

/// The run of three or more backticks or tildes that starts `line`, and the rest of the line.
fn fence(line: Line<'_>) -> Option<(Line<'_>, Line<'_>)> {
    // It may stand in a quotation or a list.
    let text = line.text.trim_start_matches(|c| matches!(c, '>' | '-' | '*') || is_space(c));
    let mark = text.chars().next().filter(|mark| matches!(mark, '`' | '~'))?;
    let length = text.len() - text.trim_start_matches(mark).len();
    let start = line.end() - text.len();
    (length >= 3)
        .then(|| (Line { start, text: &text[..length] }, Line { start, text }.after(length)))
}

fn blocks(text: &str) -> Vec<Block<'_>> {
    let multiline = Multiline::new(text);
    if !lines(text).any(|line| fence(line).is_some() && !multiline.cover(line)) {
        return inline_code(text).into_iter().collect();
    }
    let mut blocks = Vec::new();
    let mut lines = lines(text);
    while let Some((opening, info)) = lines.find_map(fence) {
        // In a chat the code may start right after the fence, and end right before the next.
        let is_code = info.text.starts_with("let ") || info.text.contains(['(', ';', '`']);
        let word = info.text.split(|c: char| !c.is_alphanumeric()).find(|word| !word.is_empty());
        let language = word.filter(|_| !is_code).unwrap_or_default();
        let start = if is_code { info.start } else { info.end() };
        let closes = |line: Line| {
            let line_end = line.start + line.text.trim_end_matches(is_space).len();
            let before =
                text[line.start..line_end].strip_suffix(opening.text)?.trim_end_matches(['`', '~']);
            let is_alone = fence(line).is_some();
            Some((
                if is_alone { line.start } else { line.start + before.len() },
                line_end - opening.text.len(),
            ))
        };
        let closing = is_code.then(|| closes(info)).flatten().or_else(|| lines.find_map(closes));
        let code = start..closing.map_or(text.len(), |(code_end, _)| code_end);
        let fence = Span::new(opening.start, info.end());
        blocks.push(Block { fence, language, code, closing: closing.map(|(_, fence)| fence) });
    }
    blocks
}

/// A whole text between single backticks.
fn inline_code(text: &str) -> Option<Block<'_>> {
    let rest = text.trim_start().strip_prefix('`')?;
    let start = text.len() - rest.len();
    let code = start..start + rest.trim_end().strip_suffix('`')?.len();
    Some(Block { fence: Span::new(start - 1, start), language: "", code, closing: None })
}
