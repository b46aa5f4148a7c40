//! The page that steps through runs.

mod history;
mod interpreter;
mod machine;
mod state;

use std::io;

use serde::Serialize;
use small21_ingest::{Language, Source, Term, toplevel};
use small21_interp::Observation;

use self::history::History;
use self::interpreter::Replay;
use super::frame::{Page, Template};
use super::listing::{Listing, Mark};
use crate::case::name_of;
use crate::engine::{Ending, Engine, RustEngine};
use crate::settings::Settings;

const TEMPLATE: Template = Template {
    body: include_str!("../assets/view.html"),
    style: include_str!("../assets/view.css"),
    scripts: &[
        include_str!("../assets/stack.js"),
        include_str!("../assets/store.js"),
        include_str!("../assets/view.js"),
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
    /// The interpreter that ran it, unless our machine did.
    interpreter: Option<String>,
    listing: Listing,
    history: History,
    note: Option<String>,
    ending: Conclusion,
}

/// What the page says after the last step.
#[derive(Default, Serialize)]
struct Conclusion {
    /// `finished`, `raised` or `stopped`.
    kind: &'static str,
    sentence: Option<String>,
    toplevel: Option<String>,
    printed: Option<String>,
    mark: Option<Mark>,
    place: Option<String>,
}

impl View {
    /// Runs a program of `source`, on the interpreter or else on our machine, if there is room.
    pub fn add(
        &mut self,
        program: &Term,
        source: &Source,
        interpreter: Option<&dyn Engine>,
        settings: &Settings,
    ) {
        if self.runs.len() >= MOST_PROGRAMS
            || self.bytes >= MOST_BYTES
            || self.long_runs >= MOST_LONG_RUNS
        {
            self.omitted += 1;
            return;
        }
        let run = match interpreter {
            Some(engine) => Run::on_interpreter(program, source, engine, settings),
            None => Run::on_machine(program, source, settings),
        };
        self.bytes += run.history.bytes() + run.listing.text.len();
        self.long_runs += usize::from(run.history.gap.is_some() || run.ending.kind == "stopped");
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
    fn new(
        program: &Term,
        source: &Source,
        listing: Listing,
        history: History,
        ending: Conclusion,
    ) -> Run {
        let language = Language::of_program(program);
        Run {
            name: name_of(program),
            place: place(program, source),
            language: format!("{language:?}"),
            first: usize::from(language == Language::Small20),
            interpreter: None,
            listing,
            history,
            note: None,
            ending,
        }
    }

    fn on_machine(program: &Term, source: &Source, settings: &Settings) -> Run {
        let listing = Listing::of(program, LISTING_BYTES);
        let options = RustEngine::facing(None).options(settings);
        let (history, Observation { ending, culprit, explanation, .. }) =
            machine::follow(&listing, &options);
        let ending = match Ending::of_machine(ending, &options.limits) {
            Ending::Interrupted => Conclusion::stopped(
                "was still running after 5 million steps; `small21 run` follows it further",
            ),
            ending @ Ending::Raised(_) => Conclusion {
                sentence: explanation,
                mark: culprit.as_ref().and_then(|culprit| listing.mark(culprit)),
                place: (culprit.and_then(|it| original(&it, &listing.program, program)))
                    .map(|term| place(term, source)),
                ..Conclusion::of(&ending)
            },
            ending => Conclusion::of(&ending),
        };
        Run::new(program, source, listing, history, ending)
    }

    fn on_interpreter(
        program: &Term,
        source: &Source,
        engine: &dyn Engine,
        settings: &Settings,
    ) -> Run {
        let Replay { listing, history, note, ending, printed } =
            interpreter::replay(program, engine, settings, LISTING_BYTES);
        let ending = Conclusion { printed, ..Conclusion::of(&ending) };
        let interpreter = Some(engine.name().to_owned());
        Run { interpreter, note, ..Run::new(program, source, listing, history, ending) }
    }
}

impl Conclusion {
    fn of(ending: &Ending) -> Conclusion {
        match ending {
            Ending::Finished => Conclusion { kind: "finished", ..Conclusion::default() },
            Ending::Raised(exception) => {
                let text = String::from_utf8_lossy(&toplevel::exception(exception)).into_owned();
                Conclusion { kind: "raised", toplevel: Some(text), ..Conclusion::default() }
            }
            other => Conclusion::stopped(&other.to_string()),
        }
    }

    fn stopped(why: &str) -> Conclusion {
        let sentence = Some(format!("The program {why}."));
        Conclusion { kind: "stopped", sentence, ..Conclusion::default() }
    }
}

fn place(term: &Term, source: &Source) -> String {
    format!("{}:{}", source.name(), source.line(term.span()))
}

/// The subterm of `program` that stands where `part` does in its `copy`.
fn original<'a>(part: &Term, copy: &Term, program: &'a Term) -> Option<&'a Term> {
    let mut pairs = copy.descendants().zip(program.descendants());
    pairs.find(|(copied, _)| copied.span() == part.span() && *copied == part).map(|pair| pair.1)
}
