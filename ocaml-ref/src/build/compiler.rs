//! Finding and running `ocamlopt` and `ocamlc`.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, io};

use crate::error::Error;
use crate::system::{self, Job};

pub(super) struct Compiler {
    path: PathBuf,
    pub is_native: bool,
    /// Changes whenever the compiler is replaced, and is had without starting it.
    pub identity: String,
}

/// What the compiler said, as it took or refused its input.
pub(super) type Verdict = Result<String, String>;

impl Compiler {
    /// The compilers on the `PATH`, the preferred kind first.
    pub fn find_all(prefers_native: bool) -> Vec<Compiler> {
        let folders: Vec<_> = env::split_paths(&env::var_os("PATH").unwrap_or_default()).collect();
        let find = |(name, is_native): (&str, bool)| {
            let mut candidates = folders.iter().map(|folder| folder.join(name));
            let path = std::path::absolute(candidates.find(|p| system::is_executable(p))?).ok()?;
            let file = fs::metadata(&path).ok()?;
            let facts = (fs::canonicalize(&path).ok()?, file.len(), file.modified().ok());
            let identity = format!("{name} {facts:?} {:?}", env::var_os("OCAMLLIB"));
            Some(Compiler { path, is_native, identity })
        };
        let mut kinds = [("ocamlopt", true), ("ocamlc", false)];
        kinds.sort_by_key(|(_, is_native)| *is_native != prefers_native);
        kinds.into_iter().filter_map(find).collect()
    }

    /// The file of the library `name` for this compiler.
    pub fn library(&self, name: &str) -> String {
        format!("{name}.{}", if self.is_native { "cmxa" } else { "cma" })
    }

    /// The file that compiling the module `name` gives.
    pub fn object(&self, name: &str) -> String {
        format!("{name}.{}", if self.is_native { "cmx" } else { "cmo" })
    }

    /// Runs the compiler in `folder`, which also takes its temporary files.
    pub fn run(
        &self,
        folder: &Path,
        arguments: impl IntoIterator<Item = impl AsRef<OsStr>>,
    ) -> Result<Verdict, Error> {
        let log = folder.join("small21-log");
        let mut command = Command::new(&self.path);
        // OCaml 5 keeps these two libraries in folders of their own.
        command.args(["-I", "+unix", "-I", "+str"]);
        command.args(["-w", "-a+8", "-alert", "-all", "-color", "never"]);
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
            (status, _, message) if status.success() => Ok(Ok(message)),
            (_, true, _) => Err(Error::Interrupted),
            (status, _, message) if message.is_empty() => Err(self.broken(status.to_string())),
            (_, _, message) => Ok(Err(message)),
        }
    }

    pub fn broken(&self, message: String) -> Error {
        Error::Toolchain { compiler: self.path.clone(), message }
    }
}
