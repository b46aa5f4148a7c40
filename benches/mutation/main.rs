//! How well `small21 test` finds slips, tells them apart and names their lines: changes one token
//! of an interpreter at a time, and judges each mutant.
//!
//! `cargo bench --bench mutation -- --help` lists the options.

mod judge;
mod mutants;
mod tokens;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;
use judge::{Judge, Report, Result};
use mutants::{Edit, Kind, Mutant};
use rayon::prelude::*;

const SMALL21: &str = include_str!("../../ocaml-ref/ocaml/small21.ml");
const SMALL20: &str = include_str!("../../ocaml-ref/ocaml/small20.ml");

/// The mutants that no program can tell from the original, each under its reason.
const EQUIVALENT: &str = include_str!("equivalent.txt");

/// Harmless changes to our Small21 interpreter: a name, an old text and a new one.
const COSMETICS: [(&str, &str, &str); 5] = [
    ("indent", "spaces (tab + 3) and inner = tab + 4", "spaces (tab + 1) and inner = tab + 2"),
    ("message", "\"E39\"", "\"the two sides have different types\""),
    ("head", "\"[IB]\"", "\"[BLOCK]\""),
    ("debug", "| Upd (target, source) -> (", "| Upd (target, source) -> (print_endline \"upd\";"),
    ("store", "storeSize = 1000", "storeSize = 500"),
];

#[derive(Parser)]
struct Options {
    /// Chooses the mutants, and the programs
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// How many mutants that compile to try
    #[arg(long, default_value_t = 120)]
    mutants: usize,
    /// How many files to make of two mutants that were each found
    #[arg(long, default_value_t = 30)]
    pairs: usize,
    /// How many of the mutants found to try again beside each cosmetic change
    #[arg(long, default_value_t = 6)]
    disguised: usize,
    /// Change this interpreter, and not the bundled ones
    #[arg(long, value_name = "FILE")]
    file: Option<PathBuf>,
    /// Only the mutants whose changed line holds this text
    #[arg(long, default_value = "")]
    filter: String,
    /// Options for `small21 test`, such as --count or --unguided
    #[arg(last = true)]
    passed_on: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Fate {
    Found,
    Noted,
    Equivalent,
    Silent,
}

struct Tried<'a> {
    mutant: Mutant<'a>,
    report: Report,
    fate: Fate,
}

fn main() -> Result<ExitCode> {
    // `cargo bench` appends --bench, which would land among the options passed on.
    let options = Options::parse_from(std::env::args_os().filter(|word| word != "--bench"));
    let own = options.file.as_ref().map(std::fs::read_to_string).transpose()?;
    let files = match &own {
        Some(source) => vec![("mine.ml", source.as_str())],
        None => vec![("small21.ml", SMALL21), ("small20.ml", SMALL20)],
    };
    let judge = Judge::new(options.seed, &options.passed_on)?;
    let chosen = choose(&files, &options, &judge)?.into_par_iter().with_max_len(1);
    let tried: Vec<Tried> = chosen.map(|it| try_alone(it, &judge)).collect::<Result<_>>()?;
    let found: Vec<&Tried> = tried.iter().filter(|it| it.fate == Fate::Found).collect();
    let pairs = try_pairs(&found, options.pairs, &judge)?;
    let disguised = try_disguised(&found, options.disguised, &judge)?;

    summarise(&tried, &found);
    share("of two mutants, both are reported", pairs);
    share("still found beside a cosmetic change", disguised);
    let is_sound = |it: &Tried| match it.fate {
        Fate::Silent => false,
        fate => is_listed(&it.mutant) == (fate == Fate::Equivalent),
    };
    let has_passed = !tried.is_empty() && tried.iter().all(is_sound);
    Ok(if has_passed { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

/// Mutants that compile. The kinds take turns, for as long as each has some left.
fn choose<'a>(
    files: &[(&'a str, &'a str)],
    options: &Options,
    judge: &Judge,
) -> Result<Vec<Mutant<'a>>> {
    let mut random = fastrand::Rng::with_seed(options.seed);
    let mut queues = Kind::ALL.map(|kind| {
        let mut all: Vec<_> = files.iter().flat_map(|it| mutants::mutants(it.0, it.1)).collect();
        all.retain(|mutant| mutant.kind == kind && mutant.line().contains(&options.filter));
        all.sort_by_cached_key(|_| random.u64(..));
        all
    });
    let mut chosen = Vec::new();
    while chosen.len() < options.mutants && queues.iter().any(|queue| !queue.is_empty()) {
        let turns = queues.par_iter_mut().map(|queue| {
            while let Some(mutant) = queue.pop() {
                if judge.compiles(&mutant.text())? {
                    return Ok(Some(mutant));
                }
            }
            Ok(None)
        });
        chosen.extend(turns.collect::<Result<Vec<_>>>()?.into_iter().flatten());
    }
    chosen.truncate(options.mutants);
    Ok(chosen)
}

fn is_listed(mutant: &Mutant) -> bool {
    EQUIVALENT.lines().any(|line| line.trim() == mutant.line())
}

fn try_alone<'a>(mutant: Mutant<'a>, judge: &Judge) -> Result<Tried<'a>> {
    let report = judge.test(&mutant.name(), &mutant.text())?;
    let (fate, detail) = match (&report.findings[..], report.notes.first()) {
        ([_, ..], _) => {
            let sizes: Vec<u64> = report.findings.iter().map(|it| it.nodes).collect();
            (Fate::Found, format!("sizes {sizes:?}, suspect {:?}", rank(&mutant, &report)))
        }
        ([], Some(note)) => (Fate::Noted, note.clone()),
        ([], None) if is_listed(&mutant) => (Fate::Equivalent, String::new()),
        ([], None) => (Fate::Silent, String::new()),
    };
    println!("{:<24}{fate:?}: {detail}\n    {}", mutant.name(), mutant.line());
    Ok(Tried { mutant, report, fate })
}

