//! Line breaks, indentation and string literals, for OCaml notation and s-expressions alike.

use std::borrow::Cow;

use crate::{Shape, Term, name, with_stack};

/// Deeper parts stop moving right, so that a text stays linear in its term.
pub(crate) const MAX_INDENT: usize = 48;
const STEP: usize = 2;
/// Closing brackets may hang beyond it.
const MARGIN: usize = 80;

/// How a notation spells a term.
pub(crate) trait Style {
    /// Writes what comes before the term's children, and returns the rest of its punctuation.
    fn root(&self, term: &Term, text: &mut String) -> Punctuation;

    /// Writes what comes before the value of a record's field, and returns what follows it.
    fn field(&self, name: &str, text: &mut String) -> &'static str;
}

pub(crate) struct Punctuation {
    /// White space that a line break may replace.
    pub(crate) before_first: &'static str,
    /// Followed by a space or a line break.
    pub(crate) separator: &'static str,
    pub(crate) closing: &'static str,
}

pub(crate) struct Layout<'a, S> {
    style: &'a S,
    text: String,
    line_start: usize,
}

impl<S: Style> Layout<'_, S> {
    pub(crate) fn one_line(style: &S, term: &Term) -> String {
        let mut layout = Layout { style, text: String::new(), line_start: 0 };
        layout.flat(term);
        layout.text
    }

    pub(crate) fn lines(style: &S, term: &Term, indent: usize) -> String {
        let mut layout = Layout { style, text: " ".repeat(indent), line_start: 0 };
        layout.broken(term, indent);
        layout.text
    }

    fn flat(&mut self, term: &Term) {
        self.node(term, |layout, index, gap| {
            layout.text.push_str(gap);
            layout.child(term, index, Self::flat);
        });
    }

    /// Writes `term`, which starts on a line indented by `indent`.
    fn broken(&mut self, term: &Term, indent: usize) {
        if self.try_flat(term, "") {
            return;
        }
        let children = term.children();
        let (is_link, is_constructor) = (is_sequence(term), term.constructor().is_some());
        let mut on_first_line = true;
        self.node(term, |layout, index, gap| {
            let child = &children[index];
            let is_wrapped = is_constructor && children.len() == 1;
            let is_first_item = is_link && index == 0 && !is_sequence(child);
            if (is_wrapped || is_first_item) && layout.column() < MARGIN {
                layout.text.push_str(gap);
                return layout.broken(child, indent);
            }
            // Short arguments before the last, such as a name or a guard, stay on the first line.
            on_first_line &= is_constructor && !is_link && index + 1 < children.len();
            on_first_line = on_first_line && layout.try_flat(child, gap);
            if !on_first_line {
                // The links of a chain line up, however they nest.
                let indent = if is_link { indent } else { MAX_INDENT.min(indent + STEP) };
                layout.new_line(indent);
                layout.child(term, index, |layout, child| layout.broken(child, indent));
            }
        });
    }

    /// Writes `term` on this line if it belongs there, and says whether it did.
    fn try_flat(&mut self, term: &Term, gap: &str) -> bool {
        let start = self.text.len();
        let is_leaf = term.children().is_empty();
        if !is_leaf && (term.size() > MARGIN / 2 || term.descendants().any(is_sequence)) {
            return false;
        }
        self.text.push_str(gap);
        self.flat(term);
        let fits = is_leaf || self.column() <= MARGIN;
        if !fits {
            self.text.truncate(start);
        }
        fits
    }

    /// Writes the punctuation of `term`. `write_child` gets each index and the space before it.
    fn node(&mut self, term: &Term, mut write_child: impl FnMut(&mut Self, usize, &str)) {
        let Punctuation { before_first, separator, closing } =
            self.style.root(term, &mut self.text);
        for index in 0..term.children().len() {
            if index > 0 {
                self.text.push_str(separator);
            }
            with_stack(|| write_child(self, index, if index > 0 { " " } else { before_first }));
        }
        self.text.push_str(closing);
    }

    fn child(&mut self, parent: &Term, index: usize, write: impl FnOnce(&mut Self, &Term)) {
        let closing = match parent.shape() {
            Shape::Record(names, _) => self.style.field(names[index], &mut self.text),
            _ => "",
        };
        write(self, &parent.children()[index]);
        self.text.push_str(closing);
    }

    fn column(&self) -> usize {
        self.text.len() - self.line_start
    }

    fn new_line(&mut self, indent: usize) {
        self.text.push('\n');
        self.line_start = self.text.len();
        self.text.extend(std::iter::repeat_n(' ', indent));
    }
}

/// Whether the term is one link of a chain of declarations, statements or commands.
fn is_sequence(term: &Term) -> bool {
    matches!(term.constructor(), Some((name::SeqD | name::SeqS | name::SeqC, [_, _])))
}

/// The escape that an ASCII byte needs between quotes, if any.
pub(crate) fn escape(byte: u8) -> Option<Cow<'static, str>> {
    Some(match byte {
        b'"' => "\\\"".into(),
        b'\\' => "\\\\".into(),
        b'\n' => "\\n".into(),
        b'\t' => "\\t".into(),
        b'\r' => "\\r".into(),
        0x08 => "\\b".into(),
        _ if byte.is_ascii_control() => decimal(byte).into(),
        _ => return None,
    })
}

/// Appends `bytes` between quotes. Beyond ASCII only letters and digits stay as they
/// are: the rest may be invisible, or be changed by an editor.
pub(crate) fn push_quoted(text: &mut String, bytes: &[u8]) {
    text.push('"');
    for chunk in bytes.utf8_chunks() {
        for character in chunk.valid().chars() {
            if character.is_ascii()
                && let Some(escape) = escape(character as u8)
            {
                text.push_str(&escape);
            } else if character.is_ascii() || character.is_alphanumeric() {
                text.push(character);
            } else {
                text.extend(character.encode_utf8(&mut [0; 4]).bytes().map(decimal));
            }
        }
        text.extend(chunk.invalid().iter().copied().map(decimal));
    }
    text.push('"');
}

fn decimal(byte: u8) -> String {
    format!("\\{byte:03}")
}
