//! An interpreter and its pool of workers.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use small21_ingest::{Action, Language, PrintLimits, Shape, Signature, Term};

use crate::build::{Mode, Project, cache_error};
use crate::call::{Ending, Options, Reach};
use crate::error::Error;
use crate::file::{Outline, Text};
use crate::generate::Repairs;
use crate::interface::{Function, STORE_SIZE};
use crate::lines::{Arm, PartialMatch, Warning};
use crate::load::{Loaded, load};
use crate::messages::Report;
use crate::system;
use crate::worker::{Request, Worker, decode_arms};

/// A compiled OCaml interpreter.
///
/// Threads may share it: it keeps as many worker processes as it has had callers at once, and
/// kills them when it is dropped.
pub struct Interpreter {
    project: Project,
    repairs: Repairs,
    warnings: Vec<Warning>,
    arms: Result<Vec<Arm>, String>,
    partial_matches: Vec<PartialMatch>,
    load_time: Duration,
    executable: Mutex<PathBuf>,
    idle: Mutex<Vec<Worker>>,
}

impl Interpreter {
    /// Compiles the file to bytecode, unless the cache has it, and loads it as `#use` would.
    ///
    /// # Errors
    /// The file is no interpreter or does not compile, or there is no working OCaml.
    pub fn open(path: &Path) -> Result<Interpreter, Error> {
        Interpreter::new(Outline::read(path)?, Mode::Bytecode)
    }

    /// Like [`Interpreter::open`], with a counter in each of the file's [arms](Interpreter::arms)
    /// unless there is a [reason](Interpreter::uncounted_reason) against it.
    ///
    /// # Errors
    /// Those of [`Interpreter::open`].
    pub fn open_counted(path: &Path) -> Result<Interpreter, Error> {
        Interpreter::new(Outline::read(path)?, Mode::Counted)
    }

    /// Our own interpreter of the language, in native code but otherwise like any other file.
    ///
    /// # Errors
    /// There is no working OCaml.
    pub fn bundled(language: Language) -> Result<Interpreter, Error> {
        let (name, text) = match language {
            Language::Small21 => ("small21.ml", include_str!("../ocaml/small21.ml")),
            Language::Small20 => ("small20.ml", include_str!("../ocaml/small20.ml")),
        };
        Interpreter::new(Outline::of_text(name, text), Mode::Native)
    }

    /// The constructors that the file's programs are made of, and its language.
    pub fn signature(&self) -> &Signature {
        &self.project.interface.syntax.signature
    }

    /// What was passed over while loading the file.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// The last values that the file gives to `#print_depth` and `#print_length`.
    pub fn print_limits(&self) -> PrintLimits {
        self.project.outline.print_limits
    }

    /// The arms that have counters, in the order of the source; a parent precedes its children.
    pub fn arms(&self) -> &[Arm] {
        self.arms.as_deref().unwrap_or_default()
    }

    /// Why the build has no counters, if it has none.
    pub fn uncounted_reason(&self) -> Option<&str> {
        self.arms.as_ref().err().map(String::as_str)
    }

    /// The matches of which the compiler warns that they miss some values.
    pub fn partial_matches(&self) -> &[PartialMatch] {
        &self.partial_matches
    }

    /// The path of the file, and then those of the parts that it `#use`s.
    pub fn files(&self) -> impl Iterator<Item = &str> {
        let texts = &self.project.outline.texts;
        let is_first = |at: usize| texts[..at].iter().all(|other| other.path != texts[at].path);
        (0..texts.len()).filter(move |&at| is_first(at)).map(|at| texts[at].path.as_str())
    }

    /// The decoded lines of one of the [files](Interpreter::files), without their ends.
    pub fn source_lines(&self, file: &str) -> Option<Vec<String>> {
        self.project.outline.texts.iter().find(|text| text.path == file).map(Text::lines)
    }

    /// Prints, renders or runs a term, and streams what the file prints to `out`.
    ///
    /// Each call finds the file as it was after loading, whatever ran before.
    ///
    /// # Errors
    /// Only those of `out`.
    pub fn perform(
        &self,
        action: &Action,
        options: &Options,
        out: &mut dyn Write,
    ) -> io::Result<Ending> {
        self.perform_counted(action, options, out).map(|(ending, _)| ending)
    }

