//! Runs the built binary in a folder of its own.

// Each test binary uses its own share of this.
#![allow(dead_code)]

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

pub const BINARY: &str = env!("CARGO_BIN_EXE_small21");

/// A path under the project's root.
pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The `.ml` files under a folder of the project, sorted.
pub fn cases_under(folder: &str) -> Vec<PathBuf> {
    let entries = walkdir::WalkDir::new(project(folder)).sort_by_file_name().into_iter();
    let paths = entries.map(|entry| entry.unwrap().into_path());
    let cases: Vec<_> =
        paths.filter(|path| path.extension().is_some_and(|ext| ext == "ml")).collect();
    assert!(!cases.is_empty(), "no cases under {folder}");
    cases
}

#[derive(Debug)]
pub struct Outcome {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Outcome {
    fn from(output: Output) -> Outcome {
        let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
        Outcome {
            status: output.status.code(),
            stdout: text(&output.stdout),
            stderr: text(&output.stderr),
        }
    }
}

impl Outcome {
    #[track_caller]
    pub fn exits(self, status: i32) -> Outcome {
        assert_eq!(self.status, Some(status), "{}\n{}", self.stdout, self.stderr);
        self
    }

    /// Asserts that standard output holds `text`.
    #[track_caller]
    pub fn prints(self, text: &str) -> Outcome {
        assert!(self.stdout.contains(text), "no {text:?} in:\n{}\n{}", self.stdout, self.stderr);
        self
    }

    /// Asserts that standard error holds `text`.
    #[track_caller]
    pub fn warns(self, text: &str) -> Outcome {
        assert!(self.stderr.contains(text), "no {text:?} in:\n{}", self.stderr);
        self
    }

    #[track_caller]
    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.stdout).unwrap()
    }
}

/// A temporary working folder.
pub struct Desk(tempfile::TempDir);

impl Desk {
    pub fn new() -> Desk {
        Desk(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Desk {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// Replaces the first `old` in a file, which must have one.
    #[track_caller]
    pub fn edit(&self, name: &str, old: &str, new: &str) -> &Desk {
        let text = self.read(name);
        assert!(text.contains(old), "no {old:?} in {name}");
        self.write(name, text.replacen(old, new, 1))
    }

    /// Any program, run here and kept away from the user's cache and history.
    pub fn program(&self, program: impl AsRef<std::ffi::OsStr>) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.0.path()).stdin(Stdio::null()).env_remove("CLICOLOR_FORCE");
        command.env("SMALL21_CACHE", Path::new(env!("CARGO_TARGET_TMPDIR")).join("cache"));
        command.env("XDG_STATE_HOME", self.path(".state"));
        command
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = self.program(BINARY);
        command.args(arguments);
        command
    }

    pub fn run(&self, arguments: &[&str]) -> Outcome {
        self.command(arguments).output().unwrap().into()
    }

    pub fn pipe(&self, arguments: &[&str], input: &str) -> Outcome {
        feed(self.command(arguments), input)
    }
}

/// Runs a command with `input` on its standard input.
pub fn feed(mut command: Command, input: &str) -> Outcome {
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child =
        command.spawn().unwrap_or_else(|error| panic!("cannot run {command:?}: {error}"));
    let mut stdin = child.stdin.take().unwrap();
    std::thread::scope(|scope| {
        scope.spawn(move || stdin.write_all(input.as_bytes()));
        child.wait_with_output().unwrap().into()
    })
}

/// Our own interpreter, which stands in for a user's.
pub const INTERPRETER: &str = include_str!("../../ocaml-ref/ocaml/small21.ml");

/// `text` with the first of each old text replaced.
#[track_caller]
pub fn edited(text: &str, edits: &[(&str, &str)]) -> String {
    edits.iter().fold(text.to_owned(), |text, (old, new)| {
        assert!(text.contains(old), "no {old:?} to replace");
        text.replacen(old, new, 1)
    })
}

/// Our interpreter with one more statement: its declaration, its printing and its meaning.
pub fn with_statement(declared: &str, printed: &str, executed: &str) -> String {
    let lasts = ["  | Continue\n", "  | ES -> \"\"\n", "  | ES -> ()\n"];
    let added = lasts.iter().zip([declared, printed, executed]).filter(|(_, arm)| !arm.is_empty());
    added.fold(INTERPRETER.to_owned(), |text, (last, arm)| {
        edited(&text, &[(last, &format!("{last}  | {arm}\n"))])
    })
}

/// With a correct `Unless of exp * stm`.
pub fn with_unless() -> String {
    with_statement(
        "Unless of exp * stm",
        r#"Unless (guard, body) -> margin ^ "unless " ^ guard_text guard ^ inline body"#,
        "Unless (guard, body) ->
      if not (holds machine record guard \"E41\" stm) then execute machine record body",
    )
}

pub const UNLESS_LAW: &str = "let law = function Unless (e, s) -> IfT (Eq (e, B False), s)";
pub const UNLESS_INVERTED: (&str, &str) = ("if not (holds machine", "if (holds machine");
