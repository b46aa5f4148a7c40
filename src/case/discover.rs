//! Which files make up a batch.

use std::path::{Path, PathBuf};
use std::str::FromStr;

use include_dir::{Dir, include_dir};
use walkdir::WalkDir;

use super::input::Input;
use crate::error::{Error, Result};

static CORPUS: Dir = include_dir!("$CARGO_MANIFEST_DIR/corpus");

const EXTENSIONS: [&str; 3] = ["ml", "sexp", "s21"];

fn is_case(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known))
}

/// The cases built into the binary, sorted.
pub(crate) fn corpus() -> Vec<Input> {
    let (mut folders, mut files) = (vec![&CORPUS], Vec::new());
    while let Some(folder) = folders.pop() {
        folders.extend(folder.dirs());
        let recording = |path: &Path| folder.get_file(path.with_extension("out"));
        let cases = folder.files().filter(|file| is_case(file.path()));
        files.extend(cases.map(|case| (case, recording(case.path()))));
    }
    files.sort_by_key(|(case, _)| case.path());
    (files.into_iter())
        .map(|(case, recording)| Input::BuiltIn {
            path: Path::new("corpus").join(case.path()),
            text: case.contents(),
            recording: recording.map(|file| file.contents()),
        })
        .collect()
}

/// The files named, and the cases under the folders named, sorted and each once.
/// The `interpreters` under test often lie among their cases, and are not cases.
pub(crate) fn discover(paths: &[PathBuf], interpreters: &[&Path]) -> Result<Vec<Input>> {
    let interpreters: Vec<_> =
        interpreters.iter().filter_map(|path| path.canonicalize().ok()).collect();
    let is_interpreter = |path: &Path| {
        !interpreters.is_empty()
            && path.canonicalize().is_ok_and(|path| interpreters.contains(&path))
    };
    let mut files = Vec::new();
    for root in paths {
        let visible = |entry: &walkdir::DirEntry| {
            entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".")
        };
        for entry in WalkDir::new(root).into_iter().filter_entry(visible) {
            let entry = entry.map_err(|error| Error::Read {
                path: error.path().unwrap_or(root).to_owned(),
                source: error.into_io_error().unwrap_or(std::io::ErrorKind::Other.into()),
            })?;
            let path = entry.path();
            let wanted = match entry.depth() {
                0 => !path.is_dir(),
                _ => is_case(path) && path.is_file() && !is_interpreter(path),
            };
            if wanted {
                files.push(path.strip_prefix(".").unwrap_or(path).to_owned());
            }
        }
    }
    files.sort();
    files.dedup();
    Ok(files.into_iter().map(Input::File).collect())
}

/// The error for paths under which nothing was found.
pub(crate) fn no_cases() -> Error {
    Error::Usage("found no cases; a case is a file that ends in .ml, .sexp or .s21".into())
}

/// One of several parts of a batch, counted from 1.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shard {
    index: u64,
    count: u64,
}

impl Shard {
    /// Decided by the name alone, so that adding a case moves no other.
    pub fn holds(self, name: &str) -> bool {
        // FNV-1a, because every machine and release must divide a batch alike.
        let hash = name.bytes().fold(0xcbf2_9ce4_8422_2325_u64, |hash, byte| {
            (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3)
        });
        (hash ^ hash >> 32) % self.count + 1 == self.index
    }
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Shard, Self::Err> {
        let parts = text.split_once('/');
        parts
            .and_then(|(index, count)| {
                Some(Shard { index: index.parse().ok()?, count: count.parse().ok()? })
            })
            .filter(|shard| (1..=shard.count).contains(&shard.index))
            .ok_or("expected I/N with I from 1 to N, such as 2/4")
    }
}