    /// Like [`Interpreter::perform`], and tells what the action reached, however it ended.
    ///
    /// # Errors
    /// Only those of `out`.
    pub fn perform_counted(
        &self,
        action: &Action,
        options: &Options,
        out: &mut dyn Write,
    ) -> io::Result<(Ending, Reach)> {
        let (function, indent, term) = match action {
            Action::Print(piece) => (Function::Print(piece.sort), piece.indent, &piece.term),
            Action::Render(piece) => (Function::Render(piece.sort), piece.indent, &piece.term),
            Action::Run(program) => (Function::Run, 0, program),
            _ => return Ok((Ending::Unsupported("printf".into()), Reach::default())),
        };
        self.call(&Request { function: &function.name(), indent, term }, options, out)
    }

    /// The value of the file's `storeSize`, if it has one that is an integer.
    pub fn store_size(&self) -> Option<i64> {
        let request = Request { function: STORE_SIZE, indent: 0, term: &Term::tuple([]) };
        match self.call(&request, &Options::default(), &mut io::sink()).ok()? {
            (Ending::Rendered(digits), _) => str::from_utf8(&digits).ok()?.parse().ok(),
            _ => None,
        }
    }

    fn call(
        &self,
        request: &Request,
        options: &Options,
        out: &mut dyn Write,
    ) -> io::Result<(Ending, Reach)> {
        let worker = match self.engage(request, options) {
            Ok(worker) => worker,
            Err(error) => {
                let ending = Ending::Crashed(format!("could not be started: {error}"));
                return Ok((ending, Reach::default()));
            }
        };
        // The worker may have to load the file first, which is not the action's time.
        let timeout = options.timeout.saturating_add(2 * self.load_time);
        let (ending, reach, survivor) = worker.receive(request, options, timeout, out)?;
        locked(&self.idle).extend(survivor);
        Ok(match ending {
            Ending::Raised(exception) => (Ending::Raised(self.with_file_name(exception)), reach),
            other => (other, reach),
        })
    }

    fn new(outline: Outline, mode: Mode) -> Result<Interpreter, Error> {
        if !system::IS_SUPPORTED {
            return Err(Error::Platform);
        }
        let project = Project::new(outline, mode)?;
        let Loaded { built, repairs, mut warnings, worker, time } = load(&project)?;
        let outline = &project.outline;
        if built.is_native && mode != Mode::Native {
            let message = "there is no working ocamlc, so the file runs as native code, where `==` \
                           and the order of arguments can differ from the toplevel's";
            warnings.push(Warning {
                file: outline.name().into(),
                line: 1,
                message: message.into(),
            });
        }
        let arms = built.arms.and_then(|list| {
            decode_arms(&list, outline).ok_or_else(|| "the list of arms cannot be read".into())
        });
        let partial_matches = Report::all_in(&built.messages).filter_map(|report| {
            let (file, example) =
                (outline.labelled(report.file)?.path.clone(), report.unmatched()?);
            Some(PartialMatch { file, line: report.line, end_line: report.end_line, example })
        });
        let mut partial_matches: Vec<_> = partial_matches.collect();
        partial_matches.sort_by_key(|each| (each.file.clone(), each.line));
        Ok(Interpreter {
            project,
            repairs,
            warnings,
            arms,
            partial_matches,
            load_time: time,
            executable: Mutex::new(built.executable),
            idle: Mutex::new(worker.into_iter().collect()),
        })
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
        let started = match Worker::start(&executable, self.arms.is_ok()) {
            // The cache may be emptied or pruned during a long run.
            Err(error) if error.kind() == io::ErrorKind::NotFound => {
                *executable = self.project.build(&mut self.repairs.clone())?.executable;
                Worker::start(&executable, self.arms.is_ok())
            }
            started => started,
        };
        let mut worker = started.map_err(cache_error(&executable))?;
        drop(executable);
        // If it died at once, receiving will tell how.
        worker.send(request, options).ok();
        Ok(worker)
    }

    /// Puts the file's own name into a `Match_failure` or an `Assert_failure`, if the compiler
    /// knew it by a substitute.
    fn with_file_name(&self, exception: Term) -> Term {
        if let Some(("Match_failure" | "Assert_failure", [place])) = exception.constructor()
            && let [file, line, column] = place.children()
            && let Shape::Str(label) = file.shape()
            && let Some(text) = self.project.outline.labelled(&String::from_utf8_lossy(label))
        {
            let place = Term::tuple([Term::string(text.file_name()), line.clone(), column.clone()]);
            return exception.with_children([place]);
        }
        exception
    }
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
