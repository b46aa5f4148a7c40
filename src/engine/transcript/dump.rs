//! Finds the dumps in a run's output and reads them back, however they are spaced.

use std::collections::BTreeMap;
use std::ops::Range;

use memchr::memmem;

/// A state of the machine, as text.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Dump<'a> {
    /// From the top of the stack.
    pub records: Vec<Record<'a>>,
    /// `("L0", "3")`, in order.
    pub cells: Vec<(&'a str, &'a str)>,
}

#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Record<'a> {
    pub head: &'a str,
    pub link: &'a str,
    /// `("x", "(Mint,L0)")`, newest first.
    pub bindings: Vec<(&'a str, &'a str)>,
    pub result: &'a str,
}

/// Where each whole dump stands, from its `Stack:` to the bracket that closes its store. A
/// debugging line that merely has one of the two words is none.
pub(crate) fn dump_ranges(text: &[u8]) -> Vec<Range<usize>> {
    let opening = |word: &'static [u8], from: usize, until: usize, marks: &'static [u8]| {
        let found = memmem::find_iter(&text[from..until], word).map(move |at| from + at);
        found.filter(move |at| {
            let rest = text[at + word.len()..].trim_ascii_start().strip_prefix(b":");
            rest.and_then(|rest| rest.trim_ascii_start().first())
                .is_some_and(|it| marks.contains(it))
        })
    };
    let starts: Vec<usize> = opening(b"Stack", 0, text.len(), b">[").collect();
    let limits = starts.iter().skip(1).copied().chain([text.len()]);
    let ranges = starts.iter().zip(limits).filter_map(|(&start, limit)| {
        let store = opening(b"Store", start, limit, b"[").next()?;
        Some(start..store + memchr::memchr(b']', &text[store..limit])? + 1)
    });
    ranges.collect()
}

impl<'a> Dump<'a> {
    /// Reads the first dump in `text`.
    pub fn parse(text: &'a str) -> Option<Dump<'a>> {
        let text = text.get(dump_ranges(text.as_bytes()).into_iter().next()?)?;
        let stack = text.split_once(':')?.1.rsplit_once("Store")?.0;
        let stack = stack.trim().strip_suffix(']')?;
        let records = match stack.strip_prefix('>') {
            Some(stack) => records(stack)?,
            // Small20 has one bare frame.
            None => {
                vec![Record { bindings: bindings(stack.strip_prefix('[')?)?, ..Record::default() }]
            }
        };
        Some(Dump { records, cells: Dump::cells_of(text)? })
    }

    /// The store alone, of a text that is one whole dump.
    pub fn cells_of(text: &'a str) -> Option<Vec<(&'a str, &'a str)>> {
        let store = text.rsplit_once('[')?.1.strip_suffix(']')?;
        pieces(store, ',').map(|cell| cell.split_once("<-").map(trimmed)).collect()
    }

    /// What each name of the outermost record holds: a constant's value, a variable's cell, or
    /// an array's cells.
    pub fn outermost_values(&self) -> BTreeMap<&'a str, Vec<&'a str>> {
        let bindings = self.records.last().into_iter().flat_map(|it| it.bindings.iter().rev());
        bindings.filter_map(|&(name, binding)| Some((name, self.values(binding)?))).collect()
    }

    fn values(&self, binding: &'a str) -> Option<Vec<&'a str>> {
        let (ty, last) = trimmed(binding.strip_suffix(')')?.rsplit_once(',')?);
        let Some(first) = cell_number(last) else {
            return (!last.contains([':', '$'])).then(|| vec![last]);
        };
        let lengths =
            ty.split('[').skip(1).filter_map(|it| it.split(']').next()?.trim().parse().ok());
        let cells = self.cells.iter().skip(first).take(lengths.fold(1, usize::saturating_mul));
        // Which cell a pointer names depends on the cells that were used on the way.
        Some(
            cells
                .map(|&(_, value)| if cell_number(value).is_some() { "a cell" } else { value })
                .collect(),
        )
    }
}

fn cell_number(text: &str) -> Option<usize> {
    text.strip_prefix('L')?.parse().ok()
}

fn trimmed<'a>((first, second): (&'a str, &'a str)) -> (&'a str, &'a str) {
    (first.trim(), second.trim())
}

fn pieces(text: &str, joint: char) -> impl Iterator<Item = &str> {
    text.split(joint).map(str::trim).filter(|piece| !piece.is_empty())
}

fn records(mut stack: &str) -> Option<Vec<Record<'_>>> {
    let mut records = Vec::new();
    while !stack.trim().is_empty() {
        let (text, rest) = stack.trim_start().strip_prefix('{')?.split_once(":cmdNext:")?;
        let (result, rest) = rest.trim_start().strip_prefix(',')?.split_once('}')?;
        let text = text.trim_end().strip_suffix(',')?.trim_end().strip_suffix(']')?;
        // A head may hold commas and brackets, so the link is the first number before a bracket.
        let (head, link, frame) = text.match_indices(',').find_map(|(at, _)| {
            let (link, frame) = trimmed(text[at + 1..].split_once(',')?);
            link.parse::<i64>().ok()?;
            Some((text[..at].trim(), link, frame.strip_prefix('[')?))
        })?;
        records.push(Record { head, link, bindings: bindings(frame)?, result: result.trim() });
        stack = rest;
    }
    Some(records)
}

