//! Hands s-expressions and concrete syntax to their own readers.

use super::{Entry, ReadOptions};
use crate::limits::{Budget, Refusal};
use crate::{Diagnostic, Fragment, Signature, Sort, Source, Span, Term, Type};
use crate::{concrete, paste, sexp, with_stack};

#[derive(Clone, Copy)]
enum Notation {
    Sexp,
    Concrete,
}

/// The text's entries, or `None` if it is in OCaml notation.
pub(super) fn read(
    source: &Source,
    cleaned: Option<&str>,
    options: &ReadOptions,
) -> Option<Result<Vec<Entry>, Diagnostic>> {
    let notation = by_name(source.name())
        .or_else(|| by_content(source.text()))
        .or_else(|| by_content(&paste::in_ascii(cleaned?, SAMPLE)))?;
    let signatures = options.signatures();
    let terms = |source: &Source| match notation {
        Notation::Sexp => sexp::read_within(source, &signatures, &options.limits),
        Notation::Concrete => concrete::read_within(source, &options.limits),
    };
    // The cleaning knows OCaml's strings and comments, not these, so it is only a second resort.
    let terms = terms(source).or_else(|fault| {
        match cleaned.map(|text| paste::in_ascii(text, usize::MAX)) {
            Some(text) if text != source.text() => terms(&Source::new(source.name(), text)),
            _ => Err(fault),
        }
    });
    let (text, mut budget) = (source.text(), Budget::new(options.limits));
    let terms = terms.map_err(|fault| Diagnostic { span: aligned(fault.span, text), ..fault });
    let is_ascii = text.is_ascii();
    let entry = |term: Term| {
        budget.open(term.span(), 0);
        let term = budget.admit(term).map_err(Refusal::into_diagnostic)?;
        let term = if is_ascii { term } else { aligned_term(&term, text) };
        Ok(Entry { phrase: None, subjects: fragment(term, &signatures).into_iter().collect() })
    };
    Some(terms.and_then(|terms| terms.into_iter().map(entry).collect()))
}

/// `span` widened to whole characters: retyping a word in ASCII moves its parts by a few bytes.
fn aligned(span: Span, text: &str) -> Span {
    let start = (0..=span.start()).rfind(|&at| text.is_char_boundary(at));
    let end = (span.end()..text.len()).find(|&at| text.is_char_boundary(at));
    Span::new(start.unwrap_or(0), end.unwrap_or(text.len()))
}

fn aligned_term(term: &Term, text: &str) -> Term {
    let children = term.children().iter().map(|child| aligned_term(child, text));
    with_stack(|| term.with_children(children)).at(aligned(term.span(), text))
}

/// The bytes of code that are enough to tell the notation.
const SAMPLE: usize = 1024;

fn by_name(name: &str) -> Option<Notation> {
    match name.rsplit_once('.')?.1.to_ascii_lowercase().as_str() {
        "sexp" => Some(Notation::Sexp),
        "s21" => Some(Notation::Concrete),
        _ => None,
    }
}

fn by_content(text: &str) -> Option<Notation> {
    (concrete::recognise(text).then_some(Notation::Concrete))
        .or_else(|| sexp::recognise(text).then_some(Notation::Sexp))
}

/// The term with its printer, if it has one.
fn fragment(term: Term, signatures: &[&Signature]) -> Option<Fragment> {
    if let Some(("Prog", _)) = term.constructor() {
        return Some(Fragment::program(term));
    }
    let (language, sort) = signatures.iter().find_map(|signature| {
        let fits = |sort: &Sort| signature.admits(&term, &Type::Named(sort.type_name())).is_ok();
        Some((signature.language(), Sort::ALL.into_iter().find(fits)?))
    })?;
    Some(Fragment { language, sort, indent: 0, term })
}
