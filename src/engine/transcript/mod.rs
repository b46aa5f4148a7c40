//! What one side printed for one program, and the parts of that text.

mod dump;
mod marks;

use std::borrow::Cow;

use crate::case::Program;
use crate::engine::{Engine, Settings, Stop, Toplevel};
pub(crate) use dump::{Dump, Record};
pub(crate) use marks::{Parts, RunEnd, first_dump};

#[derive(Clone, Debug)]
pub(crate) struct Transcript<'a> {
    pub text: Cow<'a, [u8]>,
    /// Why the text is not whole, if it is not.
    pub stop: Option<Stop>,
}

impl<'a> Transcript<'a> {
    /// Runs a program and keeps what it prints.
    pub fn of(program: &Program, engine: &dyn Engine, settings: &Settings) -> Transcript<'static> {
        let mut text = Vec::with_capacity(4096);
        let result = Toplevel { engine, settings }.evaluate_all(&program.phrases, &mut text);
        let stop = result
            .unwrap_or_else(|error| Some(Stop::Crashed(format!("could not be read ({error})"))));
        Transcript { text: text.into(), stop }
    }

    pub fn recorded(text: &'a [u8]) -> Transcript<'a> {
        Transcript { text: text.into(), stop: None }
    }

    pub fn parts(&self) -> Parts<'_> {
        Parts::of(&self.text, self.stop.is_none())
    }
}
