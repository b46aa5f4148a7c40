//! S-expressions in the convention of OCaml's sexplib.
//!
//! ```
//! use small21_ingest::{Language, Term, sexp};
//!
//! let three = Term::new("N", [Term::int(3)]);
//! let term = Term::new("Var", [Term::new("Int", []), Term::string("x"), three]);
//! assert_eq!(sexp::write(&term, Language::Small21.signature()), "(Var Int x (N 3))\n");
//! ```

mod reader;
mod typing;

use self::reader::Reader;
use super::layout::{Layout, Punctuation, Style, push_quoted};
use crate::ocaml::literal;
use crate::{Diagnostic, ReadLimits, Shape, Signature, Term};

/// The term as one s-expression, laid out over lines and ending in a line break.
pub fn write(term: &Term, signature: &Signature) -> String {
    Layout::lines(&Sexplib(signature), term, 0) + "\n"
}

/// The terms of the text, each typed by the first signature that can. Stop at the first error.
pub(crate) fn terms<'a>(
    text: &'a str,
    signatures: Vec<&'a Signature>,
    limits: ReadLimits,
) -> impl Iterator<Item = Result<Term, Diagnostic>> {
    let mut reader = Reader::new(text);
    let next = move |reader: &mut Reader| {
        reader.tree(&limits)?.map(|tree| typing::any_term(&tree, &signatures)).transpose()
    };
    std::iter::from_fn(move || {
        // To sexplib `(* a)` is a list, so that reading comes first, until it fails.
        let start = reader;
        let term = next(&mut reader).or_else(|error| {
            reader = start.with_inner_comments().ok_or(error)?;
            next(&mut reader)
        });
        term.transpose()
    })
}

/// Whether the text starts with `(Prog NAME (`, which in OCaml notation it cannot.
pub(crate) fn recognise(text: &str) -> bool {
    Reader::new(text).is_at_program()
}

struct Sexplib<'a>(&'a Signature);

impl Sexplib<'_> {
    /// An option is a list of at most one item, unless its names are the signature's own.
    fn is_option(&self, name: &str) -> bool {
        matches!(name, "None" | "Some") && self.0.named(name).next().is_none()
    }
}

impl Style for Sexplib<'_> {
    fn root(&self, term: &Term, text: &mut String) -> Punctuation {
        let mut punctuation = Punctuation { before_first: "", separator: "", closing: "" };
        match term.shape() {
            Shape::Int(number) => text.push_str(itoa::Buffer::new().format(number)),
            Shape::Str(bytes) => push_atom(text, bytes),
            Shape::Verbatim(literal) => push_atom(text, &atom_of(literal)),
            Shape::Constructor(name, []) if !self.is_option(name) => text.push_str(name),
            Shape::Constructor(name, _) if !self.is_option(name) => {
                text.extend(["(", name]);
                (punctuation.before_first, punctuation.closing) = (" ", ")");
            }
            _ => {
                text.push('(');
                punctuation.closing = ")";
            }
        }
        punctuation
    }

    fn field(&self, name: &str, text: &mut String) -> &'static str {
        text.extend(["(", name, " "]);
        ")"
    }
}

fn push_atom(text: &mut String, bytes: &[u8]) {
    let is_plain = |byte: &u8| byte.is_ascii_alphanumeric() || b"_'.+-".contains(byte);
    if !bytes.is_empty() && bytes.iter().all(is_plain) {
        text.extend(bytes.iter().copied().map(char::from));
    } else {
        push_quoted(text, bytes);
    }
}

/// The atom of a float or character literal.
fn atom_of(literal: &str) -> Vec<u8> {
    let character = literal.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\''));
    let byte = character.and_then(|inside| {
        literal::string(&format!("\"{inside}\"")).ok().map(|bytes| bytes.into_owned())
    });
    byte.unwrap_or_else(|| literal.trim_end_matches('.').replace('e', "E").into())
}
