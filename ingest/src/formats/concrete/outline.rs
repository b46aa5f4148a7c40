//! What must be known before parsing: where the comments and programs are, how deeply each
//! program nests, and which language it declares.

use std::ops::Range;

use crate::ocaml::lexer;
use crate::term::limits::Refusal;
use crate::term::typography::{is_space, push_blank};
use crate::{Diagnostic, ReadLimits, Span};

/// The text with comments blanked and typeset characters made plain. Every offset stays the same.
pub(super) fn blanked(text: &str) -> Result<String, Diagnostic> {
    let mut plain = String::with_capacity(text.len());
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        let length = blank_length(rest).map_err(|closing| {
            Diagnostic::error(
                Span::new(plain.len(), plain.len() + 2),
                "this comment is never closed",
            )
            .with_help(format!("end it with `{closing}`"))
        })?;
        push_blank(&mut plain, &rest[..length]);
        match first {
            _ if length > 0 => {}
            '−' | '–' => plain.push_str("  -"),
            _ => plain.push(first),
        }
        rest = &text[plain.len()..];
    }
    Ok(plain)
}

/// The text from its first character that is neither a space nor in a comment.
pub(super) fn after_blanks(mut text: &str) -> &str {
    while let Ok(length @ 1..) = blank_length(text) {
        text = &text[length..];
    }
    text
}

/// The length of the comment or space that `text` starts with, or the mark that a comment lacks.
fn blank_length(text: &str) -> Result<usize, &'static str> {
    match text.as_bytes() {
        [b'/', b'/', ..] => Ok(text.find(['\n', '\r']).unwrap_or(text.len())),
        [b'/', b'*', ..] => text[2..].find("*/").map(|inside| inside + 4).ok_or("*/"),
        [b'(', b'*', ..] => lexer::comment_length(text).ok_or("*)"),
        _ => Ok(text.chars().next().filter(|&first| is_space(first)).map_or(0, char::len_utf8)),
    }
}

#[derive(Default)]
pub(super) struct Outline {
    pub(super) range: Range<usize>,
    /// An upper bound on how deeply brackets and statements nest.
    pub(super) depth: usize,
    pub(super) deepest: Span,
    /// An estimate, so that a program too large for a term is not parsed first.
    nodes: usize,
    pub(super) is_small20: bool,
    pub(super) mentions_cond: bool,
    /// Whether the first `{` touches the name and ends its line, as printProg has it.
    pub(super) has_printed_header: bool,
}

/// The first program from `start` on, in a text whose comments are blanked.
pub(super) fn program_at(
    text: &str,
    start: usize,
    limits: &ReadLimits,
) -> Result<Option<Outline>, Refusal> {
    let start = text.len() - text[start..].trim_ascii_start().len();
    let mut outline = Outline { range: start..start, ..Outline::default() };
    let mut nesting = Nesting::default();
    let mut in_header = true;
    let mut recent = ["", "", ""];
    for (at, token) in tokens(&text[start..]).map(|(at, token)| (start + at, token)) {
        if token == "Program" && !in_header {
            break;
        }
        recent = [recent[1], recent[2], token];
        outline.is_small20 |= match recent {
            [_, ":", "Small20"] => in_header,
            [_, "var", "int" | "bool"] => !in_header,
            ["int" | "bool", "array", name] => !in_header && name.starts_with(is_letter),
            _ => false,
        };
        outline.mentions_cond |= token == "cond";
        if in_header && token == "{" {
            in_header = false;
            outline.has_printed_header =
                outline.range.end == at && text[at + 1..].starts_with(['\n', '\r']);
        }
        outline.range.end = at + token.len();
        nesting.step(recent[1], token);
        if nesting.depth > outline.depth {
            (outline.depth, outline.deepest) = (nesting.depth, Span::new(at, at + token.len()));
        }
        if nesting.depth > limits.nesting {
            return Err(limits.too_deep(outline.deepest));
        }
        outline.nodes += nodes_for(token);
        if outline.nodes > limits.syntax_size() {
            return Err(limits.too_large(Span::new(outline.range.start, at)));
        }
    }
    Ok((!outline.range.is_empty()).then_some(outline))
}

fn nodes_for(token: &str) -> usize {
    match token {
        ")" | "]" | "}" => 0,
        ";" => 2,
        _ if token.starts_with(is_letter) => 2,
        _ => 1,
    }
}

#[derive(Default)]
struct Nesting {
    depth: usize,
    /// The depth just inside each open bracket.
    brackets: Vec<usize>,
}

impl Nesting {
    fn step(&mut self, previous: &str, token: &str) {
        let starts_statement = || token == "{" || token.starts_with(is_letter) && token != "or";
        if token != "else" && (previous == ";" || previous == "}" && starts_statement()) {
            self.depth = self.brackets.last().copied().unwrap_or(0);
        }
        match token {
            "(" | "[" | "{" => {
                self.depth += 1;
                self.brackets.push(self.depth);
            }
            ")" | "]" | "}" => self.depth = self.brackets.pop().map_or(0, |inside| inside - 1),
            "if" | "while" | "for" | "switch" | "case" | "default" | "cond" => self.depth += 1,
            _ => {}
        }
    }
}

pub(super) fn is_letter(character: char) -> bool {
    character.is_alphanumeric() || character == '_' || character == '\''
}

/// The words and single marks of a text, each with its offset.
pub(super) fn tokens(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let mut rest = text;
    std::iter::from_fn(move || {
        rest = rest.trim_ascii_start();
        let at = text.len() - rest.len();
        let word = rest.find(|character| !is_letter(character)).unwrap_or(rest.len());
        let token;
        (token, rest) = rest.split_at(word.max(rest.chars().next()?.len_utf8()));
        Some((at, token))
    })
}

struct Opening {
    at: usize,
    /// The indentation of its line.
    indent: usize,
}

/// The offset of the `{` that lacks its `}`, judging by indentation. Counting braces
/// would always blame the outermost.
pub(super) fn likely_unclosed(text: &str) -> Option<usize> {
    let mut open: Vec<Opening> = Vec::new();
    let (mut indent, mut previous_end) = (0, 0);
    for (at, token) in tokens(text) {
        let margin = text[previous_end..at].rsplit_once(['\n', '\r']).map(|(_, margin)| margin);
        indent = margin.map_or(indent, width);
        previous_end = at + token.len();
        if token == "{" {
            open.push(Opening { at, indent });
        } else if token == "}" {
            let partner = open.pop()?;
            let ends_program = previous_end == text.len()
                && open.first().is_some_and(|outermost| indent <= outermost.indent);
            if margin.is_some() && (indent < partner.indent || ends_program) {
                return Some(partner.at);
            }
        }
    }
    open.last().map(|innermost| innermost.at)
}

fn width(margin: &str) -> usize {
    const TAB: usize = 4;
    margin.bytes().map(|blank| if blank == b'\t' { TAB } else { 1 }).sum()
}
