//! Finished builds, one folder each. A folder appears by a rename, so it is whole or absent.

use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};
use std::{env, fs, io};

use tempfile::TempDir;
use xxhash_rust::xxh3::Xxh3;

use crate::error::Error;

/// How many builds of a kind are kept. A worker takes 0.4 MB, or 1.5 MB in native code.
const CAPACITY: usize = 256;
/// An entry's time of last use is this coarse, so that most runs write nothing. Scratch folders of
/// this age were left by a run that was killed.
const HOUR: Duration = Duration::from_secs(3600);
const CHECKSUM_FILE: &str = "checksum";
const SCRATCH_PREFIX: &str = "small21-scratch-";

/// The name of an entry: its kind, and a hash of all that its content depends on.
#[derive(Clone)]
pub(crate) struct Key {
    kind: &'static str,
    hash: String,
}

impl Key {
    pub fn new<'a>(kind: &'static str, inputs: impl IntoIterator<Item = &'a [u8]>) -> Key {
        Key { kind, hash: digest(inputs) }
    }

    /// The key of an entry of another kind that depends on the same things.
    pub fn with_kind(&self, kind: &'static str) -> Key {
        Key { kind, hash: self.hash.clone() }
    }

    fn prefix(&self) -> String {
        format!("small21-{}-", self.kind)
    }
}

fn digest(parts: impl IntoIterator<Item = impl AsRef<[u8]>>) -> String {
    let mut hasher = Xxh3::new();
    for part in parts {
        hasher.update(&part.as_ref().len().to_le_bytes());
        hasher.update(part.as_ref());
    }
    format!("{:032x}", hasher.digest128())
}

pub(crate) struct Cache {
    root: PathBuf,
    /// Stands in when the user has no cache folder that can be written.
    _temporary: Option<TempDir>,
}

impl Cache {
    pub fn open() -> Result<Cache, Error> {
        if let Some(chosen) = env::var_os("SMALL21_CACHE").filter(|value| !value.is_empty()) {
            return Cache::at(chosen.as_ref());
        }
        if let Some(Ok(cache)) = dirs::cache_dir().map(|folder| Cache::at(&folder.join("small21")))
        {
            return Ok(cache);
        }
        let temporary =
            TempDir::with_prefix(SCRATCH_PREFIX).map_err(cache_error(&env::temp_dir()))?;
        Ok(Cache { root: temporary.path().into(), _temporary: Some(temporary) })
    }

    fn at(folder: &Path) -> Result<Cache, Error> {
        let root = fs::create_dir_all(folder).and_then(|()| std::path::absolute(folder));
        Ok(Cache { root: root.map_err(cache_error(folder))?, _temporary: None })
    }

    /// The entry's folder, if it is there and undamaged.
    pub fn find(&self, key: &Key) -> Option<PathBuf> {
        let folder = self.folder(key);
        if fs::read_to_string(folder.join(CHECKSUM_FILE)).ok()? != checksum(&folder).ok()? {
            return None;
        }
        if age(&folder) > HOUR {
            fs::File::open(&folder).and_then(|entry| entry.set_modified(SystemTime::now())).ok();
        }
        Some(folder)
    }

    /// A folder to work in, removed when it is dropped.
    pub(super) fn scratch(&self) -> Result<TempDir, Error> {
        fs::create_dir_all(&self.root)
            .and_then(|()| TempDir::with_prefix_in(SCRATCH_PREFIX, &self.root))
            .map_err(cache_error(&self.root))
    }

    /// Makes the files of `built` the entry, unless another run was first.
    pub(super) fn store(&self, key: &Key, built: &Path) -> Result<PathBuf, Error> {
        let folder = self.folder(key);
        let store = || {
            fs::write(built.join(CHECKSUM_FILE), checksum(built)?)?;
            // Taking turns keeps two runs from each replacing the same damaged entry.
            let _turn = crate::system::lock(&self.root);
            if self.find(key).is_none() {
                fs::remove_dir_all(&folder).or_else(|_| fs::remove_file(&folder)).ok();
                fs::rename(built, &folder)?;
            }
            self.prune(key)
        };
        match store() {
            Err(source) if self.find(key).is_none() => Err(cache_error(&folder)(source)),
            _ => Ok(folder),
        }
    }

