//! The page that reports on a batch or a fuzzing campaign.

use std::io;

use serde::Serialize;
use small21_ingest::notation;

use super::frame::{Page, Template};
use super::side_by_side::Entry;
use crate::case::name_of;
use crate::compare::{BatchResult, EvidenceSlot, Summary};
use crate::report::digest::{self, Example, Group};
use crate::report::fuzz::{self, Outcome, Rules};
use crate::search::campaign::Tally;
use crate::search::findings::Finding;
use crate::terminal::counted;

const TEMPLATE: Template = Template {
    body: include_str!("assets/report.html"),
    style: include_str!("assets/report.css"),
    scripts: &[
        include_str!("assets/contrast.js"),
        include_str!("assets/difference.js"),
        include_str!("assets/report.js"),
    ],
};

const MOST_CAUSES: usize = 200;
const MOST_PER_CAUSE: usize = 100;
const MOST_REMARKS: usize = 200;

#[derive(Serialize)]
struct Document<'a> {
    command: &'static str,
    names: &'a [String; 2],
    summary: Summary,
    notes: Vec<String>,
    causes: Excerpt<Cause<'a>>,
    skipped: Excerpt<String>,
    inconclusive: Excerpt<String>,
    refused: Excerpt<&'a String>,
}

#[derive(Serialize)]
struct Cause<'a> {
    title: String,
    programs: u64,
    entries: Excerpt<Entry<'a>>,
}

/// The start of a list, and how much of it is left out.
#[derive(Serialize)]
struct Excerpt<T> {
    items: Vec<T>,
    omitted: usize,
}

impl<T> Excerpt<T> {
    fn of<S>(all: Vec<S>, most: usize, show: impl FnMut(S) -> T) -> Excerpt<T> {
        let omitted = all.len().saturating_sub(most);
        Excerpt { items: all.into_iter().take(most).map(show).collect(), omitted }
    }

    fn remarks(all: Vec<T>) -> Excerpt<T> {
        Excerpt::of(all, MOST_REMARKS, |remark| remark)
    }
}

/// The page of `diff`.
pub(crate) fn of_batch(report: &BatchResult) -> io::Result<Page> {
    let suspects = digest::suspects(report);
    let summary = report.summary();
    let shared = (summary.differ > 1 && (1..=4).contains(&suspects.len()))
        .then(|| format!("Every program that differs uses `{}`.", suspects.join("`, `")));
    let refusals = report.files.iter().filter_map(|file| file.refusal.as_ref());
    TEMPLATE.filled_with(&Document {
        command: "diff",
        names: &report.names,
        summary,
        notes: report.errors.iter().chain(&report.notes).cloned().chain(shared).collect(),
        causes: Excerpt::of(digest::groups(report), MOST_CAUSES, of_group),
        skipped: Excerpt::remarks(digest::skips(report)),
        inconclusive: Excerpt::remarks(digest::doubts(report)),
        refused: Excerpt::remarks(refusals.collect()),
    })
}

fn of_group(Group { cause, mut examples }: Group) -> Cause {
    // Among programs of one size, those that can be shown side by side come first.
    examples.sort_by_cached_key(|Example { difference, .. }| {
        (difference.size, difference.evidence.as_ref().and_then(EvidenceSlot::get).is_none())
    });
    Cause {
        title: cause.to_string(),
        programs: examples.len() as u64,
        entries: Excerpt::of(examples, MOST_PER_CAUSE, |Example { file, program, difference }| {
            Entry::new(program.name.clone(), format!("{}:{}", file.name, program.line), difference)
        }),
    }
}

/// The page of `fuzz`.
pub(crate) fn of_campaign(outcome: &Outcome) -> io::Result<Page> {
    let results = outcome.results;
    let Tally { agree, differ, skipped, inconclusive } = results.tally;
    let [agree, differ, skipped, inconclusive] =
        [agree, differ, skipped, inconclusive].map(|count| count as usize);
    TEMPLATE.filled_with(&Document {
        command: "fuzz",
        names: &outcome.oracle.pair.judge.names,
        summary: Summary { agree, differ, skipped, inconclusive, refused: 0 },
        notes: campaign_notes(outcome),
        causes: Excerpt::remarks(results.findings.iter().map(of_finding).collect()),
        skipped: Excerpt::remarks(Vec::new()),
        inconclusive: Excerpt::remarks(Vec::new()),
        refused: Excerpt::remarks(Vec::new()),
    })
}

fn campaign_notes(outcome: &Outcome) -> Vec<String> {
    let (Outcome { seed, results, .. }, language) = (outcome, outcome.oracle.grammar.language());
    let Rules { exercised: exercised_rules, missed } = outcome.rules();
    let rules = exercised_rules + missed.len();
    let programs = counted(results.programs as usize, "generated program");
    let early = if results.early_end.is_some() { " The search stopped early." } else { "" };
    let mut notes = vec![format!(
        "{programs} of {language:?}, from seed {seed}, exercised {exercised_rules} of {rules} rules.{early}"
    )];
    notes.extend(results.first_doubt.iter().map(|why| format!("First not compared: {why}.")));
    notes.extend(outcome.oracle.pair.judge.notes());
    notes
}

fn of_finding(finding: &Finding) -> Cause<'_> {
    let Finding { witness, programs, file, suspects, .. } = finding;
    let place = file.as_ref().map_or("not saved".to_owned(), |file| file.display().to_string());
    let suspects: Vec<String> = suspects.iter().map(ToString::to_string).collect();
    let place = match suspects.is_empty() {
        true => place,
        false => format!("{place}; look at {}", suspects.join(" or ")),
    };
    let shrunk = counted(finding.nodes(), "constructor");
    let program = &witness.sample.program;
    let name = format!("{}, shrunk to {shrunk}", name_of(program));
    let mut entry = witness.symptom.difference.as_ref().map(|it| Entry::new(name, place, it));
    entry.iter_mut().for_each(|it| it.term = Some(notation::phrase("p", program)));
    Cause {
        title: fuzz::title(finding),
        programs: *programs,
        entries: Excerpt::remarks(Vec::from_iter(entry)),
    }
}
