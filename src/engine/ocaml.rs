//! An OCaml interpreter, ours or a user's, as an engine.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use small21_ingest::{Action, Fragment, Language, Signature, Term};
use small21_ocaml_ref::{Ending, Interpreter, Options};

use super::patience::Patience;
use super::{Engine, Halt, Settings, Skip, Stop};
use crate::error::Result;
use crate::interrupt;

pub(super) struct OcamlEngine {
    name: String,
    file: Option<PathBuf>,
    /// One for each language that it has.
    interpreters: Vec<Interpreter>,
    patience: Patience,
}

impl OcamlEngine {
    pub fn bundled() -> Result<OcamlEngine> {
        interrupt::guard_workers();
        let interpreters = vec![
            Interpreter::bundled(Language::Small21)?,
            Interpreter::bundled(Language::Small20)?,
        ];
        Ok(OcamlEngine {
            name: "bundled".to_owned(),
            file: None,
            patience: Patience::default(),
            interpreters,
        })
    }

    pub fn open(path: &Path) -> Result<OcamlEngine> {
        interrupt::guard_workers();
        let interpreters = vec![Interpreter::open(path)?];
        Ok(OcamlEngine {
            name: path.display().to_string(),
            file: Some(path.to_owned()),
            patience: Patience::default(),
            interpreters,
        })
    }

    fn interpreter(&self, language: Language) -> Option<&Interpreter> {
        self.interpreters.iter().find(|interpreter| interpreter.signature().language() == language)
    }

    /// Returns the string that the call gave, if it gives one.
    fn perform(
        &self,
        language: Language,
        action: &Action,
        settings: &Settings,
        out: &mut dyn Write,
    ) -> Result<Vec<u8>, Halt> {
        let engine = || self.name.clone();
        let Some(interpreter) = self.interpreter(language) else {
            return Err(Halt::Stopped(Stop::Unsupported(Skip::Language {
                engine: engine(),
                language,
            })));
        };
        let mut options = Options::default();
        options.trace = settings.trace;
        options.timeout = settings.timeout;
        options.max_output = settings.limits.output;
        options.interrupt = Some(interrupt::flag());
        Err(Halt::Stopped(match interpreter.perform(action, &options, out)? {
            Ending::Finished => return Ok(Vec::new()),
            Ending::Rendered(text) => return Ok(text),
            Ending::Raised(exception) => return Err(Halt::Raised(exception)),
            Ending::StackOverflow => Stop::StackOverflow,
            Ending::TimedOut => Stop::Time(settings.timeout),
            Ending::TooMuchOutput => Stop::Output(settings.limits.output),
            Ending::Interrupted => Stop::Interrupted,
            Ending::Exited(status) => Stop::Exited(status),
            Ending::Crashed(how) => Stop::Crashed(how),
            Ending::Unsupported(function) => {
                Stop::Unsupported(Skip::Function { engine: engine(), function })
            }
            other => Stop::Crashed(format!("reported {other:?}")),
        }))
    }
}

impl Engine for OcamlEngine {
    fn name(&self) -> &str {
        &self.name
    }

    fn signature(&self, language: Language) -> Option<&Signature> {
        self.interpreter(language).map(Interpreter::signature)
    }

    fn file(&self) -> Option<&Path> {
        self.file.as_deref()
    }

    fn render(&self, fragment: &Fragment, settings: &Settings) -> Result<Vec<u8>, Halt> {
        self.perform(
            fragment.language,
            &Action::Render(fragment.clone()),
            settings,
            &mut io::sink(),
        )
    }

    fn print(
        &self,
        fragment: &Fragment,
        settings: &Settings,
        out: &mut dyn Write,
    ) -> Result<(), Halt> {
        self.perform(fragment.language, &Action::Print(fragment.clone()), settings, out).map(drop)
    }

    fn run(&self, program: &Term, settings: &Settings, out: &mut dyn Write) -> Result<(), Halt> {
        let action = Action::Run(program.clone());
        self.patience.run(program, settings, |settings| {
            self.perform(Language::of_program(program), &action, settings, out).map(drop)
        })
    }
}
