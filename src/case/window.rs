//! Reads a recording a part at a time, since one can be far larger than its case.

use std::io::{self, Read};

/// The least that is read at once.
const STRIDE: usize = 1 << 20;

pub(super) struct Window {
    /// Absent once it is used up.
    source: Option<Box<dyn Read + Send>>,
    buffer: Vec<u8>,
    /// Where the text not yet taken starts.
    start: usize,
    /// The error that ended reading early, if one did.
    pub failure: Option<io::Error>,
}

impl Window {
    /// Undoes what Windows does to redirected or checked-out text.
    pub fn open(source: Box<dyn Read + Send>) -> Window {
        let mut window =
            Window { source: Some(source), buffer: Vec::new(), start: 0, failure: None };
        let marks: [&[u8]; 3] = [b"\xEF\xBB\xBF", b"\xFF\xFE", b"\xFE\xFF"];
        if marks.iter().any(|mark| window.ahead(mark.len()).starts_with(mark))
            && let Ok(source) = small21_ingest::decode("", window.ahead(usize::MAX))
        {
            window.buffer = source.text().trim_start_matches('\u{feff}').into();
        }
        if has_only_crlf(&window.buffer) && has_only_crlf(window.ahead(usize::MAX)) {
            let text = &window.buffer;
            let kept = (0..text.len()).filter(|&at| !text[at..].starts_with(b"\r\n"));
            window.buffer = kept.map(|at| text[at]).collect();
        }
        window
    }

    /// The text not yet taken: at least `length` bytes of it, or else all.
    pub fn ahead(&mut self, length: usize) -> &[u8] {
        let missing = length.saturating_sub(self.buffer.len() - self.start);
        if missing > 0
            && let Some(source) = &mut self.source
        {
            self.buffer.drain(..std::mem::take(&mut self.start));
            let wanted = missing.max(STRIDE);
            let result = source.take(wanted as u64).read_to_end(&mut self.buffer);
            if !matches!(result, Ok(read) if read == wanted) {
                (self.source, self.failure) = (None, result.err());
            }
        }
        &self.buffer[self.start..]
    }

    /// Whether [`Window::ahead`] has reached the end.
    pub fn holds_the_rest(&self) -> bool {
        self.source.is_none()
    }

    /// Takes `length` of the bytes that are ahead.
    pub fn take(&mut self, length: usize) -> &[u8] {
        self.start += length;
        &self.buffer[self.start - length..self.start]
    }
}

fn has_only_crlf(text: &[u8]) -> bool {
    let mut line_ends = memchr::memchr_iter(b'\n', text).peekable();
    line_ends.peek().is_some() && line_ends.all(|at| text[..at].ends_with(b"\r"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_text_comes_through_whole_and_is_never_held_whole() {
        let text: Vec<u8> = (0..5 * STRIDE + 7).map(|at| (at % 251) as u8).collect();
        let mut window = Window::open(Box::new(io::Cursor::new(text.clone())));
        for piece in text.chunks(300_001) {
            assert!(window.ahead(piece.len()).len() < 2 * STRIDE);
            assert!(window.take(piece.len()) == piece);
        }
        assert!(window.ahead(1).is_empty() && window.holds_the_rest());
    }
}
