//! Which files make up a batch.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use include_dir::{Dir, include_dir};
use rustc_hash::{FxHashMap, FxHashSet};

use super::input::{Case, Input};
use crate::error::{Error, Result};
use crate::settings::RunFlags;
use crate::terminal;

static CORPUS: Dir = include_dir!("$CARGO_MANIFEST_DIR/corpus");

const EXTENSIONS: [&str; 3] = ["ml", "sexp", "s21"];

fn is_case(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known))
}

/// The cases built into the binary, sorted.
pub(crate) fn corpus() -> Found {
    let (mut folders, mut files) = (vec![&CORPUS], Vec::new());
    while let Some(folder) = folders.pop() {
        folders.extend(folder.dirs());
        let recording = |path: &Path| folder.get_file(path.with_extension("out"));
        let cases = folder.files().filter(|file| is_case(file.path()));
        files.extend(cases.map(|case| (case, recording(case.path()))));
    }
    files.sort_by_key(|(case, _)| case.path());
    let cases = files.into_iter().map(|(case, recording)| {
        let (path, text) = (Path::new("corpus").join(case.path()), case.contents());
        let shard_key = path.display().to_string();
        (Input::BuiltIn { path, text, recording: recording.map(|file| file.contents()) }, shard_key)
    });
    Found { cases: cases.collect(), orphans: Vec::new() }
}

/// What lies under some paths.
#[derive(Default)]
pub(crate) struct Found {
    /// Sorted by path, each with the name that decides its shard.
    cases: Vec<(Input, String)>,
    /// The `.out` files that no case is beside.
    orphans: Vec<PathBuf>,
}

/// The files named, and the cases under the folders named, each once however it is reached.
/// The `interpreters` under test often lie among their cases, and are not cases.
pub(crate) fn discover(paths: &[PathBuf], interpreters: &[&Path]) -> Result<Found> {
    let interpreters: Vec<_> =
        interpreters.iter().filter_map(|path| path.canonicalize().ok()).collect();
    let is_under_test = |path: &Path| {
        !interpreters.is_empty()
            && path.canonicalize().is_ok_and(|path| interpreters.contains(&path))
    };
    let mut files = walk(paths)?;
    files.retain(|file| file.is_named || !is_case(&file.path) || !is_under_test(&file.path));
    files.sort_by(|left, right| left.path.cmp(&right.path));
    let (cases, others): (Vec<_>, Vec<_>) =
        files.into_iter().partition(|file| file.is_named || is_case(&file.path));
    let recorded: FxHashSet<_> = cases.iter().map(|case| case.real.with_extension("out")).collect();
    let is_orphan = |file: &File| {
        file.path.extension() == Some("out".as_ref()) && !recorded.contains(&file.real)
    };
    // An interpreter's own tests can be a case, but not those of a rival to the one under test:
    // that is what `--ref submissions/*.ml` gives.
    let is_no_case = |case: &Case, path: &Path| match &interpreters[..] {
        [] => case.read().is_ok_and(|script| script.programs().next().is_none()),
        _ => !is_under_test(path),
    };
    let input = |file: File| {
        let input = Input::File(file.path.clone());
        let is_stray = file.is_named
            && file.path.is_file()
            && !file.path.with_extension("out").exists()
            && input
                .open(&RunFlags::default(), &[])
                .is_ok_and(|case| case.is_interpreter() && is_no_case(&case, &file.path));
        let why =
            "this is an interpreter, not a case; to judge several, run `small21 test FILE...`";
        (if is_stray { Input::Refused(file.path, why.to_owned()) } else { input }, file.shard_key)
    };
    Ok(Found {
        orphans: others.into_iter().filter(is_orphan).map(|file| file.path).collect(),
        cases: cases.into_iter().map(input).collect(),
    })
}

struct File {
    path: PathBuf,
    /// The same however its folder is spelled or linked to.
    real: PathBuf,
    /// Its path below the folder given, or its name if it was given itself.
    shard_key: String,
    is_named: bool,
}

