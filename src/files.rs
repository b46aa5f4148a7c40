//! Writing files so that nothing is lost.

use std::fs;
use std::io::{self, BufRead, Read, Seek};
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};

/// What [`write_atomically`] did.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Written {
    Created,
    Replaced,
    Unchanged,
}

/// Puts `content` at `path` whole or not at all. A file with other content is replaced only with `force`.
pub(crate) fn write_atomically(path: &Path, content: &[u8], force: bool) -> Result<Written> {
    copy_atomically(path, &mut io::Cursor::new(content), force)
}

/// Writes a case under the first of the names, numbered from 1, that is free or already holds it.
pub(crate) fn write_beside_others(
    folder: &Path,
    name: impl Fn(u64) -> String,
    case: &[u8],
) -> Result<PathBuf> {
    let mut number = 0;
    loop {
        number += 1;
        let path = folder.join(name(number));
        // A recording left behind by a deleted case would pass for this one's.
        if !path.exists() && path.with_extension("out").exists() {
            continue;
        }
        match write_atomically(&path, case, false) {
            Err(Error::Exists(_)) => {}
            written => return written.map(|_| path),
        }
    }
}

/// As [`write_atomically`], for content too large to hold.
pub(crate) fn copy_atomically(
    path: &Path,
    content: &mut (impl Read + Seek),
    force: bool,
) -> Result<Written> {
    let failed = |source| Error::Write { path: path.to_owned(), source };
    let existing = match fs::metadata(path) {
        Ok(metadata) => Some(metadata),
        Err(error) if error.kind() == io::ErrorKind::NotFound => None,
        Err(error) => return Err(failed(error)),
    };
    let Some(existing) = existing else {
        let draft = draft_beside(path, content).map_err(failed)?;
        draft.persist_noclobber(path).map_err(|error| failed(error.error))?;
        return Ok(Written::Created);
    };
    if !existing.is_file() {
        return Err(failed(io::Error::other("it is not a regular file")));
    }
    if holds(path, content).map_err(failed)? {
        return Ok(Written::Unchanged);
    }
    if !force && existing.len() > 0 {
        return Err(Error::Exists(path.to_owned()));
    }
    // Replace what a link points to, not the link.
    let target = fs::canonicalize(path).map_err(failed)?;
    let draft = draft_beside(&target, content).map_err(failed)?;
    draft.as_file().set_permissions(existing.permissions()).map_err(failed)?;
    draft.persist(target).map_err(|error| failed(error.error))?;
    Ok(Written::Replaced)
}

fn holds(path: &Path, content: &mut (impl Read + Seek)) -> io::Result<bool> {
    let mut file = io::BufReader::new(fs::File::open(path)?);
    if file.get_ref().metadata()?.len() != content.seek(io::SeekFrom::End(0))? {
        return Ok(false);
    }
    content.rewind()?;
    let mut block = Vec::new();
    loop {
        let old = file.fill_buf()?;
        block.resize(old.len(), 0);
        content.read_exact(&mut block)?;
        if old.is_empty() || old != block {
            return Ok(old.is_empty());
        }
        file.consume(block.len());
    }
}

fn draft_beside(
    path: &Path,
    content: &mut (impl Read + Seek),
) -> io::Result<tempfile::NamedTempFile> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    let folder = folder.unwrap_or(Path::new("."));
    fs::create_dir_all(folder)?;
    // `create_new` gives the usual permissions, where a temporary file would be private.
    let mut draft = tempfile::Builder::new().make_in(folder, |name| fs::File::create_new(name))?;
    content.rewind()?;
    io::copy(content, &mut draft)?;
    Ok(draft)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn other_content_is_replaced_only_with_force() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("new/a.out");
        assert_eq!(write_atomically(&path, b"one", false).unwrap(), Written::Created);
        assert_eq!(write_atomically(&path, b"one", false).unwrap(), Written::Unchanged);
        assert!(matches!(write_atomically(&path, b"two", false), Err(Error::Exists(_))));
        assert_eq!(fs::read(&path).unwrap(), b"one");
        assert_eq!(write_atomically(&path, b"two", true).unwrap(), Written::Replaced);
        assert_eq!(fs::read(&path).unwrap(), b"two");
        assert_eq!(fs::read_dir(path.parent().unwrap()).unwrap().count(), 1);
    }
}
