//! How sexplib spells each shape. The `sexp` crate's printer cannot be made to
//! quote an empty string or a parenthesis, so atoms are written here.

use super::atoms;
use crate::formats::notation::{Punctuation, Style, push_quoted};
use crate::{Shape, Signature, Term};

pub(super) struct Sexplib<'a> {
    signature: &'a Signature,
}

impl<'a> Sexplib<'a> {
    pub(super) fn new(signature: &'a Signature) -> Sexplib<'a> {
        Sexplib { signature }
    }

    /// An option is a list of at most one item, unless its names are the signature's own.
    fn is_option(&self, name: &str) -> bool {
        matches!(name, "None" | "Some") && self.signature.named(name).next().is_none()
    }
}

impl Style for Sexplib<'_> {
    fn root(&self, term: &Term, text: &mut String) -> Punctuation {
        let mut punctuation = Punctuation { before_first: "", separator: "", closing: "" };
        match term.shape() {
            Shape::Int(number) => text.push_str(itoa::Buffer::new().format(number)),
            Shape::Str(bytes) => push_atom(text, bytes),
            Shape::Verbatim(literal) => push_atom(text, &atoms::of_literal(literal)),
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
