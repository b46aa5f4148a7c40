//! The report of `test` for a terminal.

use std::io::{self, Write};

use clap::builder::styling::Style;
use small21_ingest::notation;

use super::wording::{alike, checked, gist, law_stubs, safe, title};
use crate::report::source::{write_indented, write_suspects};
use crate::search::test::{Assessment, Grade, Reported};
use crate::terminal::{BOLD, GREEN, RED, YELLOW, counted, one_line};

const SHOWN_UNREACHED: usize = 8;

pub(crate) fn write(assessments: &[Assessment], out: &mut dyn Write) -> io::Result<()> {
    for assessment in assessments {
        writeln!(out, "{BOLD}{}{BOLD:#}", safe(&assessment.file))?;
        write_checked(assessment, out)?;
        for (number, reported) in (1..).zip(&assessment.findings) {
            write_finding(number, reported, assessment, assessments, out)?;
        }
        write_remarks(assessment, out)?;
        if assessments.len() > 1 {
            writeln!(out)?;
        }
    }
    match assessments {
        [only] => {
            writeln!(out, "\n{}: {}: {}", safe(&only.file), graded(only.grade, 0), gist(only))
        }
        _ => write_table(assessments, out),
    }
}

fn graded(grade: Grade, width: usize) -> String {
    let style: Style = match grade {
        Grade::Pass => GREEN,
        Grade::Fail => RED,
        Grade::Untested | Grade::Refused => YELLOW,
    };
    format!("{0}{1:width$}{0:#}", style.bold(), grade.name())
}

fn write_checked(assessment: &Assessment, out: &mut dyn Write) -> io::Result<()> {
    if let Some(refusal) = &assessment.refusal {
        return refusal.lines().take(30).try_for_each(|line| writeln!(out, "  {}", safe(line)));
    }
    let lines = checked(assessment);
    let width = lines.iter().map(|(subject, _)| subject.len()).max().unwrap_or(0);
    lines.iter().try_for_each(|(subject, how)| writeln!(out, "  {subject:width$}  {how}"))
}

fn write_finding(
    number: usize,
    reported: &Reported,
    assessment: &Assessment,
    all: &[Assessment],
    out: &mut dyn Write,
) -> io::Result<()> {
    let Reported { finding, printed, command, caveat, .. } = reported;
    let (program, symptom) = (&finding.witness.sample.program, &finding.witness.symptom);
    writeln!(
        out,
        "\n{BOLD}Finding {number} ({}){BOLD:#}: {}",
        title(reported),
        safe(&symptom.summary)
    )?;
    let group: Vec<&Assessment> = alike(reported, all).collect();
    if let Some(first) = group.first().filter(|first| !std::ptr::eq(**first, assessment)) {
        writeln!(out, "  The program is the same as for {}.", safe(&first.file))?;
    } else {
        writeln!(out)?;
        printed.iter().try_for_each(|text| write_indented(text, out))?;
        write_indented(&notation::phrase("p", program), out)?;
        if let Some((name, other)) = symptom.named_other() {
            write_indented(&notation::phrase(name, other), out)?;
        }
        if group.len() > 1 {
            let files: Vec<String> = group.iter().skip(1).map(|it| safe(&it.file)).collect();
            writeln!(out, "  The same finding is in {}.", files.join(", "))?;
        }
    }
    let source = finding.suspects.first().and_then(|it| assessment.sources.get(&it.file));
    write_suspects(&finding.suspects, source.map_or(&[], Vec::as_slice), out)?;
    caveat.iter().try_for_each(|caveat| writeln!(out, "  {}", safe(caveat)))?;
    command.iter().try_for_each(|command| {
        writeln!(out, "  To see it again: {}", one_line(command.as_bytes(), 10_000))
    })
}

fn write_remarks(assessment: &Assessment, out: &mut dyn Write) -> io::Result<()> {
    let mut lines = Vec::new();
    if assessment.refusal.is_none() {
        lines.extend(assessment.reasons.iter().map(|reason| format!("untested: {}", safe(reason))));
    }
    for arm in assessment.unreached.iter().take(SHOWN_UNREACHED) {
        let source =
            assessment.sources.get(&arm.file).and_then(|it| it.get(arm.line.wrapping_sub(1)));
        let source = source.map(|line| one_line(line.trim().as_bytes(), 70)).unwrap_or_default();
        lines.push(format!("never reached: {arm}  {source}"));
    }
    if let Some(more) = assessment.unreached.len().checked_sub(SHOWN_UNREACHED).filter(|&it| it > 0)
    {
        lines.push(format!("never reached: {more} more, which --html and --format json list"));
    }
    lines.extend(
        assessment.notes.iter().map(|note| format!("note: {}", one_line(note.as_bytes(), 1000))),
    );
    if let Some((advice, stubs)) = law_stubs(assessment) {
        lines.push(advice);
        lines.extend(stubs.iter().map(|stub| format!("    {stub}")));
    }
    if !lines.is_empty() {
        writeln!(out)?;
    }
    lines.iter().try_for_each(|line| writeln!(out, "{line}"))
}

fn write_table(assessments: &[Assessment], out: &mut dyn Write) -> io::Result<()> {
    let width = assessments.iter().map(|it| safe(&it.file).chars().count()).max().unwrap_or(0);
    for assessment in assessments {
        writeln!(
            out,
            "{:width$}  {}  {}",
            safe(&assessment.file),
            graded(assessment.grade, 8),
            gist(assessment)
        )?;
    }
    let counts = [Grade::Pass, Grade::Fail, Grade::Untested, Grade::Refused].map(|grade| {
        format!("{} {}", assessments.iter().filter(|it| it.grade == grade).count(), grade.name())
    });
    writeln!(out, "\n{}: {}", counted(assessments.len(), "file"), counts.join(", "))
}
