//! Our own machine as an engine.

use std::io::{self, Write};

use small21_ingest::{Fragment, Language, PrintLimits, Signature, Term};
use small21_interp::{self as interp, Limit, Limits, Options};

use super::ending::Ending;
use super::interface::Engine;
use crate::interrupt;
use crate::settings::Settings;

pub(crate) struct RustEngine {
    pub whole_array_places: bool,
    pub print_limits: PrintLimits,
}

impl RustEngine {
    /// Against a file in which a whole array is no place, it is none for us either. We also cut
    /// long values short where the file does.
    pub fn facing(rival: Option<&dyn Engine>) -> RustEngine {
        RustEngine {
            whole_array_places: rival.is_none_or(Engine::has_array_places),
            print_limits: rival.map(Engine::print_limits).unwrap_or_default(),
        }
    }

    pub fn options(&self, settings: &Settings) -> Options {
        let mut options = Options::default();
        options.trace = settings.trace;
        options.limits = settings.limits;
        options.whole_array_places = self.whole_array_places;
        options.interrupt = Some(interrupt::flag());
        options
    }
}

impl Engine for RustEngine {
    fn name(&self) -> &str {
        "Rust"
    }

    fn signature(&self, language: Language) -> Option<&Signature> {
        Some(language.signature())
    }

    fn print_limits(&self) -> PrintLimits {
        self.print_limits
    }

    fn has_array_places(&self) -> bool {
        self.whole_array_places
    }

    fn render(&self, fragment: &Fragment, settings: &Settings) -> Result<Vec<u8>, Ending> {
        let limits = &settings.limits;
        interp::render(fragment, limits).map_err(|ending| Ending::of_machine(ending, limits))
    }

    fn print(
        &self,
        fragment: &Fragment,
        settings: &Settings,
        out: &mut dyn Write,
    ) -> io::Result<Ending> {
        match self.render(fragment, settings) {
            Ok(text) => {
                [b"\n", &text[..], b"\n\n"].iter().try_for_each(|part| out.write_all(part))?
            }
            Err(ending) => return Ok(ending),
        }
        Ok(Ending::Finished)
    }

    fn run(&self, program: &Term, settings: &Settings, out: &mut dyn Write) -> io::Result<Ending> {
        let ending = interp::run(program, &self.options(settings), out)?;
        Ok(Ending::of_machine(ending, &settings.limits))
    }
}

impl Ending {
    /// How our machine ended under `limits`.
    pub fn of_machine(ending: interp::Ending, limits: &Limits) -> Ending {
        match ending {
            interp::Ending::Finished => Ending::Finished,
            interp::Ending::Raised(exception) => Ending::Raised(exception),
            interp::Ending::Exhausted(Limit::Steps) => Ending::Steps(limits.steps),
            interp::Ending::Exhausted(Limit::Depth) => Ending::Depth(limits.depth),
            interp::Ending::Exhausted(Limit::Output) => Ending::Output(limits.output),
            interp::Ending::Interrupted => Ending::Interrupted,
            other => Ending::Crashed(format!("reported {other:?}")),
        }
    }
}
