//! Reads a dump back, to say what differs in it. Agreement is decided on bytes,
//! so an odd name that misleads this reader costs only the wording.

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

impl<'a> Dump<'a> {
    pub fn parse(text: &'a str) -> Option<Dump<'a>> {
        let (stack, store) = text.split_once("Stack:")?.1.rsplit_once("\nStore:")?;
        let store = store.trim_start().strip_prefix('[')?.split_once(']')?.0;
        let cells =
            store.split(',').filter(|cell| !cell.is_empty()).map(|cell| cell.split_once("<-"));
        let records = match stack.strip_prefix("\n>{") {
            Some(records) => {
                records.strip_suffix("}\n]")?.split("}\n{").map(record).collect::<Option<_>>()?
            }
            // Small20 has one bare frame.
            None => {
                let frame = stack.strip_prefix(" [")?.strip_suffix(']')?;
                vec![Record { bindings: bindings(frame, "; ")?, ..Record::default() }]
            }
        };
        Some(Dump { records, cells: cells.collect::<Option<_>>()? })
    }
}

fn record(text: &str) -> Option<Record<'_>> {
    let (text, result) = text.rsplit_once("],:cmdNext:,")?;
    let (text, frame) = text.split_once(",[")?;
    let (head, link) = text.rsplit_once(',')?;
    Some(Record { head, link, bindings: bindings(frame, ";\n ")?, result })
}

fn bindings<'a>(frame: &'a str, joint: &str) -> Option<Vec<(&'a str, &'a str)>> {
    let texts = frame.split(joint).filter(|text| !text.is_empty());
    texts.map(|text| text.find("/(").map(|at| (&text[..at], &text[at + 1..]))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_records_and_cells() {
        let text = "\nStack:\n>{[IB],1,[],:cmdNext:,[N]}\n{p,0,[a/(:Mint[2],L1);\n x/(Mint,L0)],:cmdNext:,4}\n]\nStore:\n[L0<--3,L1<-Undef]\n\n";
        let dump = Dump::parse(text).unwrap();
        let bindings = vec![("a", "(:Mint[2],L1)"), ("x", "(Mint,L0)")];
        assert_eq!(dump.records[0].head, "[IB]");
        assert_eq!(dump.records[1], Record { head: "p", link: "0", bindings, result: "4" });
        assert_eq!(dump.cells, [("L0", "-3"), ("L1", "Undef")]);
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
