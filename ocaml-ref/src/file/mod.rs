//! A user's file as the toplevel would meet it: a run of phrases, with those of the files that it
//! `#use`s in their place.

mod bindings;
mod encoding;
mod items;
mod lexer;
pub(crate) mod token;

use std::fs::{self, File};
use std::io::{self, Read};
use std::ops::Range;
use std::path::{Path, PathBuf};

pub(crate) use items::{Form, split as split_items};
use token::{Token, outermost};

use crate::error::Error;
use crate::lines::Warning;

/// Far above any interpreter; it keeps a wrong path from filling the memory.
const MAX_FILE_BYTES: u64 = 16 << 20;
/// Files that each `#use` the next twice would double at every step.
const MAX_TEXTS: usize = 256;
/// Modules nested more deeply than this are not looked into.
pub(crate) const MAX_MODULE_DEPTH: usize = 8;

/// One file's text.
pub(crate) struct Text {
    /// The path that messages show.
    pub path: String,
    /// What the compiler is told to call it: its name without the folder, which the file can then
    /// see in a `Match_failure`, or a substitute if that name is taken or cannot be quoted.
    pub label: String,
    pub bytes: Vec<u8>,
    pub line_directives: Vec<LineDirective>,
    /// The part of `bytes` that the user wrote; `#mod_use` puts a module around it.
    written: Range<usize>,
    line_starts: Vec<usize>,
}

impl Text {
    /// The line, from 1, and the column, from 0, of the byte at `offset`.
    pub fn position(&self, offset: usize) -> (usize, usize) {
        let line = self.line_starts.partition_point(|&start| start <= offset);
        (line, offset - self.line_starts[line - 1])
    }

    pub fn file_name(&self) -> &str {
        self.path.rsplit('/').next().unwrap_or_default()
    }

    pub fn lines(&self) -> Vec<String> {
        let lines = self.bytes[self.written.clone()].split_inclusive(|&byte| byte == b'\n');
        lines.map(|line| encoding::to_text(line.strip_suffix(b"\n").unwrap_or(line))).collect()
    }
}

/// `# 12 "other.ml"`, which says where the next line comes from.
pub(crate) struct LineDirective {
    pub range: Range<usize>,
    pub line: usize,
    pub file: Vec<u8>,
}

impl LineDirective {
    fn at(text: &[u8], start: usize) -> Option<LineDirective> {
        let rest = text[start..].strip_prefix(b"#")?;
        let rest = &rest[..memchr::memchr(b'\n', rest).unwrap_or(rest.len())];
        let mut parts = rest.splitn(3, |&byte| byte == b'"');
        let (number, file, _) = (parts.next()?, parts.next()?, parts.next()?);
        let line = str::from_utf8(number).ok()?.trim().parse::<u32>().ok()? as usize;
        let range = start..start + 1 + rest.len();
        (start == 0 || text[start - 1] == b'\n').then(|| LineDirective {
            range,
            line,
            file: file.into(),
        })
    }
}

/// A top-level definition or expression.
pub(crate) struct Phrase {
    pub form: Form,
    pub tokens: Vec<Token>,
    /// The index of its text in [`Outline::texts`].
    pub text: usize,
    /// Where it lies in that text, with its `;;` if that comes next.
    pub range: Range<usize>,
    /// The values that it defines, also inside modules.
    pub values: Vec<Value>,
}

impl Phrase {
    /// Whether later phrases can use nothing of it but its effects.
    pub fn defines_nothing(&self) -> bool {
        self.form == Form::Expression || self.form == Form::Let && self.values.is_empty()
    }

    pub fn named<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a Value> {
        self.values.iter().filter(move |value| value.name == name)
    }
}

/// A name that a `let` binds.
pub(crate) struct Value {
    pub name: String,
    /// The offset after the `=`, if it is written with parameters.
    pub body: Option<usize>,
    /// The offset after the whole `let … and …`.
    pub end: usize,
    /// Whether the other members of a `let rec` can use it before that end.
    pub is_shared: bool,
}

fn collect_values(form: Form, tokens: &[Token], depth: usize, found: &mut Vec<Value>) {
    if form == Form::Let {
        let all = bindings::bindings(tokens);
        let is_shared = all.len() > 1 && bindings::is_recursive(tokens);
        let end = tokens.last().map_or(0, |token| token.range.end);
        for bindings::Binding { names, body } in all {
            found.extend(names.iter().map(|&n| Value { name: n.into(), body, end, is_shared }));
        }
    } else if matches!(form, Form::Module | Form::Open | Form::Other) && depth <= MAX_MODULE_DEPTH {
        let mut words = outermost(tokens);
        while let Some((start, word)) = words.next() {
            if word.is("struct")
                && let Some((end, _)) = words.next()
            {
                for (form, tokens) in split_items(&tokens[start + 1..end]) {
                    collect_values(form, tokens, depth + 1, found);
                }
            }
        }
    }
}

/// The texts, the main one first, and their phrases in the order of loading.
#[derive(Default)]
pub(crate) struct Outline {
    pub texts: Vec<Text>,
    pub phrases: Vec<Phrase>,
    /// Whether it has the directive `#rectypes`.
    pub allows_recursive_types: bool,
    pub print_depth: Option<i64>,
    pub print_length: Option<i64>,
    /// About directives that could not be obeyed.
    pub warnings: Vec<Warning>,
    /// The files being read, so that one that `#use`s itself ends.
    reading: Vec<PathBuf>,
}

