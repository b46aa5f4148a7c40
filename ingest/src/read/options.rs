//! The options of a reading, and those that a file sets for itself.

use super::paste;
use crate::ocaml::lexer::{Kind, Lexer};
use crate::term::typography::{is_space, plain};
use crate::{Language, ReadLimits, Signature, Source, Span};

/// How to read a text.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// Refuse the slips that would otherwise be mended with a warning.
    pub strict: bool,
    /// The toplevel's replies will be shown. They are then all that OCaml text with no
    /// action asks for, so its programs are not printed and run.
    pub echo: bool,
    /// The constructors that terms may use, tried in order. With none: our Small21, then Small20.
    pub signatures: Vec<Signature>,
    /// The sizes past which a text is refused.
    pub limits: ReadLimits,
}

impl ReadOptions {
    pub(super) fn signatures(&self) -> Vec<&Signature> {
        match &self.signatures[..] {
            [] => vec![Language::Small21.signature(), Language::Small20.signature()],
            given => given.iter().collect(),
        }
    }
}

const TAG: &str = "small21:";

/// The place and the words of a comment such as `(* small21: --trace final *)`
/// that comes before all code.
pub fn file_options(source: &Source) -> Option<(Span, Vec<String>)> {
    let text = source.text();
    memchr::memmem::find(text.as_bytes(), TAG.as_bytes())?;
    leading_options(text).or_else(|| leading_options(&paste::clean(text).ok()?))
}

fn leading_options(text: &str) -> Option<(Span, Vec<String>)> {
    let comment = Lexer::new(text).next().filter(|token| token.kind == Kind::Comment)?;
    let inside =
        comment.span.of(text).strip_prefix('(')?.strip_suffix(')')?.trim_matches(['*', '∗']);
    let words = inside.trim_start_matches(is_space).strip_prefix(TAG)?;
    // A word processor makes one long dash of two hyphens.
    let words = words.replace("––", "--").replace(['–', '—'], "--");
    let words = plain(&words);
    let words = words.split_whitespace().filter(|word| !paste::WRAP_MARKS.contains(word));
    Some((comment.span, words.map(str::to_owned).collect()))
}
