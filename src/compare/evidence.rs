//! What both sides printed around a difference, in bounded space.

use serde::Serialize;
use small21_ingest::Term;

use super::aspects::Place;
use crate::engine::transcript::Parts;

const STEPS_BEFORE: usize = 20;
const STEPS_AFTER: usize = 5;
/// The most that is kept of one dump, printed program or ending.
const TEXT_BYTES: usize = 12_000;
/// The most that is kept of the steps around the one that differs, both sides together.
const CONTEXT_BYTES: usize = 40_000;
/// A larger program is not kept.
const MOST_NODES: usize = 50_000;

/// What a side-by-side view needs.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Evidence {
    #[serde(skip)]
    pub program: Option<Term>,
    /// The printed program, some consecutive dumps, and the ending.
    pub moments: Vec<Moment>,
    /// Which of those differs first.
    focus: usize,
    /// How many dumps of the longer transcript are left out.
    omitted: usize,
}

/// The same part of both transcripts.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Moment {
    title: String,
    #[serde(skip)]
    pub step: Option<usize>,
    /// Absent for a side that had ended by then.
    texts: [Option<Extract>; 2],
}

/// A text, and how many bytes were cut before and after it.
#[derive(Clone, Debug, Serialize)]
struct Extract {
    text: String,
    cut: [usize; 2],
}

impl Evidence {
    /// Without `counts_steps`, dumps are not those of a full trace.
    pub(super) fn around(
        place: Place,
        sides: &[Parts; 2],
        program: Option<&Term>,
        counts_steps: bool,
    ) -> Evidence {
        let dumps = sides[0].dumps.len().max(sides[1].dumps.len());
        let moment = |place| Moment::at(place, sides, counts_steps);
        let places: Vec<_> = match place {
            Place::LastDump => vec![place],
            Place::Program => window(0, dumps, sides).map(Place::Dump).collect(),
            Place::Dump(step) => window(step, dumps, sides).map(Place::Dump).collect(),
            Place::Ending => {
                // One side may have run on for ever, so look where the other stopped.
                let shared = sides[0].dumps.len().min(sides[1].dumps.len());
                window(shared.saturating_sub(1), dumps, sides).map(Place::Dump).collect()
            }
        };
        let omitted = dumps.saturating_sub(places.len());
        let places = [&[Place::Program], &places[..], &[Place::Ending]].concat();
        Evidence {
            program: program.filter(|program| program.size() <= MOST_NODES).cloned(),
            focus: places.iter().position(|&other| other == place).unwrap_or(0),
            moments: places.into_iter().map(moment).collect(),
            omitted,
        }
    }
}

/// The step `centre` and as many of its neighbours as there is room for.
fn window(centre: usize, dumps: usize, sides: &[Parts; 2]) -> std::ops::Range<usize> {
    let fitting = |steps: &mut dyn Iterator<Item = usize>, room: usize| {
        let texts = |step| sides.iter().filter_map(move |side| Place::Dump(step).text(side));
        let sizes = steps.map(|step| texts(step).map(|it| it.len().min(TEXT_BYTES)).sum::<usize>());
        sizes.scan(room, |room, size| room.checked_sub(size).map(|left| *room = left)).count()
    };
    let before = fitting(&mut (0..centre).rev().take(STEPS_BEFORE), CONTEXT_BYTES * 3 / 4);
    let after = fitting(&mut (centre + 1..dumps).take(STEPS_AFTER), CONTEXT_BYTES / 4);
    centre - before..dumps.min(centre + 1 + after)
}

impl Moment {
    fn at(place: Place, sides: &[Parts; 2], counts_steps: bool) -> Moment {
        let (title, step) = match place {
            Place::Program => ("The printed program".to_owned(), None),
            Place::Dump(step) if counts_steps => (format!("Step {step}"), Some(step)),
            Place::Dump(0) | Place::LastDump => ("The last dump".to_owned(), None),
            Place::Dump(index) => (format!("Dump {}", index + 1), None),
            Place::Ending => ("The ending".to_owned(), None),
        };
        let texts = sides.each_ref().map(|side| place.text(side));
        let common = match texts {
            [Some(first), Some(second)] if first != second => {
                first.iter().zip(second).take_while(|(first, second)| first == second).count()
            }
            _ => 0,
        };
        let is_long = texts.iter().flatten().any(|text| text.len() > TEXT_BYTES);
        let start = if is_long { common.saturating_sub(TEXT_BYTES / 2) } else { 0 };
        Moment { title, step, texts: texts.map(|text| Some(Extract::of(text?, start))) }
    }
}

impl Extract {
    fn of(text: &[u8], start: usize) -> Extract {
        let rest = text.get(start..).unwrap_or_default();
        let (kept, after) = rest.split_at(rest.len().min(TEXT_BYTES));
        Extract { text: String::from_utf8_lossy(kept).into_owned(), cut: [start, after.len()] }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn long_transcripts_leave_little_and_keep_the_difference() {
        let same = "x".repeat(100_000);
        let odd = ["A", "B"].map(|mark| format!("{same}{mark}{same}"));
        let sides = odd.each_ref().map(|odd| {
            let mut dumps = vec![same.as_bytes(); 1000];
            dumps[500] = odd.as_bytes();
            Parts { program: same.as_bytes(), dumps, last_dump: None, ending: b"end" }
        });
        let evidence = Evidence::around(Place::Dump(500), &sides, None, true);
        let focus = &evidence.moments[evidence.focus];
        assert_eq!(focus.title, "Step 500");
        let Some(Extract { text, cut }) = &focus.texts[1] else { panic!("no text") };
        assert!(text.contains('B'));
        assert_eq!(cut[0] + text.len() + cut[1], odd[1].len());
        assert_eq!(evidence.omitted + evidence.moments.len() - 2, 1000);
        assert!(serde_json::to_string(&evidence).unwrap().len() < 100_000);
    }
}
