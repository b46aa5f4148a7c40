//! Suspects, with the user's own lines.

use std::io::{self, Write};

use crate::search::suspects::Lines;
use crate::terminal::{BOLD, FAINT, one_line};

/// The first suspect with the `source` of its file, then the others' places.
pub(crate) fn write_suspects(
    suspects: &[Lines],
    source: &[String],
    out: &mut dyn Write,
) -> io::Result<()> {
    let Some((first, others)) = suspects.split_first() else { return Ok(()) };
    writeln!(out, "  Look at {BOLD}{first}{BOLD:#}")?;
    let width = first.end_line.to_string().len();
    for number in first.line..=first.end_line {
        let Some(line) = source.get(number.wrapping_sub(1)) else { break };
        let line = one_line(line.replace('\t', "    ").trim_end().as_bytes(), 110);
        writeln!(out, "{}", format!("    {FAINT}{number:width$} |{FAINT:#} {line}").trim_end())?;
    }
    if !others.is_empty() {
        let others: Vec<String> = others.iter().map(ToString::to_string).collect();
        writeln!(out, "  or else at {}", others.join(" or "))?;
    }
    Ok(())
}

/// A program or a term, indented, and then an empty line.
pub(crate) fn write_indented(text: &str, out: &mut dyn Write) -> io::Result<()> {
    const MOST_LINES: usize = 60;
    for line in text.lines().filter(|line| !line.trim().is_empty()).take(MOST_LINES) {
        writeln!(out, "    {}", one_line(line.trim_end().as_bytes(), 200))?;
    }
    writeln!(out)
}
