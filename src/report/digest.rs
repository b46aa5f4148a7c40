//! What the reports say of a batch as a whole: differences by cause, and reasons by frequency.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use small21_ingest::name;

use crate::compare::{BatchResult, Cause, Difference, FileResult, ProgramResult, Verdict};

/// A difference with the place of its program.
#[derive(Clone, Copy)]
pub(crate) struct Example<'a> {
    pub file: &'a FileResult,
    pub program: &'a ProgramResult,
    pub difference: &'a Difference,
}

/// The differences that share a cause, smallest program first.
pub(crate) struct Group<'a> {
    pub cause: &'a Cause,
    pub examples: Vec<Example<'a>>,
}

/// The differences, in the order of the files.
pub(super) fn examples(batch: &BatchResult) -> impl Iterator<Item = Example<'_>> {
    batch.programs().filter_map(|(file, program)| match &program.verdict {
        Verdict::Differ(difference) => Some(Example { file, program, difference }),
        _ => None,
    })
}

/// The differences by cause, most frequent first.
pub(super) fn groups(batch: &BatchResult) -> Vec<Group<'_>> {
    let mut by_cause = BTreeMap::<&Cause, Vec<Example>>::new();
    for example in examples(batch) {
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
pub(super) fn skips(batch: &BatchResult) -> Vec<String> {
    let reasons = batch.programs().filter_map(|(_, program)| match &program.verdict {
        Verdict::Skipped(skip) => Some(skip.to_string()),
        _ => None,
    });
    let sentence =
        |(reason, count)| format!("{count} need{} {reason}", if count == 1 { "s" } else { "" });
    tally(reasons).into_iter().map(sentence).collect()
}

/// Why programs were inconclusive, each reason with its count and first program.
pub(super) fn doubts(batch: &BatchResult) -> Vec<String> {
    let doubtful = || {
        batch.programs().filter_map(|(file, program)| match &program.verdict {
            Verdict::Inconclusive(reason) => Some((reason, file, program)),
            _ => None,
        })
    };
    let sentence = |(reason, count): (&String, usize)| {
        let (_, file, program) = doubtful().find(|doubt| doubt.0 == reason)?;
        let more = if count > 1 { format!(" and {} more", count - 1) } else { String::new() };
        Some(format!("{}:{}: program {}{more}: {reason}", file.name, program.line, program.name))
    };
    tally(doubtful().map(|doubt| doubt.0)).into_iter().filter_map(sentence).collect()
}

/// The constructors that every differing program uses, less those that nearly any program does.
pub(super) fn suspects(batch: &BatchResult) -> Vec<&'static str> {
    const SCAFFOLDING: [&str; 15] = [
        name::Prog,
        name::Block,
        name::UnL,
        name::SeqC,
        name::SeqD,
        name::SeqS,
        name::ED,
        name::Var,
        name::Int,
        name::Val,
        name::N,
        name::Upd,
        name::Seq,
        name::StmC,
        name::StmD,
    ];
    let mut used = examples(batch).map(|example| &example.difference.constructors);
    let mut common = used.next().cloned().unwrap_or_default();
    common.retain(|name| !SCAFFOLDING.contains(name));
    used.for_each(|names| common.retain(|name| names.contains(name)));
    common
}

fn tally<T: Ord>(items: impl Iterator<Item = T>) -> Vec<(T, usize)> {
    let mut counts = BTreeMap::new();
    items.for_each(|item| *counts.entry(item).or_default() += 1);
    let mut counts: Vec<_> = counts.into_iter().collect();
    counts.sort_by_key(|&(_, count)| Reverse(count));
    counts
}
