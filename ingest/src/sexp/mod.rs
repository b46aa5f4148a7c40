//! S-expressions in the convention of OCaml's sexplib.
//!
//! ```
//! use small21_ingest::{Language, Term, sexp};
//!
//! let three = Term::new("N", [Term::int(3)]);
//! let term = Term::new("Var", [Term::new("Int", []), Term::string("x"), three]);
//! assert_eq!(sexp::write(&term, Language::Small21.signature()), "(Var Int x (N 3))\n");
//! ```

mod atoms;
mod style;
mod tokens;
mod tree;
mod typing;

use self::tokens::{Token, Tokens};
use self::tree::Tree;
use crate::notation::Layout;
use crate::{Diagnostic, ReadLimits, Signature, Source, Term};

/// The term as one s-expression, laid out over lines and ending in a line break.
pub fn write(term: &Term, signature: &Signature) -> String {
    Layout::lines(&style::Sexplib::new(signature), term, 0) + "\n"
}

/// Every term of the text, each typed by the first signature that can.
pub(crate) fn read_within(
    source: &Source,
    signatures: &[&Signature],
    limits: &ReadLimits,
) -> Result<Vec<Term>, Diagnostic> {
    let (mut tokens, mut terms) = (Tokens::new(source.text()), Vec::new());
    while let Some(tree) = Tree::parse(&mut tokens, limits)? {
        terms.push(typing::any_term(tree.root(), signatures)?);
    }
    Ok(terms)
}

/// Whether the text starts with `(Prog NAME (`, which in OCaml notation it cannot.
pub(crate) fn recognise(text: &str) -> bool {
    let start: Vec<_> = Tokens::new(text).map_while(Result::ok).take(4).collect();
    matches!(
        &start[..],
        [(Token::Open, _), (Token::Atom(head), _), (Token::Atom(_), _), (Token::Open, _)]
            if head.eq_ignore_ascii_case(b"Prog")
    )
}
