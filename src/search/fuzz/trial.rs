//! One program on both engines.

use std::collections::BTreeSet;

use small21_ingest::{Language, Term};

use crate::case::Program;
use crate::compare::{Pair, Verdict};
use crate::engine::Ending;
use crate::engine::transcript::Transcript;
use crate::error::{Error, Result};
use crate::search::generate::Grammar;
use crate::settings::Settings;

/// A verdict, with the limits that were met on the way to it.
pub(super) struct Trial {
    pub(super) verdict: Verdict,
    endings: [Ending; 2],
    /// The length of the longer transcript, of those that are whole.
    pub(super) output: u64,
    /// Whether the second engine runs the program to its closing line.
    pub(super) ends_normally: bool,
}

impl Trial {
    /// `program` must be of the pair's [`shared_grammar`].
    pub(super) fn of(program: &Term, pair: &Pair, settings: &Settings) -> Trial {
        let program = Program::of_term(program);
        let sides = pair.engines().map(|engine| Transcript::of(&program, engine, settings));
        let verdict = pair.judge.verdict(&program, sides.each_ref(), settings);
        let whole = sides.iter().filter(|side| !side.ending.is_cut_short());
        let output = whole.map(|side| side.text.len() as u64).max().unwrap_or(0);
        let ends_normally = sides[1].ending == Ending::Finished;
        Trial { verdict, output, ends_normally, endings: sides.map(|side| side.ending) }
    }

    pub(super) fn was_cut_short(&self) -> bool {
        self.endings.iter().any(Ending::is_cut_short)
    }

    pub(super) fn timed_out(&self) -> bool {
        self.endings.iter().any(|ending| matches!(ending, Ending::Time(_)))
    }

    pub(super) fn was_interrupted(&self) -> bool {
        self.endings.contains(&Ending::Interrupted)
    }
}

/// What both engines have of `language` or, by default, of the newest language that they share.
pub(crate) fn shared_grammar(pair: &Pair, language: Option<Language>) -> Result<Grammar> {
    let wanted = language.map_or(vec![Language::Small21, Language::Small20], |only| vec![only]);
    let shared = wanted.into_iter().find_map(|language| {
        let [first, second] = pair.engines().map(|engine| engine.signature(language));
        Some(Grammar::common(language, &[first?, second?]))
    });
    shared.ok_or_else(|| {
        let [reference, against] = &pair.judge.names;
        Error::Usage(match language {
            Some(language) => {
                format!("{reference} and {against} do not both interpret {language:?}")
            }
            None => format!("{reference} and {against} interpret different languages"),
        })
    })
}

/// The constructors that a user's file has and `shared` lacks, which no program will test.
pub(super) fn left_out(pair: &Pair, shared: &Grammar) -> Vec<&'static str> {
    let files = pair.engines().into_iter().filter(|engine| engine.file().is_some());
    let signatures = files.filter_map(|engine| engine.signature(shared.language()));
    let mut names = BTreeSet::new();
    for own in signatures.map(|signature| Grammar::common(shared.language(), &[signature])) {
        let is_shared = |name| shared.constructors().iter().any(|case| case.name == name);
        names.extend(own.constructors().iter().map(|case| case.name).filter(|&it| !is_shared(it)));
    }
    names.into_iter().collect()
}