/// Hidden entries are passed over. Links to folders come last, so that a file keeps its direct path.
fn walk(paths: &[PathBuf]) -> Result<Vec<File>> {
    let (mut files, mut seen) = (Vec::new(), FxHashSet::default());
    // Each with the path given for it, and whether it is reached through a link.
    let mut pending: BTreeSet<_> = paths.iter().map(|path| (false, path.clone(), path)).collect();
    while let Some((is_linked, path, root)) = pending.pop_first() {
        let unreadable = |source| Error::Read { path: path.clone(), source };
        let is_named = path == *root;
        let is_folder = match path.metadata() {
            Ok(metadata) if !(is_named || metadata.is_dir() || metadata.is_file()) => continue,
            Ok(metadata) => metadata.is_dir(),
            Err(error) if is_named => return Err(unreadable(error)),
            Err(_) if is_case(&path) => false,
            Err(error) => {
                terminal::tell(format!(
                    "{}: warning: cannot follow this link: {error}",
                    path.display()
                ));
                continue;
            }
        };
        let real = if is_folder {
            path.canonicalize().map_err(unreadable)?
        } else {
            in_real_folder(&path)
        };
        if !seen.insert(real.clone()) {
            continue;
        } else if is_folder {
            for entry in path.read_dir().map_err(unreadable)? {
                let entry = entry.map_err(unreadable)?;
                let is_link = entry.file_type().map_err(unreadable)?.is_symlink();
                if !entry.file_name().as_encoded_bytes().starts_with(b".") {
                    pending.insert((is_linked || is_link, entry.path(), root));
                }
            }
            continue;
        }
        let base = if is_named { root.parent().unwrap_or(root) } else { root };
        let below =
            path.strip_prefix(base).unwrap_or(&path).iter().map(|part| part.to_string_lossy());
        let shard_key = below.collect::<Vec<_>>().join("/");
        let path = path.strip_prefix(".").unwrap_or(&path).to_owned();
        files.push(File { path, real, shard_key, is_named });
    }
    Ok(files)
}

/// The file itself may be a link: it still has its own `.out`.
fn in_real_folder(file: &Path) -> PathBuf {
    let folder = Path::new(".").join(file).parent().and_then(|folder| folder.canonicalize().ok());
    folder.zip(file.file_name()).map_or_else(|| file.to_owned(), |(folder, name)| folder.join(name))
}

impl Found {
    /// Names each `.out` that has no case, and fails if there is no case at all.
    /// If recordings `are_used`, cases that would share one are refused.
    pub fn check_recordings(&mut self, are_used: bool) -> Result<()> {
        for orphan in &self.orphans {
            terminal::tell(format!(
                "{}: warning: no case has this recording's name, so nothing checks it",
                orphan.display()
            ));
        }
        let mut claims = FxHashMap::<_, Vec<_>>::default();
        for (input, _) in self.cases.iter_mut().filter(|_| are_used) {
            if let Input::File(_) = input
                && let Some(recording) = input.recording_path()
            {
                claims.entry(in_real_folder(&recording)).or_default().push(input);
            }
        }
        for rivals in claims.into_values().filter(|rivals| rivals.len() > 1) {
            let names = rivals.iter().map(|input| input.name()).collect::<Vec<_>>().join(" and ");
            for input in rivals {
                let recording = input.recording_path().unwrap_or_default();
                let why = format!("{names} would share {}; rename one", recording.display());
                *input = Input::Refused(input.name().into(), why);
            }
        }
        if self.cases.is_empty() { Err(no_cases()) } else { Ok(()) }
    }

    pub fn keep(&mut self, shard: Shard) {
        self.cases.retain(|(_, key)| shard.holds(key));
    }

    pub fn into_inputs(self) -> Vec<Input> {
        self.cases.into_iter().map(|(input, _)| input).collect()
    }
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
    fn holds(self, name: &str) -> bool {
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
