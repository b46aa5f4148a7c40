//! One phrase of a text, with the terms that it brings up.

use rustc_hash::FxHashSet;

use crate::{Action, Fragment, Phrase, Sort};

/// Terms take twenty times the room of their text. So a text longer than this,
/// unless it is a few huge phrases, is read again rather than kept.
pub(super) const LARGE_TEXT: usize = 4 << 20;
pub(super) const FEW_ENTRIES: usize = 256;

#[derive(Clone, Default)]
pub(super) struct Entry {
    pub phrase: Option<Phrase>,
    /// The programs not met before, and a bare fragment.
    pub subjects: Vec<Fragment>,
}

impl Entry {
    pub fn has_actions(&self) -> bool {
        self.phrase.as_ref().is_some_and(|phrase| !phrase.actions.is_empty())
    }

    /// Takes in the next definition of the same phrase.
    pub fn append(&mut self, mut next: Entry) {
        self.subjects.append(&mut next.subjects);
        let Some(mut next) = next.phrase else { return };
        match &mut self.phrase {
            Some(phrase) => {
                phrase.span = phrase.span.to(next.span);
                let shift = phrase.actions.len();
                phrase.paddings.extend(next.paddings.into_iter().map(|(at, it)| (at + shift, it)));
                phrase.raises = next.raises;
                phrase.actions.append(&mut next.actions);
                phrase.replies.append(&mut next.replies);
            }
            None => self.phrase = Some(next),
        }
    }

    /// For several definitions the toplevel shows only names, and only those left visible.
    pub fn keep_visible_replies(&mut self) {
        let Some(Phrase { replies, .. }) = &mut self.phrase else { return };
        let mut seen = FxHashSet::default();
        replies.reverse();
        replies.retain(|reply| reply.name.clone().is_some_and(|name| seen.insert(name)));
        replies.reverse();
    }

    /// The phrase, and with `implied` those that its subjects stand for.
    pub fn into_phrases(self, implied: bool) -> impl Iterator<Item = Phrase> {
        let print_limits = self.phrase.as_ref().map(|own| own.print_limits).unwrap_or_default();
        let subjects = self.subjects.into_iter().filter(move |_| implied);
        let implied = subjects.flat_map(|subject| match subject.sort {
            Sort::Program => Vec::from(Phrase::print_and_run(&subject.term)),
            _ => vec![Phrase::new(subject.term.span(), vec![Action::Print(subject)])],
        });
        let does_something = |phrase: &Phrase| {
            !phrase.actions.is_empty() || !phrase.replies.is_empty() || phrase.raises.is_some()
        };
        let implied = implied.map(move |phrase| Phrase { print_limits, ..phrase });
        self.phrase.filter(does_something).into_iter().chain(implied)
    }
}
