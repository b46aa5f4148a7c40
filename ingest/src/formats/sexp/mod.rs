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
use crate::formats::notation::Layout;
use crate::{Diagnostic, ReadLimits, Signature, Term};

/// The term as one s-expression, laid out over lines and ending in a line break.
pub fn write(term: &Term, signature: &Signature) -> String {
    Layout::lines(&style::Sexplib::new(signature), term, 0) + "\n"
}

/// The terms of the text, each typed by the first signature that can. Stop at the first error.
pub(crate) fn terms<'a>(
    text: &'a str,
    signatures: Vec<&'a Signature>,
    limits: ReadLimits,
) -> impl Iterator<Item = Result<Term, Diagnostic>> {
    let mut tokens = Tokens::new(text);
    let trees = std::iter::from_fn(move || Tree::parse(&mut tokens, &limits).transpose());
    trees.map(move |tree| typing::any_term(tree?.root(), &signatures))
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
