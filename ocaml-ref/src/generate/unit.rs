//! The text of a compilation unit, in which line directives say where each part comes from.
//!
//! The directives hold stand-ins for the files' names. So a build does not depend on where a file
//! is, and no path has to be written as OCaml.

use std::ops::Range;

use crate::file::token::bytes_of;
use crate::file::{Form, Item, Outline};

/// The unit's file. It also stands for the main text, as the compiler quotes lines only from the
/// file that it was given.
pub(crate) const UNIT_FILE: &str = "small21_file.ml";

/// The name that the compiler knows a text of the outline by.
pub(crate) fn stand_in(text: usize) -> String {
    if text == 0 { UNIT_FILE.into() } else { format!("small21_used_{text}.ml") }
}

/// Code of ours that goes inside an item.
pub(super) struct Insertion {
    /// Its place in the item's text.
    pub offset: usize,
    pub origin: String,
    pub code: String,
}

pub(super) struct Unit<'a> {
    outline: &'a Outline,
    pub bytes: Vec<u8>,
}

impl<'a> Unit<'a> {
    pub fn new(outline: &'a Outline) -> Unit<'a> {
        Unit { outline, bytes: Vec::new() }
    }

    /// Adds code of ours, which messages will attribute to `origin`.
    pub fn generated(&mut self, origin: &str, code: &str) {
        self.bytes.extend(bytes_of(&format!("\n# 1 \"{origin}\"\n{code}")));
    }

    /// Adds code of ours that cannot be at fault.
    pub fn glue(&mut self, code: &str) {
        self.generated("small21_glue", code);
    }

    /// Adds an item at its own lines and columns. The insertions are in ascending order.
    pub fn item(&mut self, item: &Item, insertions: &[Insertion]) {
        let Range { mut start, end } = self.outline.extent(item);
        for Insertion { offset, origin, code } in insertions {
            self.excerpt(item.text, start..*offset);
            self.generated(origin, code);
            start = *offset;
        }
        self.excerpt(item.text, start..end);
        // On a line of its own, so that a message quotes no line with an addition.
        self.bytes.extend(b"\n;;");
    }

    /// Adds an item inside `open struct`. As in the toplevel, a name can then be declared again and
    /// a type can stay weak.
    pub fn scoped_item(&mut self, item: &Item, insertions: &[Insertion]) {
        match item.form {
            Form::Let | Form::Expression => self.item(item, insertions),
            // What it opens would be closed again with the scope.
            Form::Open => {
                self.glue("end");
                self.item(item, insertions);
                self.glue("open struct");
            }
            _ => {
                self.glue("end open struct");
                self.item(item, insertions);
            }
        }
    }

    fn excerpt(&mut self, text: usize, range: Range<usize>) {
        let source = &self.outline.texts[text];
        let (line, column) = source.position(range.start);
        self.bytes.extend(format!("\n# {line} \"{}\"\n", stand_in(text)).bytes());
        self.bytes.extend(std::iter::repeat_n(b' ', column));
        self.bytes.extend(&source.bytes[range]);
    }
}
