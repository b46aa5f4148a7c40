//! What one side printed for one program, and how it ended.

mod dump;
mod parts;

use std::borrow::Cow;

use small21_ingest::{Action, toplevel};
use small21_ocaml_ref::Reach;

use super::ending::Ending;
use super::interface::{Engine, Meter};
use super::toplevel::Toplevel;
use crate::case::Program;
use crate::settings::Settings;
pub(crate) use dump::{Dump, Record, dump_ranges};
pub(crate) use parts::Parts;

#[derive(Clone, Debug)]
pub(crate) struct Transcript<'a> {
    pub text: Cow<'a, [u8]>,
    /// The first exception of a phrase that only prints, or else `Finished`. The run follows either way.
    pub printing: Ending,
    /// How the run ended, or what cut the text short.
    pub ending: Ending,
}

impl<'a> Transcript<'a> {
    /// Evaluates a program's phrases until one is cut short, and keeps what they print.
    pub fn of(program: &Program, engine: &dyn Engine, settings: &Settings) -> Transcript<'static> {
        let toplevel = Toplevel { engine, settings };
        let mut text = Vec::with_capacity(4096);
        let (mut printing, mut ending) = (Ending::Finished, Ending::Finished);
        for phrase in &program.phrases {
            let outcome = toplevel.evaluate(phrase, &mut text).unwrap_or_else(Ending::from);
            if outcome.is_cut_short() {
                ending = outcome;
                break;
            } else if phrase.actions.iter().any(|action| matches!(action, Action::Run(_))) {
                ending = outcome;
            } else if printing == Ending::Finished {
                printing = outcome;
            }
        }
        Transcript { text: text.into(), printing, ending }
    }

    /// The same for one action, with the arms that it reaches.
    pub fn metered(
        action: &Action,
        engine: &dyn Engine,
        settings: &Settings,
        meter: Meter,
    ) -> (Transcript<'static>, Reach) {
        let mut text = Vec::with_capacity(4096);
        let answer = engine.metered(action, settings, meter, &mut text);
        let (outcome, reach) = answer.unwrap_or_else(|error| (error.into(), Reach::default()));
        if let Ending::Raised(exception) = &outcome {
            text.extend(toplevel::exception_within(exception, engine.print_limits()));
        }
        let (printing, ending) = match outcome.is_cut_short() || matches!(action, Action::Run(_)) {
            true => (Ending::Finished, outcome),
            false => (outcome, Ending::Finished),
        };
        (Transcript { text: text.into(), printing, ending }, reach)
    }

    pub fn recorded(text: &'a [u8]) -> Transcript<'a> {
        Transcript { text: text.into(), printing: Ending::Recorded, ending: Ending::Recorded }
    }

    pub fn parts(&self) -> Parts<'_> {
        Parts::of(&self.text, !self.ending.is_cut_short())
    }
}
