//! Builds and loads a file until no phrase keeps it from loading.
//!
//! `#use` stops at a phrase that raises, hangs or does not compile. We pass over it instead, as
//! the toplevel does when a file is pasted, and say so.

use std::collections::BTreeMap;
use std::fs;
use std::time::{Duration, Instant};

use small21_ingest::Term;
use small21_ingest::notation::one_line;

use crate::build::{Built, Project, cache_error};
use crate::call::{Ending, Options};
use crate::error::Error;
use crate::generate::{Fault, Repairs};
use crate::lines::Warning;
use crate::worker::{Request, Worker, decode_phrases};

/// The processor time that one phrase may take.
const PHRASE_SECONDS: i64 = 2;
/// For a phrase that waits without using the processor.
const LOAD_TIMEOUT: Duration = Duration::from_secs(30);
/// The cache remembers the phrase that hangs in a build, so that only the first run waits for it.
const HANG: &str = "hang";

pub(crate) struct Loaded {
    pub built: Built,
    pub repairs: Repairs,
    pub warnings: Vec<Warning>,
    pub worker: Option<Worker>,
    /// How long a worker takes to start and load the file.
    pub time: Duration,
}

/// How a watched load went.
enum Outcome {
    /// With what the phrases that define nothing raised.
    Loaded(Option<Worker>, BTreeMap<usize, String>),
    Stopped(usize, Fault),
}

pub(crate) fn load(project: &Project) -> Result<Loaded, Error> {
    let outline = &project.outline;
    let mut repairs = Repairs::default();
    let mut last_stop = None;
    loop {
        let built = match (project.build(&mut repairs), last_stop) {
            // It compiled before, so the interpreter needs the phrase that was just passed over.
            (
                Err(Error::Compile { .. } | Error::RunnerType { .. } | Error::NoRunner { .. }),
                Some(stop),
            ) => {
                return Err(stop);
            }
            (built, _) => built?,
        };
        let start = Instant::now();
        match watch(project, &built)? {
            Outcome::Stopped(phrase, fault) => {
                let Warning { file, line, message } =
                    outline.warning(phrase, fault.problem.clone());
                let problem = format!("{message} ({file}, line {line})");
                let stop = Error::Load { file: outline.name().into(), problem };
                if project.interface.runner_phrases.contains(&phrase)
                    || repairs.faults.insert(phrase, fault).is_some_and(|old| !old.is_run)
                {
                    return Err(stop);
                }
                last_stop = Some(stop);
            }
            Outcome::Loaded(worker, mut problems) => {
                problems
                    .extend(repairs.faults.iter().map(|(&at, each)| (at, each.problem.clone())));
                let mut warnings = outline.warnings.clone();
                warnings.extend(problems.into_iter().map(|(phrase, problem)| {
                    outline.warning(phrase, format!("passed over a phrase that {problem}"))
                }));
                return Ok(Loaded { built, repairs, warnings, worker, time: start.elapsed() });
            }
        }
    }
}

fn watch(project: &Project, built: &Built) -> Result<Outcome, Error> {
    let hang =
        || Fault { problem: format!("runs for over {PHRASE_SECONDS} seconds"), is_run: false };
    let raises = |exception: &Term| format!("raises {}", one_line(exception));
    let hang_key = built.key.with_kind(HANG);
    let known = project.cache.find(&hang_key);
    if let Some(phrase) =
        known.and_then(|entry| fs::read_to_string(entry.join(HANG)).ok()?.parse().ok())
    {
        return Ok(Outcome::Stopped(phrase, hang()));
    }
    let request = Request { function: "load", indent: PHRASE_SECONDS, term: &Term::tuple([]) };
    let (options, mut list) = (Options::default(), Vec::new());
    let (ending, _, worker) = Worker::start(&built.executable, built.arms.is_ok())
        .and_then(|mut worker| {
            // If it died at once, receiving will tell how.
            worker.send(&request, &options).ok();
            worker.receive(&request, &options, LOAD_TIMEOUT, &mut list)
        })
        .map_err(cache_error(&built.executable))?;
    let phrases = decode_phrases(&list).unwrap_or_default();
    let last = phrases.last().map(|(phrase, _)| *phrase);
    let omitted = |problem: &str| Fault { problem: problem.into(), is_run: false };
    let fault = match ending {
        Ending::Finished => {
            let raised =
                phrases.iter().filter_map(|(at, each)| Some((*at, raises(each.as_ref()?))));
            return Ok(Outcome::Loaded(worker, raised.collect()));
        }
        Ending::Interrupted => return Err(Error::Interrupted),
        Ending::Raised(exception) => Fault { problem: raises(&exception), is_run: true },
        Ending::StackOverflow => omitted("overflows the stack or crashes"),
        Ending::Exited(status) => omitted(&format!("exits with status {status}")),
        Ending::Crashed(how) => omitted(&how),
        _ => {
            if let Some(phrase) = last {
                project.cache.store_file(&hang_key, HANG, &phrase.to_string())?;
            }
            hang()
        }
    };
    match last {
        Some(phrase) => Ok(Outcome::Stopped(phrase, fault)),
        None => {
            let message = format!("What it built {} before it could load the file", fault.problem);
            Err(Error::Toolchain { compiler: "ocamlc".into(), message })
        }
    }
}
