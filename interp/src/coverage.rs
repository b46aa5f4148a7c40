//! The named rules of the machines, and which of them a run has used.

use std::fmt;

use small21_ingest::Language;

use crate::{small20, small21};

/// One rule of a machine, or one way in which a rule can fail.
#[derive(Debug, PartialEq, Eq)]
pub struct Rule {
    pub(crate) language: Language,
    pub(crate) index: u8,
    pub(crate) name: &'static str,
    pub(crate) needs: &'static [&'static str],
    /// A fault's exception constructor and the message in it.
    pub(crate) raises: Option<(&'static str, &'static str)>,
}

impl Rule {
    /// A short phrase, unique in its language, such as `goto: forward search`.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The constructors without which no program can reach it.
    pub fn needs(&self) -> &'static [&'static str] {
        self.needs
    }

    /// Whether it ends the program with an exception.
    pub fn is_fault(&self) -> bool {
        self.raises.is_some()
    }

    fn all(language: Language) -> impl Iterator<Item = &'static Rule> {
        let table = match language {
            Language::Small21 => small21::RULES,
            Language::Small20 => small20::RULES,
        };
        table.iter().copied()
    }

    /// Its word and bit in a [`Coverage`].
    fn position(&self) -> (usize, u64) {
        let word = usize::from(self.index / 64) * 2 + self.language as usize;
        (word, 1 << (self.index % 64))
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name)
    }
}

/// Defines a constant for each `ID "name" [Needs] => Exception "message";`, then `ALL`, and
/// `of_operator` from the three rules that each language has for each operator.
macro_rules! rules {
    (@raises) => { None };
    (@raises $exception:ident $message:literal) => { Some((stringify!($exception), $message)) };
    ($language:ident: $(
        $id:ident $name:literal [$($needs:ident)*] $(=> $exception:ident $message:literal)?;
    )+) => {
        use $crate::common::operator::{Operator, OperatorRules};

        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        #[repr(u8)]
        enum Index { $($id),+ }

        $(pub(crate) const $id: &$crate::Rule = &$crate::Rule {
            language: small21_ingest::Language::$language,
            index: Index::$id as u8,
            name: $name,
            needs: &[$(stringify!($needs)),*],
            raises: $crate::coverage::rules!(@raises $($exception $message)?),
        };)+

        pub(crate) const ALL: &[&$crate::Rule] = &[$($id),+];

        #[inline(always)]
        pub(crate) fn of_operator(operator: Operator) -> OperatorRules {
            let [applies, wrong_left, wrong_right] = match operator {
                Operator::Plus => [PLUS, PLUS_LEFT, PLUS_RIGHT],
                Operator::Minus => [MINUS, MINUS_LEFT, MINUS_RIGHT],
                Operator::Less => [LESS, LESS_LEFT, LESS_RIGHT],
                Operator::Greater => [GREATER, GREATER_LEFT, GREATER_RIGHT],
                Operator::Equal => [EQUAL, EQUAL_LEFT, EQUAL_RIGHT],
                Operator::Or => [OR, OR_LEFT, OR_RIGHT],
            };
            OperatorRules { applies, wrong_left, wrong_right }
        }
    };
}
pub(crate) use rules;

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
        Rule::all(language).filter(|rule| self.contains(rule))
    }

    /// The language's rules that are not in the set.
    pub fn missing(&self, language: Language) -> impl Iterator<Item = &'static Rule> {
        Rule::all(language).filter(|rule| !self.contains(rule))
    }

    #[inline]
    pub(crate) fn insert(&mut self, rule: &Rule) {
        let (word, bit) = rule.position();
        self.0[word] |= bit;
    }

    fn contains(&self, rule: &Rule) -> bool {
        let (word, bit) = rule.position();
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
            for rule in Rule::all(language) {
                assert!(names.insert(rule.name) && bits.insert(rule.position()), "{rule}");
            }
        }
    }

    #[test]
    fn rules_need_only_constructors_that_exist() {
        for language in LANGUAGES {
            for needed in Rule::all(language).flat_map(Rule::needs) {
                assert!(language.signature().named(needed).next().is_some(), "{needed}");
            }
        }
    }
}
