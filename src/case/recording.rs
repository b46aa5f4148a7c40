//! An `.out` file, and how it is cut into the output of each program. It has no
//! separators, so the cuts go where printed programs begin and where runs end.

use std::io::{self, Read};

use memchr::memmem;

use super::marks::{EndMark, first_dump};
use super::program::Program;

/// The least that is read at once.
const STRIDE: usize = 1 << 20;

pub(crate) struct Recording {
    text: Window,
    /// How many runs the programs cut so far have.
    runs_passed: usize,
    /// Whether as many runs end in the recording as the case has, once that has been asked.
    has_every_end: Option<bool>,
    /// A cut was in doubt, so no later one can be trusted.
    lost: bool,
    has_surplus: bool,
}

impl Recording {
    pub fn new(source: impl Read + Send + 'static) -> Recording {
        Recording {
            text: Window::open(Box::new(source)),
            runs_passed: 0,
            has_every_end: None,
            lost: false,
            has_surplus: false,
        }
    }

    /// The error that made the text seem shorter than it is, if one did.
    pub fn take_failure(&mut self) -> Option<io::Error> {
        self.text.failure.take()
    }

    /// Takes `text` if that is what comes next.
    pub fn pass_over(&mut self, text: &[u8]) -> bool {
        let ahead = self.text.ahead(text.len());
        let length = ahead.len().min(text.len());
        // Some editors drop a file's last line break.
        let is_next = ahead.starts_with(text) || text.strip_suffix(b"\n") == Some(ahead);
        self.text.take(if is_next { length } else { 0 });
        is_next
    }

    pub fn is_used_up(&mut self) -> bool {
        self.text.ahead(1).is_empty() && self.text.failure.is_none()
    }

    pub fn is_blank(&mut self) -> bool {
        self.text.ahead(STRIDE).trim_ascii().is_empty()
    }

    /// Whether more runs were seen to end in it than the case has.
    pub fn has_surplus(&self) -> bool {
        self.has_surplus
    }

    /// Takes the output of `program`, or nothing if an earlier cut failed.
    ///
    /// `expected` is what the other side printed; where the recording agrees, no marks are needed.
    /// `total_runs` counts the runs in the whole case, and is called at most once.
    pub fn cut<'a>(
        &'a mut self,
        program: &Program,
        next: Option<&Program>,
        expected: Option<&'a [u8]>,
        total_runs: impl FnOnce() -> usize,
    ) -> Option<&'a [u8]> {
        if self.lost {
            return None;
        }
        let runs = program.runs().sum::<usize>();
        let has_surplus = |text: &[u8]| {
            expected != Some(text)
                && count_run_ends(text) > expected.map_or(0, count_run_ends).max(runs)
        };
        let Some(next) = next else {
            let rest = self.text.ahead(usize::MAX);
            self.has_surplus |= has_surplus(rest);
            return expected.filter(|text| text.strip_suffix(b"\n") == Some(rest)).or(Some(rest));
        };
        let agreed = expected.filter(|text| self.text.ahead(text.len()).starts_with(text));
        let cut = agreed.map_or_else(|| self.search(program, next), |it| Cut::Anchored(it.len()));
        let (length, certain) = match cut {
            Cut::Anchored(length) => (length, true),
            Cut::AtRunEnd(length) => (length, self.has_every_end(total_runs)),
            Cut::Nowhere => (self.text.ahead(usize::MAX).len(), false),
        };
        self.lost = !certain;
        self.runs_passed += runs;
        let text = self.text.take(length);
        self.has_surplus |= certain && has_surplus(text);
        Some(text)
    }

    /// Looks ever further ahead, until a cut lies well inside what has been seen.
    fn search(&mut self, program: &Program, next: &Program) -> Cut {
        let mut wanted = 64 << 10;
        loop {
            let text = self.text.ahead(wanted);
            let (cut, seen) = (cut_by_marks(text, program, next), text.len());
            match cut {
                _ if self.text.holds_the_rest() => return cut,
                Cut::Anchored(at) | Cut::AtRunEnd(at) if at < seen / 2 => return cut,
                _ => wanted = seen * 2,
            }
        }
    }

    fn has_every_end(&mut self, total_runs: impl FnOnce() -> usize) -> bool {
        *self.has_every_end.get_or_insert_with(|| {
            let (ends, runs) =
                (self.runs_passed + count_run_ends(self.text.ahead(usize::MAX)), total_runs());
            self.has_surplus |= ends > runs;
            ends == runs
        })
    }
}

