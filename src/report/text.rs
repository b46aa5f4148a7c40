//! The report for a terminal. Unless asked for everything, it fits a screen.

use std::io::{self, Write};

use super::digest::{self, Example};
use crate::compare::{BatchResult, Difference, Summary};
use crate::error::Status;
use crate::terminal::{BOLD, FAINT, GREEN, RED, counted};

/// Causes shown with an example, and causes only named after those.
const SHOWN_CAUSES: usize = 3;
const NAMED_CAUSES: usize = 5;
const SHOWN_REASONS: usize = 12;

pub(crate) fn write(report: &BatchResult, list_all: bool, out: &mut dyn Write) -> io::Result<()> {
    let summary = report.summary();
    if list_all || summary.differ <= SHOWN_CAUSES {
        digest::examples(report)
            .try_for_each(|example| write_example(example, &report.names, out))?;
    } else {
        write_groups(report, out)?;
    }
    let most = if list_all { usize::MAX } else { SHOWN_REASONS };
    let skips = if list_all { digest::skips(report) } else { Vec::new() };
    for (title, reasons) in [("Skipped", skips), ("Inconclusive", digest::doubts(report))] {
        if !reasons.is_empty() {
            writeln!(out, "{BOLD}{title}{BOLD:#}")?;
            reasons.iter().take(most).try_for_each(|reason| writeln!(out, "  {reason}"))?;
            if reasons.len() > most {
                writeln!(out, "  and {} more reasons (--all lists them)", reasons.len() - most)?;
            }
            writeln!(out)?;
        }
    }
    if !list_all && let [first, rest @ ..] = &digest::skips(report)[..] {
        let rest = match rest.len() {
            0 => String::new(),
            count => format!("; --all lists {}", counted(count, "more reason")),
        };
        writeln!(out, "{BOLD}Skipped:{BOLD:#} {first}{rest}")?;
    }
    report.notes.iter().try_for_each(|note| writeln!(out, "note: {note}"))?;
    write_summary(report, out)
}

fn write_groups(report: &BatchResult, out: &mut dyn Write) -> io::Result<()> {
    let (mut groups, suspects) = (digest::groups(report), digest::suspects(report));
    let one_slip_likely = (1..=4).contains(&suspects.len());
    if one_slip_likely {
        // The smallest program shows the slip best, whichever cause it is filed under.
        groups.sort_by_key(|group| group.examples.first().map(|example| example.difference.size));
    }
    let (shown, rest) = groups.split_at(groups.len().min(SHOWN_CAUSES));
    for group in shown {
        let smallest = if group.examples.len() > 1 { ". The smallest:" } else { "" };
        writeln!(
            out,
            "{BOLD}{}: {}{BOLD:#}{smallest}",
            counted(group.examples.len(), "program"),
            group.cause
        )?;
        group
            .examples
            .iter()
            .take(1)
            .try_for_each(|&example| write_example(example, &report.names, out))?;
    }
    for group in rest.iter().take(NAMED_CAUSES) {
        let smallest: String =
            group.examples.iter().take(1).map(|&example| place(example)).collect();
        writeln!(
            out,
            "{BOLD}{}: {}{BOLD:#} ({smallest})",
            counted(group.examples.len(), "program"),
            group.cause
        )?;
    }
    if rest.len() > NAMED_CAUSES {
        writeln!(out, "and {}", counted(rest.len() - NAMED_CAUSES, "more cause"))?;
    }
    if one_slip_likely {
        writeln!(out, "Every program that differs uses `{}`.", suspects.join("`, `"))?;
    }
    writeln!(out, "--all lists every difference.\n")
}

fn place(example: Example) -> String {
    format!("{}:{}: program {}", example.file.name, example.program.line, example.program.name)
}

fn write_example(example: Example, names: &[String; 2], out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "{}", place(example))?;
    write_difference(example.difference, names, out)?;
    writeln!(out)
}

/// Where and what, then the diff.
pub(crate) fn write_difference(
    difference: &Difference,
    names: &[String; 2],
    out: &mut dyn Write,
) -> io::Result<()> {
    writeln!(out, "  {}", difference.headline())?;
    if difference.diff.is_empty() {
        return Ok(());
    }
    writeln!(out, "    {RED}--- {}{RED:#}\n    {GREEN}+++ {}{GREEN:#}", names[0], names[1])?;
    for line in &difference.diff {
        let style = match line.chars().next() {
            Some('-') => RED,
            Some('+') => GREEN,
            _ => FAINT,
        };
        writeln!(out, "    {style}{line}{style:#}")?;
    }
    Ok(())
}

fn write_summary(report: &BatchResult, out: &mut dyn Write) -> io::Result<()> {
    let [reference, against] = &report.names;
    let Summary { agree, differ, skipped, inconclusive, refused } = report.summary();
    let style = if report.status() == Status::Success { GREEN } else { RED }.bold();
    writeln!(
        out,
        "{reference} against {against}: {style}{agree} agree, {differ} differ{style:#}, \
         {skipped} skipped, {inconclusive} inconclusive, {} refused",
        counted(refused, "file"),
    )
}
