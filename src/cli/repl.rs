//! `small21 repl`.

use std::env;
use std::ffi::OsString;
use std::io::{self, BufRead, IsTerminal, Write};
use std::path::PathBuf;

use clap::Args;
use rustyline::DefaultEditor;
use rustyline::error::ReadlineError;
use small21_ingest::{Session, Source};

use crate::engine::{self, Engine, Toplevel};
use crate::error::{Error, Result, Status};
use crate::settings::{RunFlags, Settings};
use crate::{interrupt, terminal};

/// Paste phrases and see the replies, as in the OCaml toplevel
#[derive(Args)]
#[command(after_help = "\
A phrase ends at ;; and may span lines. Ctrl-C stops a program; Ctrl-D leaves.

Example:
  small21 repl --trace final")]
pub(super) struct Arguments {
    /// Where to run: rust, bundled, or the path of your interpreter
    #[arg(long = "ref", value_name = "ENGINE", default_value = "rust")]
    engine: OsString,
    #[command(flatten)]
    flags: RunFlags,
}

impl Arguments {
    /// Reads and answers until the input ends or says `#quit;;`.
    pub fn execute(self) -> Result<Status> {
        let Arguments { engine, flags } = self;
        let editor = interrupt::defer_after(|| io::stdin().is_terminal().then(DefaultEditor::new));
        let editor = editor.transpose().map_err(broken)?;
        let engine = engine::open(&engine, None)?;
        let mut repl = Repl {
            engine: &*engine,
            settings: Settings { echo: true, ..flags.streaming() },
            session: Session::new(flags.reading.options(&engine::reading_signatures(&[&*engine]))),
            pending: String::new(),
        };
        match editor {
            Some(editor) => repl.edit_lines(editor)?,
            None => repl.follow_pipe()?,
        }
        repl.answer().map(|()| Status::Success)
    }
}

fn broken(error: ReadlineError) -> Error {
    Error::Usage(format!("cannot use this terminal: {error}"))
}

struct Repl<'a> {
    engine: &'a dyn Engine,
    settings: Settings,
    session: Session,
    /// The lines of a phrase that has not ended yet.
    pending: String,
}

impl Repl<'_> {
    fn edit_lines(&mut self, mut editor: DefaultEditor) -> Result<()> {
        // History is a convenience: the conversation goes on without it.
        let history = history_path();
        let _ = history.as_ref().map(|path| editor.load_history(path));
        terminal::tell(
            "End each phrase with ;; as in OCaml. progSem p;; runs p, Ctrl-C stops it, Ctrl-D leaves.",
        );
        loop {
            let prompt = if self.pending.is_empty() { "# " } else { "  " };
            match interrupt::while_idle(|| editor.readline(prompt)) {
                Ok(line) if self.is_farewell(&line) => return Ok(()),
                Ok(line) if self.completed_by(&line) => {
                    let _ = editor.add_history_entry(self.pending.trim_end());
                    let _ = history.as_ref().map(|path| editor.append_history(path));
                    self.answer()?;
                }
                Ok(_) => {}
                Err(ReadlineError::Interrupted) => self.pending.clear(),
                Err(ReadlineError::Eof) => return Ok(()),
                Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                    terminal::tell(
                        "error: that line is not UTF-8; save it in a file and use `small21 run`",
                    );
                }
                Err(error) => return Err(broken(error)),
            }
        }
    }

    fn follow_pipe(&mut self) -> Result<()> {
        let mut lines = io::stdin().lock().split(b'\n');
        while let Some(bytes) = interrupt::while_idle(|| lines.next()) {
            let bytes = bytes.map_err(|source| Error::Read { path: "<stdin>".into(), source })?;
            let line = small21_ingest::decode("<stdin>", &bytes)
                .map_err(|(source, fault)| Error::Refused(source.render(&fault)))?;
            if self.is_farewell(line.text()) {
                break;
            } else if self.completed_by(line.text()) {
                self.answer()?;
            }
        }
        Ok(())
    }

    fn is_farewell(&self, line: &str) -> bool {
        let word = line.trim().trim_end_matches(';').trim_end();
        self.pending.is_empty() && matches!(word, "#quit" | "quit" | "exit" | "exit 0")
    }

    fn completed_by(&mut self, line: &str) -> bool {
        if self.pending.is_empty() && line.trim().is_empty() {
            return false;
        }
        self.pending.push_str(line);
        self.pending.push('\n');
        // Only these can end a phrase, and asking after every line would be quadratic.
        let may_end = line.contains(";;")
            || line.contains("*)")
            || line.contains('}')
            || line.contains("```");
        may_end && Session::is_complete(&self.pending)
    }

    fn answer(&mut self) -> Result<()> {
        let source = Source::new("<input>", std::mem::take(&mut self.pending));
        let (phrases, diagnostics) =
            self.session.read(&source).unwrap_or_else(|fault| (Vec::new(), vec![fault]));
        diagnostics.iter().for_each(|diagnostic| terminal::tell(source.render(diagnostic)));
        let toplevel = Toplevel { engine: self.engine, settings: &self.settings };
        let mut out = terminal::raw_output();
        for phrase in phrases.iter().take_while(|_| !interrupt::requested()) {
            toplevel.evaluate_aloud(phrase, &source, &mut out)?;
        }
        interrupt::dismiss_ctrl_c();
        Ok(out.flush()?)
    }
}

fn history_path() -> Option<PathBuf> {
    let state = env::var_os("XDG_STATE_HOME").filter(|path| !path.is_empty()).map(PathBuf::from);
    let folder = state.or_else(|| Some(env::home_dir()?.join(".local/state")))?.join("small21");
    std::fs::create_dir_all(&folder).ok()?;
    Some(folder.join("history"))
}
