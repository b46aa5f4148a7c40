//! A binding of a dump, in words that need no key.

use serde::Serialize;
use small21_interp::Binding;

use crate::terminal::one_line;

/// Names and texts are cut to this many characters.
pub(super) const WIDTH: usize = 80;

#[derive(PartialEq, Eq, Hash, Serialize)]
pub(super) struct Meaning {
    name: String,
    /// "int[3]", "const bool", "label", "int (bool)".
    kind: String,
    /// A constant's value.
    #[serde(skip_serializing_if = "Option::is_none")]
    value: Option<String>,
    /// The first cell, and the one after the last.
    cells: [usize; 2],
    /// What a dump shows.
    text: String,
}

impl Meaning {
    pub fn of(binding: &Binding) -> Meaning {
        let (kind, value) = describe(&binding.text, !binding.cells.is_empty());
        Meaning {
            name: one_line(binding.name.as_bytes(), WIDTH),
            kind,
            value: value.map(str::to_owned),
            cells: [binding.cells.start, binding.cells.end],
            text: one_line(binding.text.as_bytes(), WIDTH),
        }
    }

    /// About how many bytes it takes on the page.
    pub fn weight(&self) -> usize {
        60 + self.name.len() + self.kind.len() + self.text.len()
    }
}

fn describe(text: &str, has_cells: bool) -> (String, Option<&str>) {
    let inner = text.trim_start_matches('(').trim_end_matches(')');
    let (ty, rest) = inner.split_once(',').unwrap_or((inner, ""));
    let signature = ty.strip_prefix('[').and_then(|ty| ty.strip_suffix(']')?.split_once("::"));
    match signature {
        Some((result, parameter)) => {
            (format!("{result} ({})", parameter.trim_start_matches(':')), None)
        }
        None if has_cells => (ty.trim_start_matches([':', 'M']).to_owned(), None),
        None if ty == "lab" => ("label".to_owned(), None),
        None => (format!("const {ty}"), Some(rest)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_kind_of_binding_has_its_words() {
        for (text, has_cells, kind, value) in [
            ("(Mint,L0)", true, "int", None),
            ("(:Mbool[3],L2)", true, "bool[3]", None),
            ("(int[2],L0)", true, "int[2]", None),
            ("(int,-5)", false, "const int", Some("-5")),
            ("(lab,:cmd:)", false, "label", None),
            ("([int::],$f,int,:fpar:,:cmd:,1$)", false, "int ()", None),
            ("([void:::int[3]],$f,[void:::int[3]],:fpar:,:cmd:,1$)", false, "void (int[3])", None),
        ] {
            assert_eq!(describe(text, has_cells), (kind.to_owned(), value));
        }
    }
}
