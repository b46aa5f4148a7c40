//! A user's file as the toplevel would meet it: a run of items, with those of
//! the files that it `#use`s in their place.

mod encoding;
mod items;
mod lexer;
pub(crate) mod token;

use std::fs::{self, File};
use std::io::{self, Read};
use std::ops::Range;
use std::path::{Path, PathBuf};

pub(crate) use items::{Form, split as split_items};
use token::Token;

use crate::Error;

/// Far above any interpreter; it keeps a wrong path from filling the memory.
const MAX_FILE_BYTES: u64 = 16 << 20;
/// Modules nested more deeply than this are not looked into.
pub(crate) const MAX_MODULE_DEPTH: usize = 8;

/// One file's text.
pub(crate) struct Text {
    /// The name that messages show.
    pub name: String,
    pub bytes: Vec<u8>,
    line_starts: Vec<usize>,
}

impl Text {
    /// The line, from 1, and the column, from 0, of the byte at `offset`.
    pub fn position(&self, offset: usize) -> (usize, usize) {
        let line = self.line_starts.partition_point(|&start| start <= offset);
        (line, offset - self.line_starts[line - 1])
    }
}

/// A top-level definition or expression.
pub(crate) struct Item {
    pub form: Form,
    /// Never empty.
    pub tokens: Vec<Token>,
    /// The index of its text in [`Outline::texts`].
    pub text: usize,
}

/// Where the definitions of a file go.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Scope {
    Shared,
    /// Into a module named after the file, as with `#mod_use`.
    Module,
}

/// The texts, the main one first, and their items in the order of loading.
#[derive(Default)]
pub(crate) struct Outline {
    pub texts: Vec<Text>,
    pub items: Vec<Item>,
    /// Whether it has the directive `#rectypes`.
    pub allows_recursive_types: bool,
    /// The files met so far; each is loaded once, so that one may `#use` itself.
    visited: Vec<PathBuf>,
}

impl Outline {
    pub fn read(path: &Path) -> Result<Outline, Error> {
        let mut outline = Outline::default();
        outline
            .load(path, Scope::Shared)
            .map_err(|source| Error::Unreadable { path: path.into(), source })?;
        Ok(outline)
    }

    pub fn of_text(name: &str, text: &str) -> Outline {
        let mut outline = Outline::default();
        outline.add(Path::new(name), text.into());
        outline
    }

    /// The main file's name.
    pub fn name(&self) -> &str {
        self.texts.first().map_or("", |text| &text.name)
    }

    /// Where the item lies in its text, with its `;;` if that comes next.
    pub fn extent(&self, item: &Item) -> Range<usize> {
        let start = item.tokens.first().map_or(0, |token| token.range.start);
        let end = item.tokens.last().map_or(0, |token| token.range.end);
        let text = &self.texts[item.text].bytes;
        let after = text[end..].trim_ascii_start().strip_prefix(b";;");
        start..after.map_or(end, |after| text.len() - after.len())
    }

    pub fn mentions(&self, word: &str) -> bool {
        self.items.iter().flat_map(|item| &item.tokens).any(|token| token.is(word))
    }

    fn load(&mut self, path: &Path, scope: Scope) -> io::Result<()> {
        let identity = fs::canonicalize(path).unwrap_or_else(|_| path.into());
        if self.visited.contains(&identity) {
            return Ok(());
        }
        let mut bytes = Vec::new();
        File::open(path)?.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes)?;
        if bytes.len() as u64 > MAX_FILE_BYTES {
            let limit = MAX_FILE_BYTES >> 20;
            return Err(io::Error::other(format!("an interpreter may have at most {limit} MiB")));
        }
        let bytes = encoding::normalise(&bytes);
        if bytes.iter().take(1024).any(|&byte| byte == 0) {
            return Err(io::Error::other("it is a binary file, not OCaml source"));
        }
        self.visited.push(identity);
        self.add(path, if scope == Scope::Module { as_module(path, &bytes) } else { bytes });
        Ok(())
    }

    fn add(&mut self, path: &Path, bytes: Vec<u8>) {
        let tokens = lexer::tokenise(&bytes);
        let line_starts: Vec<usize> =
            [0].into_iter().chain(memchr::memchr_iter(b'\n', &bytes).map(|at| at + 1)).collect();
        let text = self.texts.len();
        self.texts.push(Text { name: path.display().to_string(), bytes, line_starts });
        for (form, tokens) in items::split(&tokens) {
            match (form, tokens) {
                (Form::Directive, [_, directive, file, ..]) if directive.is("use") => {
                    self.follow_use(path, file, Scope::Shared);
                }
                (Form::Directive, [_, directive, file, ..]) if directive.is("mod_use") => {
                    self.follow_use(path, file, Scope::Module);
                }
                (Form::Directive, [_, directive]) if directive.is("rectypes") => {
                    self.allows_recursive_types = true;
                }
                (Form::Directive, _) | (_, []) => {}
                _ => self.items.push(Item { form, tokens: tokens.to_vec(), text }),
            }
        }
    }

    /// Like the toplevel, goes on if the file is nowhere to be found.
    fn follow_use(&mut self, from: &Path, literal: &Token, scope: Scope) {
        let name: Vec<u8> = token::bytes_of(literal.text.trim_matches('"')).collect();
        let name = PathBuf::from(&*String::from_utf8_lossy(&name));
        if self.load(&from.with_file_name(&name), scope).is_err() {
            self.load(&name, scope).ok();
        }
    }
}

/// Adds no line before the text, so that its own keep their numbers.
fn as_module(path: &Path, text: &[u8]) -> Vec<u8> {
    let mut name = path.file_stem().unwrap_or_default().as_encoded_bytes().to_vec();
    name.iter_mut().take(1).for_each(u8::make_ascii_uppercase);
    [b"module ", &name[..], b" = struct ", text, b"\nend"].concat()
}
