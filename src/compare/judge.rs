//! Where two transcripts become a verdict.

use std::ffi::OsStr;

use small21_ingest::Term;

use super::aspects::{Aspects, Part, Place};
use super::cosmetic::{Cosmetic, CosmeticKind, Notes};
use super::difference::Difference;
use super::explain::Divergence;
use super::meaning::{Comparison, Meaning};
use super::reading::Reading;
use super::retention::Retention;
use crate::case::Program;
use crate::engine::transcript::Transcript;
use crate::engine::{self, Ending, Engine, RECORDED, RustEngine, Skip};
use crate::error::Result;
use crate::settings::Settings;

/// The cells of the course's store.
const STORE_SIZE: i64 = 1000;

#[derive(Clone, Debug)]
pub(crate) enum Verdict {
    Agree,
    Differ(Box<Difference>),
    /// One side cannot run the program.
    Skipped(Skip),
    /// Neither side shows the program's behaviour whole; the text says why.
    Inconclusive(String),
}

/// Two engines and what counts as a difference between them.
pub(crate) struct Pair {
    pub reference: Box<dyn Engine>,
    pub against: Box<dyn Engine>,
    pub judge: Judge,
}

impl Pair {
    /// Opens two engines by name. If it `counts`, users' files tell which arms they reach.
    pub fn open(
        reference: &OsStr,
        against: &OsStr,
        aspects: Aspects,
        counts: bool,
    ) -> Result<Pair> {
        let open = if counts { engine::open_counted } else { engine::open };
        // Our machine adapts to its rival, so it is opened second.
        let (reference, against) = if reference == "rust" {
            let against = open(against, None)?;
            (open(reference, Some(&*against))?, against)
        } else {
            let reference = open(reference, None)?;
            let against = open(against, Some(&*reference))?;
            (reference, against)
        };
        let judge = Judge::new([Some(&*reference), Some(&*against)], aspects);
        Ok(Pair { reference, against, judge })
    }

    pub fn engines(&self) -> [&dyn Engine; 2] {
        [&*self.reference, &*self.against]
    }

    /// Prints and runs a program on both engines.
    pub fn compare_term(&self, program: &Term, settings: &Settings) -> Verdict {
        self.compare(&Program::of_term(program), settings)
    }

    pub fn compare(&self, program: &Program, settings: &Settings) -> Verdict {
        let engines = self.engines();
        if let Some(skip) = engine::first_lack(&engines, &program.phrases) {
            return Verdict::Skipped(skip);
        }
        let [reference, against] = engines.map(|engine| Transcript::of(program, engine, settings));
        self.judge.verdict(program, [&reference, &against], settings)
    }
}

/// Compares transcripts. In every array of two, the reference comes first.
#[derive(Debug)]
pub(crate) struct Judge {
    pub names: [String; 2],
    pub aspects: Aspects,
    /// Which differences keep the program and the output around them.
    pub retention: Retention,
    array_places: [bool; 2],
    store_sizes: [i64; 2],
    /// The cosmetic differences that comparing by meaning has passed over.
    notes: Notes,
}

impl Judge {
    /// `None` stands for the recordings.
    pub fn new(engines: [Option<&dyn Engine>; 2], aspects: Aspects) -> Judge {
        let names = match engines.map(|engine| engine.map_or(RECORDED, Engine::name)) {
            [first, second] if first == second => {
                [format!("{first} (--ref)"), format!("{second} (--against)")]
            }
            names => names.map(str::to_owned),
        };
        let array_places = engines.map(|engine| engine.is_none_or(Engine::has_array_places));
        let store_sizes = engines
            .map(|it| it.and_then(|it| it.interpreter()?.store_size()).unwrap_or(STORE_SIZE));
        let (retention, notes) = (Retention::Nothing, Notes::default());
        let judge = Judge { names, aspects, retention, array_places, store_sizes, notes };
        if judge.aspects.meaning && store_sizes[0] != store_sizes[1] {
            judge.notes.add([judge.store_note()], 0);
        }
        judge
    }

