//! Goes through a text in OCaml notation, item by item, and groups the items into phrases.

use std::borrow::BorrowMut;

use super::entry::{Entry, FEW_ENTRIES, LARGE_TEXT};
use super::foreign::{self, InterpreterFile};
use super::memory::Liveness;
use super::mend::{self, FirstItem, Semicolons};
use super::state::State;
use crate::ocaml::lexer::Kind;
use crate::ocaml::segment::{Segment, Segments};
use crate::term::limits::{MOST_WARNINGS, Refusal};
use crate::{Diagnostic, Severity, Source};

/// A text that has been read to its end.
pub(super) struct Reading {
    /// `None` if there were too many to keep.
    pub entries: Option<Vec<Entry>>,
    pub warnings: Vec<Diagnostic>,
    pub has_actions: bool,
}

pub(super) struct Failure {
    pub refusal: Refusal,
    /// Whether a `;` before the fault threw a term away.
    pub has_doubtful_semicolon: bool,
}

/// An item's entry, and how it stands to its neighbours.
struct Part {
    entry: Entry,
    /// Whether it is of the kind that shares a phrase with the definition before it.
    joins: bool,
    /// Whether the next such item shares its phrase.
    is_open: bool,
}

pub(super) struct Reader<'a, S> {
    source: &'a Source,
    text: &'a str,
    state: S,
    semicolons: Semicolons,
    segments: Segments<'a>,
    /// What the last item left of its segment.
    rest: Option<Segment>,
    /// The part that turned out to start the next phrase.
    ahead: Option<Part>,
    interpreter: Option<InterpreterFile>,
    liveness: Liveness<'a>,
    warnings: Vec<Diagnostic>,
    has_doubtful_semicolon: bool,
    /// Whether the last part left its phrase open.
    is_in_phrase: bool,
}

impl<'a, S: BorrowMut<State>> Reader<'a, S> {
    pub fn new(source: &'a Source, text: &'a str, mut state: S, semicolons: Semicolons) -> Self {
        let own: &mut State = state.borrow_mut();
        let limits = own.budget.limits;
        let interpreter = InterpreterFile::recognise(text, limits);
        own.has_other_types |= interpreter.is_some();
        Reader {
            source,
            text,
            state,
            semicolons,
            segments: Segments::new(text, limits),
            rest: None,
            ahead: None,
            interpreter,
            liveness: Liveness::new(text),
            warnings: Vec::new(),
            has_doubtful_semicolon: false,
            is_in_phrase: false,
        }
    }

    /// For a text after which more will be read in the same state.
    pub fn keeping_all_names(mut self) -> Self {
        self.liveness.keep_all();
        self
    }

    /// Reads to the end. Unless `must_keep`, entries are kept only while they are few or small.
    pub fn check(mut self, must_keep: bool) -> Result<Reading, Failure> {
        let (mut entries, mut has_actions) = (Some(Vec::new()), false);
        loop {
            match self.next_entry() {
                Ok(Some(entry)) => {
                    has_actions |= entry.has_actions();
                    entries.take_if(|kept| !must_keep && self.are_many(kept.len()));
                    if let Some(kept) = &mut entries {
                        kept.push(entry);
                    }
                }
                Ok(None) => break,
                Err(refusal) => {
                    return Err(Failure {
                        refusal,
                        has_doubtful_semicolon: self.has_doubtful_semicolon,
                    });
                }
            }
        }
        has_actions |= self.interpreter.as_ref().is_some_and(|file| file.has_unread_calls);
        let note = self.interpreter.and_then(|file| file.note());
        let warnings = note.into_iter().chain(self.warnings).collect();
        Ok(Reading { entries, warnings, has_actions })
    }

    fn are_many(&self, entries: usize) -> bool {
        let State { memory, budget, .. } = self.state.borrow();
        entries >= FEW_ENTRIES && self.text.len() > LARGE_TEXT
            || memory.built() > budget.limits.held_size()
    }

