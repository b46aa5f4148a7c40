//! An OCaml interpreter, ours or a user's, as an engine.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use small21_ingest::{Action, Fragment, Language, PrintLimits, Signature, Term};
use small21_ocaml_ref::{Ending as Answer, Interpreter, Options, Reach};

use super::adaptive_limits::AdaptiveLimits;
use super::ending::{Ending, Skip};
use super::interface::{Engine, Meter};
use crate::error::Result;
use crate::interrupt;
use crate::settings::Settings;

pub(super) struct OcamlEngine {
    name: String,
    file: Option<PathBuf>,
    /// One for each language that it has.
    interpreters: Vec<Interpreter>,
    /// The lines of its files, if it counts.
    sources: BTreeMap<String, Vec<String>>,
    limits: AdaptiveLimits,
}

impl OcamlEngine {
    pub fn bundled() -> Result<OcamlEngine> {
        let interpreters = vec![
            Interpreter::bundled(Language::Small21)?,
            Interpreter::bundled(Language::Small20)?,
        ];
        Ok(OcamlEngine {
            name: "bundled".to_owned(),
            file: None,
            sources: BTreeMap::new(),
            limits: AdaptiveLimits::default(),
            interpreters,
        })
    }

    pub fn open(path: &Path, counts: bool) -> Result<OcamlEngine> {
        let interpreter =
            if counts { Interpreter::open_counted(path) } else { Interpreter::open(path) }?;
        let files = interpreter.files().filter(|_| counts);
        let sources = files
            .filter_map(|file| Some((file.to_owned(), interpreter.source_lines(file)?)))
            .collect();
        let interpreters = vec![interpreter];
        Ok(OcamlEngine {
            name: path.display().to_string(),
            file: Some(path.to_owned()),
            sources,
            limits: AdaptiveLimits::default(),
            interpreters,
        })
    }

    fn interpreter_of(&self, language: Language) -> Option<&Interpreter> {
        self.interpreters.iter().find(|interpreter| interpreter.signature().language() == language)
    }

    /// The string that a `toString` function returns is written to `out`.
    fn perform(
        &self,
        language: Language,
        action: &Action,
        settings: &Settings,
        meter: Meter,
        out: &mut dyn Write,
    ) -> io::Result<(Ending, Reach)> {
        let engine = || self.name.clone();
        let Some(interpreter) = self.interpreter_of(language) else {
            let skip = Skip::Language { engine: engine(), language };
            return Ok((Ending::Unsupported(skip), Reach::default()));
        };
        let mut options = Options::default();
        options.trace = settings.trace;
        options.timeout = settings.timeout;
        options.max_output = settings.limits.output;
        (options.fuel, options.trail) = (meter.fuel, meter.trail);
        options.interrupt = Some(interrupt::flag());
        // What a `toString` function prints is not part of its string.
        let printed: &mut dyn Write =
            if let Action::Render(_) = action { &mut io::sink() } else { out };
        let (answer, reach) = interpreter.perform_counted(action, &options, printed)?;
        let ending = match answer {
            Answer::Finished => Ending::Finished,
            Answer::Rendered(text) => out.write_all(&text).map(|()| Ending::Finished)?,
            Answer::Raised(exception) => Ending::Raised(exception),
            Answer::StackOverflow => Ending::StackOverflow,
            Answer::TimedOut => Ending::Time(settings.timeout),
            Answer::TooMuchOutput => Ending::Output(settings.limits.output),
            Answer::OutOfFuel => Ending::Fuel,
            Answer::Interrupted => Ending::Interrupted,
            Answer::Exited(status) => Ending::Exited(status),
            Answer::Crashed(how) => Ending::Crashed(how),
            Answer::Unsupported(function) => {
                Ending::Unsupported(Skip::Function { engine: engine(), function })
            }
            other => Ending::Crashed(format!("reported {other:?}")),
        };
        Ok((ending, reach))
    }
}

impl Engine for OcamlEngine {
    fn name(&self) -> &str {
        &self.name
    }

    fn signature(&self, language: Language) -> Option<&Signature> {
        self.interpreter_of(language).map(Interpreter::signature)
    }

    fn print_limits(&self) -> PrintLimits {
        self.interpreters[0].print_limits()
    }

    fn file(&self) -> Option<&Path> {
        self.file.as_deref()
    }

    fn is_ocaml(&self) -> bool {
        true
    }

    fn interpreter(&self) -> Option<&Interpreter> {
        self.file.as_ref().and(self.interpreters.first())
    }

    fn source(&self, file: &str) -> &[String] {
        self.sources.get(file).map_or(&[], Vec::as_slice)
    }

    fn render(&self, fragment: &Fragment, settings: &Settings) -> Result<Vec<u8>, Ending> {
        let (action, mut text) = (Action::Render(fragment.clone()), Vec::new());
        match self.metered(&action, settings, Meter::default(), &mut text).map(|(ending, _)| ending)
        {
            Ok(Ending::Finished) => Ok(text),
            ending => Err(ending.unwrap_or_else(Ending::from)),
        }
    }

    fn print(
        &self,
        fragment: &Fragment,
        settings: &Settings,
        out: &mut dyn Write,
    ) -> io::Result<Ending> {
        Ok(self.metered(&Action::Print(fragment.clone()), settings, Meter::default(), out)?.0)
    }

    fn run(&self, program: &Term, settings: &Settings, out: &mut dyn Write) -> io::Result<Ending> {
        let action = Action::Run(program.clone());
        self.limits.run(program, settings, |settings| {
            Ok(self.metered(&action, settings, Meter::default(), out)?.0)
        })
    }

    fn metered(
        &self,
        action: &Action,
        settings: &Settings,
        meter: Meter,
        out: &mut dyn Write,
    ) -> io::Result<(Ending, Reach)> {
        let language = match action {
            Action::Print(fragment) | Action::Render(fragment) => fragment.language,
            Action::Run(program) => Language::of_program(program),
            Action::Write(_) => Language::Small21,
        };
        self.perform(language, action, settings, meter, out)
    }
}
