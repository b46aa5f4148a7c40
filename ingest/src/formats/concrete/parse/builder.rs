//! What building a term needs in both languages: places, names and numbers.

use std::cell::Cell;

use smallvec::SmallVec;

use super::outline::Outline;
use super::{Rule, Syntax};
use crate::ocaml::literal;
use crate::{Diagnostic, Language, Span, Term};

pub(super) type Built<T = Term> = Result<T, Diagnostic>;

/// Builds one program from its parse tree.
pub(super) struct Builder<'a> {
    /// The program's own text.
    pub(super) text: &'a str,
    offset: usize,
    pub(super) language: Language,
    /// Whether the text has printProg's frame, and so may have its gaps.
    pub(super) is_printed: bool,
    /// The latest end that was trimmed, before and after: nested statements share theirs.
    trimmed: Cell<(usize, usize)>,
}

impl<'a> Builder<'a> {
    pub(super) fn new(text: &'a str, outline: &Outline, language: Language) -> Builder<'a> {
        let (offset, text) = (outline.range.start, &text[outline.range.clone()]);
        let is_printed =
            language == Language::Small21 && outline.has_printed_header && text.ends_with("     }");
        Builder { text, offset, language, is_printed, trimmed: Cell::default() }
    }

    /// The place in the whole source of a range of [`Builder::text`].
    pub(super) fn place(&self, start: usize, end: usize) -> Span {
        Span::new(self.offset + start, self.offset + end)
    }

    /// The node's place, less the white space that pest takes after it.
    pub(super) fn span(&self, syntax: &Syntax) -> Span {
        let (start, end) = (syntax.as_span().start(), syntax.as_span().end());
        if self.trimmed.get().0 != end {
            self.trimmed.set((end, self.text[..end].trim_ascii_end().len()));
        }
        self.place(start, self.trimmed.get().1)
    }

    pub(super) fn node(
        &self,
        name: &'static str,
        syntax: &Syntax,
        arguments: impl IntoIterator<Item = Term>,
    ) -> Term {
        Term::new(name, arguments).at(self.span(syntax))
    }

    pub(super) fn name(&self, syntax: &Syntax) -> Term {
        Term::string(syntax.as_str()).at(self.span(syntax))
    }

    pub(super) fn number(&self, syntax: &Syntax) -> Built {
        let digits = syntax.as_str();
        let value = digits.parse::<i64>().ok().filter(|&value| literal::wrap(value) == value);
        value.map(|value| Term::int(value).at(self.span(syntax))).ok_or_else(|| {
            if digits.bytes().skip(1).all(|digit| digit.is_ascii_digit()) {
                self.error(syntax, "this number does not fit in 63 bits", literal::INTEGER_RANGE)
            } else {
                let help = "a number has only digits, and a name starts with a letter";
                self.error(syntax, "this is neither a number nor a name", help)
            }
        })
    }

    /// A `base_type`, or a `type_name` with the outermost size first.
    pub(super) fn type_name(&self, syntax: &Syntax) -> Built {
        let parts = parts(syntax);
        let (base, sizes) = parts.split_first().unwrap_or((syntax, &[]));
        let name = match base.as_str() {
            "int" => "Int",
            "bool" => "Bool",
            "lab" => "Lab",
            _ => "Void",
        };
        sizes.iter().try_rfold(self.node(name, base, []), |element, size| {
            Ok(self.node("Arr", syntax, [element, self.number(size)?]))
        })
    }

    pub(super) fn error(&self, syntax: &Syntax, message: &str, help: &str) -> Diagnostic {
        Diagnostic::error(self.span(syntax), message).with_help(help)
    }

    /// For a tree that the grammar gives only together with a fault.
    pub(super) fn unreadable(&self, syntax: &Syntax) -> Diagnostic {
        Diagnostic::error(self.span(syntax), "this cannot stand here")
    }
}

/// The node's children.
pub(super) fn parts<'a>(syntax: &Syntax<'a>) -> SmallVec<[Syntax<'a>; 3]> {
    syntax.clone().into_inner().filter(|part| part.as_rule() != Rule::EOI).collect()
}

/// `name (term)`, in the term's place.
pub(super) fn wrap(name: &'static str, term: Term) -> Term {
    let span = term.span();
    Term::new(name, [term]).at(span)
}
