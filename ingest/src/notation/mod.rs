//! Writes terms in OCaml notation.
//!
//! ```
//! use small21_ingest::{Term, notation};
//!
//! let term = Term::new("Arrow1", [Term::string("a"), Term::new("N", [Term::int(-1)])]);
//! assert_eq!(notation::one_line(&term), r#"Arrow1 ("a", N (-1))"#);
//! assert_eq!(notation::phrase("e", &term), "let e =\n  Arrow1 (\"a\", N (-1));;\n");
//! ```

mod literal;

pub(crate) use self::literal::{escape, push_quoted};
use crate::{Shape, Term, with_stack};

const MARGIN: usize = 80;
/// Deeper parts stop moving right, so that the text stays linear in the term.
const MAX_INDENT: usize = 40;
const STEP: usize = 2;

/// The term on one line, however long.
pub fn one_line(term: &Term) -> String {
    let mut writer = Writer::default();
    writer.flat(term);
    writer.text
}

/// `let NAME = TERM;;` and a line break, with the items of a sequence one below the other.
pub fn phrase(name: &str, term: &Term) -> String {
    let mut writer = Writer { text: format!("let {name} ="), line_start: 0 };
    writer.new_line(STEP);
    writer.laid_out(term, STEP);
    writer.text + ";;\n"
}

#[derive(Default)]
struct Writer {
    text: String,
    line_start: usize,
}

impl Writer {
    fn flat(&mut self, term: &Term) {
        self.node(term, |writer, index, child| {
            if index > 0 {
                writer.text.push(' ');
            }
            writer.label(term, index);
            writer.flat(child);
        });
    }

    /// Writes `term`, which starts on a line indented by `indent`.
    fn laid_out(&mut self, term: &Term, indent: usize) {
        if self.try_flat(term, "") {
            return;
        }
        let is_link = is_sequence(term);
        let mut on_first_line = true;
        self.node(term, |writer, index, child| {
            let gap = if index > 0 { " " } else { "" };
            // A wrapper such as `UnL`, or the next link of a chain, costs no indentation.
            let is_wrapped = term.constructor().is_some() && term.children().len() == 1;
            let continues = is_link && name_of(child) == name_of(term);
            if is_wrapped || is_link && index == 0 && !continues {
                return writer.laid_out(child, indent);
            }
            let is_header = index + 1 < term.children().len() && term.constructor().is_some();
            if on_first_line && is_header && !is_link && writer.try_flat(child, gap) {
                return;
            }
            on_first_line = false;
            let indent = if is_link { indent } else { MAX_INDENT.min(indent + STEP) };
            writer.new_line(indent);
            writer.label(term, index);
            writer.laid_out(child, indent);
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
        let fits = is_leaf || self.text.len() - self.line_start <= MARGIN;
        if !fits {
            self.text.truncate(start);
        }
        fits
    }

    /// Writes the root of `term` and its punctuation, and leaves each child to `write_child`.
    fn node(&mut self, term: &Term, mut write_child: impl FnMut(&mut Writer, usize, &Term)) {
        let (opening, separator, closing) = match term.shape() {
            Shape::Int(number) => return self.text.push_str(itoa::Buffer::new().format(number)),
            Shape::Str(bytes) => return push_quoted(&mut self.text, bytes),
            Shape::Verbatim(text) | Shape::Constructor(text, []) => {
                return self.text.push_str(text);
            }
            Shape::Constructor(name, arguments) => {
                self.text.push_str(name);
                match arguments {
                    [only] if is_atomic(only) => (" ", ',', ""),
                    _ => (" (", ',', ")"),
                }
            }
            Shape::Tuple(_) => ("(", ',', ")"),
            Shape::List(_) => ("[", ';', "]"),
            Shape::Array(_) => ("[|", ';', "|]"),
            Shape::Record(..) => ("{", ';', "}"),
        };
        self.text.push_str(opening);
        for (index, child) in term.children().iter().enumerate() {
            if index > 0 {
                self.text.push(separator);
            }
            with_stack(|| write_child(self, index, child));
        }
        self.text.push_str(closing);
    }

    fn label(&mut self, parent: &Term, index: usize) {
        if let Shape::Record(names, _) = parent.shape() {
            self.text.extend([names[index], " = "]);
        }
    }

    fn new_line(&mut self, indent: usize) {
        self.text.push('\n');
        self.line_start = self.text.len();
        self.text.extend(std::iter::repeat_n(' ', indent));
    }
}

fn name_of(term: &Term) -> Option<&'static str> {
    term.constructor().map(|(name, _)| name)
}

/// Whether the term is one link of a chain of declarations, statements or commands.
pub(crate) fn is_sequence(term: &Term) -> bool {
    matches!(term.constructor(), Some(("SeqD" | "SeqS" | "SeqC", [_, _])))
}

/// Whether the term can follow a constructor with no parentheses.
fn is_atomic(term: &Term) -> bool {
    match term.shape() {
        Shape::Int(number) => number >= 0,
        Shape::Verbatim(text) => !text.starts_with('-'),
        Shape::Constructor(_, arguments) => arguments.is_empty(),
        _ => true,
    }
}