fn bindings(frame: &str) -> Option<Vec<(&str, &str)>> {
    let binding = |text| {
        let text: &str = text;
        let mut slashes =
            text.match_indices('/').map(|(at, _)| trimmed((&text[..at], &text[at + 1..])));
        slashes.find(|(_, meaning)| meaning.starts_with('('))
    };
    // A semicolon parts two bindings only after a closing parenthesis; a name may hold one too.
    let joints = frame.match_indices(';').map(|(at, _)| at);
    let ends = joints.filter(|&at| frame[..at].trim_end().ends_with(')')).chain([frame.len()]);
    let mut start = 0;
    let texts = ends.map(|end| &frame[std::mem::replace(&mut start, end + 1)..end]);
    texts.filter(|_| !frame.trim().is_empty()).map(binding).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "\nStack:\n>{[IB],1,[],:cmdNext:,[N]}\n{p,0,[a/(:Mint[2],L1);\n k/(int,5);\n \
        l/(lab,:cmd:);\n x/(Mint,L0)],:cmdNext:,4}\n]\nStore:\n[L0<--3,L1<-Undef,L2<-7]\n\n";

    #[test]
    fn reads_records_and_cells_however_they_are_spaced() {
        let dump = Dump::parse(TEXT).unwrap();
        assert_eq!(dump.records[0].head, "[IB]");
        let Record { head, link, bindings, result } = &dump.records[1];
        assert_eq!((*head, *link, bindings[0], *result), ("p", "0", ("a", "(:Mint[2],L1)"), "4"));
        assert_eq!(dump.cells, [("L0", "-3"), ("L1", "Undef"), ("L2", "7")]);
        let squeezed = TEXT.replace(['\n', ' '], "");
        assert_eq!(Dump::parse(&squeezed), Some(dump));
    }

    #[test]
    fn the_outermost_values_are_found_by_name() {
        let values = Vec::from_iter(Dump::parse(TEXT).unwrap().outermost_values());
        assert_eq!(values, [("a", vec!["Undef", "7"]), ("k", vec!["5"]), ("x", vec!["-3"])]);
    }

    #[test]
    fn a_debugging_line_and_a_dump_cut_short_are_no_dumps() {
        let text = format!("Stack: [1] Stack: 2 Store: 3{TEXT}Stack:\n>{{p,0");
        let ranges = dump_ranges(text.as_bytes());
        assert!(matches!(&ranges[..], [only] if text[only.clone()] == *TEXT.trim()));
    }

    #[test]
    fn reads_the_state_of_small20() {
        let dump =
            Dump::parse("\n=== T ===\nStack: [b/(bool[1],L0)]\nStore: [L0<-true]\n=== F ===\n")
                .unwrap();
        assert_eq!(
            (&dump.records[0].bindings[..], &dump.cells[..]),
            (&[("b", "(bool[1],L0)")][..], &[("L0", "true")][..])
        );
    }
}
