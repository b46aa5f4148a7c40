//! A program's text on a page, and places in it.

use serde::Serialize;
use small21_ingest::{Term, concrete};

const MOST_LINES: usize = 5_000;

/// The start and end of a part of the text, in UTF-16 units as scripts count.
pub(super) type Mark = [usize; 2];

#[derive(Serialize)]
pub(super) struct Listing {
    pub text: String,
    /// The lines that are left out, or cut short.
    omitted: usize,
    /// Run this one: its subterms know their place in the text.
    #[serde(skip)]
    pub program: Term,
    /// For each byte offset, the UTF-16 offset.
    #[serde(skip)]
    offsets: Vec<u32>,
}

impl Listing {
    pub fn of(program: &Term, most_bytes: usize) -> Listing {
        let concrete::Listing { text, program, .. } = concrete::listing(program);
        Listing::new(text, program, most_bytes)
    }

    /// The text that an interpreter's printer gave, in which nothing can be marked.
    pub fn printed(program: &Term, text: &[u8], most_bytes: usize) -> Listing {
        let text = String::from_utf8_lossy(text.trim_ascii()).into_owned();
        Listing::new(text, program.clone(), most_bytes)
    }

    fn new(mut text: String, program: Term, most_bytes: usize) -> Listing {
        let line_ends = memchr::memchr_iter(b'\n', text.as_bytes());
        let mut end = line_ends.map(|at| at + 1).nth(MOST_LINES - 1).unwrap_or(text.len());
        end = end.min(most_bytes);
        while !text.is_char_boundary(end) {
            end -= 1;
        }
        let omitted = text.split_off(end).lines().count();
        text.shrink_to_fit();

        let (mut offsets, mut units) = (Vec::with_capacity(end + 1), 0);
        for character in text.chars() {
            offsets.extend(std::iter::repeat_n(units, character.len_utf8()));
            units += character.len_utf16() as u32;
        }
        offsets.push(units);
        Listing { text, omitted, program, offsets }
    }

    /// Where a subterm of [`Listing::program`] stands, unless that part is left out.
    pub fn mark(&self, term: &Term) -> Option<Mark> {
        let range = term.span().range();
        let start = self.offsets.get(range.start).filter(|_| range.start < self.text.len())?;
        let end = self.offsets.get(range.end).or(self.offsets.last())?;
        Some([*start as usize, *end as usize])
    }
}
