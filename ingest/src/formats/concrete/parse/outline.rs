//! What must be known before parsing: where each program is, how deeply it nests,
//! and whether it declares itself to be Small20.

use std::ops::Range;

use crate::term::limits::Refusal;
use crate::{ReadLimits, Span};

#[derive(Default)]
pub(super) struct Outline {
    pub(super) range: Range<usize>,
    /// At least the number of brackets and statements that are ever open at once.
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
