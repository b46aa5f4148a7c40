//! Carries phrases out on an engine and writes what the OCaml toplevel would.

use std::io::{self, Write};

use small21_ingest::{Action, Diagnostic, Phrase, Piece, Reply, Shown, Source, Term, toplevel};

use super::ending::Ending;
use super::interface::{Engine, first_lack};
use crate::error::Status;
use crate::settings::Settings;
use crate::terminal;

pub(crate) struct Toplevel<'a> {
    pub engine: &'a dyn Engine,
    pub settings: &'a Settings,
}

impl Toplevel<'_> {
    /// Writes the phrase's output, then its exception or its replies.
    pub(super) fn evaluate(&self, phrase: &Phrase, out: &mut dyn Write) -> io::Result<Ending> {
        let ending = self.perform(phrase, out)?;
        match &ending {
            Ending::Raised(exception) => out.write_all(&toplevel::exception(exception))?,
            Ending::StackOverflow => {
                out.write_all(b"Stack overflow during evaluation (looping recursion?).\n")?;
            }
            _ => {}
        }
        Ok(ending)
    }

    /// Evaluates a phrase of `source` and tells the user if it is cut short.
    pub fn evaluate_aloud(
        &self,
        phrase: &Phrase,
        source: &Source,
        out: &mut dyn Write,
    ) -> io::Result<Status> {
        let ending = match first_lack(&[self.engine], std::slice::from_ref(phrase)) {
            Some(skip) => Ending::Unsupported(skip),
            None => self.evaluate(phrase, out)?,
        };
        if !ending.is_cut_short() {
            return Ok(if ending == Ending::Finished { Status::Success } else { Status::Found });
        }
        out.flush()?;
        let fault = Diagnostic::error(phrase.span, format!("the program {ending}"));
        terminal::tell(source.render(&fault));
        Ok(Status::Trouble)
    }

    fn perform(&self, phrase: &Phrase, out: &mut dyn Write) -> io::Result<Ending> {
        let Toplevel { engine, settings } = *self;
        for action in &phrase.actions {
            let ending = match action {
                Action::Print(fragment) => engine.print(fragment, settings, out)?,
                Action::Render(fragment) => {
                    engine.render(fragment, settings).err().unwrap_or(Ending::Finished)
                }
                Action::Run(program) => engine.run(program, settings, out)?,
                Action::Write(pieces) => write(self.text(pieces), out)?,
            };
            if ending != Ending::Finished {
                return Ok(ending);
            }
        }
        if settings.echo { write(self.replies(&phrase.replies), out) } else { Ok(Ending::Finished) }
    }

    fn replies(&self, replies: &[Reply]) -> Result<Vec<u8>, Ending> {
        let value = |reply: &Reply| match &reply.value {
            Shown::Value(value) => Ok(Some(value.clone())),
            Shown::Text(pieces) => self.text(pieces).map(|text| Some(Term::string(text))),
            Shown::Function => Ok(None),
        };
        let values = replies.iter().map(value).collect::<Result<Vec<_>, Ending>>()?;
        let shown: Vec<_> = (replies.iter().zip(&values))
            .map(|(reply, value)| (reply.name.as_deref(), &reply.type_text[..], value.as_ref()))
            .collect();
        Ok(toplevel::replies(&shown))
    }

    fn text(&self, pieces: &[Piece]) -> Result<Vec<u8>, Ending> {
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
                return Err(Ending::Output(limit));
            }
        }
        Ok(text)
    }
}

fn write(text: Result<Vec<u8>, Ending>, out: &mut dyn Write) -> io::Result<Ending> {
    text.map_or_else(Ok, |text| out.write_all(&text).map(|()| Ending::Finished))
}
