//! Our own machine as an engine.

use std::io::Write;

use small21_ingest::{Fragment, Language, Signature, Term};
use small21_interp::{Ending, Limit, Options};

use super::{Engine, Halt, Settings, Stop};
use crate::interrupt;

pub(crate) struct RustEngine {
    whole_array_places: bool,
}

impl RustEngine {
    /// Whole arrays became places together with `Constant`. Against a file
    /// without it we refuse them too, or every such file would seem faulty.
    pub fn facing(rival: Option<&dyn Engine>) -> RustEngine {
        let signature = rival.and_then(|rival| rival.signature(Language::Small21));
        let has_constant = |signature: &Signature| signature.named("Constant").next().is_some();
        RustEngine { whole_array_places: signature.is_none_or(has_constant) }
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

    fn render(&self, fragment: &Fragment, settings: &Settings) -> Result<Vec<u8>, Halt> {
        small21_interp::render(fragment, &settings.limits).map_err(|ending| halt(ending, settings))
    }

    fn print(
        &self,
        fragment: &Fragment,
        settings: &Settings,
        out: &mut dyn Write,
    ) -> Result<(), Halt> {
        let text = self.render(fragment, settings)?;
        Ok([b"\n", &text[..], b"\n\n"].iter().try_for_each(|part| out.write_all(part))?)
    }

    fn run(&self, program: &Term, settings: &Settings, out: &mut dyn Write) -> Result<(), Halt> {
        match small21_interp::run(program, &self.options(settings), out)? {
            Ending::Finished => Ok(()),
            ending => Err(halt(ending, settings)),
        }
    }
}

fn halt(ending: Ending, settings: &Settings) -> Halt {
    Halt::Stopped(match ending {
        Ending::Raised(exception) => return Halt::Raised(exception),
        Ending::Exhausted(Limit::Steps) => Stop::Steps(settings.limits.steps),
        Ending::Exhausted(Limit::Depth) => Stop::Depth(settings.limits.depth),
        Ending::Exhausted(Limit::Output) => Stop::Output(settings.limits.output),
        Ending::Interrupted => Stop::Interrupted,
        other => Stop::Crashed(format!("reported {other:?}")),
    })
}
