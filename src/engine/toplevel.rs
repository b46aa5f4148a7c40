//! Carries phrases out on an engine and writes what the OCaml toplevel would.

use std::io::{self, Write};

use small21_ingest::{
    Action, Diagnostic, Fragment, Phrase, Piece, Reply, Shown, Source, Term, Type, toplevel,
};

use super::{Engine, Halt, Settings, Skip, Stop};
use crate::error::Status;
use crate::terminal;

pub(crate) struct Toplevel<'a> {
    pub engine: &'a dyn Engine,
    pub settings: &'a Settings,
}

impl Toplevel<'_> {
    /// Writes the phrase's output, then its exception or its replies.
    fn evaluate(&self, phrase: &Phrase, out: &mut dyn Write) -> Result<(), Halt> {
        let result = self.perform(phrase, out);
        match &result {
            Err(Halt::Raised(exception)) => out.write_all(&toplevel::exception(exception))?,
            Err(Halt::Stopped(Stop::StackOverflow)) => {
                out.write_all(b"Stack overflow during evaluation (looping recursion?).\n")?;
            }
            _ => {}
        }
        result
    }

    /// Evaluates a phrase of `source` and tells the user if it is cut short.
    pub fn evaluate_aloud(
        &self,
        phrase: &Phrase,
        source: &Source,
        out: &mut dyn Write,
    ) -> io::Result<Status> {
        // Terms are read against our own constructors too, so only a user's file can lack one.
        let lack = self
            .engine
            .file()
            .and_then(|_| missing_support(self.engine, std::slice::from_ref(phrase)));
        let stop = match lack.map_or_else(
            || self.evaluate(phrase, out),
            |skip| Err(Halt::Stopped(Stop::Unsupported(skip))),
        ) {
            Ok(()) => return Ok(Status::Success),
            Err(Halt::Raised(_)) => return Ok(Status::Found),
            Err(Halt::Output(error)) => return Err(error),
            Err(Halt::Stopped(stop)) => stop,
        };
        out.flush()?;
        terminal::tell(
            source.render(&Diagnostic::error(phrase.span, format!("the program {stop}"))),
        );
        Ok(Status::Trouble)
    }

    /// Evaluates phrases until one is cut short.
    pub fn evaluate_all(
        &self,
        phrases: &[Phrase],
        out: &mut dyn Write,
    ) -> io::Result<Option<Stop>> {
        for phrase in phrases {
            match self.evaluate(phrase, out) {
                Ok(()) | Err(Halt::Raised(_)) => {}
                Err(Halt::Stopped(stop)) => return Ok(Some(stop)),
                Err(Halt::Output(error)) => return Err(error),
            }
        }
        Ok(None)
    }

    fn perform(&self, phrase: &Phrase, out: &mut dyn Write) -> Result<(), Halt> {
        let Toplevel { engine, settings } = *self;
        for action in &phrase.actions {
            match action {
                Action::Print(fragment) => engine.print(fragment, settings, out)?,
                Action::Render(fragment) => drop(engine.render(fragment, settings)?),
                Action::Run(program) => engine.run(program, settings, out)?,
                Action::Write(pieces) => out.write_all(&self.text(pieces)?)?,
            }
        }
        if settings.echo {
            self.reply(&phrase.replies, out)?;
        }
        Ok(())
    }

    fn reply(&self, replies: &[Reply], out: &mut dyn Write) -> Result<(), Halt> {
        let value = |reply: &Reply| match &reply.value {
            Shown::Value(value) => Ok(Some(value.clone())),
            Shown::Text(pieces) => self.text(pieces).map(|text| Some(Term::string(text))),
            Shown::Function => Ok(None),
        };
        let values = replies.iter().map(value).collect::<Result<Vec<_>, Halt>>()?;
        let shown: Vec<_> = (replies.iter().zip(&values))
            .map(|(reply, value)| (reply.name.as_deref(), &reply.type_text[..], value.as_ref()))
            .collect();
        Ok(out.write_all(&toplevel::replies(&shown))?)
    }

    fn text(&self, pieces: &[Piece]) -> Result<Vec<u8>, Halt> {
        let mut text = Vec::new();
        for piece in pieces {
            match piece {
                Piece::Literal(bytes) => text.extend_from_slice(bytes),
                Piece::Rendered(fragment) => {
                    text.extend(self.engine.render(fragment, self.settings)?)
                }
            }
            let limit = self.settings.limits.output;
            if text.len() as u64 > limit {
                return Err(Halt::Stopped(Stop::Output(limit)));
            }
        }
        Ok(text)
    }
}

/// The first thing that the phrases need and the engine lacks.
pub(crate) fn missing_support(engine: &dyn Engine, phrases: &[Phrase]) -> Option<Skip> {
    let mut fragments: Vec<Fragment> = (phrases.iter().flat_map(|phrase| &phrase.actions))
        .filter_map(|action| match action {
            Action::Print(fragment) | Action::Render(fragment) => Some(fragment.clone()),
            Action::Run(program) => Some(Fragment::program(program.clone())),
            Action::Write(_) => None,
        })
        .collect();
    fragments.dedup();
    fragments.into_iter().find_map(|Fragment { language, sort, term, .. }| {
        let name = || engine.name().to_owned();
        let Some(signature) = engine.signature(language) else {
            return Some(Skip::Language { engine: name(), language });
        };
        let lack = signature.admits(&term, &Type::Named(sort.type_name())).err()?;
        Some(Skip::Constructor { engine: name(), lack })
    })
}
