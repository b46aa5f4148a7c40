//! An `.out` file, and how it is cut into the output of each program. It has no
//! separators, so the cuts go where printed programs begin and where runs end.

use std::borrow::Cow;

use memchr::memmem;

use super::Program;
use crate::transcript::{RunEnd, first_dump};

pub(crate) struct Recording {
    text: Cow<'static, [u8]>,
    /// Where the next program's output starts; `None` once that is in doubt.
    cursor: Option<usize>,
}

impl Recording {
    /// Undoes what Windows does to redirected or checked-out text.
    pub fn new(mut text: Cow<'static, [u8]>) -> Recording {
        let marks: [&[u8]; 3] = [b"\xEF\xBB\xBF", b"\xFF\xFE", b"\xFE\xFF"];
        if marks.iter().any(|mark| text.starts_with(mark))
            && let Ok(source) = small21_ingest::decode("", &text)
        {
            text = source.text().trim_start_matches('\u{feff}').as_bytes().to_vec().into();
        }
        let mut line_ends = memchr::memchr_iter(b'\n', &text).peekable();
        if line_ends.peek().is_some() && line_ends.all(|at| text[..at].ends_with(b"\r")) {
            let kept = |&(at, _): &(usize, &u8)| !text[at..].starts_with(b"\r\n");
            text = text.iter().enumerate().filter(kept).map(|(_, &byte)| byte).collect();
        }
        Recording { text, cursor: Some(0) }
    }

    /// Takes the output of `program`, or nothing if an earlier cut failed.
    ///
    /// `expected` is what the other side printed; where the recording agrees, no marks are needed.
    /// `total_runs` counts the runs in the whole case, and is asked only when in doubt.
    pub fn cut(
        &mut self,
        program: &Program,
        next: Option<&Program>,
        expected: Option<&[u8]>,
        total_runs: impl FnOnce() -> usize,
    ) -> Option<&[u8]> {
        let start = self.cursor?;
        let rest = &self.text[start..];
        let Some(next) = next else {
            // Some editors drop a file's last line break.
            if expected.and_then(|text| text.strip_suffix(b"\n")) == Some(rest) {
                self.text.to_mut().push(b'\n');
            }
            return Some(&self.text[start..]);
        };
        let (length, certain) = match expected.filter(|text| rest.starts_with(text)) {
            Some(text) => (text.len(), true),
            None => match cut_by_marks(rest, program, next) {
                Cut::Anchored(length) => (length, true),
                Cut::AtRunEnd(length) => (length, self.count_run_ends() == total_runs()),
                Cut::Nowhere => (rest.len(), false),
            },
        };
        self.cursor = certain.then_some(start + length);
        Some(&self.text[start..start + length])
    }

    fn count_run_ends(&self) -> usize {
        let ends = std::iter::successors(RunEnd::find(&self.text, 0), |last| {
            RunEnd::find(&self.text, last.end)
        });
        ends.filter(|end| !end.from_printer).count()
    }
}

enum Cut {
    /// The next program is printed there.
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
            let end = RunEnd::find(text, at)?;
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
