//! The text of a compilation unit, in which line directives say where each part comes from.

use std::ops::Range;

use crate::file::{Outline, Phrase};

/// Which positions the compiler sees in a file that has line directives of its own.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Positions {
    /// Those in the user's editor.
    Physical,
    /// Those that the directives claim, which the toplevel puts in a `Match_failure`.
    Claimed,
}

/// Code of ours that goes inside a phrase.
pub(super) struct Insertion {
    /// Its place in the phrase's text.
    pub offset: usize,
    pub origin: String,
    pub code: String,
}

pub(super) struct Unit<'a> {
    outline: &'a Outline,
    positions: Positions,
    pub bytes: Vec<u8>,
}

/// These phrases with none of our code, for the compiler's word on their syntax.
pub(crate) fn for_parsing(outline: &Outline, phrases: Range<usize>) -> Vec<u8> {
    let mut unit = Unit::new(outline, Positions::Physical);
    for phrase in &outline.phrases[phrases] {
        unit.phrase(phrase, &[]);
        // On a line of its own, so that a message quotes no line with an addition.
        unit.bytes.extend(b"\n;;");
    }
    unit.bytes
}

impl<'a> Unit<'a> {
    pub fn new(outline: &'a Outline, positions: Positions) -> Unit<'a> {
        Unit { outline, positions, bytes: Vec::new() }
    }

    /// Adds code of ours, which messages will attribute to `origin`.
    pub fn generated(&mut self, origin: &str, code: &str) {
        self.bytes.extend(bytes_of(&format!("\n# 1 \"{origin}\"\n{code}")));
    }

    /// Adds code of ours that cannot be at fault.
    pub fn glue(&mut self, code: &str) {
        self.generated("small21/glue", code);
    }

    /// Adds a phrase at its own lines and columns. The insertions are in ascending order.
    pub fn phrase(&mut self, phrase: &Phrase, insertions: &[Insertion]) {
        let Range { mut start, end } = phrase.range;
        for Insertion { offset, origin, code } in insertions {
            self.excerpt(phrase.text, start..*offset);
            self.generated(origin, code);
            start = *offset;
        }
        self.excerpt(phrase.text, start..end);
    }

    fn excerpt(&mut self, text: usize, range: Range<usize>) {
        let text = &self.outline.texts[text];
        let (mut line, column) = text.position(range.start);
        let mut file = text.label.as_bytes().to_vec();
        let mut code = text.bytes[range.clone()].to_vec();
        let directives = text.line_directives.iter();
        if self.positions == Positions::Physical {
            for Range { start, end } in directives.map(|directive| directive.span.range()) {
                if range.start <= start && end <= range.end {
                    code[start - range.start..end - range.start].fill(b' ');
                }
            }
        } else if let Some(last) = directives.rev().find(|each| each.span.range().end < range.start)
        {
            line = last.line.saturating_add(line - text.position(last.span.range().start).0 - 1);
            file = bytes_of(&last.file).collect();
        }
        self.bytes.extend([format!("\n# {line} \"").as_bytes(), &file, b"\"\n"].concat());
        self.bytes.extend(std::iter::repeat_n(b' ', column));
        self.bytes.extend(code);
    }
}

/// In the names that an outline gives, each byte of the file is one character.
fn bytes_of(text: &str) -> impl Iterator<Item = u8> {
    text.chars().map(|character| u8::try_from(character).unwrap_or(b'?'))
}
