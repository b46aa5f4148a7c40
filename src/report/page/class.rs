//! The page of `test`: a row for each file, its findings side by side, and its marked source.

use std::collections::BTreeMap;
use std::io;

use serde::Serialize;
use small21_ingest::notation;

use super::frame::{Page, Template};
use crate::engine::transcript::dump_ranges;
use crate::report::test::wording::{alike, checked, gist, law_stubs, title};
use crate::search::reduce::Witness;
use crate::search::suspects::Lines;
use crate::search::test::{Assessment, Reported};

const TEMPLATE: Template = Template {
    body: include_str!("assets/class.html"),
    style: concat!(include_str!("assets/report.css"), include_str!("assets/class.css")),
    scripts: &[include_str!("assets/contrast.js"), include_str!("assets/class.js")],
};

const SIDE_BYTES: usize = 6000;

#[derive(Serialize)]
struct Document<'a> {
    seed: u64,
    files: Vec<File<'a>>,
}

#[derive(Serialize)]
struct File<'a> {
    name: &'a str,
    verdict: &'static str,
    gist: String,
    own: Vec<&'static str>,
    checked: Vec<(&'static str, String)>,
    refusal: Option<&'a str>,
    reasons: &'a [String],
    findings: Vec<Finding<'a>>,
    unreached: &'a [Lines],
    notes: &'a [String],
    law_stubs: Option<(String, Vec<&'a str>)>,
    sources: &'a BTreeMap<String, Vec<String>>,
}

#[derive(Serialize)]
struct Finding<'a> {
    title: String,
    summary: &'a str,
    printed: Option<&'a str>,
    terms: String,
    /// Each under its title.
    sides: Vec<(String, String)>,
    suspects: &'a [Lines],
    caveat: Option<&'a str>,
    command: Option<&'a str>,
    also_in: Vec<&'a str>,
}

pub(crate) fn of_class(assessments: &[Assessment], seed: u64) -> io::Result<Page> {
    let files = assessments.iter().map(|it| File {
        name: &it.file,
        verdict: it.grade.name(),
        gist: gist(it),
        own: it.constructors.iter().map(|own| own.name).collect(),
        checked: checked(it),
        refusal: it.refusal.as_deref(),
        reasons: &it.reasons,
        findings: it.findings.iter().map(|found| finding(found, it, assessments)).collect(),
        unreached: &it.unreached,
        notes: &it.notes,
        law_stubs: law_stubs(it),
        sources: &it.sources,
    });
    TEMPLATE.filled_with(&Document { seed, files: files.collect() })
}

fn finding<'a>(reported: &'a Reported, of: &Assessment, all: &'a [Assessment]) -> Finding<'a> {
    let witness = &reported.finding.witness;
    let other = witness.symptom.named_other().map(|(name, term)| notation::phrase(name, term));
    let others = alike(reported, all).filter(|it| it.file != of.file);
    Finding {
        title: title(reported),
        summary: &witness.symptom.summary,
        printed: reported.printed.as_deref(),
        terms: notation::phrase("p", &witness.sample.program) + &other.unwrap_or_default(),
        sides: sides(witness),
        suspects: &reported.finding.suspects,
        caveat: reported.caveat.as_deref(),
        command: reported.command.as_deref(),
        also_in: others.map(|it| it.file.as_str()).collect(),
    }
}

/// Both runs at the step that shows the symptom or, of a run alone, that step and the one before.
fn sides(Witness { symptom, trial, .. }: &Witness) -> Vec<(String, String)> {
    let Some((_, first)) = trial.outputs.first() else { return Vec::new() };
    let dumps = dump_ranges(first);
    let end = symptom.window.as_ref().map(|window| window.end);
    let step = dumps.iter().position(|dump| Some(dump.end) == end);
    match (&trial.outputs[..], step) {
        ([_], Some(step @ 1..)) => {
            [step - 1, step].map(|it| (format!("Step {it}"), excerpt(first, Some(it)))).into()
        }
        (outputs, _) => {
            outputs.iter().map(|(title, text)| (title.clone(), excerpt(text, step))).collect()
        }
    }
}

/// The dump of `step` or, failing that, all from the last dump on.
fn excerpt(output: &[u8], step: Option<usize>) -> String {
    let dumps = dump_ranges(output);
    let ending = dumps.last().map_or(0, |last| last.start)..output.len();
    let text = &output[step.and_then(|step| dumps.get(step)).cloned().unwrap_or(ending)];
    let mark = if text.len() > SIDE_BYTES { "…" } else { "" };
    format!("{}{mark}", String::from_utf8_lossy(text[..text.len().min(SIDE_BYTES)].trim_ascii()))
}
