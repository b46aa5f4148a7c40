//! One phrase of a text, with the terms that it brings up.

use rustc_hash::FxHashSet;

use crate::{Action, Fragment, Phrase, Sort};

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
        let subjects = self.subjects.into_iter().filter(move |_| implied);
        let implied = subjects.flat_map(|subject| match subject.sort {
            Sort::Program => Phrase::print_and_run(&subject.term).to_vec(),
            _ => {
                let span = subject.term.span();
                vec![Phrase { span, actions: vec![Action::Print(subject)], replies: vec![] }]
            }
        });
        let does_something =
            |phrase: &Phrase| !phrase.actions.is_empty() || !phrase.replies.is_empty();
        self.phrase.filter(does_something).into_iter().chain(implied)
    }
}
