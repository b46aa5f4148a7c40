//! What all pages share, and how one is written without harm to another file.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use serde::Serialize;

use crate::error::{Error, Result};
use crate::files::write_atomically;

/// How every page starts, and so how we know a file for ours.
const MARKER: &str = "<!doctype html>\n<!-- Written by small21, which may replace this file. -->\n";

/// A finished page.
pub(crate) struct Page(String);

/// What one kind of page adds to the parts that all have.
pub(super) struct Template {
    pub body: &'static str,
    pub style: &'static str,
    pub scripts: &'static [&'static str],
}

impl Template {
    pub fn filled_with(&self, data: &impl Serialize) -> io::Result<Page> {
        let Template { body, style, scripts } = self;
        let body = body.replace("<!-- stepper -->", include_str!("assets/stepper.html"));
        // With no `<` in it, nothing in the data can end its element or open a comment.
        let data = serde_json::to_string(data)?.replace('<', "\\u003c");
        Ok(Page(format!(
            include_str!("assets/page.html"),
            marker = MARKER,
            style = [include_str!("assets/common.css"), style].concat(),
            body = body,
            data = data,
            script = [
                include_str!("assets/common.js"),
                include_str!("assets/listing.js"),
                include_str!("assets/stepper.js"),
                &scripts.concat(),
            ]
            .concat(),
        )))
    }
}

/// Where a page goes. Only a page of ours is replaced unasked.
pub(crate) struct Destination {
    path: PathBuf,
    force: bool,
}

impl Destination {
    /// Refuses now what would be refused after a long run.
    pub fn claim(path: &Path, force: bool) -> Result<Destination> {
        if path == Path::new("-") {
            return Err(Error::Usage("--html takes the name of a file, such as page.html".into()));
        }
        let destination = Destination { path: path.to_owned(), force };
        destination.check()?;
        destination.probe_folder().map_err(|source| destination.failure(source))?;
        Ok(destination)
    }

    pub fn write(&self, page: io::Result<Page>) -> Result<()> {
        let Page(html) = page.map_err(|source| self.failure(source))?;
        // The file may have changed during the run.
        self.check()?;
        write_atomically(&self.path, html.as_bytes(), true).map(drop)
    }

    fn check(&self) -> Result<()> {
        match self.is_free() {
            Ok(true) => Ok(()),
            Ok(false) => Err(Error::Usage(format!(
                "{} exists and is not a page that small21 wrote; pass --force to replace it",
                self.path.display()
            ))),
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(()),
            Err(error) => Err(self.failure(error)),
        }
    }

    fn is_free(&self) -> io::Result<bool> {
        if !self.path.metadata()?.is_file() {
            return Err(io::Error::other("it is not a regular file"));
        }
        if self.force {
            return Ok(true);
        }
        let mut start = Vec::new();
        File::open(&self.path)?.take(2 * MARKER.len() as u64).read_to_end(&mut start)?;
        // A checkout on Windows may have changed the line endings.
        start.retain(|&byte| byte != b'\r');
        Ok(start.is_empty() || start.starts_with(MARKER.as_bytes()))
    }

    /// Missing folders are made only when the page is written.
    fn probe_folder(&self) -> io::Result<()> {
        let nearest = self.path.ancestors().skip(1).find(|folder| folder.exists());
        tempfile::tempfile_in(nearest.unwrap_or(Path::new("."))).map(drop)
    }

    fn failure(&self, source: io::Error) -> Error {
        Error::Write { path: self.path.clone(), source }
    }
}