    fn store_note(&self) -> Cosmetic {
        let ([first, second], [reference, against]) = (self.store_sizes, &self.names);
        let example = format!("storeSize is {first} in {reference} and {second} in {against}");
        Cosmetic::new(CosmeticKind::StoreSize, "", example)
    }

    /// A line for each kind of cosmetic difference seen so far.
    pub fn notes(&self) -> Vec<String> {
        self.notes.lines()
    }

    pub fn verdict(
        &self,
        program: &Program,
        sides: [&Transcript; 2],
        settings: &Settings,
    ) -> Verdict {
        match sides.map(|side| &side.ending) {
            [Ending::Unsupported(skip), _] | [_, Ending::Unsupported(skip)] => {
                return Verdict::Skipped(skip.clone());
            }
            [Ending::Interrupted, _] | [_, Ending::Interrupted] => {
                return Verdict::Inconclusive("interrupted".to_owned());
            }
            [first, second] if first.is_cut_short() && second.is_cut_short() => {
                let [first, second] = [first, second].map(Ending::without_figures);
                let [reference, against] = &self.names;
                return Verdict::Inconclusive(format!(
                    "{first} in {reference}, and {second} in {against}"
                ));
            }
            _ => {}
        }
        let Some(place) = self.aspects.first_difference(sides) else { return Verdict::Agree };
        if self.differs_by_array_places(program, sides, settings) {
            return Verdict::Agree;
        }
        if self.aspects.meaning {
            let (verdict, cosmetics) = self.by_meaning(program, sides, settings);
            self.notes.add(cosmetics, program.term.as_ref().map_or(0, Term::size));
            return verdict;
        }
        let (names, parts) = (&self.names, &sides.map(Transcript::parts));
        let divergence = Divergence { names, program, sides, parts, place, settings };
        Verdict::Differ(Box::new(divergence.difference(&self.retention)))
    }

    /// The verdict on two transcripts whose bytes differ, and what was passed over for it.
    pub fn by_meaning(
        &self,
        program: &Program,
        sides: [&Transcript; 2],
        settings: &Settings,
    ) -> (Verdict, Vec<Cosmetic>) {
        let readings = &sides.map(|side| Reading::of(program, side));
        let (names, aspects, is_store_alike) =
            (&self.names, &self.aspects, self.store_sizes[0] == self.store_sizes[1]);
        let mut comparison = Comparison {
            names,
            aspects,
            is_store_alike,
            program,
            sides: readings,
            cosmetics: Vec::new(),
        };
        let verdict = match comparison.meaning() {
            Meaning::Same => Verdict::Agree,
            Meaning::FillsTheStore => {
                comparison.cosmetics.extend((!is_store_alike).then(|| self.store_note()));
                Verdict::Inconclusive("fills a store".to_owned())
            }
            Meaning::Differs(place, description) => {
                let parts = &readings.each_ref().map(Reading::parts);
                let has_ended = matches!(place, Place::Dump(_))
                    && parts.iter().any(|it| place.text(it).is_none());
                let part = if has_ended { Part::Ending } else { place.part() };
                let divergence = Divergence { names, program, sides, parts, place, settings };
                Verdict::Differ(Box::new(divergence.described(part, description, &self.retention)))
            }
        };
        (verdict, comparison.cosmetics)
    }

    /// A whole array is a place only where there is `Constant`, and a file without it is not at
    /// fault. So two sides also agree if each does what our machine does under that side's rule.
    fn differs_by_array_places(
        &self,
        program: &Program,
        sides: [&Transcript; 2],
        settings: &Settings,
    ) -> bool {
        let follows_its_rule = |side: usize| {
            let machine = RustEngine {
                whole_array_places: self.array_places[side],
                ..RustEngine::facing(None)
            };
            engine::missing_support(&machine, &program.phrases).is_none()
                && self
                    .aspects
                    .first_difference([sides[side], &Transcript::of(program, &machine, settings)])
                    .is_none()
        };
        self.array_places[0] != self.array_places[1] && follows_its_rule(0) && follows_its_rule(1)
    }
}
