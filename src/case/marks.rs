//! Finds where dumps start and runs end in plain output. Users' interpreters
//! print things of their own, so only the fixed words are relied on.

use std::sync::LazyLock;

use memchr::memmem::{self, Finder};

const CLOSING_LINE: &[u8] = b"\nSUCCESSFUL_TERMINATION\n";
const EXCEPTION: &[u8] = b"Exception:";
const SMALL20_OPENING: &[u8] = b"Traccia del Programma";
const SMALL20_CLOSING: &[u8] = b"Traccia: Fine";

pub(crate) fn dump_starts(text: &[u8]) -> Vec<usize> {
    match memmem::find(text, SMALL20_OPENING) {
        Some(at) => vec![memchr::memrchr(b'\n', &text[..at]).unwrap_or(0)],
        None => memmem::find_iter(text, b"\nStack:").collect(),
    }
}

pub(crate) fn first_dump(text: &[u8]) -> Option<usize> {
    dump_starts(text).first().copied()
}

/// Where a closing line or an exception stands. Small20 has no closing line, so its mark is empty.
#[derive(Clone, Copy, Debug)]
pub(crate) struct EndMark {
    pub start: usize,
    pub end: usize,
    pub raised: bool,
    /// Whether it is `SyntaxError`, which only printers raise.
    pub from_printer: bool,
}

impl EndMark {
    pub fn all(text: &[u8], from: usize) -> impl Iterator<Item = EndMark> {
        std::iter::successors(EndMark::find(text, from), |last| EndMark::find(text, last.end))
    }

    /// The first at or after `from`, with the toplevel's reply if one follows.
    pub fn find(text: &[u8], from: usize) -> Option<EndMark> {
        static LINE_END: LazyLock<Finder> = LazyLock::new(|| Finder::new(b".\n"));
        let returned = |start, end: usize| {
            let reply = text[end..].starts_with(b"- : unit").then(|| after_line(text, end));
            EndMark { start, end: reply.unwrap_or(end), raised: false, from_printer: false }
        };
        // Every mark has an `E` or a `T`, which are rare in dumps and so quick to search for.
        memchr::memchr2_iter(b'E', b'T', &text[from..]).map(|at| from + at).find_map(|at| {
            let rest = &text[at..];
            if let Some([b' ' | b'\n', value @ ..]) = rest.strip_prefix(EXCEPTION) {
                value.first().filter(|initial| initial.is_ascii_uppercase())?;
                let end = LINE_END.find(rest).map_or(text.len(), |length| at + length + 2);
                Some(EndMark {
                    start: at,
                    end,
                    raised: true,
                    from_printer: value.starts_with(b"SyntaxError"),
                })
            } else if rest.starts_with(SMALL20_CLOSING) {
                Some(returned(after_line(text, at), after_line(text, at)))
            } else {
                let start = at.checked_sub(b"\nSUCC".len()).filter(|&start| start >= from)?;
                text[start..]
                    .starts_with(CLOSING_LINE)
                    .then(|| returned(start, start + CLOSING_LINE.len()))
            }
        })
    }
}

fn after_line(text: &[u8], from: usize) -> usize {
    memchr::memchr(b'\n', &text[from..]).map_or(text.len(), |length| from + length + 1)
}
