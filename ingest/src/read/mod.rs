//! A whole text to the phrases that it asks for.

mod decode;
mod entry;
mod foreign;
mod holdings;
mod interpreter;
mod liveness;
mod log;
mod options;
mod other_notations;
pub(crate) mod paste;
mod reader;
mod retry;
mod session;
mod slips;
mod state;

use std::borrow::Cow;

use crate::term::limits::Refusal;

use crate::{Diagnostic, Phrase, Sort, Source, Term};
pub use decode::decode;
use entry::Entry;
pub use options::{ReadOptions, file_options};
use other_notations::OtherText;
use reader::{Reader, Reading};
use retry::{Semicolons, Success};
pub use session::Session;
use state::State;

/// Terms take twenty times the room of their text. So a text longer than this,
/// unless it is a few huge phrases, is read again rather than kept.
const LARGE_TEXT: usize = 4 << 20;
const FEW_ENTRIES: usize = 256;

/// Reads and checks a whole text: OCaml notation as it was pasted, s-expressions or
/// concrete syntax. The name's ending (`.sexp`, `.s21`) or the content tells which.
///
/// # Errors
/// The first fault in the text, or the limit that it passes.
pub fn read<'a>(source: &'a Source, options: &'a ReadOptions) -> Result<Script<'a>, Diagnostic> {
    options.limits.check_file(source.text().len()).map_err(Refusal::into_diagnostic)?;
    let text = paste::clean(source.text());
    if let Some(entries) = other_notations::read(source, text.as_deref().ok(), options) {
        return Ok(Script { entries: entries?, warnings: vec![], implies_actions: true });
    }
    let success = retry::first_success(source, text?, |text, semicolons| {
        Reader::new(source, text, State::new(options), semicolons).check(false)
    });
    let Success { reading, text, semicolons } = success.map_err(Refusal::into_diagnostic)?;
    let Reading { entries, warnings, has_actions } = reading;
    let entries =
        entries.map_or(Entries::Reread { source, text, options, semicolons }, Entries::Kept);
    Ok(Script { entries, warnings, implies_actions: !has_actions && !options.echo })
}

/// A text that has been checked whole.
pub struct Script<'a> {
    entries: Entries<'a>,
    warnings: Vec<Diagnostic>,
    implies_actions: bool,
}

enum Entries<'a> {
    Kept(Vec<Entry>),
    Reread {
        source: &'a Source,
        text: Cow<'a, str>,
        options: &'a ReadOptions,
        semicolons: Semicolons,
    },
    RereadOther(OtherText<'a>),
}

impl Entries<'_> {
    /// Reading is deterministic and has succeeded once, so it meets no error again.
    fn iter(&self) -> Box<dyn Iterator<Item = Entry> + Send + '_> {
        match self {
            Entries::Kept(entries) => Box::new(entries.iter().cloned()),
            Entries::Reread { source, text, options, semicolons } => {
                let mut reader = Reader::new(source, text, State::new(options), *semicolons);
                Box::new(std::iter::from_fn(move || reader.next_entry().ok()?))
            }
            Entries::RereadOther(text) => {
                Box::new(text.entries().into_iter().flatten().map_while(Result::ok))
            }
        }
    }
}

impl Script<'_> {
    /// What was mended or passed over.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// The phrases, in order. In a text with no action, each program is followed by a
    /// phrase that prints it and one that runs it, and a bare fragment by one that prints it.
    pub fn phrases(&self) -> impl Iterator<Item = Phrase> {
        self.entries.iter().flat_map(|entry| entry.into_phrases(self.implies_actions))
    }

    /// The programs that the text defines, states or acts on, in order and each once.
    pub fn programs(&self) -> impl Iterator<Item = Term> {
        let subjects = self.entries.iter().flat_map(|entry| entry.subjects);
        subjects.filter(|subject| subject.sort == Sort::Program).map(|program| program.term)
    }
}

impl std::fmt::Debug for Script<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Script").field("warnings", &self.warnings).finish_non_exhaustive()
    }
}
