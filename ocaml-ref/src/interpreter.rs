//! An interpreter and its pool of workers.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use small21_ingest::notation::one_line;
use small21_ingest::{Action, Language, Shape, Signature, Term};

use crate::build::{self, Cache};
use crate::file::Outline;
use crate::generate::stand_in;
use crate::plan::{Function, Plan};
use crate::worker::{Request, Worker};
use crate::{Ending, Error, Options, system};

/// A compiled OCaml interpreter.
///
/// Threads may share it: it keeps as many worker processes as it has had callers at once, and
/// kills them when it is dropped.
pub struct Interpreter {
    outline: Outline,
    plan: Plan,
    cache: Cache,
    executable: Mutex<PathBuf>,
    idle: Mutex<Vec<Worker>>,
}

impl Interpreter {
    /// Reads the file's declarations and compiles it, unless the cache has it.
    ///
    /// # Errors
    /// The file is no interpreter or does not compile, or there is no working OCaml.
    pub fn open(path: &Path) -> Result<Interpreter, Error> {
        Interpreter::load(Outline::read(path)?)
    }

    /// Our own interpreter of the language, treated like any other file.
    ///
    /// # Errors
    /// There is no working OCaml.
    pub fn bundled(language: Language) -> Result<Interpreter, Error> {
        Interpreter::load(match language {
            Language::Small21 => {
                Outline::of_text("small21.ml", include_str!("../ocaml/small21.ml"))
            }
            Language::Small20 => {
                Outline::of_text("small20.ml", include_str!("../ocaml/small20.ml"))
            }
        })
    }

    /// The constructors that the file's programs are made of, and its language.
    pub fn signature(&self) -> &Signature {
        &self.plan.syntax.signature
    }

    /// Prints, renders or runs a term, and streams what the file prints to `out`.
    ///
    /// Each call finds the file freshly loaded, whatever ran before.
    ///
    /// # Errors
    /// Only those of `out`.
    pub fn perform(
        &self,
        action: &Action,
        options: &Options,
        out: &mut dyn Write,
    ) -> io::Result<Ending> {
        let (function, indent, term) = match action {
            Action::Print(piece) => (Function::Print(piece.sort), piece.indent, &piece.term),
            Action::Render(piece) => (Function::Render(piece.sort), piece.indent, &piece.term),
            Action::Run(program) => (Function::Run, 0, program),
            _ => return Ok(Ending::Unsupported("printf".into())),
        };
        let request = Request { function: &function.name(), indent, term };
        match self.engage(&request, options) {
            Ok(worker) => self.finish(worker, &request, options, out),
            Err(error) => Ok(Ending::Crashed(format!("could not be started: {error}"))),
        }
    }

    fn load(outline: Outline) -> Result<Interpreter, Error> {
        if !system::IS_SUPPORTED {
            return Err(Error::Platform);
        }
        let plan =
            Plan::of(&outline).map_err(|error| build::syntax_error(&outline).unwrap_or(error))?;
        let cache = Cache::open()?;
        let executable = Mutex::new(build::executable(&outline, &plan, &cache)?);
        let interpreter = Interpreter { outline, plan, cache, executable, idle: Mutex::default() };
        interpreter.try_loading()?;
        Ok(interpreter)
    }

    /// Asks for a function that no file has, so that the top-level definitions alone are run.
    fn try_loading(&self) -> Result<(), Error> {
        let request = Request { function: "", indent: 0, term: &Term::tuple([]) };
        let options = Options::default();
        let worker = self.engage(&request, &options)?;
        let problem = match self.finish(worker, &request, &options, &mut io::sink()) {
            Ok(Ending::Unsupported(_)) => return Ok(()),
            Ok(Ending::Interrupted) => return Err(Error::Interrupted),
            Ok(Ending::Raised(exception)) => format!("raises {}", one_line(&exception)),
            Ok(Ending::StackOverflow) => "overflows the stack".into(),
            Ok(Ending::Exited(code)) => format!("exits with status {code}"),
            Ok(Ending::Crashed(how)) => how,
            _ => format!("does not end within {} seconds", options.timeout.as_secs()),
        };
        Err(Error::Load { file: self.outline.name().into(), problem })
    }

    /// A worker that has taken the request.
    fn engage(&self, request: &Request, options: &Options) -> Result<Worker, Error> {
        let next_idle = || locked(&self.idle).pop();
        while let Some(mut worker) = next_idle() {
            if worker.send(request, options).is_ok() {
                return Ok(worker);
            }
        }
        let mut executable = locked(&self.executable);
        let started = match Worker::start(&executable) {
            // The cache may be emptied or pruned during a long run.
            Err(error) if error.kind() == io::ErrorKind::NotFound => {
                *executable = build::executable(&self.outline, &self.plan, &self.cache)?;
                Worker::start(&executable)
            }
            started => started,
        };
        let mut worker = started.map_err(build::cache_error(&executable))?;
        drop(executable);
        // If it died at once, receiving will tell how.
        worker.send(request, options).ok();
        Ok(worker)
    }

    fn finish(
        &self,
        worker: Worker,
        request: &Request,
        options: &Options,
        out: &mut dyn Write,
    ) -> io::Result<Ending> {
        let (ending, survivor) = worker.receive(request, options, out)?;
        locked(&self.idle).extend(survivor);
        Ok(match ending {
            Ending::Raised(exception) => Ending::Raised(self.with_file_name(exception)),
            other => other,
        })
    }

    /// Puts the file's own name into a `Match_failure` or an `Assert_failure`.
    fn with_file_name(&self, exception: Term) -> Term {
        if let Some(("Match_failure" | "Assert_failure", [place])) = exception.constructor()
            && let [file, line, column] = place.children()
            && let Some((_, text)) = (self.outline.texts.iter().enumerate())
                .find(|(index, _)| file.shape() == Shape::Str(stand_in(*index).as_bytes()))
        {
            let place = Term::tuple([Term::string(&text.name), line.clone(), column.clone()]);
            return exception.with_children([place]);
        }
        exception
    }
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
