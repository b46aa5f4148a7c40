//! Differences that change no meaning, and the notes that tell each kind once.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

/// How many examples a note gives.
const SHOWN: usize = 2;
/// Past this many distinct examples of one kind, only the first in order are kept.
const KEPT: usize = 50;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum CosmeticKind {
    Unreadable,
    Layout,
    Wording,
    Message,
    Head,
    Output,
    StoreSize,
    Steps,
}

impl CosmeticKind {
    pub fn title(self) -> &'static str {
        match self {
            CosmeticKind::Unreadable => "the dumps cannot be read, so their bytes are compared",
            CosmeticKind::Layout => "the layout (indentation or other white space) differs",
            CosmeticKind::Wording => "the printer's wording differs",
            CosmeticKind::Message => "an exception or its message differs",
            CosmeticKind::Head => "the text of a head differs",
            CosmeticKind::Output => "the output outside the dumps differs",
            CosmeticKind::StoreSize => "a program that fills the smaller store decides nothing",
            CosmeticKind::Steps => "a construct takes other steps to the same outcome",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Cosmetic {
    pub kind: CosmeticKind,
    /// What tells it from others of its kind, such as the code of an error.
    pub key: String,
    pub example: String,
}

impl Cosmetic {
    pub fn new(kind: CosmeticKind, key: impl Into<String>, example: impl Into<String>) -> Cosmetic {
        Cosmetic { kind, key: key.into(), example: example.into() }
    }
}

/// For each key, the size of the smallest program seen and its example.
type Examples = BTreeMap<String, (usize, String)>;

/// The cosmetic differences of many programs. The order in which they come does not matter.
#[derive(Debug, Default)]
pub(crate) struct Notes(Mutex<BTreeMap<CosmeticKind, Examples>>);

impl Notes {
    /// Takes in those of a program with `size` nodes.
    pub fn add(&self, cosmetics: impl IntoIterator<Item = Cosmetic>, size: usize) {
        for Cosmetic { kind, key, example } in cosmetics {
            let mut kinds = self.0.lock().unwrap_or_else(PoisonError::into_inner);
            let examples = kinds.entry(kind).or_default();
            let new = (size, example);
            if examples.get(&key).is_none_or(|old| new < *old) {
                examples.insert(key, new);
            }
            if examples.len() > KEPT {
                examples.pop_last();
            }
        }
    }

    pub fn lines(&self) -> Vec<String> {
        let kinds = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let line = |(kind, examples): (&CosmeticKind, &Examples)| {
            let mut smallest: Vec<&(usize, String)> = examples.values().collect();
            smallest.sort();
            smallest.dedup_by_key(|it| &it.1);
            let shown: Vec<&str> = smallest.iter().take(SHOWN).map(|it| it.1.as_str()).collect();
            let more = if smallest.len() > SHOWN { "; and more" } else { "" };
            format!("{}: {}{more}", kind.title(), shown.join("; "))
        };
        kinds.iter().map(line).collect()
    }
}
