//! The report as one JSON object. Fields may be added, but never renamed or removed.

use std::io::{self, Write};

use serde::Serialize;

use crate::compare::{BatchResult, Difference, FileResult, Part, ProgramResult, Summary, Verdict};

#[derive(Serialize)]
struct Document<'a> {
    version: u32,
    reference: &'a str,
    against: &'a str,
    summary: Summary,
    cases: Vec<Case<'a>>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    errors: &'a [String],
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    notes: &'a [String],
}

/// A program, or a refused file.
#[derive(Default, Serialize)]
struct Case<'a> {
    file: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    program: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    line: Option<usize>,
    verdict: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    difference: Option<Box<Detail<'a>>>,
}

#[derive(Serialize)]
pub(crate) struct Detail<'a> {
    part: Part,
    cause: String,
    step: Option<usize>,
    statement: Option<&'a str>,
    summary: &'a str,
    diff: &'a [String],
}

impl<'a> From<&'a Difference> for Detail<'a> {
    fn from(difference: &'a Difference) -> Detail<'a> {
        Detail {
            part: difference.cause.part,
            cause: difference.cause.to_string(),
            step: difference.step,
            statement: difference.statement.as_deref(),
            summary: &difference.summary,
            diff: &difference.diff,
        }
    }
}

pub(crate) fn write(report: &BatchResult, out: &mut dyn Write) -> io::Result<()> {
    let [reference, against] = &report.names;
    let cases = report.files.iter().flat_map(cases).collect();
    serde_json::to_writer_pretty(
        &mut *out,
        &Document {
            version: 1,
            reference,
            against,
            summary: report.summary(),
            cases,
            errors: &report.errors,
            notes: &report.notes,
        },
    )?;
    writeln!(out)
}

fn cases(file: &FileResult) -> impl Iterator<Item = Case<'_>> {
    let refused = file.refusal.clone().map(|reason| Case {
        file: &file.name,
        verdict: "refused",
        reason: Some(reason),
        ..Case::default()
    });
    refused.into_iter().chain(file.programs.iter().map(|ProgramResult { name, line, verdict }| {
        let (verdict, reason, difference) = match verdict {
            Verdict::Agree => ("agree", None, None),
            Verdict::Differ(difference) => {
                ("differ", None, Some(Box::new(Detail::from(&**difference))))
            }
            Verdict::Skipped(skip) => ("skipped", Some(format!("needs {skip}")), None),
            Verdict::Inconclusive(reason) => ("inconclusive", Some(reason.clone()), None),
        };
        Case {
            file: &file.name,
            program: Some(name),
            line: Some(*line),
            verdict,
            reason,
            difference,
        }
    }))
}
