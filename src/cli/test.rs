//! `small21 test`.

use std::ffi::OsString;
use std::path::{Component, Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

use clap::{Args, ValueEnum};

use super::options::Jobs;
use super::view::Html;
use crate::case::{self, Input};
use crate::error::{Error, Result, Status};
use crate::files::write_beside_others;
use crate::report::page::class::of_class;
use crate::report::test::{machine_readable, text};
use crate::search::campaign::Extent;
use crate::search::test::{Assessment, Examination, corpus};
use crate::search::trial::Check;
use crate::settings::{RunFlags, seconds};
use crate::terminal::{self, shell_word};
use crate::{engine, interrupt};

const DEFAULT_COUNT: u64 = 3000;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Format {
    Text,
    Json,
    Junit,
    /// Annotations on the lines of a pull request
    Github,
}

/// Judge your interpreter, your own constructs included, and name the line at fault
#[derive(Args)]
#[command(after_help = "\
Examples:
  small21 test mine.ml                       a student; laws are read from mine.laws
  small21 test mine.ml --against model.ml    with another file that has the same construct
  small21 test submissions/*.ml --html r.html    a teacher: one row for each file

Exit status: 0 pass; 1 fail; 2 untested or refused.")]
pub(super) struct Arguments {
    /// Interpreters, such as your small21.ml
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// What your constructs mean, as rewritings [default: NAME.laws beside NAME.ml]
    #[arg(long, value_name = "FILE")]
    laws: Option<PathBuf>,
    /// Another interpreter with the same constructs
    #[arg(long, value_name = "FILE")]
    against: Option<OsString>,
    /// Constructors that we have too, but that mean something else in your file
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    own: Vec<String>,
    /// Checks whose findings are only notes
    #[arg(long, value_name = "CHECKS", value_delimiter = ',', hide_possible_values = true)]
    allow: Vec<Check>,
    /// Check only the programs of this case or folder, such as a saved finding
    #[arg(long, value_name = "PATH")]
    replay: Vec<PathBuf>,
    /// The same seed gives the same report
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// Programs to generate for each file [default: 3000 unless --time is given]
    #[arg(long, value_name = "N")]
    count: Option<u64>,
    /// How long to search each file
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    time: Option<Duration>,
    /// Where to save the findings, in a folder for each file
    #[arg(long, value_name = "DIR", default_value = "findings")]
    out: PathBuf,
    /// How to write the report
    #[arg(long, default_value = "text")]
    format: Format,
    #[command(flatten)]
    html: Html,
    #[command(flatten)]
    jobs: Jobs,
    /// How long a program that our machine finishes may take before it is said not to end
    #[arg(long, value_name = "SECONDS", value_parser = seconds, default_value = "3", hide_short_help = true)]
    timeout: Duration,
    /// Do not steer the search by the arms reached, to measure what that gains
    #[arg(long, hide_short_help = true)]
    unguided: bool,
}

impl Arguments {
    pub fn execute(self) -> Result<Status> {
        let destination = self.html.claim()?;
        let examination = self.examination()?;
        let mut files: Vec<&Path> = Vec::new();
        for file in &self.files {
            if !files.contains(&file.as_path()) {
                files.push(file);
            }
        }
        let mut assessments = self.jobs.run(|| assess_all(&examination, &files))??;
        // The report holds each term, so it is written even if saving fails.
        let mut saved = Ok(());
        for (assessment, file) in assessments.iter_mut().zip(&files) {
            saved = saved.and(self.save(assessment, file, &files));
        }
        terminal::write_report(|out| match self.format {
            Format::Text => text::write(&assessments, out),
            Format::Json => machine_readable::write_json(&assessments, self.seed, out),
            Format::Junit => machine_readable::write_junit(&assessments, out),
            Format::Github => machine_readable::write_github(&assessments, out),
        })?;
        destination.iter().try_for_each(|it| it.write(of_class(&assessments, self.seed)))?;
        saved?;
        Ok(assessments.iter().map(|it| it.grade.status()).max().unwrap_or(Status::Trouble))
    }

    fn examination(&self) -> Result<Examination> {
        let replay: Vec<Input> = match &self.replay[..] {
            [] => Vec::new(),
            paths => Some(case::discover(paths, &[])?.into_inputs())
                .filter(|it| !it.is_empty())
                .ok_or_else(case::no_cases)?,
        };
        let mut settings = RunFlags::default().holding();
        settings.timeout = self.timeout;
        Ok(Examination {
            extent: Extent {
                seed: self.seed,
                count: self.count.or(self.time.is_none().then_some(DEFAULT_COUNT)),
                time: self.time,
                fail_fast: false,
                is_guided: !self.unguided,
            },
            settings,
            peer: self.against.as_ref().map(|name| engine::open_counted(name, None)).transpose()?,
            laws: self.laws.clone(),
            own: self.own.clone(),
            allowed: self.allow.clone(),
            corpus: if replay.is_empty() { corpus() } else { Vec::new() },
            replay,
        })
    }

    fn save(&self, assessment: &mut Assessment, file: &Path, files: &[&Path]) -> Result<()> {
        let folder = self.out.join(folder_name(file, files));
        for reported in assessment.findings.iter_mut().filter(|_| self.replay.is_empty()) {
            let finding = &mut reported.finding;
            let subject = finding
                .constructor
                .map(|name| format!("-{}", name.to_lowercase().replace('\'', "")));
            let stem =
                format!("{}{}", finding.witness.symptom.check.name(), subject.unwrap_or_default());
            let name = |number| {
                if number == 1 { format!("{stem}.ml") } else { format!("{stem}-{number}.ml") }
            };
            let case = write_beside_others(&folder, name, reported.case.as_bytes())?;
            reported.command = Some(self.replay_command(file, &case));
            finding.file = Some(case);
        }
        Ok(())
    }

    fn replay_command(&self, file: &Path, case: &Path) -> String {
        // A path that starts with a dash would be read as an option.
        let word = |path: &Path| match path.as_os_str().as_encoded_bytes().starts_with(b"-") {
            true => shell_word(Path::new(".").join(path).as_os_str()),
            false => shell_word(path.as_os_str()),
        };
        let mut words = vec!["small21 test".to_owned(), word(file)];
        words.extend(self.laws.iter().map(|it| format!("--laws {}", word(it))));
        words.extend(self.against.iter().map(|it| format!("--against {}", word(Path::new(it)))));
        words.extend(self.own.iter().map(|it| format!("--own {}", shell_word(it.as_ref()))));
        words.extend(self.allow.iter().map(|it| format!("--allow {}", it.name())));
        words.push(format!("--replay {}", word(case)));
        words.join(" ")
    }
}

/// The file's name without its ending, after its folders' if another file has the same.
fn folder_name(file: &Path, files: &[&Path]) -> OsString {
    let is_shared =
        files.iter().any(|other| *other != file && other.file_stem() == file.file_stem());
    let stem = file.with_extension("");
    let parts = stem.components().filter_map(|part| match part {
        Component::Normal(name) => Some(name),
        _ => None,
    });
    let parts: Vec<_> = parts.collect();
    let kept = if is_shared { &parts[..] } else { &parts[parts.len().saturating_sub(1)..] };
    kept.join("-".as_ref())
}

/// Each job takes whole files, so that only as many are open as there are jobs. Fewer files than
/// jobs share them out.
fn assess_all(examination: &Examination, files: &[&Path]) -> Result<Vec<Assessment>> {
    let (jobs, next) = (rayon::current_num_threads(), AtomicUsize::new(0));
    let each = examination.extent.count.filter(|_| examination.extent.time.is_none());
    let bar = match each {
        Some(each) => terminal::progress_bar(each.saturating_mul(files.len() as u64), "programs"),
        None => terminal::progress_bar(files.len() as u64, "files"),
    };
    let lanes = rayon::broadcast(|lane| -> Result<Vec<(usize, Assessment)>> {
        let mut done = Vec::new();
        if lane.index() >= files.len() {
            return Ok(done);
        }
        Jobs::of(jobs.div_ceil(files.len())).run(|| {
            let taken = std::iter::repeat_with(|| next.fetch_add(1, Relaxed));
            for (at, file) in taken.map_while(|at| Some((at, files.get(at)?))) {
                bar.set_message(terminal::one_line(file.as_os_str().as_encoded_bytes(), 40));
                let assessment = match interrupt::requested() {
                    true => Assessment::interrupted(file),
                    false => examination.assess(file, &|count| bar.inc(each.map_or(0, |_| count))),
                };
                bar.inc(u64::from(each.is_none()));
                done.push((at, assessment));
            }
            done
        })
    });
    bar.finish_and_clear();
    let mut all: Vec<_> =
        lanes.into_iter().collect::<Result<Vec<_>, Error>>()?.into_iter().flatten().collect();
    all.sort_by_key(|(at, _)| *at);
    Ok(all.into_iter().map(|(_, assessment)| assessment).collect())
}
