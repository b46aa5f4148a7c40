//! Hands s-expressions and concrete syntax to their own readers.

use std::borrow::Cow;

use super::entry::{Entry, FEW_ENTRIES, LARGE_TEXT};
use super::options::ReadOptions;
use crate::term::limits::{Budget, Refusal};
use crate::term::typography::in_ascii;
use crate::{Diagnostic, Fragment, Signature, Sort, Source, Term, Type};
use crate::{concrete, sexp, with_stack};

#[derive(Clone, Copy)]
enum Notation {
    Sexp,
    Concrete,
}

/// A text in one of these notations.
pub(super) struct OtherText<'a> {
    notation: Notation,
    /// The text as the user has it.
    original: &'a str,
    /// What is read: the same, or else cleaned.
    text: Cow<'a, str>,
    options: &'a ReadOptions,
}

/// A text that has been read to its end, with its entries unless they were too many to keep.
type Checked<'a> = (OtherText<'a>, Option<Vec<Entry>>);

/// `None` if it is in OCaml notation.
pub(super) fn read<'a>(
    source: &'a Source,
    cleaned: Option<&str>,
    options: &'a ReadOptions,
) -> Option<Result<Checked<'a>, Diagnostic>> {
    let original = source.text();
    let notation = by_name(source.name())
        .or_else(|| by_content(original))
        .or_else(|| by_content(&in_ascii(cleaned?, SAMPLE)))?;
    let check = |text| OtherText { notation, original, text, options }.check();
    // The cleaning knows OCaml's strings and comments, not these, so it is only a second resort.
    let entries = check(original.into()).or_else(|fault| {
        match cleaned.map(|text| in_ascii(text, usize::MAX)) {
            Some(text) if text != original => check(text.into_owned().into()),
            _ => Err(fault),
        }
    });
    Some(entries.map_err(|fault| Diagnostic { span: fault.span.aligned(original), ..fault }))
}

impl<'a> OtherText<'a> {
    /// Reads to the end, and keeps the entries if they are few or small.
    fn check(self) -> Result<Checked<'a>, Diagnostic> {
        let (mut kept, mut nodes) = (Some(Vec::new()), 0);
        for entry in self.entries()? {
            let entry = entry?;
            nodes += entry.subjects.iter().map(|subject| subject.term.size()).sum::<usize>();
            kept.take_if(|kept| {
                kept.len() >= FEW_ENTRIES && self.text.len() > LARGE_TEXT
                    || nodes > self.options.limits.syntax_size()
            });
            if let Some(kept) = &mut kept {
                kept.push(entry);
            }
        }
        Ok((self, kept))
    }

    /// One entry for each term. Stop at the first error.
    pub fn entries(
        &self,
    ) -> Result<impl Iterator<Item = Result<Entry, Diagnostic>> + Send, Diagnostic> {
        let (signatures, limits) = (self.options.signatures(), self.options.limits);
        let terms: Box<dyn Iterator<Item = _> + Send> = match self.notation {
            Notation::Sexp => Box::new(sexp::terms(&self.text, signatures.clone(), limits)),
            Notation::Concrete => Box::new(concrete::programs(&self.text, limits)?),
        };
        let is_ascii = self.original.is_ascii();
        let mut budget = Budget::new(limits);
        Ok(terms.map(move |term| {
            let term = term?;
            budget.open(term.span(), 0);
            let term = budget.admit(term).map_err(Refusal::into_diagnostic)?;
            let term = if is_ascii { term } else { aligned_term(&term, self.original) };
            Ok(Entry { phrase: None, subjects: fragment(term, &signatures).into_iter().collect() })
        }))
    }
}

fn aligned_term(term: &Term, text: &str) -> Term {
    let children = term.children().iter().map(|child| aligned_term(child, text));
    with_stack(|| term.with_children(children)).at(term.span().aligned(text))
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
    if let Some((crate::name::Prog, _)) = term.constructor() {
        return Some(Fragment::program(term));
    }
    let (language, sort) = signatures.iter().find_map(|signature| {
        let fits = |sort: &Sort| signature.admits(&term, &Type::Named(sort.type_name())).is_ok();
        Some((signature.language(), Sort::ALL.into_iter().find(fits)?))
    })?;
    Some(Fragment { language, sort, indent: 0, term })
}
