//! `small21 test`, on copies of our interpreter with constructs and slips added.

mod checks;
mod class;
mod generation;
mod laws;
mod lines;
mod meaning;
#[path = "../support/mod.rs"]
mod support;

use serde_json::Value;
use support::{Desk, Outcome};

const LESS_OR_EQUAL: (&str, &str) = ("ordering exp ( < )", "ordering exp ( <= )");

/// A desk whose `mine.ml` is `text`.
fn desk_of(text: impl AsRef<[u8]>) -> Desk {
    let desk = Desk::new();
    desk.write("mine.ml", text);
    desk
}

/// Runs `test`, on few programs unless the arguments say how many.
fn test(desk: &Desk, arguments: &str) -> Outcome {
    let count = if arguments.contains("--count") { "" } else { "--count 200" };
    desk.run(&Vec::from_iter(format!("test {arguments} {count}").split_whitespace()))
}

/// The report on `mine.ml`, which must have this verdict and its exit status.
#[track_caller]
fn judged(desk: &Desk, options: &str, verdict: &str) -> Value {
    let status = ["pass", "fail"].iter().position(|it| *it == verdict).unwrap_or(2);
    let outcome = test(desk, &format!("mine.ml --format json {options}")).exits(status as i32);
    let report = outcome.json()["files"][0].take();
    assert_eq!(report["verdict"], verdict, "{report:#}");
    report
}

/// The one finding on `mine.ml`, once the command that it prints has shown it again.
#[track_caller]
fn only_finding(desk: &Desk, options: &str, check: &str) -> Value {
    let report = judged(desk, options, "fail");
    let [finding] = &report["findings"].as_array().unwrap()[..] else { panic!("{report:#}") };
    assert_eq!(finding["check"], check, "{finding:#}");
    let words = shlex::split(finding["command"].as_str().unwrap()).unwrap();
    let words = Vec::from_iter(words.iter().skip(1).map(String::as_str));
    desk.run(&words).exits(1).prints(&format!("Finding 1 ({check}"));
    finding.clone()
}

fn texts(list: &Value) -> Vec<&str> {
    list.as_array().unwrap().iter().map(|it| it.as_str().unwrap()).collect()
}

#[track_caller]
fn assert_has(value: &Value, text: &str) {
    assert!(value.to_string().contains(text), "no {text:?} in {value:#}");
}

/// Asserts that `lines` are few, and include the first line of a file that holds `text`.
#[track_caller]
fn assert_covers(lines: &Value, file: &str, text: &str) {
    let line = file.lines().position(|line| line.contains(text)).unwrap() as u64 + 1;
    let [first, last] = ["line", "end_line"].map(|field| lines[field].as_u64().unwrap());
    assert!((first..=last).contains(&line) && last - first < 25, "line {line} and {lines}");
}
