//! From a file to a worker's executable.

mod cache;
mod compiler;

use std::ffi::OsString;
use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};

use cache::write;
pub(crate) use cache::{Cache, Key, cache_error};
use compiler::{Compiler, Verdict};

use crate::error::Error;
use crate::file::Outline;
use crate::generate::{self, Positions, RUNNER_ORIGIN, Repairs};
use crate::interface::Interface;
use crate::messages::{Report, one_line};

macro_rules! sources {
    ($($name:literal),*) => { [$(($name, include_str!(concat!("../../runtime/", $name)))),*] };
}

/// The runtime's modules, each after those that it uses.
const RUNTIME: [(&str, &str); 6] = sources!(
    "small21_sexp.ml",
    "small21_read.ml",
    "small21_view.ml",
    "small21_count.ml",
    "small21_load.ml",
    "small21_worker.ml"
);
const REWRITER: [(&str, &str); 2] = sources!("small21_sexp.ml", "small21_rewriter.ml");
const RUNTIME_LIBRARY: &str = "small21_runtime";
const UNIT: &str = "small21_file";
/// The part of a scratch folder that becomes the cache's entry. The rewriter writes to it too.
const OUTPUT: &str = "small21";
/// With no symbols to write, linking takes half the time.
const NATIVE_LINKING: &[&str] =
    if cfg!(target_os = "linux") { &["-ccopt", "-s -Wl,--no-export-dynamic"] } else { &[] };

/// The kind of code to make.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mode {
    /// Fast, but it shares equal constants and orders some arguments unlike the toplevel.
    Native,
    Bytecode,
    /// Bytecode with a counter in each arm.
    Counted,
}

/// A finished build.
pub(crate) struct Built {
    pub key: Key,
    pub executable: PathBuf,
    pub is_native: bool,
    /// The compiler's warnings.
    pub messages: String,
    /// The rewriter's list of arms, or why there is none.
    pub arms: Result<Vec<u8>, String>,
}

/// All that a build needs.
pub(crate) struct Project {
    pub outline: Outline,
    pub interface: Interface,
    pub cache: Cache,
    mode: Mode,
}

impl Project {
    pub fn new(outline: Outline, mode: Mode) -> Result<Project, Error> {
        match Interface::of(&outline) {
            Ok(interface) => Ok(Project { outline, interface, cache: Cache::open()?, mode }),
            // An unclosed comment can hide all that we look for.
            Err(error) => Err(syntax_error(&outline, 0..outline.phrases.len()).unwrap_or(error)),
        }
    }

    /// The worker, from the cache or else compiled into it. Adds the repairs that it needed.
    pub fn build(&self, repairs: &mut Repairs) -> Result<Built, Error> {
        let mut first_failure = None;
        for compiler in Compiler::find_all(self.mode == Mode::Native) {
            match (Build { project: self, compiler }).worker(repairs) {
                // `ocamlopt` needs an assembler and a linker, and `ocamlc` does not.
                Err(failure @ Error::Toolchain { .. }) => first_failure.get_or_insert(failure),
                outcome => return outcome,
            };
        }
        Err(first_failure.unwrap_or(Error::NoOcaml))
    }

    fn learn(&self, refusal: &str, repairs: &mut Repairs) -> bool {
        Report::error_in(refusal)
            .is_some_and(|error| repairs.learn(&error, &self.outline, &self.interface))
    }
}

struct Build<'a> {
    project: &'a Project,
    compiler: Compiler,
}

