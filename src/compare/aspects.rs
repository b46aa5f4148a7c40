//! Which parts of two transcripts count, and where those first differ.

use clap::{Args, ValueEnum};

use crate::engine::transcript::{Parts, Transcript};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, ValueEnum, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Part {
    /// The printed program
    Program,
    /// Every dump
    Trace,
    /// The last dump
    Final,
    /// The closing line or the exception
    Ending,
}

#[derive(Args, Clone, Debug, Default)]
pub(crate) struct Aspects {
    /// Which parts count, separated by commas [default: all]
    #[arg(long = "compare", value_name = "PARTS", value_delimiter = ',')]
    parts: Vec<Part>,
    /// Ignore white space, and the length of Small20's ===== rules
    #[arg(long)]
    pub ignore_layout: bool,
    /// Compare meaning: tell differences of layout and wording once, as notes
    #[arg(long)]
    pub meaning: bool,
}

/// Where two transcripts first differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Place {
    Program,
    /// Counted from 0, which follows the declarations. One side may have no such dump.
    Dump(usize),
    LastDump,
    Ending,
}

impl Place {
    pub fn part(self) -> Part {
        match self {
            Place::Program => Part::Program,
            Place::Dump(_) => Part::Trace,
            Place::LastDump => Part::Final,
            Place::Ending => Part::Ending,
        }
    }

    /// The text there, if that side has any.
    pub fn text<'a>(self, parts: &Parts<'a>) -> Option<&'a [u8]> {
        match self {
            Place::Program => Some(parts.program),
            Place::Dump(step) => parts.dumps.get(step).copied(),
            Place::LastDump => parts.last_dump,
            Place::Ending => Some(parts.ending),
        }
    }
}

impl Aspects {
    /// Every part, by meaning.
    pub fn meaning() -> Aspects {
        Aspects { meaning: true, ..Aspects::default() }
    }

    pub(super) fn counts(&self, part: Part) -> bool {
        self.parts.is_empty() || self.parts.contains(&part)
    }

    /// A side that was cut short always differs from one that ended, if only in its ending.
    pub(super) fn first_difference(&self, sides: [&Transcript; 2]) -> Option<Place> {
        let cut_short = sides.iter().position(|side| side.ending.is_cut_short());
        if cut_short.is_none() && self.same(&sides[0].text, &sides[1].text) {
            return None;
        }
        let sides = sides.map(Transcript::parts);
        let steps = sides[0].dumps.len().max(sides[1].dumps.len());
        let places = [Place::Program].into_iter().chain((0..steps).map(Place::Dump));
        let counts = |place: &Place| self.counts(place.part());
        let found = places.chain([Place::LastDump, Place::Ending]).filter(counts).find(|place| {
            match (place.text(&sides[0]), place.text(&sides[1])) {
                (Some(first), Some(second)) => !self.same(first, second),
                (first, second) => first.is_some() != second.is_some(),
            }
        });
        // If the side was cut short before that place, the difference is in how it ended.
        let reached = |place: Place, side: &Parts| match place {
            Place::Program => !side.dumps.is_empty(),
            Place::Dump(step) => step < side.dumps.len(),
            Place::LastDump | Place::Ending => false,
        };
        match cut_short {
            Some(side) => {
                found.filter(|&place| reached(place, &sides[side])).or(Some(Place::Ending))
            }
            None => found,
        }
    }

    fn same(&self, first: &[u8], second: &[u8]) -> bool {
        first == second || self.ignore_layout && without_layout(first).eq(without_layout(second))
    }
}

fn without_layout(text: &[u8]) -> impl Iterator<Item = u8> {
    let mut previous = 0;
    let visible = text.iter().copied().filter(|byte| !byte.is_ascii_whitespace());
    visible.filter(move |&byte| std::mem::replace(&mut previous, byte) != b'=' || byte != b'=')
}

/// Whether two texts differ in white space alone.
pub(super) fn same_but_for_layout(first: &[u8], second: &[u8]) -> bool {
    without_layout(first).eq(without_layout(second))
}
