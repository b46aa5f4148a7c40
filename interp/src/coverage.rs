//! Which rules a run has used.

use small21_ingest::Language;

use crate::Rule;
use crate::small20::rule::ALL as SMALL20;
use crate::small21::rule::ALL as SMALL21;

fn all(language: Language) -> impl Iterator<Item = &'static Rule> {
    let table = match language {
        Language::Small21 => SMALL21,
        Language::Small20 => SMALL20,
    };
    table.iter().copied()
}

/// A rule's word and bit in a [`Coverage`].
fn position(rule: &Rule) -> (usize, u64) {
    let word = usize::from(rule.index / 64) * 2 + rule.language as usize;
    (word, 1 << (rule.index % 64))
}

/// A set of [`Rule`]s, of both languages.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Coverage([u64; 8]);

impl Coverage {
    /// Adds the rules of `other`.
    pub fn merge(&mut self, other: &Coverage) {
        self.0.iter_mut().zip(other.0).for_each(|(mine, theirs)| *mine |= theirs);
    }

    /// The language's rules that are in the set.
    pub fn exercised(&self, language: Language) -> impl Iterator<Item = &'static Rule> {
        all(language).filter(|rule| self.contains(rule))
    }

    /// The language's rules that are not in the set.
    pub fn missing(&self, language: Language) -> impl Iterator<Item = &'static Rule> {
        all(language).filter(|rule| !self.contains(rule))
    }

    pub(crate) fn insert(&mut self, rule: &Rule) {
        let (word, bit) = position(rule);
        self.0[word] |= bit;
    }

    fn contains(&self, rule: &Rule) -> bool {
        let (word, bit) = position(rule);
        self.0[word] & bit != 0
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    const LANGUAGES: [Language; 2] = [Language::Small21, Language::Small20];

    #[test]
    fn each_rule_has_a_name_and_a_bit_of_its_own() {
        let mut bits = HashSet::new();
        for language in LANGUAGES {
            let mut names = HashSet::new();
            for rule in all(language) {
                assert!(names.insert(rule.name) && bits.insert(position(rule)), "{rule}");
            }
        }
    }

    #[test]
    fn rules_need_only_constructors_of_their_language() {
        for language in LANGUAGES {
            for needed in all(language).flat_map(Rule::needs) {
                assert!(language.signature().named(needed).next().is_some(), "{needed}");
            }
        }
    }
}