    /// Makes an entry of one small file.
    pub fn store_file(&self, key: &Key, name: &str, text: &str) -> Result<PathBuf, Error> {
        let scratch = self.scratch()?;
        write(scratch.path(), name, text)?;
        self.store(key, scratch.path())
    }

    fn folder(&self, key: &Key) -> PathBuf {
        self.root.join(key.prefix() + &key.hash)
    }

    /// Touches only what has our own names, as the folder may hold other things.
    fn prune(&self, key: &Key) -> io::Result<()> {
        let named = |prefix: &str| -> io::Result<Vec<PathBuf>> {
            let entries = fs::read_dir(&self.root)?.flatten();
            let ours =
                entries.filter(|entry| entry.file_name().to_string_lossy().starts_with(prefix));
            Ok(ours.map(|entry| entry.path()).collect())
        };
        let mut entries = named(&key.prefix())?;
        entries.sort_by_cached_key(|entry| (*entry != self.folder(key), age(entry)));
        let abandoned = named(SCRATCH_PREFIX)?.into_iter().filter(|folder| age(folder) > HOUR);
        for folder in entries.into_iter().skip(CAPACITY).chain(abandoned) {
            fs::remove_dir_all(folder).ok();
        }
        Ok(())
    }
}

pub(super) fn write(folder: &Path, name: &str, bytes: impl AsRef<[u8]>) -> Result<(), Error> {
    fs::write(folder.join(name), bytes).map_err(cache_error(folder))
}

pub(crate) fn cache_error(path: &Path) -> impl FnOnce(io::Error) -> Error {
    move |source| Error::Cache { path: path.into(), source }
}

fn age(path: &Path) -> Duration {
    let modified = fs::metadata(path).and_then(|metadata| metadata.modified());
    modified.ok().and_then(|time| time.elapsed().ok()).unwrap_or_default()
}

/// Covers the files' contents and whether they can be run.
fn checksum(folder: &Path) -> io::Result<String> {
    let mut files: Vec<_> = fs::read_dir(folder)?.flatten().map(|entry| entry.path()).collect();
    files.retain(|file| !file.ends_with(CHECKSUM_FILE));
    files.sort();
    let modes = files.iter().map(|file| u8::from(crate::system::is_executable(file))).collect();
    let contents = files.iter().map(fs::read).chain([Ok(modes)]);
    Ok(digest(contents.collect::<io::Result<Vec<_>>>()?))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn put(cache: &Cache, key: &Key, content: &str) -> PathBuf {
        cache.store_file(key, "file", content).unwrap().join("file")
    }

    #[test]
    fn the_first_entry_stays_until_it_is_damaged() {
        let root = TempDir::new().unwrap();
        let (cache, key) = (Cache::at(root.path()).unwrap(), Key::new("worker", []));
        put(&cache, &key, "first");
        let file = put(&cache, &key, "second");
        assert_eq!(fs::read_to_string(&file).unwrap(), "first");
        fs::write(&file, "fir5t").unwrap();
        assert_eq!(cache.find(&key), None);
        assert_eq!(fs::read_to_string(put(&cache, &key, "third")).unwrap(), "third");
    }

    #[test]
    fn only_old_entries_of_the_same_kind_make_room() {
        let root = TempDir::new().unwrap();
        let cache = Cache::at(root.path()).unwrap();
        fs::create_dir(root.path().join("thesis")).unwrap();
        let runtime = put(&cache, &Key::new("runtime", []), "");
        for index in 0..CAPACITY + 5 {
            assert!(put(&cache, &Key::new("worker", [&index.to_le_bytes()[..]]), "").exists());
        }
        assert_eq!(fs::read_dir(root.path()).unwrap().count(), CAPACITY + 2);
        assert!(runtime.exists() && root.path().join("thesis").exists());
    }
}