/// Which of the first finding's suspects holds the changed line, from 1.
fn rank(mutant: &Mutant, report: &Report) -> Option<usize> {
    let mut suspects = report.findings.first()?.suspects.iter();
    suspects.position(|it| (it.line..=it.end_line).contains(&mutant.line_number())).map(|at| at + 1)
}

/// Whether two mutants are in different definitions, and neither spoils the other's findings.
fn are_independent([one, other]: [&Tried; 2], judge: &Judge) -> Result<bool> {
    Ok(one.mutant.is_apart_from(&other.mutant)
        && judge.shown_on(&one.mutant.text(), &other.report)?.is_empty()
        && judge.shown_on(&other.mutant.text(), &one.report)?.is_empty())
}

/// For files with two independent mutants, whether each has a finding of its own.
fn try_pairs(found: &[&Tried], count: usize, judge: &Judge) -> Result<Vec<bool>> {
    let mut pairs = Vec::new();
    for (one, other) in (1..found.len()).flat_map(|gap| found.iter().zip(&found[gap..]).step_by(2))
    {
        if pairs.len() < count && are_independent([one, other], judge)? {
            pairs.push([&one.mutant, &other.mutant]);
        }
    }
    let each = pairs.into_par_iter().with_max_len(1).map(|[one, other]| {
        let name = format!("{}+{}", one.name(), other.name());
        let report = judge.test(&name, &one.text_with(&other.edit))?;
        let first = judge.shown_on(&one.text(), &report)?;
        let second = judge.shown_on(&other.text(), &report)?;
        let has_both = first.iter().any(|at| second.iter().any(|other| at != other));
        println!("{name:<48}findings {first:?} and {second:?}");
        Ok(has_both)
    });
    each.collect()
}

/// For mutants of our Small21 beside each cosmetic change, whether a finding is still theirs.
fn try_disguised(found: &[&Tried], count: usize, judge: &Judge) -> Result<Vec<bool>> {
    let mut mutants = found.iter().map(|it| &it.mutant).filter(|it| it.source == SMALL21);
    let mut files = Vec::new();
    for (name, old, new) in COSMETICS {
        let start = SMALL21.find(old).ok_or(format!("our interpreter has no `{old}`"))?;
        let edit = Edit { range: start..start + old.len(), replacement: new.to_owned() };
        let apart = mutants.by_ref().filter(|mutant| !mutant.edit.overlaps(&edit));
        files.extend(apart.take(count).map(|mutant| (name, mutant, mutant.text_with(&edit))));
    }
    let each = files.into_par_iter().with_max_len(1).map(|(cosmetic, mutant, text)| {
        let name = format!("{}+{cosmetic}", mutant.name());
        let shown = judge.shown_on(&mutant.text(), &judge.test(&name, &text)?)?;
        println!("{name:<48}findings {shown:?}");
        Ok(!shown.is_empty())
    });
    each.collect()
}

fn summarise(tried: &[Tried], found: &[&Tried]) {
    println!("\n{:<18}{:>12}{:>12}{:>12}{:>12}", "", "found", "noted", "equivalent", "silent");
    for kind in Kind::ALL.map(Some).into_iter().chain([None]) {
        print!("{:<18}", kind.map_or("all".to_owned(), |kind| format!("{kind:?}")));
        for fate in [Fate::Found, Fate::Noted, Fate::Equivalent, Fate::Silent] {
            let is_counted =
                |it: &&Tried| it.fate == fate && kind.is_none_or(|kind| it.mutant.kind == kind);
            print!("{:>12}", tried.iter().filter(is_counted).count());
        }
        println!();
    }
    println!("\n{:<40}{:>8}{:>8}{:>8}", "of those found", "median", "90%", "most");
    let firsts = found.iter().filter_map(|it| it.report.findings.first());
    spread("programs until the first finding", firsts.map(|it| it.first_program + 1));
    let findings = found.iter().flat_map(|it| &it.report.findings);
    spread("constructors in a finding", findings.map(|it| it.nodes));
    println!();
    let ranks = || found.iter().map(|it| rank(&it.mutant, &it.report));
    share("the line is in the first suspect", ranks().map(|it| it == Some(1)));
    share("the line is in one of the three", ranks().map(|it| it.is_some()));
    share("there is exactly one finding", found.iter().map(|it| it.report.findings.len() == 1));
}

fn spread(title: &str, values: impl Iterator<Item = u64>) {
    let mut values: Vec<u64> = values.collect();
    values.sort_unstable();
    let at =
        |percent: usize| values.get(values.len().saturating_sub(1) * percent / 100).unwrap_or(&0);
    println!("{title:<40}{:>8}{:>8}{:>8}", at(50), at(90), at(100));
}

fn share(title: &str, trials: impl IntoIterator<Item = bool>) {
    let trials: Vec<bool> = trials.into_iter().collect();
    println!("{title:<40}{:>4} of {}", trials.iter().filter(|it| **it).count(), trials.len());
}
