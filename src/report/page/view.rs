//! The page that steps through runs.

use std::io;

use serde::Serialize;
use small21_ingest::{Language, Source, Term, toplevel};
use small21_interp::{Ending, Limit, Observation, Options};

use super::follow::{Gap, follow};
use super::history::History;
use super::listing::{Listing, Mark};
use super::{Page, Template};
use crate::case::name_of;
use crate::engine;

const TEMPLATE: Template = Template {
    body: include_str!("assets/view.html"),
    style: include_str!("assets/view.css"),
    scripts: &[
        include_str!("assets/stack.js"),
        include_str!("assets/store.js"),
        include_str!("assets/view.js"),
    ],
};

const LISTING_BYTES: usize = 500_000;

/// A page takes no further program once it has reached one of these.
const MOST_PROGRAMS: usize = 1_000;
const MOST_BYTES: usize = 16_000_000;
const MOST_LONG_RUNS: usize = 5;

/// The runs of one page.
#[derive(Default, Serialize)]
pub(crate) struct View {
    runs: Vec<Run>,
    /// The programs that it had no room for.
    omitted: usize,
    #[serde(skip)]
    bytes: usize,
    #[serde(skip)]
    long_runs: usize,
}

#[derive(Serialize)]
struct Run {
    name: String,
    place: String,
    language: String,
    /// Small21 has a step 0, for its declarations.
    first: usize,
    listing: Listing,
    history: History,
    gap: Option<Gap>,
    ending: Conclusion,
}

#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
enum Conclusion {
    Finished,
    Raised { sentence: Option<String>, toplevel: String, mark: Option<Mark>, place: Option<String> },
    Stopped { sentence: String },
}

impl View {
    /// Runs a program of `source`, if there is room for it.
    pub fn add(&mut self, program: &Term, source: &Source, options: &Options) {
        if self.runs.len() >= MOST_PROGRAMS
            || self.bytes >= MOST_BYTES
            || self.long_runs >= MOST_LONG_RUNS
        {
            self.omitted += 1;
            return;
        }
        let run = Run::of(program, source, options);
        self.bytes += run.history.bytes() + run.listing.text.len();
        self.long_runs +=
            usize::from(run.gap.is_some() || matches!(run.ending, Conclusion::Stopped { .. }));
        self.runs.push(run);
    }

    pub fn programs(&self) -> usize {
        self.runs.len()
    }

    pub fn omitted(&self) -> usize {
        self.omitted
    }

    pub fn page(&self) -> io::Result<Page> {
        TEMPLATE.filled_with(self)
    }
}

impl Run {
    fn of(program: &Term, source: &Source, options: &Options) -> Run {
        let listing = Listing::of(program, LISTING_BYTES);
        let (history, gap, observation) = follow(&listing, options);
        let language = Language::of_program(program);
        let place = |term: &Term| format!("{}:{}", source.name(), source.line(term.span()));
        let stopped = |why: String| Conclusion::Stopped { sentence: format!("The program {why}.") };
        let Observation { ending, culprit, explanation, .. } = observation;
        let ending = match ending {
            Ending::Finished => Conclusion::Finished,
            Ending::Raised(exception) => Conclusion::Raised {
                sentence: explanation,
                toplevel: String::from_utf8_lossy(&toplevel::exception(&exception)).into_owned(),
                mark: culprit.as_ref().and_then(|culprit| listing.mark(culprit)),
                place: culprit.and_then(|it| original(&it, &listing.program, program)).map(place),
            },
            Ending::Exhausted(Limit::Steps) => {
                stopped(engine::Ending::Steps(options.limits.steps).to_string())
            }
            Ending::Exhausted(Limit::Depth) => {
                stopped(engine::Ending::Depth(options.limits.depth).to_string())
            }
            Ending::Interrupted => stopped(
                "was still running after 5 million steps; `small21 run` follows it further".into(),
            ),
            other => stopped(format!("could not be run: {other:?}")),
        };
        Run {
            name: name_of(program),
            place: place(program),
            language: format!("{language:?}"),
            first: usize::from(language == Language::Small20),
            listing,
            history,
            gap,
            ending,
        }
    }
}

/// The subterm of `program` that stands where `part` does in its `copy`.
fn original<'a>(part: &Term, copy: &Term, program: &'a Term) -> Option<&'a Term> {
    let mut pairs = copy.descendants().zip(program.descendants());
    pairs.find(|(copied, _)| copied.span() == part.span() && *copied == part).map(|pair| pair.1)
}
