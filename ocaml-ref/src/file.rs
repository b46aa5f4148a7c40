//! A user's file as the toplevel would meet it: a run of phrases, with those of the files that it
//! `#use`s in their place.

use std::fs::{self, File};
use std::io::{self, Read};
use std::ops::Range;
use std::path::{Path, PathBuf};

use small21_ingest::outline::{self, Item, ItemKind, LineDirective};
use small21_ingest::{PrintLimits, Span, decode};

use crate::error::Error;
use crate::lines::Warning;

/// Far above any interpreter; it keeps a wrong path from filling the memory.
const MAX_FILE_BYTES: u64 = 16 << 20;
/// Files that each `#use` the next twice would double at every step.
const MAX_TEXTS: usize = 256;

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
        let source =
            decode("", &self.bytes[self.written.clone()]).unwrap_or_else(|(empty, _)| empty);
        source.text().lines().map(str::to_owned).collect()
    }
}

/// A top-level definition or expression.
pub(crate) struct Phrase {
    pub kind: ItemKind,
    /// Whether it starts with `open`, which [`ItemKind`] does not tell from `include`.
    pub is_open: bool,
    /// Whether it is an expression, `let _ = …` or `let () = …`, which only has effects.
    pub defines_nothing: bool,
    /// The index of its text in [`Outline::texts`].
    pub text: usize,
    /// Where it lies in that text, with its `;;` if that comes next.
    pub range: Range<usize>,
    /// The values that it defines, also inside modules.
    pub values: Vec<Value>,
}

impl Phrase {
    pub fn is_let(&self) -> bool {
        matches!(self.kind, ItemKind::Let { .. })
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

/// The item's spans are in `text`, which starts at the offset `base` of the file.
fn values(item: &Item, text: &[u8], base: usize) -> Vec<Value> {
    let word = |span: &Span| &text[span.range()];
    match (&item.kind, &item.tokens[..]) {
        (ItemKind::Module { items, .. }, _) => {
            items.iter().flat_map(|item| values(item, text, base)).collect()
        }
        // `include struct … end`, at the top level only, which bounds the recursion.
        (ItemKind::Other, [_, first, .., last]) if base == 0 && word(first) == b"struct" => {
            let (start, end) = (first.range().end, last.range().start);
            let inner = &text[start..end];
            outline::items(inner).iter().flat_map(|item| values(item, inner, start)).collect()
        }
        (ItemKind::Let { recursive, bindings }, _) => {
            let named =
                bindings.iter().flat_map(|each| each.names.iter().map(move |name| (name, each)));
            let values = named.map(|(name, binding)| Value {
                name: String::from_utf8_lossy(word(name)).into(),
                body: binding.has_parameters.then_some(base + binding.value_start),
                end: base + item.span.range().end,
                is_shared: *recursive && bindings.len() > 1,
            });
            values.collect()
        }
        _ => Vec::new(),
    }
}

/// The texts, the main one first, and their phrases in the order of loading.
#[derive(Default)]
pub(crate) struct Outline {
    pub texts: Vec<Text>,
    pub phrases: Vec<Phrase>,
    /// Whether it has the directive `#rectypes`.
    pub allows_recursive_types: bool,
    pub print_limits: PrintLimits,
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
        let mut bytes = normalise(&bytes)?;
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
        let items = outline::items(&bytes);
        let text = self.texts.len();
        let name = path.file_name().unwrap_or_default().to_str().filter(|name| {
            !name.contains(['"', '\n', '\r']) && name.contains('.') && self.labelled(name).is_none()
        });
        self.texts.push(Text {
            path: path.display().to_string(),
            label: name.map_or_else(|| format!("small21-text-{text}"), str::to_owned),
            line_directives: outline::line_directives(&bytes),
            line_starts: [0]
                .into_iter()
                .chain(memchr::memchr_iter(b'\n', &bytes).map(|at| at + 1))
                .collect(),
            bytes,
            written,
        });
        for item in items {
            let Range { start, end } = item.span.range();
            if let ItemKind::Directive { name, argument } = &item.kind {
                let argument = String::from_utf8_lossy(argument.as_deref().unwrap_or_default());
                if let Err(problem) = self.obey(path, name, &argument) {
                    self.warnings.push(self.warning_at(text, start, problem));
                }
                continue;
            }
            let bytes = &self.texts[text].bytes;
            let after = bytes[end..].trim_ascii_start().strip_prefix(b";;");
            let word = |at: usize| item.tokens.get(at).map_or(&[][..], |each| &bytes[each.range()]);
            self.phrases.push(Phrase {
                is_open: word(0) == b"open",
                defines_nothing: match &item.kind {
                    ItemKind::Let { bindings, .. } => {
                        bindings.len() == 1
                            && matches!([1, 2, 3].map(word), [b"_", b"=", _] | [b"(", b")", b"="])
                    }
                    kind => *kind == ItemKind::Expression,
                },
                text,
                range: start..after.map_or(end, |after| bytes.len() - after.len()),
                values: values(&item, bytes, 0),
                kind: item.kind,
            });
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
            "print_depth" => self.print_limits.depth = argument.parse().ok(),
            "print_length" => self.print_limits.length = argument.parse().ok(),
            "install_printer" => return Err("#install_printer is not obeyed".into()),
            _ => {}
        }
        Ok(())
    }
}

/// The text with no byte-order mark, with `\n` line ends, and in UTF-8 if it was in UTF-16.
/// Latin-1 stays as it is, since OCaml's strings and columns are made of bytes.
fn normalise(saved: &[u8]) -> io::Result<Vec<u8>> {
    let is_binary = |_| io::Error::other("it is a binary file, not OCaml source");
    let decoded = decode("", saved).map_err(is_binary)?;
    let text = match saved.contains(&0) {
        true => decoded.text().as_bytes(),
        false => saved.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(saved),
    };
    let only_returns = !text.contains(&b'\n');
    let mut clean = Vec::with_capacity(text.len());
    for &byte in text {
        while byte == b'\n' && clean.last() == Some(&b'\r') {
            clean.pop();
        }
        clean.push(if byte == b'\r' && only_returns { b'\n' } else { byte });
    }
    Ok(clean)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_way_of_saving_gives_the_same_text() {
        let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| -> Vec<u8> {
            text.encode_utf16().flat_map(bytes).collect()
        };
        for saved in [
            "\u{feff}(* più *)\r\nx\r\n".into(),
            "(* più *)\rx\r".into(),
            utf16("\u{feff}(* più *)\r\nx\r\n", u16::to_le_bytes),
            utf16("\u{feff}(* più *)\nx\n", u16::to_be_bytes),
            utf16("(* più *)\nx\n", u16::to_le_bytes),
            utf16("(* più *)\nx\n", u16::to_be_bytes),
        ] {
            assert_eq!(normalise(&saved).unwrap(), "(* più *)\nx\n".as_bytes());
        }
        assert_eq!(normalise(b"\"pi\xF9\"").unwrap(), b"\"pi\xF9\"");
    }
}
