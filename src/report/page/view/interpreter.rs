//! A run on an OCaml interpreter, read back from what it printed.

use std::ops::ControlFlow;

use memchr::memmem;
use small21_ingest::{Fragment, Language, Term, Trace, Type};
use small21_interp::observe;

use super::history::{Gap, History, Remark};
use super::state::State;
use crate::case::dump_starts;
use crate::engine::transcript::Parts;
use crate::engine::{Ending, Engine, RustEngine};
use crate::report::page::listing::{Listing, Mark};
use crate::settings::Settings;
use crate::terminal::one_line;

/// What a step printed is cut to this many bytes.
const PRINTED_BYTES: usize = 4_000;

pub(super) struct Replay {
    pub listing: Listing,
    pub history: History,
    /// Why some steps have no statement marked.
    pub note: Option<String>,
    pub ending: Ending,
    /// What was printed after the last dump.
    pub printed: Option<String>,
}

struct Step<'a> {
    /// The interpreter's own prints since the dump before.
    printed: &'a [u8],
    dump: &'a [u8],
}

/// Runs the program, and keeps its first steps and, if it ends, its last one.
pub(super) fn replay(
    program: &Term,
    engine: &dyn Engine,
    settings: &Settings,
    bytes: usize,
) -> Replay {
    let settings = &Settings { trace: Trace::Full, ..*settings };
    let mut output = Vec::new();
    let ending = engine.run(program, settings, &mut output).unwrap_or_else(Ending::from);
    let (steps, rest) = split(&output, !ending.is_cut_short());

    let language = Language::of_program(program);
    let is_ours = language.signature().admits(program, &Type::Named("prog")).is_ok();
    // Only the interpreter's own printer knows how its constructs are written.
    let theirs = (!is_ours).then(|| engine.render(&Fragment::program(program.clone()), settings));
    let listing = match theirs {
        Some(Ok(text)) => Listing::printed(program, &text, bytes),
        _ => Listing::of(program, bytes),
    };
    let (marks, note) = match language {
        Language::Small20 => (vec![], "A Small20 interpreter prints only its last state.".into()),
        _ if !is_ours => (
            vec![],
            "No statement is marked: small21's own machine lacks a construct of this program."
                .into(),
        ),
        _ => {
            let marks = marks(&listing, &steps, engine, settings);
            let from = marks.len();
            (
                marks,
                format!(
                    "No statement is marked from step {from} on, where the state differs from that of small21's own machine."
                ),
            )
        }
    };

    let mut history = History::default();
    for (index, step) in steps.iter().enumerate() {
        if let Some(reason) = history.fullness()
            && (index + 1 < steps.len() || ending.is_cut_short())
        {
            history.gap.get_or_insert(Gap { after: index, length: 0, reason }).length += 1;
            continue;
        }
        let state = State::of_dump(step.dump);
        let printed = excerpt(step.printed).map(Remark::Printed);
        let unread = state.is_none().then(|| excerpt(step.dump)).flatten().map(Remark::Unread);
        let mark = marks.get(index).copied().flatten();
        let State { records, cells } = state.unwrap_or_default();
        history.push(records, cells.into_iter(), mark, printed.into_iter().chain(unread));
    }
    history.finish();
    history.marked = Some(marks.len());
    let note = (marks.len() < steps.len()).then_some(note);
    Replay { listing, history, note, ending, printed: excerpt(rest) }
}

/// The steps of a run's output, and the interpreter's own prints after them.
fn split(output: &[u8], is_whole: bool) -> (Vec<Step<'_>>, &[u8]) {
    let parts = Parts::of(output, is_whole);
    let (mut steps, mut done, mut end) = (Vec::new(), 0, parts.program.len());
    for part in parts.dumps {
        end += part.len();
        // A print that only starts like a dump stays with the step after it.
        if let Some(&start) = dump_starts(part).last()
            && memmem::find(&part[start..], b"\nStore:").is_some()
        {
            let dump = &part[start..];
            steps.push(Step { printed: &output[done..end - dump.len()], dump });
            done = end;
        }
    }
    let rest = &output[done..];
    let unfinished = dump_starts(rest).last().copied().filter(|_| !is_whole);
    let rest = &rest[..unfinished.unwrap_or(rest.len())];
    (steps, rest.strip_suffix(b"\nSUCCESSFUL_TERMINATION\n").unwrap_or(rest))
}

/// The statement of each step, which no dump names, for as long as our machine goes through
/// the same stores and stack depths.
fn marks(
    listing: &Listing,
    steps: &[Step],
    engine: &dyn Engine,
    settings: &Settings,
) -> Vec<Option<Mark>> {
    let mut marks = Vec::new();
    let options = RustEngine::facing(Some(engine)).options(settings);
    observe(&listing.program, &options, &mut |ours| {
        let theirs = steps.get(marks.len()).and_then(|step| State::of_dump(step.dump));
        if !theirs.is_some_and(|theirs| {
            theirs.records.len() == ours.records().len()
                && ours
                    .cells()
                    .map(|cell| cell.to_string())
                    .eq(theirs.cells.iter().map(ToString::to_string))
        }) {
            return ControlFlow::Break(());
        }
        marks.push(ours.statement().and_then(|statement| listing.mark(statement)));
        ControlFlow::Continue(())
    });
    marks
}

/// The start of a printed text, unless it is blank.
fn excerpt(text: &[u8]) -> Option<String> {
    let text = text.trim_ascii();
    let lines = text[..text.len().min(PRINTED_BYTES)].split(|&byte| byte == b'\n');
    let lines: Vec<_> = lines.map(|line| one_line(line, PRINTED_BYTES)).collect();
    (!text.is_empty())
        .then(|| lines.join("\n") + if text.len() > PRINTED_BYTES { "…" } else { "" })
}
