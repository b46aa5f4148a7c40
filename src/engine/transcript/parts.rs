//! Divides a transcript into the printed program, the dumps and the ending.

use memchr::memmem;

use crate::case::{EndMark, dump_starts};

/// A transcript in pieces.
#[derive(Debug)]
pub(crate) struct Parts<'a> {
    pub program: &'a [u8],
    /// What each step printed: anything of its own, then its dump. The last may have no dump.
    pub dumps: Vec<&'a [u8]>,
    /// The last dump alone.
    pub last_dump: Option<&'a [u8]>,
    /// The closing line or the exception, and anything after it.
    pub ending: &'a [u8],
}

impl<'a> Parts<'a> {
    /// A text that is not `whole` has no ending, and loses the step that may be cut short.
    pub fn of(text: &'a [u8], whole: bool) -> Parts<'a> {
        let starts = dump_starts(text);
        let end = if whole {
            start_of_ending(text, starts.last().copied().unwrap_or(0))
        } else {
            text.len()
        };
        let before_run = &text[..starts.first().copied().unwrap_or(end)];
        let ran = before_run.len() < text.len() || !whole;
        let mut at = if ran { end_of_printing(before_run) } else { text.len() };
        let ending = if whole { &text[end..] } else { &[][..] };
        let mut parts = Parts { program: &text[..at], dumps: Vec::new(), last_dump: None, ending };
        for (index, &start) in starts.iter().enumerate() {
            let next = starts.get(index + 1).copied().or(whole.then_some(end));
            let Some(stop) = end_of_dump(&text[..next.unwrap_or(end)], start).or(next) else {
                break;
            };
            parts.dumps.push(&text[at..stop]);
            parts.last_dump = Some(&text[start..stop]);
            at = stop;
        }
        if whole && at < end {
            parts.dumps.push(&text[at..end]);
        }
        parts
    }
}

/// What follows the printed program, or the printer's exception, was written by the run.
fn end_of_printing(text: &[u8]) -> usize {
    let exception = EndMark::find(text, 0).filter(|end| end.from_printer).map(|end| end.end);
    let closing_brace = memmem::rfind(text, b"}\n\n").map(|at| at + 3);
    let is_program = memmem::find(text, b"Program ").is_some();
    exception.or(closing_brace).unwrap_or(if is_program { text.len() } else { 0 })
}

fn end_of_dump(text: &[u8], start: usize) -> Option<usize> {
    let store = start + memmem::find(&text[start..], b"\nStore:")?;
    Some(store + memmem::find(&text[store..], b"]\n\n")? + 3)
}

fn start_of_ending(text: &[u8], last_dump: usize) -> usize {
    if let Some(end) = EndMark::all(text, last_dump).last() {
        return end.start;
    }
    // A closing line in other words: whatever follows the last store.
    end_of_dump(text, last_dump).unwrap_or(text.len())
}

#[cfg(test)]
mod tests {
    use super::*;

    const DUMP: &str = "\nStack:\n>{p,0,[],:cmdNext:,[N]}\n]\nStore:\n[]\n\n";

    fn parts(text: &str, whole: bool) -> (String, usize, String) {
        let parts = Parts::of(text.as_bytes(), whole);
        let string = |bytes| String::from_utf8_lossy(bytes).into_owned();
        (string(parts.program), parts.dumps.len(), string(parts.ending))
    }

    #[test]
    fn a_printer_exception_belongs_to_the_program() {
        let (printer, run) =
            ("Exception: SyntaxError (1, \"a\").\n", "Exception:\nE\n \"Exception: X.\".\n");
        assert_eq!(parts(&format!("{printer}{run}"), true), (printer.into(), 0, run.into()));
        assert_eq!(
            parts(&format!("{printer}{DUMP}{DUMP}{run}"), true),
            (printer.into(), 2, run.into())
        );
    }

    #[test]
    fn a_closing_line_in_other_words_is_still_the_ending() {
        assert_eq!(parts(&format!("{DUMP}\nFINE\n"), true), (String::new(), 1, "\nFINE\n".into()));
    }

    #[test]
    fn prints_of_one_s_own_belong_to_their_step_alone() {
        let text = format!("\nProgram p{{\n}}\n\nzero{DUMP}one{DUMP}two\nSUCCESSFUL_TERMINATION\n");
        let parts = Parts::of(text.as_bytes(), true);
        assert_eq!(parts.program, b"\nProgram p{\n}\n\n");
        assert_eq!(
            parts.dumps,
            [format!("zero{DUMP}"), format!("one{DUMP}"), "two".into()].map(String::into_bytes)
        );
        assert_eq!(parts.last_dump, Some(DUMP.as_bytes()));
    }

    #[test]
    fn a_dump_cut_short_does_not_count() {
        assert_eq!(
            parts(&format!("{DUMP}\nStack:\n>{{p"), false),
            (String::new(), 1, String::new())
        );
    }
}
