//! Reading one text after another, as a toplevel does.

use super::paste;
use super::reader::Reader;
use super::{ReadOptions, State, other_notations, retry};
use crate::ocaml::lexer::Lexer;
use crate::ocaml::token::Kind;
use crate::term::limits::{Budget, Refusal};
use crate::{Diagnostic, Phrase, Source, concrete, sexp};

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
        if let Some(entries) = other_notations::read(source, text.as_deref().ok(), options) {
            return Ok((
                entries?.iter().flat_map(|entry| entry.into_phrases(true)).collect(),
                vec![],
            ));
        }
        let text = text?;
        let before = state.scope.clone();
        let success = retry::first_success(source, text, |text, semicolons| {
            state.budget = Budget::new(options.limits);
            let reading =
                Reader::new(source, text, &mut *state, semicolons).keeping_all_names().check(true);
            reading.inspect_err(|_| state.scope = before.clone())
        });
        let reading = success.map_err(Refusal::into_diagnostic)?.reading;
        state.scope.values_mut().for_each(|binding| binding.forget_text());
        let entries = reading.entries.into_iter().flatten();
        Ok((entries.flat_map(|entry| entry.into_phrases(false)).collect(), reading.warnings))
    }
}

impl std::fmt::Debug for Session {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Session").field("options", &self.options).finish_non_exhaustive()
    }
}
