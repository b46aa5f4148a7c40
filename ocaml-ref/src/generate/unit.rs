//! The text of a compilation unit, in which line directives say where each part comes from.
//!
//! The directives hold stand-ins for the files' names. So a build does not depend on where a file
//! is, and no path has to be written as OCaml.

use crate::file::token::bytes_of;
use crate::file::{Form, Item, Outline};

/// The unit's file. It also stands for the main text, as the compiler quotes lines only from the
/// file that it was given.
pub(crate) const UNIT_FILE: &str = "small21_file.ml";

/// The name that the compiler knows a text of the outline by.
pub(crate) fn stand_in(text: usize) -> String {
    if text == 0 { UNIT_FILE.into() } else { format!("small21_used_{text}.ml") }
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

    /// Adds an item at its own line and column.
    pub fn item(&mut self, item: &Item) {
        let place = format!("\n# {} \"{}\"\n", item.line, stand_in(item.text));
        self.bytes.extend(place.bytes());
        self.bytes.extend(std::iter::repeat_n(b' ', item.column));
        self.bytes.extend(self.outline.source_of(item));
        // On a line of its own, so that a message quotes no line with an addition.
        self.bytes.extend(b"\n;;");
    }

    /// Adds an item inside `open struct`. As in the toplevel, a name can then be declared again and
    /// a type can stay weak.
    pub fn scoped_item(&mut self, item: &Item) {
        match item.form {
            Form::Let | Form::Expression => self.item(item),
            // What it opens would be closed again with the scope.
            Form::Open => {
                self.glue("end");
                self.item(item);
                self.glue("open struct");
            }
            _ => {
                self.glue("end open struct");
                self.item(item);
            }
        }
    }
}