fn count_run_ends(text: &[u8]) -> usize {
    EndMark::all(text, 0).filter(|end| !end.from_printer).count()
}

#[derive(Clone, Copy)]
enum Cut {
    /// The next program is printed there, or the other side's output ends there.
    Anchored(usize),
    /// A run ends there, which is right if no run's end is missing or extra.
    AtRunEnd(usize),
    Nowhere,
}

fn cut_by_marks(text: &[u8], program: &Program, next: &Program) -> Cut {
    let run_end = end_of_runs(text, program);
    if let Some(heading) = next.heading() {
        // The next program may have the same name as this one.
        let own = program.heading().filter(|own| text.starts_with(own)).map_or(0, |own| own.len());
        let from = if program.ends_with_run() { own } else { own.max(run_end.unwrap_or(0)) };
        let until = run_end.filter(|_| program.ends_with_run());
        let until = until.map_or(text.len(), |end| text.len().min(end + heading.len()));
        if let Some(at) = text.get(from..until).and_then(|window| memmem::find(window, &heading)) {
            return Cut::Anchored(from + at);
        }
    }
    match run_end {
        Some(end) if program.ends_with_run() => Cut::AtRunEnd(end),
        Some(end) => first_dump(&text[end..]).map_or(Cut::Nowhere, |at| Cut::AtRunEnd(end + at)),
        None => Cut::Nowhere,
    }
}

/// Where the program's last run ends; 0 if it has none.
fn end_of_runs(text: &[u8], program: &Program) -> Option<usize> {
    let mut at = 0;
    let mut printing_phrases = 0;
    for runs in program.runs() {
        printing_phrases += usize::from(runs == 0);
        let mut left = runs;
        while left > 0 {
            let end = EndMark::find(text, at)?;
            at = end.end;
            if end.from_printer && printing_phrases > 0 {
                printing_phrases -= 1;
            } else {
                // An exception ends the phrase, later runs included.
                left = if end.raised { 0 } else { left - 1 };
            }
        }
    }
    Some(at)
}

/// Reads a recording a part at a time, since one can be far larger than its case.
struct Window {
    /// Absent once it is used up.
    source: Option<Box<dyn Read + Send>>,
    buffer: Vec<u8>,
    /// Where the text not yet taken starts.
    start: usize,
    /// The error that ended reading early, if one did.
    failure: Option<io::Error>,
}

impl Window {
    /// Undoes another system's encoding and line ends. Mixed line ends stay: a program can print a CR.
    fn open(source: Box<dyn Read + Send>) -> Window {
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
        } else if has_only_cr(&window.buffer) && has_only_cr(window.ahead(usize::MAX)) {
            window.buffer.iter_mut().filter(|byte| **byte == b'\r').for_each(|byte| *byte = b'\n');
        }
        window
    }

    /// The text not yet taken: at least `length` bytes of it, or else all.
    fn ahead(&mut self, length: usize) -> &[u8] {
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
    fn holds_the_rest(&self) -> bool {
        self.source.is_none()
    }

    /// Takes `length` of the bytes that are ahead.
    fn take(&mut self, length: usize) -> &[u8] {
        self.start += length;
        &self.buffer[self.start - length..self.start]
    }
}

fn has_only_cr(text: &[u8]) -> bool {
    !text.contains(&b'\n') && text.contains(&b'\r')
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
