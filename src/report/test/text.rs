//! The report of `test` for a terminal.

use std::io::{self, Write};

use clap::builder::styling::Style;
use small21_ingest::notation;

use crate::report::source::{write_indented, write_suspects};
use crate::search::test::{Assessment, Grade, OwnConstructor, Reported};
use crate::search::trial::Check;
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

/// Users' text must not drive the terminal.
fn safe(text: &str) -> String {
    one_line(text.as_bytes(), 400)
}

fn graded(grade: Grade, width: usize) -> String {
    let style: Style = match grade {
        Grade::Pass => GREEN,
        Grade::Fail => RED,
        Grade::Untested | Grade::Refused => YELLOW,
    };
    format!("{0}{1:width$}{0:#}", style.bold(), grade.name())
}

fn programs(count: u64) -> String {
    counted(count as usize, "program")
}

/// What the verdict rests on, in one line.
pub(crate) fn gist(assessment: &Assessment) -> String {
    let unchecked = assessment.constructors.iter().filter(|it| it.by_law + it.by_peer == 0);
    let unchecked: Vec<&str> = unchecked.map(|it| it.name).collect();
    safe(&match (&assessment.findings[..], assessment.reasons.first()) {
        ([], Some(reason)) => reason.clone(),
        ([], None) if assessment.is_replay => {
            format!(
                "no finding in the {} replayed; nothing else was tried",
                programs(assessment.programs)
            )
        }
        ([], None) if unchecked.is_empty() => {
            format!("no finding in {}", programs(assessment.programs))
        }
        ([], None) => {
            format!("no finding, but what {} computes was not checked", unchecked.join(", "))
        }
        ([first, ..], _) => {
            let place = first.finding.suspects.first().map(|it| format!(" at line {}", it.line));
            let count = counted(assessment.findings.len(), "finding");
            format!("{count} ({}{})", title(first), place.unwrap_or_default())
        }
    })
}

/// "law, Repeat".
pub(crate) fn title(reported: &Reported) -> String {
    let check = reported.finding.witness.symptom.check.name();
    reported.finding.constructor.map_or(check.to_owned(), |name| format!("{check}, {name}"))
}

pub(crate) fn shared_line(assessment: &Assessment) -> String {
    let extensions = match &assessment.extensions[..] {
        [] => String::new(),
        names => format!(", with {}", names.join(", ")),
    };
    format!("compared with our machine on {}{extensions}", programs(assessment.shared_programs))
}

pub(crate) fn own_line(own: &OwnConstructor, assessment: &Assessment) -> String {
    if own.programs == 0 {
        return "not tested: no program ran it to a normal end".to_owned();
    }
    let mut line = format!("ran in {}, checked alone", programs(own.programs));
    if own.by_law > 0 {
        line += &format!(", by laws on {}", own.by_law);
    }
    if let Some(peer) = assessment.peer.as_ref().filter(|_| own.by_peer > 0) {
        line += &format!(", against {} on {}", safe(peer), own.by_peer);
    }
    if own.by_law + own.by_peer == 0 {
        line += ": what it computes was not checked";
    }
    line
}

fn write_checked(assessment: &Assessment, out: &mut dyn Write) -> io::Result<()> {
    const SHARED: &str = "shared language";
    if let Some(refusal) = &assessment.refusal {
        return refusal.lines().take(30).try_for_each(|line| writeln!(out, "  {}", safe(line)));
    }
    if assessment.is_replay {
        return Ok(());
    }
    let width =
        assessment.constructors.iter().map(|it| it.name.len()).fold(SHARED.len(), usize::max);
    writeln!(out, "  {SHARED:width$}  {}", shared_line(assessment))?;
    for own in &assessment.constructors {
        writeln!(out, "  {:width$}  {}", own.name, own_line(own, assessment))?;
    }
    Ok(())
}

/// Whether two files fail the same check on the same program, in the same way.
pub(crate) fn is_identical(one: &Reported, other: &Reported) -> bool {
    let [one, other] = [one, other].map(|it| &it.finding.witness);
    let key = |symptom: &crate::search::trial::Symptom| (symptom.check, symptom.values.clone());
    one.sample.program == other.sample.program && key(&one.symptom) == key(&other.symptom)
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
    let group: Vec<&Assessment> = all
        .iter()
        .filter(|it| it.findings.iter().any(|other| is_identical(reported, other)))
        .collect();
    if let Some(first) = group.first().filter(|first| !std::ptr::eq(**first, assessment)) {
        writeln!(out, "  The program is the same as for {}.", safe(&first.file))?;
    } else {
        writeln!(out)?;
        printed.iter().try_for_each(|text| write_indented(text, out))?;
        write_indented(&notation::phrase("p", program), out)?;
        if let Some(other) = &symptom.other {
            let name = if symptom.check == Check::Law { "rewriting" } else { "other" };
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
    let unchecked =
        assessment.constructors.iter().filter(|it| it.programs > 0 && it.by_law + it.by_peer == 0);
    let stubs: Vec<String> = unchecked.map(|it| format!("    {}", it.law_to_complete)).collect();
    if !stubs.is_empty() {
        let laws = safe(&assessment.laws);
        lines.push(format!("To check what a construct computes, pass --against another file, or say what it means in {laws}:"));
        lines.extend(stubs);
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
