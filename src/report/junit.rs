//! JUnit XML as CI servers read it. For a batch, each file is a suite and each program a test.

use std::io::{self, Write};
use std::path::{Component, Path};

use quick_junit::{NonSuccessKind, TestCase, TestCaseStatus, TestSuite};
use rustc_hash::FxHashMap;

use crate::compare::{BatchResult, FileResult, ProgramResult, Verdict};

/// The tests about one file.
pub(crate) struct Suite {
    pub file: String,
    /// Each test's name and outcome.
    pub tests: Vec<(String, Outcome)>,
}

/// In each text, the first line is the message and the whole is the description.
pub(crate) enum Outcome {
    Passed,
    Failed(String),
    Skipped(String),
    /// The test could not be carried out.
    Error(String),
}

/// Leaves out empty suites, and numbers repeated names, which CI servers would merge.
pub(crate) fn write_suites(
    title: &str,
    suites: impl IntoIterator<Item = Suite>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut document = quick_junit::Report::new(legal(title));
    let mut uses = FxHashMap::<String, usize>::default();
    for Suite { file, tests } in suites.into_iter().filter(|suite| !suite.tests.is_empty()) {
        let (mut suite, class) = (TestSuite::new(legal(&file)), legal(&class_name(&file)));
        for (name, outcome) in tests {
            let count = *uses.entry(name.clone()).and_modify(|count| *count += 1).or_insert(1);
            let name = if count == 1 { name } else { format!("{name} #{count}") };
            let mut case = TestCase::new(legal(&name), status(outcome));
            case.set_classname(&class);
            suite.add_test_case(case);
        }
        document.add_test_suite(suite);
    }
    // In two steps, so that a closed pipe stays an I/O error.
    let text = document.to_string().map_err(io::Error::other)?;
    out.write_all(text.as_bytes())
}

/// `cases.loops` for `cases/loops.ml`: servers show what follows the last dot as the class.
fn class_name(file: &str) -> String {
    let path = Path::new(file).with_extension("");
    let names = path.components().filter(|part| matches!(part, Component::Normal(_)));
    let names = names.map(|part| part.as_os_str().to_string_lossy().replace('.', "_"));
    names.collect::<Vec<_>>().join(".")
}

fn status(outcome: Outcome) -> TestCaseStatus {
    let (mut status, text) = match outcome {
        Outcome::Passed => return TestCaseStatus::success(),
        Outcome::Failed(text) => (TestCaseStatus::non_success(NonSuccessKind::Failure), text),
        Outcome::Error(text) => (TestCaseStatus::non_success(NonSuccessKind::Error), text),
        Outcome::Skipped(text) => (TestCaseStatus::skipped(), text),
    };
    status.set_message(legal(text.lines().next().unwrap_or_default()));
    status.set_description(legal(&text));
    status
}

/// XML cannot hold these two even escaped; the library removes only control characters.
fn legal(text: &str) -> String {
    text.replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")
}

pub(crate) fn write(batch: &BatchResult, out: &mut dyn Write) -> io::Result<()> {
    let [reference, against] = &batch.names;
    let errors = batch
        .errors
        .iter()
        .map(|error| ("(the whole run)".to_owned(), Outcome::Error(error.clone())));
    let run = Suite { file: "small21".to_owned(), tests: errors.collect() };
    let suites = batch.files.iter().map(|file| suite(file, &batch.names));
    write_suites(
        &format!("small21: {reference} against {against}"),
        [run].into_iter().chain(suites),
        out,
    )
}

fn suite(file: &FileResult, [reference, against]: &[String; 2]) -> Suite {
    let refused = file.refusal.iter().map(|why| (file.name.clone(), Outcome::Error(why.clone())));
    let programs = file.programs.iter().map(|ProgramResult { name, line, verdict }| {
        let outcome = match verdict {
            Verdict::Agree => Outcome::Passed,
            Verdict::Differ(difference) => {
                let (headline, diff) = (difference.headline(), difference.diff.join("\n"));
                Outcome::Failed(format!("{headline}\n--- {reference}\n+++ {against}\n{diff}"))
            }
            Verdict::Skipped(skip) => Outcome::Skipped(format!("needs {skip}")),
            Verdict::Inconclusive(reason) => Outcome::Skipped(format!("inconclusive: {reason}")),
        };
        (format!("{name} ({}:{line})", file.name), outcome)
    });
    Suite { file: file.name.clone(), tests: refused.chain(programs).collect() }
}
