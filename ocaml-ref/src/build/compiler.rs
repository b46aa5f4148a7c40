//! Finding and running `ocamlopt` and `ocamlc`.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, io};

use crate::Error;
use crate::generate::ALERT;
use crate::system::{self, Job};

const LOG_FILE: &str = "messages";

pub(super) struct Compiler {
    path: PathBuf,
    is_native: bool,
    /// Changes whenever the compiler is replaced, and is had without starting it.
    pub identity: String,
}

/// What the compiler said when it refused its input.
pub(super) struct Refusal(pub String);

impl Compiler {
    /// The compilers on the `PATH`, the native one first.
    pub fn find_all() -> Vec<Compiler> {
        let folders: Vec<_> = env::split_paths(&env::var_os("PATH").unwrap_or_default()).collect();
        let find = |(name, is_native): (&str, bool)| {
            let mut candidates = folders.iter().map(|folder| folder.join(name));
            let path = std::path::absolute(candidates.find(|p| system::is_executable(p))?).ok()?;
            let file = fs::metadata(&path).ok()?;
            let facts = (fs::canonicalize(&path).ok()?, file.len(), file.modified().ok());
            let identity = format!("{name} {facts:?} {:?}", env::var_os("OCAMLLIB"));
            Some(Compiler { path, is_native, identity })
        };
        [("ocamlopt", true), ("ocamlc", false)].into_iter().filter_map(find).collect()
    }

    /// The file of the library `name` for this compiler.
    pub fn library(&self, name: &str) -> String {
        format!("{name}.{}", if self.is_native { "cmxa" } else { "cma" })
    }

    /// Runs the compiler in `folder`, which also takes its temporary files.
    pub fn run(
        &self,
        folder: &Path,
        arguments: impl IntoIterator<Item = impl AsRef<OsStr>>,
    ) -> Result<Result<(), Refusal>, Error> {
        let log = folder.join(LOG_FILE);
        let mut command = Command::new(&self.path);
        // OCaml 5 keeps these two libraries in folders of their own.
        command.args(["-I", "+unix", "-I", "+str"]);
        command.args(["-w", "-a", "-alert", &format!("-all@{ALERT}"), "-color", "never"]);
        command.args(arguments).current_dir(folder).env("TMPDIR", folder).env_remove("OCAMLPARAM");
        let run = || -> io::Result<_> {
            command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(File::create(&log)?);
            let mut job = Job::start(command)?;
            let status = job.wait()?;
            let message = String::from_utf8_lossy(&fs::read(&log)?).trim_end().to_owned();
            fs::remove_file(&log)?;
            Ok((status, job.was_stopped(), message))
        };
        match run().map_err(|cause| self.broken(cause.to_string()))? {
            (status, ..) if status.success() => Ok(Ok(())),
            (_, true, _) => Err(Error::Interrupted),
            (status, _, message) if message.is_empty() => Err(self.broken(status.to_string())),
            (_, _, message) => Ok(Err(Refusal(message))),
        }
    }

    pub fn broken(&self, message: String) -> Error {
        Error::Toolchain { compiler: self.path.clone(), message }
    }
}

impl Refusal {
    /// The file that the first place in the message lies in.
    pub fn origin(&self) -> Option<&str> {
        let place = self.0.lines().find_map(|line| line.strip_prefix("File \""))?;
        // A fault of the assembler or the linker is given a place too, but no columns.
        place.split_once('"').filter(|(_, rest)| rest.contains("character")).map(|(file, _)| file)
    }

    /// The message without its place and quoted lines.
    pub fn complaint(&self) -> &str {
        self.0.find("Error").map_or(&self.0, |start| &self.0[start..])
    }
}