impl Build<'_> {
    fn key(&self, kind: &'static str, inputs: &[&[u8]]) -> Key {
        let ours = RUNTIME.iter().chain(&REWRITER).map(|(_, text)| *text);
        let tools = ours.chain([env!("CARGO_PKG_VERSION"), &self.compiler.identity]);
        Key::new(kind, tools.map(str::as_bytes).chain(inputs.iter().copied()))
    }

    fn unit(&self, repairs: &Repairs, positions: Positions) -> Vec<u8> {
        generate::worker(&self.project.outline, &self.project.interface, repairs, positions)
    }

    fn worker(&self, repairs: &mut Repairs) -> Result<Built, Error> {
        let rewriter = match self.project.mode {
            Mode::Counted => self.rewriter()?,
            _ => Err("counting was not asked for".into()),
        };
        let flags = [rewriter.is_ok(), self.project.outline.allows_recursive_types].map(u8::from);
        let units = [Positions::Physical, Positions::Claimed].map(|each| self.unit(repairs, each));
        let key = self.key("worker", &[&flags, &units[0], &units[1]]);
        let folder = match self.project.cache.find(&key) {
            Some(folder) => folder,
            None => self.make(&key, repairs.clone(), rewriter.as_deref().ok())?,
        };
        let read = |name| fs::read(folder.join(name)).map_err(cache_error(&folder));
        let text = |name| read(name).map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        for refusal in text("refusals")?.split_terminator('\0') {
            self.project.learn(refusal, repairs);
        }
        let arms = match (rewriter, text("uncounted")) {
            (Err(reason), _) | (_, Ok(reason)) => Err(reason),
            _ => Ok(read("arms")?),
        };
        let (executable, is_native) = (folder.join("worker"), self.compiler.is_native);
        Ok(Built { key, executable, is_native, messages: text("messages")?, arms })
    }

    /// Compiles the worker into the cache, with the refusals that were met on the way.
    fn make(
        &self,
        key: &Key,
        mut repairs: Repairs,
        mut rewriter: Option<&Path>,
    ) -> Result<PathBuf, Error> {
        let (runtime, scratch) = (self.runtime()?, self.project.cache.scratch()?);
        let (folder, output) = (scratch.path(), scratch.path().join(OUTPUT));
        fs::create_dir(&output).map_err(cache_error(folder))?;
        let compile = |repairs: &Repairs, positions, rewriter| {
            self.compile(folder, &runtime, &self.unit(repairs, positions), rewriter)
        };
        let mut refusals = String::new();
        let mut verdict = compile(&repairs, Positions::Physical, rewriter)?;
        // Repairs go by the plain build, so that no fault of the rewriter is blamed on the file.
        let was_refused = verdict.is_err();
        if was_refused && rewriter.is_some() {
            verdict = compile(&repairs, Positions::Physical, None)?;
        }
        let messages = loop {
            match verdict {
                Ok(messages) => break messages,
                Err(refusal) if self.project.learn(&refusal, &mut repairs) => {
                    refusals += &(refusal.replace('\0', " ") + "\0");
                    verdict = compile(&repairs, Positions::Physical, None)?;
                }
                Err(refusal) => return Err(self.explain(&refusal)),
            }
        };
        let mut must_compile_again =
            self.project.outline.texts.iter().any(|text| !text.line_directives.is_empty());
        if was_refused
            && rewriter.is_some()
            && let Err(refusal) = compile(&repairs, Positions::Physical, rewriter)?
        {
            let cause = Report::error_in(&refusal).map_or(one_line(&refusal), |e| e.complaint());
            write(
                &output,
                "uncounted",
                format!("the file does not compile with counters: {cause}"),
            )?;
            (rewriter, must_compile_again) = (None, true);
        }
        if must_compile_again {
            // The arms keep their physical lines.
            let arms = fs::read(output.join("arms")).unwrap_or_default();
            compile(&repairs, Positions::Claimed, rewriter)?.map_err(|said| self.explain(&said))?;
            write(&output, "arms", arms)?;
        }
        self.link(folder, &runtime)?;
        write(&output, "refusals", refusals)?;
        write(&output, "messages", messages)?;
        self.project.cache.store(key, &output)
    }

    fn compile(
        &self,
        folder: &Path,
        runtime: &Path,
        unit: &[u8],
        rewriter: Option<&Path>,
    ) -> Result<Verdict, Error> {
        let mut options: Vec<OsString> = vec!["-I".into(), runtime.into()];
        // As in the toplevel, this turns off optimisations, of which one merges equal constants.
        options.extend((!self.compiler.is_native).then(|| "-g".into()));
        options.extend(self.project.outline.allows_recursive_types.then(|| "-rectypes".into()));
        if let Some(rewriter) = rewriter {
            // The command goes to a shell, so it names a sibling folder, whose name is ours.
            let entry = rewriter.file_name().unwrap_or_default().display();
            options.extend(["-ppx".into(), format!("../{entry}/rewriter").into()]);
        }
        compile_unit(&self.compiler, &self.project.outline, folder, unit, options)
    }

    /// A step of its own, since with `-g` it would copy megabytes of debugging information.
    fn link(&self, folder: &Path, runtime: &Path) -> Result<(), Error> {
        let libraries = ["unix", "str", RUNTIME_LIBRARY].map(|name| self.compiler.library(name));
        let mut arguments: Vec<OsString> = vec!["-I".into(), runtime.into()];
        arguments.extend(libraries.into_iter().chain([self.compiler.object(UNIT)]).map(Into::into));
        arguments.extend(["-o".into(), format!("{OUTPUT}/worker").into()]);
        if self.compiler.is_native {
            arguments.extend(NATIVE_LINKING.iter().map(OsString::from));
        }
        let verdict = self.compiler.run(folder, arguments)?;
        verdict.map(drop).map_err(|message| self.compiler.broken(message))
    }

    /// The folder of the compiled runtime, which all workers share.
    fn runtime(&self) -> Result<PathBuf, Error> {
        let library = self.compiler.library(RUNTIME_LIBRARY);
        self.tool("runtime", &RUNTIME, &["-a", "-o", &library])?
            .map_err(|message| self.compiler.broken(message))
    }

    /// The folder of the compiled rewriter, or why there is none.
    fn rewriter(&self) -> Result<Result<PathBuf, String>, Error> {
        let library = self.compiler.library("ocamlcommon");
        let options = ["-I", "+compiler-libs", &library, "-o", "rewriter"];
        Ok(self.tool("rewriter", &REWRITER, &options)?.map_err(|refusal| {
            let cause = Report::error_in(&refusal).map_or(one_line(&refusal), |e| e.complaint());
            format!("OCaml's compiler-libs are missing or cannot be used: {cause}")
        }))
    }

    fn tool(
        &self,
        kind: &'static str,
        sources: &[(&str, &str)],
        options: &[&str],
    ) -> Result<Result<PathBuf, String>, Error> {
        let (cache, key) = (&self.project.cache, self.key(kind, &[]));
        if let Some(folder) = cache.find(&key) {
            return Ok(Ok(folder));
        }
        let scratch = cache.scratch()?;
        sources.iter().try_for_each(|(name, text)| write(scratch.path(), name, text))?;
        let arguments = options.iter().chain(sources.iter().map(|(name, _)| name));
        match self.compiler.run(scratch.path(), arguments)? {
            Ok(_) => cache.store(&key, scratch.path()).map(Ok),
            Err(refusal) => Ok(Err(refusal)),
        }
    }

    fn explain(&self, refusal: &str) -> Error {
        let Project { outline, interface, .. } = self.project;
        let Some(error) = Report::error_in(refusal).filter(|error| error.column.is_some()) else {
            return self.compiler.broken(refusal.into());
        };
        if error.file == RUNNER_ORIGIN {
            let (file, message) = (outline.name().into(), error.complaint());
            return match message.starts_with("Unbound value") {
                true => Error::NoRunner { file },
                false => Error::RunnerType { file, function: interface.runner.into(), message },
            };
        }
        // A syntax error reads better with none of our brackets around it.
        let phrase = Repairs::phrase_at_fault(&error, outline);
        let suspects = phrase.map_or(0..outline.phrases.len(), |phrase| phrase..phrase + 1);
        syntax_error(outline, suspects).unwrap_or_else(|| compile_error(outline, &error))
    }
}

