//! A difference as the reports need it, small enough to keep by the hundred thousand.

use std::time::Duration;

use similar::TextDiff;

use super::aspects::Part;
use super::retention::EvidenceSlot;
use super::wording::Cause;
use crate::terminal::one_line;

#[derive(Clone, Debug)]
pub(crate) struct Difference {
    pub cause: Cause,
    /// The first step that differs, from 0; absent outside a full trace.
    pub step: Option<usize>,
    /// The statement that the step executed, printed on one line.
    pub statement: Option<String>,
    /// "L1 is 3 in Rust and 4 in mine.ml".
    pub summary: String,
    /// The two values of the summary, if it has such.
    pub values: String,
    /// Lines of a short unified diff, from the reference to the other side.
    pub diff: Vec<String>,
    /// How each side ends, on one line.
    pub endings: [String; 2],
    /// The constructors that the program uses, sorted.
    pub constructors: Vec<&'static str>,
    /// The number of nodes in the program.
    pub size: usize,
    pub evidence: Option<EvidenceSlot>,
}

impl Difference {
    /// A recording holds output that its case no longer yields.
    pub(super) fn lost_output() -> Difference {
        let what = "the .out file holds output that the case no longer yields".to_owned();
        Difference {
            summary: format!("{what}; was a program deleted or commented out?"),
            cause: Cause { part: Part::Program, what, after: None },
            step: None,
            statement: None,
            values: String::new(),
            diff: Vec::new(),
            endings: ["is not there"; 2].map(str::to_owned),
            constructors: Vec::new(),
            size: 0,
            evidence: None,
        }
    }

    /// The summary, after its place unless it names that itself.
    pub fn headline(&self) -> String {
        match (self.cause.part, self.step) {
            (Part::Program | Part::Ending, None) => self.summary.clone(),
            _ => format!("at {}: {}", self.location(), self.summary),
        }
    }

    /// "step 3, `x = 1;`", "the printed program".
    pub fn location(&self) -> String {
        match (self.cause.part, self.step, &self.statement) {
            (_, Some(step), Some(statement)) => format!("step {step}, `{statement}`"),
            (_, Some(0), None) => "step 0, the declarations".to_owned(),
            (_, Some(step), None) => format!("step {step}"),
            (Part::Program, ..) => "the printed program".to_owned(),
            (Part::Trace | Part::Final, ..) => "the last dump".to_owned(),
            (Part::Ending, ..) => "the ending".to_owned(),
        }
    }
}

/// The first hunk of the diff between two texts.
pub(super) fn short_diff(texts: [&[u8]; 2]) -> Vec<String> {
    // The search is quadratic at worst, so it sees only a window around the first change.
    const WINDOW: usize = 40;
    const MOST_LINES: usize = 6;
    let [old, new] = texts.map(|text| text.split_inclusive(|&byte| byte == b'\n'));
    let common = old.clone().zip(new.clone()).take_while(|(old, new)| old == new).count();
    let skipped = common.saturating_sub(1);
    let [old, new] = [old, new].map(|lines| lines.skip(skipped).take(WINDOW).collect::<Vec<_>>());
    let first_change = match (old.get(common - skipped), new.get(common - skipped)) {
        (Some(old), Some(new)) => old.iter().zip(*new).take_while(|(old, new)| old == new).count(),
        _ => 0,
    };
    let diff = TextDiff::configure().timeout(Duration::from_secs(1)).diff_slices(&old, &new);
    let hunk = diff.grouped_ops(1).into_iter().next().unwrap_or_default();
    let changes: Vec<_> = hunk.iter().flat_map(|operation| diff.iter_changes(operation)).collect();
    // Many removed lines must not crowd out what replaces them.
    let runs = changes.chunk_by(|left, right| left.tag() == right.tag());
    let changes = runs.flat_map(|run| run.iter().take(MOST_LINES / 2));
    let mut lines: Vec<_> = (changes.take(MOST_LINES))
        .map(|change| format!("{}{}", change.tag(), around(change.value(), first_change)))
        .skip_while(|line| line == " ")
        .collect();
    while lines.last().is_some_and(|line| line == " ") {
        lines.pop();
    }
    lines
}

/// A store is one long line, so the part shown is the one near `column`.
fn around(line: &[u8], column: usize) -> String {
    const WIDTH: usize = 90;
    let line = line.strip_suffix(b"\n").unwrap_or(line);
    match column.checked_sub(WIDTH / 2) {
        Some(start) if line.len() > WIDTH.max(start) && start > 0 => {
            format!("…{}", one_line(&line[start..], WIDTH))
        }
        _ => one_line(line, WIDTH),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_store_is_shown_near_the_change() {
        let store = |value| format!("Store:\n[{}L9<-{value}]\n\n", "L0<-0,".repeat(500));
        let lines = short_diff([store(1).as_bytes(), store(2).as_bytes()]);
        assert_eq!(lines.len(), 3);
        assert!(lines[1].starts_with("-…") && lines[1].ends_with("L9<-1]") && lines[1].len() < 100);
        assert!(lines[2].starts_with("+…") && lines[2].ends_with("L9<-2]"));
    }
}
