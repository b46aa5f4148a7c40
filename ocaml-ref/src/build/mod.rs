//! From a file to a worker's executable.

mod cache;
mod compiler;

use std::path::{Path, PathBuf};
use std::{fs, thread};

pub(crate) use cache::{Cache, cache_error};

use crate::Error;
use crate::file::Outline;
use crate::generate::{self, RUNNER_ORIGIN, Setbacks, UNIT_FILE, stand_in};
use crate::plan::Plan;
use cache::Key;
use compiler::{Compiler, Refusal};

/// The runtime's modules, each after those that it uses.
const RUNTIME: [(&str, &str); 4] = [
    ("small21_sexp.ml", include_str!("../../runtime/small21_sexp.ml")),
    ("small21_read.ml", include_str!("../../runtime/small21_read.ml")),
    ("small21_view.ml", include_str!("../../runtime/small21_view.ml")),
    ("small21_worker.ml", include_str!("../../runtime/small21_worker.ml")),
];
const RUNTIME_LIBRARY: &str = "small21_runtime";
const EXECUTABLE: &str = "worker";
/// With no symbols to write, linking takes half the time.
const LINKING: &[&str] =
    if cfg!(target_os = "linux") { &["-ccopt", "-s -Wl,--no-export-dynamic"] } else { &[] };

/// The worker for the file, from the cache or else compiled into it.
pub(crate) fn executable(outline: &Outline, plan: &Plan, cache: &Cache) -> Result<PathBuf, Error> {
    let compilers = Compiler::find_all();
    let builds = compilers.iter().map(|compiler| Build { outline, cache, compiler });
    // The generated unit is in the key so that another version of the driver builds anew.
    let unit = generate::worker(outline, plan, &Setbacks::default());
    if let Some(folder) = builds.clone().find_map(|build| cache.find(&build.key(&unit))) {
        return Ok(folder.join(EXECUTABLE));
    }
    let mut first_failure = None;
    for build in builds {
        match build.worker(plan, &build.key(&unit)) {
            // `ocamlopt` needs an assembler and a linker, and `ocamlc` does not.
            Err(failure @ Error::Toolchain { .. }) => first_failure.get_or_insert(failure),
            outcome => return outcome.map(|folder| folder.join(EXECUTABLE)),
        };
    }
    Err(first_failure.unwrap_or(Error::NoOcaml))
}

/// The file's syntax error, if it has one. An unclosed comment can hide all that we look for.
pub(crate) fn syntax_error(outline: &Outline) -> Option<Error> {
    let (cache, compilers) = (Cache::open().ok()?, Compiler::find_all());
    let build = Build { outline, cache: &cache, compiler: compilers.first()? };
    let all: Vec<usize> = (0..outline.items.len()).collect();
    build.check("parsing", &generate::for_parsing(outline, &all)).err()
}

struct Build<'a> {
    outline: &'a Outline,
    cache: &'a Cache,
    compiler: &'a Compiler,
}

