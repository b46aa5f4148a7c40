//! How well `small21 fuzz` finds slips: changes one token of a bundled
//! interpreter at a time, and fuzzes each mutant against Rust.
//!
//! `cargo bench --bench mutation -- --help` lists the options.

mod mutants;
mod tokens;

use std::path::Path;
use std::process::{Command, ExitCode};
use std::time::{Duration, Instant};

use clap::Parser;
use mutants::{Kind, Mutant};

const INTERPRETERS: [(&str, &str); 2] = [
    ("small21.ml", include_str!("../../ocaml-ref/ocaml/small21.ml")),
    ("small20.ml", include_str!("../../ocaml-ref/ocaml/small20.ml")),
];

/// The mutants that no program can tell from the original, each under its reason.
const EQUIVALENT: &str = include_str!("equivalent.txt");

#[derive(Parser)]
struct Options {
    /// Chooses the mutants, and the programs
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// How many mutants that compile to try
    #[arg(long, default_value_t = 240)]
    mutants: usize,
    /// How many programs each one is given
    #[arg(long, default_value_t = 5000)]
    count: u64,
    /// Stop each run at its first finding, which is faster but hides duplicates
    #[arg(long)]
    fail_fast: bool,
    /// Only the mutants whose changed line holds this text
    #[arg(long, default_value = "")]
    filter: String,
    /// Passed by `cargo bench`
    #[arg(long, hide = true)]
    bench: bool,
}

/// What fuzzing made of a mutant that compiles.
struct Fate {
    kind: Kind,
    is_equivalent: bool,
    /// How many programs it took to show a difference.
    programs: Option<u64>,
    /// The number of constructors in each finding.
    findings: Vec<u64>,
    time: Duration,
}

fn main() -> Result<ExitCode, Box<dyn std::error::Error>> {
    let options = Options::parse();
    let folder = tempfile::tempdir()?;
    let mut queues = queues(&options);
    let mut fates = Vec::new();
    // The kinds take turns, for as long as each has mutants left.
    while fates.len() < options.mutants && queues.iter().any(|queue| !queue.is_empty()) {
        for queue in queues.iter_mut().take(options.mutants - fates.len()) {
            while let Some(mutant) = queue.pop() {
                if let Some(fate) = fuzz(&mutant, &options, folder.path())? {
                    let place = format!("{}:{}", mutant.file, mutant.line_number());
                    println!("{place:<15} {:<40} {}", fate.describe(), mutant.line());
                    fates.push(fate);
                    break;
                }
            }
        }
    }
    summarise(&fates);
    let is_as_expected = |fate: &Fate| fate.programs.is_none() == fate.is_equivalent;
    let has_passed = !fates.is_empty() && fates.iter().all(is_as_expected);
    Ok(if has_passed { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

/// The mutants of each kind, shuffled.
fn queues(options: &Options) -> [Vec<Mutant>; 6] {
    let mut random = fastrand::Rng::with_seed(options.seed);
    Kind::ALL.map(|kind| {
        let mut all: Vec<_> =
            INTERPRETERS.iter().flat_map(|it| mutants::mutants(it.0, it.1)).collect();
        all.retain(|mutant| mutant.kind == kind && mutant.line().contains(&options.filter));
        all.sort_by_cached_key(|_| random.u64(..));
        all
    })
}

/// `None` if the mutant does not compile.
fn fuzz(
    mutant: &Mutant,
    options: &Options,
    folder: &Path,
) -> Result<Option<Fate>, Box<dyn std::error::Error>> {
    let scratch = tempfile::tempdir_in(folder)?;
    std::fs::write(scratch.path().join(mutant.file), mutant.text())?;
    let in_scratch = |program| {
        let mut command = Command::new(program);
        command.current_dir(scratch.path()).env("SMALL21_CACHE", scratch.path().join("cache"));
        command
    };
    let typing = in_scratch("ocamlc").args(["-i", mutant.file]).output();
    if !typing.map_err(|error| format!("cannot run ocamlc: {error}"))?.status.success() {
        return Ok(None);
    }
    let started = Instant::now();
    let output = in_scratch(env!("CARGO_BIN_EXE_small21"))
        .args(["fuzz", "--ref", mutant.file, "--format", "json"])
        .args(["--seed", &options.seed.to_string(), "--count", &options.count.to_string()])
        .args(options.fail_fast.then_some("--fail-fast"))
        .output()?;
    let report: serde_json::Value = serde_json::from_slice(&output.stdout)
        .map_err(|_| format!("{}: {}", mutant.line(), String::from_utf8_lossy(&output.stderr)))?;
    let findings = report["findings"].as_array().ok_or("the report lists no findings")?;
    let each = |field| findings.iter().filter_map(move |finding| finding[field].as_u64());
    Ok(Some(Fate {
        kind: mutant.kind,
        is_equivalent: EQUIVALENT.lines().any(|line| line.trim() == mutant.line()),
        programs: each("first_program").min().map(|index| index + 1),
        findings: each("nodes").collect(),
        time: started.elapsed(),
    }))
}

impl Fate {
    fn describe(&self) -> String {
        match (self.programs, self.is_equivalent) {
            (Some(_), true) => "FOUND, but listed as equivalent".to_owned(),
            (Some(programs), false) => {
                format!(
                    "found in {programs}, {:.1} s, sizes {:?}",
                    self.time.as_secs_f64(),
                    self.findings
                )
            }
            (None, true) => "equivalent".to_owned(),
            (None, false) => "SURVIVED".to_owned(),
        }
    }
}

fn summarise(fates: &[Fate]) {
    println!(
        "\n{:<18}{:>8}{:>8}{:>12}{:>10}",
        "kind", "mutants", "found", "equivalent", "survived"
    );
    for kind in Kind::ALL.map(Some).into_iter().chain([None]) {
        let group: Vec<_> =
            fates.iter().filter(|it| kind.is_none_or(|kind| it.kind == kind)).collect();
        let found = group.iter().filter(|fate| fate.programs.is_some()).count();
        let equivalent =
            group.iter().filter(|it| it.programs.is_none() && it.is_equivalent).count();
        let name = kind.map_or("all".to_owned(), |kind| format!("{kind:?}"));
        let survived = group.len() - found - equivalent;
        println!("{name:<18}{:>8}{found:>8}{equivalent:>12}{survived:>10}", group.len());
    }
    let found = || fates.iter().filter(|fate| fate.programs.is_some());
    println!("\n{:<34}{:>8}{:>8}{:>8}", "of those found", "median", "90%", "most");
    spread("programs until the first finding", found().filter_map(|fate| fate.programs).collect());
    spread("constructors in a finding", found().flat_map(|fate| fate.findings.clone()).collect());
    spread("findings", found().map(|fate| fate.findings.len() as u64).collect());
    spread("milliseconds, with compiling", found().map(|it| it.time.as_millis() as u64).collect());
}

fn spread(title: &str, mut values: Vec<u64>) {
    values.sort_unstable();
    let at =
        |percent: usize| values.get(values.len().saturating_sub(1) * percent / 100).unwrap_or(&0);
    println!("{title:<34}{:>8}{:>8}{:>8}", at(50), at(90), at(100));
}