impl Outline {
    pub fn read(path: &Path) -> Result<Outline, Error> {
        let mut outline = Outline::default();
        outline
            .load(path, false)
            .map_err(|source| Error::Unreadable { path: path.into(), source })?;
        Ok(outline)
    }

    pub fn of_text(name: &str, text: &str) -> Outline {
        let mut outline = Outline::default();
        outline.add(Path::new(name), text.into(), 0..text.len());
        outline
    }

    /// The main file's path.
    pub fn name(&self) -> &str {
        self.texts.first().map_or("", |text| &text.path)
    }

    pub fn labelled(&self, label: &str) -> Option<&Text> {
        self.texts.iter().find(|text| text.label == label)
    }

    /// The index of the phrase at a place that the compiler names.
    pub fn phrase_at(&self, label: &str, line: usize, column: usize) -> Option<usize> {
        self.phrases.iter().rposition(|phrase| {
            let text = &self.texts[phrase.text];
            text.label == label && text.position(phrase.range.start) <= (line, column)
        })
    }

    /// A warning at the first line of a phrase.
    pub fn warning(&self, phrase: usize, message: String) -> Warning {
        let Phrase { text, range, .. } = &self.phrases[phrase];
        self.warning_at(*text, range.start, message)
    }

    fn warning_at(&self, text: usize, offset: usize, message: String) -> Warning {
        let text = &self.texts[text];
        Warning { file: text.path.clone(), line: text.position(offset).0, message }
    }

    fn load(&mut self, path: &Path, as_module: bool) -> io::Result<()> {
        let identity = fs::canonicalize(path).unwrap_or_else(|_| path.into());
        if self.reading.contains(&identity) {
            return Ok(());
        }
        let mut bytes = Vec::new();
        File::open(path)?.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes)?;
        if bytes.len() as u64 > MAX_FILE_BYTES || self.texts.len() == MAX_TEXTS {
            let size = MAX_FILE_BYTES >> 20;
            let limit = format!("an interpreter may have {MAX_TEXTS} files of at most {size} MiB");
            return Err(io::Error::other(limit));
        }
        let mut bytes = encoding::normalise(&bytes);
        if bytes.iter().take(1024).any(|&byte| byte == 0) {
            return Err(io::Error::other("it is a binary file, not OCaml source"));
        }
        let mut written = 0..bytes.len();
        if as_module {
            // No line is added before the text, so its own keep their numbers.
            let mut name = path.file_stem().unwrap_or_default().as_encoded_bytes().to_vec();
            name.iter_mut().take(1).for_each(u8::make_ascii_uppercase);
            let head = [b"module ", &name[..], b" = struct "].concat();
            written = head.len()..head.len() + bytes.len();
            bytes = [&head, &bytes, &b"\nend"[..]].concat();
        }
        self.reading.push(identity);
        self.add(path, bytes, written);
        self.reading.pop();
        Ok(())
    }

    fn add(&mut self, path: &Path, bytes: Vec<u8>, written: Range<usize>) {
        let (tokens, directives) = lexer::tokenise(&bytes);
        let text = self.texts.len();
        let name = path.file_name().unwrap_or_default().to_str().filter(|name| {
            !name.contains(['"', '\n', '\r']) && name.contains('.') && self.labelled(name).is_none()
        });
        self.texts.push(Text {
            path: path.display().to_string(),
            label: name.map_or_else(|| format!("small21-text-{text}"), str::to_owned),
            line_directives: directives
                .iter()
                .flat_map(|&at| LineDirective::at(&bytes, at))
                .collect(),
            line_starts: [0]
                .into_iter()
                .chain(memchr::memchr_iter(b'\n', &bytes).map(|at| at + 1))
                .collect(),
            bytes,
            written,
        });
        for (form, tokens) in items::split(&tokens) {
            let (Some(first), Some(last)) = (tokens.first(), tokens.last()) else { continue };
            if let (Form::Directive, [_, name, argument @ ..]) = (form, tokens) {
                let argument: Vec<u8> = argument
                    .iter()
                    .flat_map(|each| token::bytes_of(each.text.trim_matches('"')))
                    .collect();
                if let Err(problem) =
                    self.obey(path, &name.text, &String::from_utf8_lossy(&argument))
                {
                    self.warnings.push(self.warning_at(text, first.range.start, problem));
                }
                continue;
            }
            let bytes = &self.texts[text].bytes;
            let after = bytes[last.range.end..].trim_ascii_start().strip_prefix(b";;");
            let end = after.map_or(last.range.end, |after| bytes.len() - after.len());
            let mut values = Vec::new();
            collect_values(form, tokens, 0, &mut values);
            let range = first.range.start..end;
            self.phrases.push(Phrase { form, tokens: tokens.to_vec(), text, range, values });
        }
    }

    fn obey(&mut self, from: &Path, directive: &str, argument: &str) -> Result<(), String> {
        match directive {
            "use" | "mod_use" => {
                let beside = from.with_file_name(argument);
                let path = if beside.exists() { &beside } else { Path::new(argument) };
                self.load(path, directive == "mod_use").map_err(|cause| {
                    format!("passed over {argument}, which cannot be read: {cause}")
                })?;
            }
            "rectypes" => self.allows_recursive_types = true,
            "print_depth" => self.print_depth = argument.parse().ok(),
            "print_length" => self.print_length = argument.parse().ok(),
            "install_printer" => return Err("#install_printer is not obeyed".into()),
            _ => {}
        }
        Ok(())
    }
}
