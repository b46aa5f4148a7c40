//! Reads a whole text, or one text after another as a toplevel does.

use std::borrow::Cow;

use super::entry::Entry;
use super::mend::Semicolons;
use super::options::ReadOptions;
use super::other_notations::{self, OtherText};
use super::paste;
use super::reader::{Reader, Reading};
use super::retry::{self, Success};
use super::state::State;
use crate::ocaml::lexer::{Kind, Lexer};
use crate::term::limits::{Budget, Refusal};
use crate::{Diagnostic, Phrase, Sort, Source, Term, concrete, sexp};

/// Reads and checks a whole text: OCaml notation as it was pasted, s-expressions or
/// concrete syntax. The name's ending (`.sexp`, `.s21`) or the content tells which.
///
/// # Errors
/// The first fault in the text, or the limit that it passes.
pub fn read<'a>(source: &'a Source, options: &'a ReadOptions) -> Result<Script<'a>, Diagnostic> {
    options.limits.check_file(source.text().len()).map_err(Refusal::into_diagnostic)?;
    let text = paste::clean(source.text());
    if let Some(entries) = read_other(source, text.as_deref().ok(), options) {
        return Ok(Script { entries: entries?, warnings: vec![], implies_actions: true });
    }
    let success = retry::first_success(source, text?, |text, semicolons| {
        Reader::new(source, text, State::new(options), semicolons).check(false)
    });
    let Success { reading, text, semicolons } =
        success.map_err(|refusal| explained(source, refusal))?;
    let Reading { entries, warnings, has_actions } = reading;
    let entries =
        entries.map_or(Entries::Reread { source, text, options, semicolons }, Entries::Kept);
    Ok(Script { entries, warnings, implies_actions: !has_actions && !options.echo })
}

/// `None` if the text is in OCaml notation.
fn read_other<'a>(
    source: &'a Source,
    cleaned: Option<&str>,
    options: &'a ReadOptions,
) -> Option<Result<Entries<'a>, Diagnostic>> {
    Some(match other_notations::read(source, cleaned, options)? {
        Ok((_, Some(kept))) => Ok(Entries::Kept(kept)),
        Ok((text, None)) => Ok(Entries::RereadOther(text)),
        Err(fault) => Err(paste::explain_output(source.text(), fault)),
    })
}

fn explained(source: &Source, refusal: Refusal) -> Diagnostic {
    match refusal {
        Refusal::Mistake(fault) => paste::explain_output(source.text(), *fault),
        Refusal::Limit(limit) => *limit,
    }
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
    /// What was mended or passed over. In a whole interpreter file, a test that cannot be
    /// read is here too, as a [`crate::Severity::Error`], and the other tests are kept.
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

/// A reader that keeps the names defined from one text to the next.
pub struct Session {
    options: ReadOptions,
    state: State,
}

impl Session {
    /// A session with nothing defined.
    pub fn new(options: ReadOptions) -> Session {
        Session { state: State::new(&options), options }
    }

    /// Whether what has been typed so far is ready to be read: it is empty, ends
    /// in `;;`, or is a program in another notation with all its brackets closed.
    pub fn is_complete(text: &str) -> bool {
        if text.trim_start().starts_with("```") && text.matches("```").count() % 2 == 1 {
            return false;
        }
        let Ok(text) = paste::clean(text) else { return true };
        let is_closed = |open, close| {
            text.contains(open) && text.matches(open).count() <= text.matches(close).count()
        };
        let last = Lexer::new(&text).filter(|token| token.kind != Kind::Comment).last();
        last.is_none_or(|last| last.kind == Kind::Terminator)
            || concrete::recognise(&text) && is_closed('{', '}')
            || sexp::recognise(&text) && is_closed('(', ')')
    }

    /// The phrases of the next text, and the warnings about it. In OCaml notation
    /// only what the text asks for is done: a program is not run for being defined.
    ///
    /// # Errors
    /// The first fault in the text, which then defines nothing.
    pub fn read(&mut self, source: &Source) -> Result<(Vec<Phrase>, Vec<Diagnostic>), Diagnostic> {
        let Session { options, state } = self;
        options.limits.check_file(source.text().len()).map_err(Refusal::into_diagnostic)?;
        let text = paste::clean(source.text());
        if let Some(entries) = read_other(source, text.as_deref().ok(), options) {
            return Ok((
                entries?.iter().flat_map(|entry| entry.into_phrases(true)).collect(),
                vec![],
            ));
        }
        let text = text?;
        let before = (state.scope.clone(), state.print_limits);
        let success = retry::first_success(source, text, |text, semicolons| {
            state.budget = Budget::new(options.limits);
            let reading =
                Reader::new(source, text, &mut *state, semicolons).keeping_all_names().check(true);
            reading.inspect_err(|_| (state.scope, state.print_limits) = before.clone())
        });
        let reading = success.map_err(|refusal| explained(source, refusal))?.reading;
        state.scope.values_mut().for_each(|global| global.forget_text());
        let entries = reading.entries.into_iter().flatten();
        Ok((entries.flat_map(|entry| entry.into_phrases(false)).collect(), reading.warnings))
    }
}

impl std::fmt::Debug for Session {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Session").field("options", &self.options).finish_non_exhaustive()
    }
}
