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
            Ending::Raised(exception) => out.write_all(&toplevel::exception_within(
                exception,
                phrase.print_limits.or(self.engine.print_limits()),
            ))?,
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
        for (index, action) in phrase.actions.iter().enumerate() {
            let ending = match action {
                Action::Print(fragment) => engine.print(fragment, settings, out)?,
                Action::Render(fragment) => {
                    engine.render(fragment, settings).err().unwrap_or(Ending::Finished)
                }
                Action::Run(program) => engine.run(program, settings, out)?,
                Action::Write(pieces) => {
                    let padded = |mut pieces: Vec<Vec<u8>>| {
                        phrase.pad(index, &mut pieces);
                        pieces.concat()
                    };
                    write(self.render(pieces).map(padded), out)?
                }
            };
            if ending != Ending::Finished {
                return Ok(ending);
            }
        }
        match &phrase.raises {
            Some(exception) => Ok(Ending::Raised(exception.clone())),
            None if settings.echo => write(self.replies(phrase), out),
            None => Ok(Ending::Finished),
        }
    }

    fn replies(&self, phrase: &Phrase) -> Result<Vec<u8>, Ending> {
        let replies = &phrase.replies;
        let value = |reply: &Reply| match &reply.value {
            Shown::Value(value) => Ok(Some(value.clone())),
            Shown::Text(pieces) => {
                self.render(pieces).map(|text| Some(Term::string(text.concat())))
            }
            Shown::Function => Ok(None),
        };
        let values = replies.iter().map(value).collect::<Result<Vec<_>, Ending>>()?;
        let shown: Vec<_> = (replies.iter().zip(&values))
            .map(|(reply, value)| (reply.name.as_deref(), &reply.type_text[..], value.as_ref()))
            .collect();
        Ok(toplevel::replies_within(&shown, phrase.print_limits.or(self.engine.print_limits())))
    }

    fn render(&self, pieces: &[Piece]) -> Result<Vec<Vec<u8>>, Ending> {
        let (limit, mut length) = (self.settings.limits.output, 0);
        let render = |piece: &Piece| {
            let bytes = match piece {
                Piece::Literal(bytes) => bytes.clone(),
                Piece::Rendered(fragment) => self.engine.render(fragment, self.settings)?,
            };
            length += bytes.len() as u64;
            if length > limit { Err(Ending::Output(limit)) } else { Ok(bytes) }
        };
        pieces.iter().map(render).collect()
    }
}

fn write(text: Result<Vec<u8>, Ending>, out: &mut dyn Write) -> io::Result<Ending> {
    text.map_or_else(Ok, |text| out.write_all(&text).map(|()| Ending::Finished))
}