/// The unit's file is named like the user's, as the compiler quotes lines only from its input.
fn compile_unit(
    compiler: &Compiler,
    outline: &Outline,
    folder: &Path,
    unit: &[u8],
    mut options: Vec<OsString>,
) -> Result<Verdict, Error> {
    let label = &outline.texts[0].label;
    write(folder, label, unit)?;
    options.extend(["-c", "-o", &compiler.object(UNIT), "-impl", label].map(OsString::from));
    compiler.run(folder, options)
}

fn syntax_error(outline: &Outline, phrases: Range<usize>) -> Option<Error> {
    let (cache, compilers) = (Cache::open().ok()?, Compiler::find_all(false));
    let (scratch, unit) = (cache.scratch().ok()?, generate::for_parsing(outline, phrases));
    let options = vec!["-stop-after".into(), "parsing".into()];
    let verdict = compile_unit(compilers.first()?, outline, scratch.path(), &unit, options);
    Some(compile_error(outline, &Report::error_in(&verdict.ok()?.err()?)?))
}

fn compile_error(outline: &Outline, error: &Report) -> Error {
    let message = outline.texts.iter().fold(error.onwards.to_owned(), |message, text| {
        message.replace(&format!("File \"{}\"", text.label), &format!("File \"{}\"", text.path))
    });
    Error::Compile { file: outline.name().into(), message }
}
