//! Where each part of a program was written.

use rustc_hash::FxHashMap;

use crate::{Span, Term, with_stack};

/// Places by the address of the term, which must not be shared: see [`Places::unshared`].
#[derive(Default)]
pub(crate) struct Places(FxHashMap<*const Term, Span>);

impl Places {
    /// A copy in which a part that is used twice is there twice.
    pub(crate) fn unshared(term: &Term) -> Term {
        with_stack(|| term.with_children(term.children().iter().map(Places::unshared)))
    }

    pub(super) fn record(&mut self, term: &Term, span: Span) {
        self.0.insert(term, span);
    }

    /// The term with the recorded places. A part with no text of its own, such as a
    /// link of a chain, reaches over its parts, or else takes the place around it.
    pub(crate) fn applied_to(&self, term: &Term) -> Term {
        self.place(term, Span::default()).0
    }

    /// Also gives the stretch of text that was recorded for the term or below it.
    fn place(&self, term: &Term, around: Span) -> (Term, Option<Span>) {
        let own = self.0.get(&std::ptr::from_ref(term)).copied();
        let mut reach = own;
        let children = term.children().iter().map(|child| {
            let (child, covered) = with_stack(|| self.place(child, own.unwrap_or(around)));
            reach = reach.into_iter().chain(covered).reduce(|a, b| {
                let (a, b) = (a.range(), b.range());
                Span::new(a.start.min(b.start), a.end.max(b.end))
            });
            child
        });
        let placed = term.with_children(children);
        (placed.at(reach.unwrap_or(around)), reach)
    }
}