    pub fn next_entry(&mut self) -> Result<Option<Entry>, Refusal> {
        let built_before = self.state.borrow().memory.built();
        let first = match self.ahead.take() {
            Some(part) => Some(part),
            None => self.next_part()?,
        };
        let Some(Part { mut entry, mut is_open, .. }) = first else { return Ok(None) };
        let mut is_compound = false;
        while is_open && let Some(part) = self.next_part()? {
            if !part.joins {
                self.ahead = Some(part);
                break;
            }
            (is_open, is_compound) = (part.is_open, true);
            entry.append(part.entry);
            // A phrase keeps all its values for its replies, whether their names are used or not.
            let State { memory, budget, .. } = self.state.borrow();
            if memory.built() - built_before > budget.limits.held_size() {
                let span = entry.phrase.map(|phrase| phrase.span).unwrap_or_default();
                return Err(budget.limits.holds_too_much(span));
            }
        }
        if is_compound {
            entry.keep_visible_replies();
        }
        Ok(Some(entry))
    }

    fn next_part(&mut self) -> Result<Option<Part>, Refusal> {
        let segment = loop {
            match self.rest.take().map(Ok).or_else(|| self.segments.next()).transpose()? {
                Some(segment) if mend::is_page_number(self.text, &segment) => {}
                Some(segment) => break segment,
                None => return Ok(None),
            }
        };
        let state: &mut State = self.state.borrow_mut();
        if let Some(first) = segment.tokens.first() {
            self.liveness.sweep(&mut state.scope, first.span.start());
            state.check_memory(first.span)?;
        }
        let attempt = |tokens: &_| state.attempt(self.source, self.text, tokens);
        let found = mend::first_item(self.text, &segment, self.semicolons, attempt);
        let found = match &mut self.interpreter {
            Some(file) => file.screen(found, self.text, &segment.tokens, state)?,
            None => foreign::screen_log(found, self.source, self.text, &segment.tokens, state)?,
        };
        match found {
            Ok(found) => self.accept(found, segment).map(Some),
            Err(warning) => {
                self.warn(warning);
                self.is_in_phrase &= !segment.ends_phrase;
                Ok(Some(Part {
                    entry: Entry::default(),
                    joins: true,
                    is_open: !segment.ends_phrase,
                }))
            }
        }
    }

    fn accept(&mut self, found: FirstItem, mut segment: Segment) -> Result<Part, Refusal> {
        let FirstItem { mut accepted, end, is_cut } = found;
        self.has_doubtful_semicolon |= accepted.discards && accepted.is_definition;
        if let Some(mend) = accepted.mends.first().filter(|_| self.state.borrow().strict) {
            return Err(Diagnostic { severity: Severity::Error, ..mend.clone() }.into());
        }
        self.warn(std::mem::take(&mut accepted.mends));
        let joins = match segment.tokens.first().map(|first| first.kind) {
            Some(Kind::Let) => accepted.is_definition,
            first => first == Some(Kind::Open),
        };
        let taken = segment.tokens.partition_point(|token| token.span.start() < end).max(1);
        let has_rest = taken < segment.tokens.len();
        let mut is_open = joins && !is_cut && (has_rest || !segment.ends_phrase);
        if !(joins && self.is_in_phrase) {
            self.state.borrow_mut().shadowed.clear();
        }
        if is_open && accepted.phrase.raises.is_some() {
            // The exception ends the phrase, so its later definitions are not run.
            while !segment.ends_phrase
                && let Some(next) = self.segments.next()
            {
                segment = next?;
            }
            is_open = false;
        } else if has_rest {
            segment.tokens.drain(..taken);
            self.rest = Some(segment);
        }
        self.is_in_phrase = is_open;
        Ok(Part { entry: self.state.borrow_mut().commit(accepted)?, joins, is_open })
    }

    fn warn(&mut self, warnings: impl IntoIterator<Item = Diagnostic>) {
        for warning in warnings {
            let is_error = |it: &Diagnostic| it.severity == Severity::Error;
            if self.warnings.len() == MOST_WARNINGS {
                let note =
                    Diagnostic::new(Severity::Note, warning.span, "further warnings are not shown");
                self.warnings.push(note);
            }
            // Callers must learn of an error, however many warnings came first.
            if self.warnings.len() < MOST_WARNINGS
                || is_error(&warning) && !self.warnings.iter().any(is_error)
            {
                self.warnings.push(warning);
            }
        }
    }
}
