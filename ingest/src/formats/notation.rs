//! Writes terms in OCaml notation.
//!
//! ```
//! use small21_ingest::{Term, notation};
//!
//! let term = Term::new("Arrow1", [Term::string("a"), Term::new("N", [Term::int(-1)])]);
//! assert_eq!(notation::one_line(&term), r#"Arrow1 ("a", N (-1))"#);
//! assert_eq!(notation::phrase("e", &term), "let e =\n  Arrow1 (\"a\", N (-1));;\n");
//! ```

use super::layout::{Layout, Punctuation, Style, push_quoted};
use crate::{Shape, Term};

/// The term on one line, however long.
pub fn one_line(term: &Term) -> String {
    Layout::one_line(&OCaml, term)
}

/// `let NAME = TERM;;` and a line break, with the items of a sequence one below the other.
pub fn phrase(name: &str, term: &Term) -> String {
    format!("let {name} =\n{};;\n", Layout::lines(&OCaml, term, 2))
}

struct OCaml;

impl Style for OCaml {
    fn root(&self, term: &Term, text: &mut String) -> Punctuation {
        let (opening, separator, closing) = match term.shape() {
            Shape::Int(number) => {
                text.push_str(itoa::Buffer::new().format(number));
                ("", "", "")
            }
            Shape::Str(bytes) => {
                push_quoted(text, bytes);
                ("", "", "")
            }
            Shape::Verbatim(word) | Shape::Constructor(word, []) => (word, "", ""),
            Shape::Constructor(name, arguments) => {
                text.push_str(name);
                match arguments {
                    [only] if is_atomic(only) => (" ", "", ""),
                    _ => (" (", ",", ")"),
                }
            }
            Shape::Tuple(_) => ("(", ",", ")"),
            Shape::List(_) => ("[", ";", "]"),
            Shape::Array(_) => ("[|", ";", "|]"),
            Shape::Record(..) => ("{", ";", "}"),
        };
        text.push_str(opening);
        Punctuation { before_first: "", separator, closing }
    }

    fn field(&self, name: &str, text: &mut String) -> &'static str {
        text.extend([name, " = "]);
        ""
    }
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
