//! The report of `test` as JSON, as JUnit XML, and as annotations for GitHub.

use std::io::{self, Write};

use serde::Serialize;
use small21_ingest::notation;

use super::wording::{SHARED, gist, own_line, shared_line, title};
use crate::report::junit::{Outcome, Suite, write_suites};
use crate::search::suspects::Lines;
use crate::search::test::{Assessment, Grade, OwnConstructor, Reported};

/// Fields may be added, but never renamed or removed.
#[derive(Serialize)]
struct Document<'a> {
    version: u32,
    seed: u64,
    files: Vec<File<'a>>,
}

#[derive(Serialize)]
struct File<'a> {
    file: &'a str,
    verdict: &'static str,
    reasons: &'a [String],
    programs: u64,
    shared_programs: u64,
    constructors: Vec<Constructor>,
    findings: Vec<Finding<'a>>,
    unreached: &'a [Lines],
    notes: &'a [String],
}

#[derive(Serialize)]
struct Constructor {
    name: &'static str,
    programs: u64,
    checked_by: Vec<&'static str>,
}

#[derive(Serialize)]
struct Finding<'a> {
    check: &'static str,
    constructor: Option<&'static str>,
    summary: &'a str,
    nodes: usize,
    first_program: u64,
    term: String,
    file: Option<String>,
    command: Option<&'a str>,
    suspects: &'a [Lines],
}

pub(crate) fn write_json(
    assessments: &[Assessment],
    seed: u64,
    out: &mut dyn Write,
) -> io::Result<()> {
    let constructor = |own: &OwnConstructor| {
        let checks = [("alone", own.programs), ("law", own.by_law), ("peer", own.by_peer)];
        let checked_by = checks.into_iter().filter(|(_, count)| *count > 0).map(|(name, _)| name);
        Constructor { name: own.name, programs: own.programs, checked_by: checked_by.collect() }
    };
    fn finding(Reported { finding, command, .. }: &Reported) -> Finding<'_> {
        Finding {
            check: finding.witness.symptom.check.name(),
            constructor: finding.constructor,
            summary: &finding.witness.symptom.summary,
            nodes: finding.nodes(),
            first_program: finding.first_program,
            term: notation::one_line(&finding.witness.sample.program),
            file: finding.file.as_ref().map(|file| file.display().to_string()),
            command: command.as_deref(),
            suspects: &finding.suspects,
        }
    }
    let files = assessments.iter().map(|it| File {
        file: &it.file,
        verdict: it.grade.name(),
        reasons: &it.reasons,
        programs: it.programs,
        shared_programs: it.shared_programs,
        constructors: it.constructors.iter().map(constructor).collect(),
        findings: it.findings.iter().map(finding).collect(),
        unreached: &it.unreached,
        notes: &it.notes,
    });
    serde_json::to_writer_pretty(
        &mut *out,
        &Document { version: 1, seed, files: files.collect() },
    )?;
    writeln!(out)
}

/// A finding in a few lines, the first of which can stand alone.
fn described(Reported { finding, command, caveat, .. }: &Reported) -> String {
    let mut lines = vec![
        finding.witness.symptom.summary.clone(),
        notation::one_line(&finding.witness.sample.program),
    ];
    lines.extend(finding.suspects.iter().map(|it| format!("Suspect: {it}")));
    lines.extend(caveat.clone());
    lines.extend(command.iter().map(|it| format!("To see it again: {it}")));
    lines.join("\n")
}

/// A suite for each file. What was not checked is a skipped test, never a passed one.
pub(crate) fn write_junit(assessments: &[Assessment], out: &mut dyn Write) -> io::Result<()> {
    let suite = |it: &Assessment| {
        let mut tests = Vec::new();
        let is_own = |name| it.constructors.iter().any(|own| Some(own.name) == name);
        for found in &it.findings {
            tests.push((title(found), Outcome::Failed(described(found))));
        }
        let errors = match (&it.refusal, it.grade) {
            (Some(refusal), _) => vec![format!("{}\n{refusal}", gist(it))],
            (None, Grade::Fail) => Vec::new(),
            (None, _) => it.reasons.clone(),
        };
        tests.extend(
            errors.into_iter().map(|error| (it.grade.name().to_owned(), Outcome::Error(error))),
        );
        if it.programs > 0 && it.findings.iter().all(|found| is_own(found.finding.constructor)) {
            let outcome = if it.shared_programs > 0 || it.is_replay {
                Outcome::Passed
            } else {
                Outcome::Skipped(shared_line(it))
            };
            tests.push((if it.is_replay { "replay" } else { SHARED }.to_owned(), outcome));
        }
        for own in it.constructors.iter().filter(|own| {
            it.findings.iter().all(|found| found.finding.constructor != Some(own.name))
        }) {
            let is_checked = own.is_compared();
            tests.push((
                own.name.to_owned(),
                if is_checked { Outcome::Passed } else { Outcome::Skipped(own_line(own, it)) },
            ));
        }
        let tests =
            tests.into_iter().map(|(name, outcome)| (format!("{name} ({})", it.file), outcome));
        Suite { file: it.file.clone(), tests: tests.collect() }
    };
    write_suites("small21 test", assessments.iter().map(suite), out)
}

/// Workflow commands, which GitHub shows on the lines that they name.
pub(crate) fn write_github(assessments: &[Assessment], out: &mut dyn Write) -> io::Result<()> {
    let message = |text: &str| text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A");
    let property = |text: &str| message(text).replace(':', "%3A").replace(',', "%2C");
    for it in assessments {
        let mut annotate = |level: &str, lines: Option<&Lines>, title: &str, text: &str| {
            let file = lines.map_or(&it.file, |lines| &lines.file);
            let file = property(file.trim_start_matches("./"));
            let lines = lines
                .map(|it| format!(",line={},endLine={}", it.line, it.end_line))
                .unwrap_or_default();
            writeln!(
                out,
                "::{level} file={file}{lines},title={}::{}",
                property(title),
                message(text)
            )
        };
        for found in &it.findings {
            let (title, suspects) = (format!("small21: {}", title(found)), &found.finding.suspects);
            annotate("error", suspects.first(), &title, &described(found))?;
            for other in suspects.iter().skip(1) {
                annotate(
                    "warning",
                    Some(other),
                    &title,
                    "If the first suspect is sound, look here.",
                )?;
            }
        }
        for arm in &it.unreached {
            annotate(
                "notice",
                Some(arm),
                "small21: never reached",
                "No program reached this code, so it is untested.",
            )?;
        }
        it.notes.iter().try_for_each(|note| annotate("notice", None, "small21: note", note))?;
        let level = if matches!(it.grade, Grade::Pass | Grade::Fail) { "notice" } else { "error" };
        annotate(
            level,
            None,
            &format!("small21: {}", it.grade.name()),
            it.refusal.as_ref().unwrap_or(&gist(it)),
        )?;
    }
    Ok(())
}
