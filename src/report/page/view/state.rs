//! One state of a run, from our machine or from an interpreter's dump.

use std::fmt;
use std::ops::Range;

use serde::Serialize;
use small21_interp::{Cell, Step};

use crate::engine::transcript::Dump;
use crate::terminal::one_line;

/// Names and texts are cut to this many characters.
pub(super) const WIDTH: usize = 80;

/// What a dump holds.
#[derive(Default)]
pub(super) struct State {
    /// From the top of the stack.
    pub records: Vec<Record>,
    pub cells: Vec<Value>,
}

#[derive(PartialEq, Eq)]
pub(super) struct Record {
    pub head: String,
    pub link: usize,
    pub result: String,
    /// Newest first.
    pub bindings: Vec<Binding>,
}

#[derive(PartialEq, Eq)]
pub(super) struct Binding {
    pub name: String,
    text: String,
    cells: Range<usize>,
}

/// What a cell holds. Our machine's cells are compared at every step, so they are not made text.
#[derive(PartialEq, Eq)]
pub(super) enum Value {
    Cell(Cell),
    Text(String),
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Value::Cell(cell) => cell.fmt(f),
            Value::Text(text) => f.write_str(text),
        }
    }
}

/// The stack of our machine, from the top.
pub(super) fn records_of(step: &Step) -> Vec<Record> {
    let binding =
        |it: small21_interp::Binding| Binding { name: it.name, text: it.text, cells: it.cells };
    let records = step.records().into_iter().map(|record| Record {
        head: record.head,
        link: record.link,
        result: record.result,
        bindings: record.bindings.into_iter().map(binding).collect(),
    });
    records.collect()
}

impl State {
    /// `None` if the dump has another form than the course's.
    pub fn of_dump(text: &[u8]) -> Option<State> {
        let text = String::from_utf8_lossy(text);
        let dump = Dump::parse(&text)?;
        let cells = dump.cells.iter().enumerate().map(|(index, &(place, value))| {
            (location(place)? == index).then(|| Value::Text(one_line(value.as_bytes(), WIDTH)))
        });
        let binding = |&(name, text): &(&str, &str)| Binding {
            name: name.to_owned(),
            text: text.to_owned(),
            cells: cells_of(text, dump.cells.len()).unwrap_or_default(),
        };
        let records = dump.records.iter().map(|record| {
            // Small20's one frame has neither a link nor a result.
            let is_bare = record.link.is_empty();
            Some(Record {
                head: record.head.to_owned(),
                link: if is_bare { 0 } else { record.link.trim().parse().ok()? },
                result: if is_bare { "[N]" } else { record.result }.to_owned(),
                bindings: record.bindings.iter().map(binding).collect(),
            })
        });
        Some(State {
            records: records.collect::<Option<_>>()?,
            cells: cells.collect::<Option<_>>()?,
        })
    }
}

fn location(text: &str) -> Option<usize> {
    text.trim().strip_prefix('L')?.parse().ok()
}

/// The two halves of `(Mint,L0)`.
fn type_and_value(text: &str) -> (&str, &str) {
    let inner = text.trim_start_matches('(').trim_end_matches(')');
    inner.split_once(',').unwrap_or((inner, ""))
}

/// The cells that a binding such as `(:Mint[2],L1)` names, within a store of `size`.
fn cells_of(text: &str, size: usize) -> Option<Range<usize>> {
    let (ty, place) = type_and_value(text);
    let lengths = ty.split(['[', ']']).filter_map(|length| length.parse().ok());
    let (first, count) = (location(place)?, lengths.fold(1, usize::saturating_mul));
    (first < size).then(|| first..first.saturating_add(count).min(size))
}

/// A binding as the page shows it, in words that need no key.
#[derive(PartialEq, Eq, Hash, Serialize)]
pub(super) struct Row {
    name: String,
    /// "int[3]", "const bool", "label", "int (bool)".
    kind: String,
    /// What stands in the binding itself, such as a constant's value.
    #[serde(skip_serializing_if = "Option::is_none")]
    value: Option<String>,
    /// The first cell, and the one after the last.
    cells: [usize; 2],
    /// What a dump shows.
    text: String,
}

impl Row {
    pub fn of(binding: &Binding) -> Row {
        let (kind, value) = describe(&binding.text, !binding.cells.is_empty());
        let short = |text: &str| one_line(text.as_bytes(), WIDTH);
        Row {
            name: short(&binding.name),
            kind: short(&kind),
            value: value.map(short),
            cells: [binding.cells.start, binding.cells.end],
            text: short(&binding.text),
        }
    }

    /// About how many bytes it takes on the page.
    pub fn bytes(&self) -> usize {
        60 + self.name.len() + self.kind.len() + self.text.len()
    }
}

fn describe(text: &str, has_cells: bool) -> (String, Option<&str>) {
    if let Some((result, rest)) = text.strip_prefix("([").and_then(|rest| rest.split_once("::"))
        && let Some((parameters, _)) = rest.split_once("],$")
    {
        return (format!("{result} ({})", parameters.trim_start_matches(':')), None);
    }
    match type_and_value(text) {
        (ty, _) if has_cells => (ty.trim_start_matches([':', 'M']).to_owned(), None),
        ("lab", _) => ("label".to_owned(), None),
        (ty @ ("int" | "bool"), value) => (format!("const {ty}"), Some(value)),
        (ty, value) => (ty.to_owned(), Some(value)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_kind_of_binding_has_its_words_and_its_cells() {
        for (text, cells, kind, value) in [
            ("(Mint,L0)", 0..1, "int", None),
            ("(:Mbool[3],L2)", 2..5, "bool[3]", None),
            ("(int[2],L0)", 0..2, "int[2]", None),
            ("(:Mint[2][3],L1)", 1..7, "int[2][3]", None),
            ("(:Mint[9999999999],L8)", 8..10, "int[9999999999]", None),
            ("(Mint,L10)", 0..0, "Mint", Some("L10")),
            ("(int,-5)", 0..0, "const int", Some("-5")),
            ("(lab,:cmd:)", 0..0, "label", None),
            ("(alias,x)", 0..0, "alias", Some("x")),
            ("([int::],$f,int,:fpar:,:cmd:,1$)", 0..0, "int ()", None),
            ("([int::int,bool],$f,int,:fpar:,:cmd:,1$)", 0..0, "int (int,bool)", None),
            ("([void:::int[3]],$f,[void:::int[3]],:fpar:,:cmd:,1$)", 0..0, "void (int[3])", None),
        ] {
            assert_eq!(cells_of(text, 10).unwrap_or_default(), cells, "{text}");
            assert_eq!(describe(text, !cells.is_empty()), (kind.to_owned(), value));
        }
    }
}
