//! An OCaml interpreter, ours or a user's, as an engine.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use small21_ingest::{Action, Fragment, Language, PrintLimits, Signature, Term};
use small21_ocaml_ref::{Ending as Answer, Interpreter, Options, Warning};

use super::adaptive_limits::AdaptiveLimits;
use super::ending::{Ending, Skip};
use super::interface::Engine;
use crate::error::Result;
use crate::settings::Settings;
use crate::{interrupt, terminal};

/// One renamed constructor can spoil every test in a file.
const MAX_WARNINGS: usize = 10;

pub(super) struct OcamlEngine {
    name: String,
    file: Option<PathBuf>,
    /// One for each language that it has.
    interpreters: Vec<Interpreter>,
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
            limits: AdaptiveLimits::default(),
            interpreters,
        })
    }

    pub fn open(path: &Path) -> Result<OcamlEngine> {
        let interpreters = vec![Interpreter::open(path)?];
        let warnings = interpreters[0].warnings();
        for Warning { file, line, message, .. } in warnings.iter().take(MAX_WARNINGS) {
            terminal::tell(format!("{file}:{line}: warning: {message}"));
        }
        if let more @ 1.. = warnings.len().saturating_sub(MAX_WARNINGS) {
            terminal::tell(format!("{}: warning: passed over {more} more", path.display()));
        }
        Ok(OcamlEngine {
            name: path.display().to_string(),
            file: Some(path.to_owned()),
            limits: AdaptiveLimits::default(),
            interpreters,
        })
    }

    fn interpreter(&self, language: Language) -> Option<&Interpreter> {
        self.interpreters.iter().find(|interpreter| interpreter.signature().language() == language)
    }

    /// The string that a `toString` function returns is written to `out`.
    fn perform(
        &self,
        language: Language,
        action: &Action,
        settings: &Settings,
        out: &mut dyn Write,
    ) -> io::Result<Ending> {
        let engine = || self.name.clone();
        let Some(interpreter) = self.interpreter(language) else {
            return Ok(Ending::Unsupported(Skip::Language { engine: engine(), language }));
        };
        let mut options = Options::default();
        options.trace = settings.trace;
        options.timeout = settings.timeout;
        options.max_output = settings.limits.output;
        options.interrupt = Some(interrupt::flag());
        // What a `toString` function prints is not part of its string.
        let printed: &mut dyn Write =
            if let Action::Render(_) = action { &mut io::sink() } else { out };
        Ok(match interpreter.perform(action, &options, printed)? {
            Answer::Finished => Ending::Finished,
            Answer::Rendered(text) => out.write_all(&text).map(|()| Ending::Finished)?,
            Answer::Raised(exception) => Ending::Raised(exception),
            Answer::StackOverflow => Ending::StackOverflow,
            Answer::TimedOut => Ending::Time(settings.timeout),
            Answer::TooMuchOutput => Ending::Output(settings.limits.output),
            Answer::Interrupted => Ending::Interrupted,
            Answer::Exited(status) => Ending::Exited(status),
            Answer::Crashed(how) => Ending::Crashed(how),
            Answer::Unsupported(function) => {
                Ending::Unsupported(Skip::Function { engine: engine(), function })
            }
            other => Ending::Crashed(format!("reported {other:?}")),
        })
    }
}

impl Engine for OcamlEngine {
    fn name(&self) -> &str {
        &self.name
    }

    fn signature(&self, language: Language) -> Option<&Signature> {
        self.interpreter(language).map(Interpreter::signature)
    }

    fn print_limits(&self) -> PrintLimits {
        self.interpreters[0].print_limits()
    }

    fn file(&self) -> Option<&Path> {
        self.file.as_deref()
    }

    fn render(&self, fragment: &Fragment, settings: &Settings) -> Result<Vec<u8>, Ending> {
        let (action, mut text) = (Action::Render(fragment.clone()), Vec::new());
        match self.perform(fragment.language, &action, settings, &mut text) {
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
        self.perform(fragment.language, &Action::Print(fragment.clone()), settings, out)
    }

    fn run(&self, program: &Term, settings: &Settings, out: &mut dyn Write) -> io::Result<Ending> {
        let action = Action::Run(program.clone());
        self.limits.run(program, settings, |settings| {
            self.perform(Language::of_program(program), &action, settings, out)
        })
    }
}
