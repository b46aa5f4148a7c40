//! The conversation behind `small21 repl`.

use std::env;
use std::io::{self, BufRead, IsTerminal, Write};
use std::path::PathBuf;

use rustyline::error::ReadlineError;
use small21_ingest::{Session, Source};

use crate::engine::{self, Engine, Settings, Toplevel};
use crate::error::{Error, Result};
use crate::settings::RunFlags;
use crate::{interrupt, terminal};

pub(crate) struct Repl<'a> {
    engine: &'a dyn Engine,
    settings: Settings,
    session: Session,
    /// The lines of a phrase that has not ended yet.
    pending: String,
}

impl<'a> Repl<'a> {
    pub fn new(engine: &'a dyn Engine, flags: &RunFlags) -> Repl<'a> {
        let session = Session::new(flags.reading.options(&engine::reading_signatures(&[engine])));
        let settings = Settings { echo: true, ..flags.streaming() };
        Repl { engine, settings, session, pending: String::new() }
    }

    /// Reads and answers until the input ends or says `#quit;;`.
    pub fn converse(&mut self) -> Result<()> {
        interrupt::defer();
        if io::stdin().is_terminal() { self.edit_lines() } else { self.follow_pipe() }?;
        self.answer()
    }

    fn edit_lines(&mut self) -> Result<()> {
        let broken = |error| Error::Usage(format!("cannot use this terminal: {error}"));
        let mut editor = rustyline::DefaultEditor::new().map_err(broken)?;
        // History is a convenience: the conversation goes on without it.
        let history = history_path();
        let _ = history.as_ref().map(|path| editor.load_history(path));
        terminal::tell("Paste a term and end it with ;;  Ctrl-C stops a program, Ctrl-D leaves.");
        loop {
            match editor.readline(if self.pending.is_empty() { "# " } else { "  " }) {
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
        for bytes in io::stdin().lock().split(b'\n') {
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
        interrupt::clear();
        for phrase in phrases.iter().take_while(|_| !interrupt::requested()) {
            toplevel.evaluate_aloud(phrase, &source, &mut out)?;
        }
        interrupt::clear();
        Ok(out.flush()?)
    }
}

fn history_path() -> Option<PathBuf> {
    let state = env::var_os("XDG_STATE_HOME").filter(|path| !path.is_empty()).map(PathBuf::from);
    let folder = state.or_else(|| Some(env::home_dir()?.join(".local/state")))?.join("small21");
    std::fs::create_dir_all(&folder).ok()?;
    Some(folder.join("history"))
}
