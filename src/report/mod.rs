//! The result of a batch, and the formats that it is written in.

pub(crate) mod fuzz;
pub(crate) mod json;
pub(crate) mod junit;
pub(crate) mod page;
pub(crate) mod text;

use std::cmp::Reverse;
use std::collections::BTreeMap;

use crate::compare::{Cause, Difference, Verdict};
use crate::error::Status;

#[derive(Debug)]
pub(crate) struct Report {
    /// The reference, then the other side.
    pub names: [String; 2],
    pub files: Vec<FileReport>,
}

#[derive(Debug, Default)]
pub(crate) struct FileReport {
    pub name: String,
    pub warnings: Vec<String>,
    /// Why the file could not be read, if it could not.
    pub refusal: Option<String>,
    pub programs: Vec<ProgramReport>,
}

#[derive(Debug)]
pub(crate) struct ProgramReport {
    pub name: String,
    pub line: usize,
    pub verdict: Verdict,
}

/// Counts of programs; of files for `refused`.
#[derive(Clone, Copy, Debug, Default, serde::Serialize)]
pub(crate) struct Summary {
    pub agree: usize,
    pub differ: usize,
    pub skipped: usize,
    pub inconclusive: usize,
    pub refused: usize,
}

/// A difference with the place of its program.
#[derive(Clone, Copy)]
pub(crate) struct Example<'a> {
    pub file: &'a FileReport,
    pub program: &'a ProgramReport,
    pub difference: &'a Difference,
}

/// The differences that share a cause, smallest program first.
pub(crate) struct Group<'a> {
    pub cause: &'a Cause,
    pub examples: Vec<Example<'a>>,
}

impl ProgramReport {
    pub fn differs(&self) -> bool {
        matches!(self.verdict, Verdict::Differ(_))
    }
}

impl Summary {
    pub fn compared(self) -> usize {
        self.agree + self.differ
    }

    pub fn status(self) -> Status {
        if self.refused > 0 || self.compared() == 0 {
            Status::Trouble
        } else if self.differ > 0 {
            Status::Found
        } else {
            Status::Success
        }
    }
}

impl Report {
    pub fn programs(&self) -> impl Iterator<Item = (&FileReport, &ProgramReport)> {
        self.files.iter().flat_map(|file| file.programs.iter().map(move |program| (file, program)))
    }

    pub fn summary(&self) -> Summary {
        let refused = self.files.iter().filter(|file| file.refusal.is_some()).count();
        let mut summary = Summary { refused, ..Summary::default() };
        for (_, program) in self.programs() {
            *match program.verdict {
                Verdict::Agree => &mut summary.agree,
                Verdict::Differ(_) => &mut summary.differ,
                Verdict::Skipped(_) => &mut summary.skipped,
                Verdict::Inconclusive(_) => &mut summary.inconclusive,
            } += 1;
        }
        summary
    }

    /// The differences, in the order of the files.
    pub fn examples(&self) -> impl Iterator<Item = Example<'_>> {
        self.programs().filter_map(|(file, program)| match &program.verdict {
            Verdict::Differ(difference) => Some(Example { file, program, difference }),
            _ => None,
        })
    }

    /// The differences by cause, most frequent first.
    pub fn groups(&self) -> Vec<Group<'_>> {
        let mut by_cause = BTreeMap::<&Cause, Vec<Example>>::new();
        for example in self.examples() {
            by_cause.entry(&example.difference.cause).or_default().push(example);
        }
        let mut groups: Vec<_> =
            by_cause.into_iter().map(|(cause, examples)| Group { cause, examples }).collect();
        for group in &mut groups {
            group.examples.sort_by_key(|example| example.difference.size);
        }
        groups.sort_by_key(|group| Reverse(group.examples.len()));
        groups
    }

    /// Why programs were skipped: "212 need `Switch`, which mine.ml lacks". Most frequent first.
    pub fn skips(&self) -> Vec<String> {
        let reasons = self.programs().filter_map(|(_, program)| match &program.verdict {
            Verdict::Skipped(skip) => Some(skip.to_string()),
            _ => None,
        });
        let sentence =
            |(reason, count)| format!("{count} need{} {reason}", if count == 1 { "s" } else { "" });
        tally(reasons).into_iter().map(sentence).collect()
    }

    /// Why programs were inconclusive, each reason with its count and first program.
    pub fn doubts(&self) -> Vec<String> {
        let doubtful = || {
            self.programs().filter_map(|(file, program)| match &program.verdict {
                Verdict::Inconclusive(reason) => Some((reason, file, program)),
                _ => None,
            })
        };
        let sentence = |(reason, count): (&String, usize)| {
            let (_, file, program) = doubtful().find(|doubt| doubt.0 == reason)?;
            let more = if count > 1 { format!(" and {} more", count - 1) } else { String::new() };
            Some(format!(
                "{}:{}: program {}{more}: {reason}",
                file.name, program.line, program.name
            ))
        };
        tally(doubtful().map(|doubt| doubt.0)).into_iter().filter_map(sentence).collect()
    }

    /// The constructors that every differing program uses, less those that nearly any program does.
    pub fn suspects(&self) -> Vec<&'static str> {
        const SCAFFOLDING: [&str; 15] = [
            "Prog", "Block", "UnL", "SeqC", "SeqD", "SeqS", "ED", "Var", "Int", "Val", "N", "Upd",
            "Seq", "StmC", "StmD",
        ];
        let mut used = self.examples().map(|example| &example.difference.constructors);
        let mut common = used.next().cloned().unwrap_or_default();
        common.retain(|name| !SCAFFOLDING.contains(name));
        used.for_each(|names| common.retain(|name| names.contains(name)));
        common
    }
}

fn tally<T: Ord>(items: impl Iterator<Item = T>) -> Vec<(T, usize)> {
    let mut counts = BTreeMap::new();
    items.for_each(|item| *counts.entry(item).or_default() += 1);
    let mut counts: Vec<_> = counts.into_iter().collect();
    counts.sort_by_key(|&(_, count)| Reverse(count));
    counts
}
