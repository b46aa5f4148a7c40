//! The report as JUnit XML: a suite for each file and a test for each program.

use std::io::{self, Write};

use quick_junit::{NonSuccessKind, TestCase, TestCaseStatus, TestSuite};

use crate::compare::{BatchResult, FileResult, ProgramResult, Verdict};

pub(crate) fn write(report: &BatchResult, out: &mut dyn Write) -> io::Result<()> {
    let [reference, against] = &report.names;
    let mut document =
        quick_junit::Report::new(legal(&format!("small21: {reference} against {against}")));
    document.add_test_suites(report.files.iter().map(|file| suite(file, &report.names)));
    // In two steps, so that a closed pipe stays an I/O error.
    let text = document.to_string().map_err(io::Error::other)?;
    out.write_all(text.as_bytes())
}

fn suite(file: &FileResult, names: &[String; 2]) -> TestSuite {
    let refused = file.refusal.iter().map(|refusal| {
        let message = refusal.lines().next().unwrap_or_default();
        (
            "(file)".to_owned(),
            explained(TestCaseStatus::non_success(NonSuccessKind::Error), message, refusal),
        )
    });
    // Programs often share a name, and CI servers merge tests that do.
    let programs = (file.programs.iter()).map(|program| {
        (format!("{} (line {})", program.name, program.line), status(program, names))
    });
    let mut suite = TestSuite::new(legal(&file.name));
    suite.add_test_cases(refused.chain(programs).map(|(name, status)| {
        let mut case = TestCase::new(legal(&name), status);
        case.set_classname(legal(&file.name));
        case
    }));
    suite
}

fn status(program: &ProgramResult, [reference, against]: &[String; 2]) -> TestCaseStatus {
    match &program.verdict {
        Verdict::Agree => TestCaseStatus::success(),
        Verdict::Differ(difference) => explained(
            TestCaseStatus::non_success(NonSuccessKind::Failure),
            &difference.headline(),
            &format!("--- {reference}\n+++ {against}\n{}", difference.diff.join("\n")),
        ),
        Verdict::Skipped(skip) => {
            explained(TestCaseStatus::skipped(), &format!("needs {skip}"), "")
        }
        Verdict::Inconclusive(reason) => {
            explained(TestCaseStatus::skipped(), &format!("inconclusive: {reason}"), "")
        }
    }
}

fn explained(mut status: TestCaseStatus, message: &str, description: &str) -> TestCaseStatus {
    status.set_message(legal(message));
    if !description.is_empty() {
        status.set_description(legal(description));
    }
    status
}

/// XML cannot hold these two even escaped; the library removes only control characters.
fn legal(text: &str) -> String {
    text.replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")
}
