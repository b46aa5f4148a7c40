//! Says in words what differs where two transcripts first differ.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;
use small21_ingest::{Fragment, Language, Sort, Term, Trace, Type};

use super::aspects::{Part, Place};
use super::difference::{Difference, short_diff};
use super::evidence::Evidence;
use super::retention::Retention;
use super::statement;
use super::wording::{self, Cause, Description};
use crate::case::{Program, first_dump};
use crate::engine::transcript::{Dump, Parts, Transcript};
use crate::settings::Settings;
use crate::terminal::one_line;

/// All that is known about one difference.
pub(super) struct Divergence<'a> {
    pub names: &'a [String; 2],
    pub program: &'a Program,
    pub sides: [&'a Transcript<'a>; 2],
    pub parts: &'a [Parts<'a>; 2],
    pub place: Place,
    pub settings: &'a Settings,
}

impl Divergence<'_> {
    pub fn difference(&self, retention: &Retention) -> Difference {
        let names = self.names;
        let texts = self.parts.each_ref().map(|parts| self.place.text(parts));
        let (part, description) = match (self.place, texts) {
            (Place::Program, [Some(first), Some(second)]) => (
                Part::Program,
                wording::in_text("the printed program", [first, second], names, self.program),
            ),
            (Place::Dump(_) | Place::LastDump, [Some(first), Some(second)]) => {
                (self.place.part(), self.in_dumps([first, second]))
            }
            (Place::Dump(_), [Some(text), None] | [None, Some(text)])
                if first_dump(text).is_none() =>
            {
                (Part::Trace, self.in_dumps(texts.map(Option::unwrap_or_default)))
            }
            _ => (Part::Ending, self.in_endings(texts)),
        };
        self.described(part, description, retention)
    }

    pub fn described(
        &self,
        part: Part,
        description: Description,
        retention: &Retention,
    ) -> Difference {
        let texts = self.parts.each_ref().map(|parts| self.place.text(parts));
        let step = match self.place {
            Place::Dump(step) if self.counts_steps() => Some(step),
            _ => None,
        };
        let term = self.program.term.as_ref();
        let statement = term.zip(step).and_then(|(term, step)| {
            statement::at_step(term, step, &self.parts[0].dumps, self.settings)
        });
        let statement = statement.as_ref();
        let after =
            statement.filter(|_| description.depends_on_statement).and_then(Term::constructor);
        let cause = Cause { part, what: description.cause, after: after.map(|(name, _)| name) };
        let size = term.map_or(0, Term::size);
        let rank = || (size, FxBuildHasher.hash_one((term, self.sides.map(|side| &side.text))));
        let evidence = || Evidence::around(self.place, self.parts, term, self.counts_steps());
        Difference {
            evidence: retention.keep(&cause, rank, evidence),
            cause,
            step,
            statement: statement.map(|statement| self.printed(statement)),
            summary: description.summary,
            values: description.values,
            diff: short_diff([0, 1].map(|side| texts[side].unwrap_or(self.parts[side].ending))),
            endings: [0, 1].map(|side| self.ending(side).summary),
            constructors: term.map(constructors).unwrap_or_default(),
            size,
        }
    }

    /// With `--trace final`, and in Small20, the only dump is the last.
    fn counts_steps(&self) -> bool {
        let language = self.program.term.as_ref().map(Language::of_program);
        self.settings.trace == Trace::Full && language == Some(Language::Small21)
    }

    fn printed(&self, term: &Term) -> String {
        let language = Language::Small21;
        let sorts = [Sort::Statement, Sort::Declaration];
        let fits =
            |sort: &Sort| language.signature().admits(term, &Type::Named(sort.type_name())).is_ok();
        let fragment = sorts.into_iter().find(fits).map(|sort| Fragment {
            language,
            sort,
            indent: 0,
            term: term.clone(),
        });
        let text = fragment
            .and_then(|fragment| small21_interp::render(&fragment, &self.settings.limits).ok());
        match text.map(|text| wording::squeezed(&text)).filter(|text| !text.is_empty()) {
            Some(text) => one_line(text.as_bytes(), 70),
            None => one_line(small21_ingest::notation::one_line(term).as_bytes(), 70),
        }
    }

    fn ending(&self, side: usize) -> Description {
        match &self.sides[side].ending {
            ending if ending.is_cut_short() => {
                Description::new(ending.kind(), ending.without_figures())
            }
            _ => wording::ending(self.parts[side].ending),
        }
    }

    /// One side may have a dump, in `texts`, where the other has already ended.
    fn in_endings(&self, texts: [Option<&[u8]>; 2]) -> Description {
        let names = self.names;
        let [first, second] = [0, 1].map(|side| match (self.place, texts[side]) {
            (Place::Dump(_), Some(_)) if self.counts_steps() => {
                Description::new("goes on", "goes on")
            }
            _ => self.ending(side),
        });
        if first.cause == second.cause && self.place == Place::Ending {
            let subject = format!("the program {} in both, but the text", first.cause);
            return wording::in_text(
                &subject,
                self.parts.each_ref().map(|parts| parts.ending),
                names,
                self.program,
            );
        }
        let sentence = |first, second| {
            format!("the program {first} in {} and {second} in {}", names[0], names[1])
        };
        Description::new(
            sentence(first.cause, second.cause),
            sentence(first.summary, second.summary),
        )
    }

    fn in_dumps(&self, texts: [&[u8]; 2]) -> Description {
        if let Some(description) = wording::besides_dumps(texts, self.names) {
            return description;
        }
        let strings = texts.map(String::from_utf8_lossy);
        let structural = match strings.each_ref().map(|text| Dump::parse(text)) {
            [Some(first), Some(second)]
                if !super::aspects::same_but_for_layout(texts[0], texts[1]) =>
            {
                wording::in_states([&first, &second], self.names)
            }
            _ => None,
        };
        structural.unwrap_or_else(|| wording::in_text("a dump", texts, self.names, self.program))
    }
}

fn constructors(program: &Term) -> Vec<&'static str> {
    let names = program.descendants().filter_map(Term::constructor).map(|(name, _)| name);
    names.collect::<std::collections::BTreeSet<_>>().into_iter().collect()
}
