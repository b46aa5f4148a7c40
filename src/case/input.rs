//! From a file, a pipe or an argument to a checked script.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use small21_ingest::outline::{self, Item, ItemKind};
use small21_ingest::{Diagnostic, ReadOptions, Script, Severity, Signature, Source, Term};

use super::program::{Program, programs};
use super::recording::Recording;
use crate::error::{Error, Result, Status};
use crate::settings::RunFlags;
use crate::{interrupt, terminal};

/// Where a text comes from.
#[derive(Clone, Debug)]
pub(crate) enum Input {
    File(PathBuf),
    BuiltIn {
        path: PathBuf,
        text: &'static [u8],
        recording: Option<&'static [u8]>,
    },
    Piped,
    Argument(Vec<u8>),
    /// A file that cannot be a case of this batch, and why.
    Refused(PathBuf, String),
}

/// A decoded text with the options that hold for it.
pub(crate) struct Case {
    pub source: Source,
    pub flags: RunFlags,
    options: ReadOptions,
}

impl Input {
    /// A path from the command line, where `-` is standard input.
    pub fn named(path: &Path) -> Input {
        if path == Path::new("-") { Input::Piped } else { Input::File(path.to_owned()) }
    }

    /// What messages call it.
    pub fn name(&self) -> String {
        match self {
            Input::File(path) | Input::BuiltIn { path, .. } | Input::Refused(path, _) => {
                path.display().to_string()
            }
            Input::Piped => "<stdin>".to_owned(),
            Input::Argument(_) => "<text>".to_owned(),
        }
    }

    /// Decodes the text, to be checked against `signatures` or, if there are none, against ours.
    pub fn open(&self, flags: &RunFlags, signatures: &[Signature]) -> Result<Case> {
        let bytes = self.bytes(flags.reading.limits().file_bytes)?;
        let source = small21_ingest::decode(&self.name(), &bytes)
            .map_err(|(source, fault)| Error::Refused(source.render(&fault)))?;
        let flags = (flags.with_first_line_of(&source))
            .map_err(|fault| Error::Refused(source.render(&fault)))?;
        let mut options = flags.reading.options(signatures);
        options.echo = flags.echo;
        Ok(Case { source, flags, options })
    }

    /// The programs that the text runs or prints, of which there must be one.
    pub fn programs(&self, flags: &RunFlags, signatures: &[Signature]) -> Result<Vec<Term>> {
        let case = self.open(flags, signatures)?;
        let programs: Vec<Term> = case.read()?.programs().collect();
        if programs.is_empty() { Err(case.holds_no_program()) } else { Ok(programs) }
    }

    /// The `.out` beside the case, if there is one.
    pub fn recording(&self) -> Result<Option<Recording>> {
        if let Input::BuiltIn { recording, .. } = self {
            return Ok(recording.map(Recording::new));
        }
        let Some(path) = self.recording_path() else { return Ok(None) };
        match File::open(&path) {
            Ok(file) => Ok(Some(Recording::new(file))),
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
            Err(source) => Err(Error::Read { path, source }),
        }
    }

    /// Where a file's output is recorded. An `.out` file is not its own recording.
    pub fn recording_path(&self) -> Option<PathBuf> {
        match self {
            Input::File(path) | Input::Refused(path, _) => {
                Some(path.with_extension("out")).filter(|out| out != path)
            }
            _ => None,
        }
    }

    fn bytes(&self, limit: usize) -> Result<Cow<'_, [u8]>> {
        let too_large = || {
            let name = self.name();
            Error::Refused(format!(
                "{name}:1:1: error: the file passes the size limit of {limit} bytes (--max-file-size)"
            ))
        };
        let unreadable = |source| Error::Read { path: self.name().into(), source };
        let (reader, length): (Box<dyn Read>, u64) = match self {
            Input::BuiltIn { text, .. } => return Ok(Cow::Borrowed(text)),
            Input::Argument(text) => return Ok(Cow::Borrowed(text)),
            Input::Refused(_, why) => {
                return Err(Error::Refused(format!("{}: error: {why}", self.name())));
            }
            Input::Piped => (Box::new(io::stdin().lock()), 0),
            Input::File(path) => {
                let file = File::open(path).map_err(unreadable)?;
                let length = file.metadata().map_err(unreadable)?.len();
                (Box::new(file), length)
            }
        };
        let known = usize::try_from(length).ok().filter(|&length| length <= limit);
        let mut bytes = Vec::with_capacity(known.ok_or_else(too_large)? + 1);
        let read = || reader.take((limit as u64).saturating_add(1)).read_to_end(&mut bytes);
        if let Input::Piped = self { interrupt::while_idle(read) } else { read() }
            .map_err(unreadable)?;
        if bytes.len() > limit { Err(too_large()) } else { Ok(Cow::Owned(bytes)) }
    }
}

impl Case {
    /// Checks the whole text.
    pub fn read(&self) -> Result<Script<'_>> {
        small21_ingest::read(&self.source, &self.options).map_err(|fault| self.refusal(&fault))
    }

    /// Checks the whole text and tells the user what was mended.
    pub fn read_aloud(&self) -> Result<Script<'_>> {
        let script = self.read()?;
        self.warnings(&script).for_each(terminal::tell);
        Ok(script)
    }

    /// The script's programs. Under `--echo`, phrases that only get replies make one too.
    pub fn programs(&self, script: &Script) -> impl Iterator<Item = Program> {
        let mut programs = programs(script.phrases()).peekable();
        let has_only_replies = self.flags.echo && programs.peek().is_none();
        let replies = has_only_replies.then(|| Program::of_phrases(script.phrases()));
        programs.chain(replies.filter(|program| !program.phrases.is_empty()))
    }

    /// Whether it has syntax of its own, declared or loaded, and defines `progSem` or `run`.
    pub(super) fn is_interpreter(&self) -> bool {
        let text = self.source.text();
        // Few cases have either word, and outlining a large one is slow.
        if !text.contains("type") && !text.contains("#use") {
            return false;
        }
        let (mut has_syntax, mut has_runner) = (false, false);
        let mut pending: Vec<Item> = outline::items(text.as_bytes());
        while let Some(item) = pending.pop() {
            match item.kind {
                ItemKind::Types { .. } => has_syntax = true,
                ItemKind::Directive { name, .. } => has_syntax |= name == "use",
                ItemKind::Module { items, .. } => pending.extend(items),
                ItemKind::Let { bindings, .. } => {
                    let mut names = bindings.iter().flat_map(|binding| &binding.names);
                    has_runner |=
                        names.any(|name| matches!(text.get(name.range()), Some("progSem" | "run")));
                }
                _ => {}
            }
        }
        has_syntax && has_runner
    }

    pub fn warnings(&self, script: &Script) -> impl Iterator<Item = String> {
        script.warnings().iter().map(|warning| self.source.render(warning))
    }

    pub fn refusal(&self, fault: &Diagnostic) -> Error {
        Error::Refused(self.source.render(fault))
    }

    /// The error for a text that gives a command nothing to work on.
    pub fn holds_no_program(&self) -> Error {
        Error::Usage(format!(
            "{} holds no program; one looks like Prog (\"p\", Block (ED, UnL ES))",
            self.source.name()
        ))
    }
}

/// Trouble if a test in a whole interpreter file could not be read, although the others were.
pub(crate) fn status_of(script: &Script) -> Status {
    let has_errors = script.warnings().iter().any(|it| it.severity == Severity::Error);
    if has_errors { Status::Trouble } else { Status::Success }
}