impl Build<'_> {
    /// What every build depends on.
    fn tools(&self) -> impl Iterator<Item = &[u8]> {
        let ours = RUNTIME.iter().map(|(_, text)| *text).chain([env!("CARGO_PKG_VERSION")]);
        ours.chain([self.compiler.identity.as_str()]).map(str::as_bytes)
    }

    fn key(&self, unit: &[u8]) -> Key {
        let texts = self.outline.texts.iter().map(|text| &text.bytes[..]);
        Key::new("worker", self.tools().chain(texts).chain([unit]))
    }

    fn typing_flag(&self) -> Option<&'static str> {
        self.outline.allows_recursive_types.then_some("-rectypes")
    }

    fn worker(&self, plan: &Plan, key: &Key) -> Result<PathBuf, Error> {
        let scratch = self.cache.scratch()?;
        let (checked, compiled) = thread::scope(|scope| {
            let checking = scope.spawn(|| self.check_items(&plan.checked_items(self.outline)));
            let compiled = self.compile(plan, scratch.path());
            (checking.join().unwrap_or(Err(Error::Interrupted)), compiled)
        });
        checked?;
        self.cache.store(key, &compiled?)
    }

    /// Type-checks these items, needed or not, as `#use` would.
    fn check_items(&self, items: &[usize]) -> Result<(), Error> {
        let typed = self.check("typing", &generate::for_typing(self.outline, items));
        if let Err(Error::Compile { .. }) = typed {
            // A syntax error reads better with none of our brackets around it.
            self.check("parsing", &generate::for_parsing(self.outline, items))?;
        }
        typed
    }

    fn check(&self, last_pass: &str, unit: &[u8]) -> Result<(), Error> {
        let scratch = self.cache.scratch()?;
        write(scratch.path(), UNIT_FILE, unit)?;
        let arguments =
            self.typing_flag().into_iter().chain(["-stop-after", last_pass, "-c", UNIT_FILE]);
        self.compiler.run(scratch.path(), arguments)?.map_err(|refusal| self.explain(refusal))
    }

    /// Compiles in `folder`, and returns a folder in it with the executable alone.
    fn compile(&self, plan: &Plan, folder: &Path) -> Result<PathBuf, Error> {
        let runtime = self.runtime()?;
        let output = folder.join("output");
        fs::create_dir(&output).map_err(cache_error(folder))?;
        let mut arguments = vec!["-I".into(), runtime, "-o".into(), output.join(EXECUTABLE)];
        let libraries = ["unix", RUNTIME_LIBRARY].into_iter();
        let libraries = libraries.chain(self.outline.mentions("Str").then_some("str"));
        arguments.extend(libraries.map(|name| self.compiler.library(name).into()));
        arguments.extend(self.typing_flag().map(PathBuf::from));
        arguments.extend(LINKING.iter().chain([&UNIT_FILE]).map(PathBuf::from));
        let mut setbacks = Setbacks::default();
        loop {
            write(folder, UNIT_FILE, &generate::worker(self.outline, plan, &setbacks))?;
            let Err(refusal) = self.compiler.run(folder, &arguments)? else { return Ok(output) };
            match refusal.origin() {
                Some(origin) if setbacks.note(origin, refusal.complaint()) => {}
                Some(RUNNER_ORIGIN) => {
                    return Err(Error::RunnerType {
                        file: self.outline.name().into(),
                        function: plan.runner_name.into(),
                        message: refusal.complaint().into(),
                    });
                }
                // An unused definition can still matter, by settling a weak type for one.
                Some(_) if setbacks.keep(plan.all_definitions(self.outline)) => {}
                _ => return Err(self.explain(refusal)),
            }
        }
    }

    /// The folder of the compiled runtime, which all workers share.
    fn runtime(&self) -> Result<PathBuf, Error> {
        let key = Key::new("runtime", self.tools());
        if let Some(folder) = self.cache.find(&key) {
            return Ok(folder);
        }
        let scratch = self.cache.scratch()?;
        for (name, text) in RUNTIME {
            write(scratch.path(), name, text.as_bytes())?;
        }
        let library = self.compiler.library(RUNTIME_LIBRARY);
        let arguments = ["-a", "-o", &library].into_iter().chain(RUNTIME.map(|(name, _)| name));
        let compiled = self.compiler.run(scratch.path(), arguments)?;
        compiled.map_err(|Refusal(message)| self.compiler.broken(message))?;
        self.cache.store(&key, scratch.path())
    }

    fn explain(&self, refusal: Refusal) -> Error {
        if refusal.origin().is_none() {
            return self.compiler.broken(refusal.0);
        }
        let texts = self.outline.texts.iter().enumerate();
        let message = texts.fold(refusal.0, |message, (index, text)| {
            message.replace(&format!("\"{}\"", stand_in(index)), &format!("\"{}\"", text.name))
        });
        Error::Compile { file: self.outline.name().into(), message }
    }
}

fn write(folder: &Path, name: &str, bytes: &[u8]) -> Result<(), Error> {
    fs::write(folder.join(name), bytes).map_err(cache_error(folder))
}
