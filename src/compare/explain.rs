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
use crate::engine::transcript::{Dump, Parts, Record, Transcript};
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
                self.in_stacks(&first.records, &second.records)
                    .or_else(|| self.in_stores(&first, &second))
            }
            _ => None,
        };
        structural.unwrap_or_else(|| wording::in_text("a dump", texts, self.names, self.program))
    }

    fn in_stores(&self, first: &Dump, second: &Dump) -> Option<Description> {
        let (old, new) = first_unequal(&first.cells, &second.cells)?;
        let cell = old.or(new)?.0;
        let cause = match (old, new) {
            (Some(old), Some(new)) if old.0 != new.0 => return None,
            (Some(_), Some(_)) => "a cell's value differs",
            _ => "the number of cells differs",
        };
        Some(self.contrast(
            cause,
            cell,
            [old, new].map(|cell| cell.map_or("not allocated", |cell| cell.1)),
        ))
    }

    fn in_stacks(&self, first: &[Record], second: &[Record]) -> Option<Description> {
        if first.len() != second.len() {
            let heights = [first, second].map(|stack| stack.len().to_string());
            return Some(self.contrast(
                "the stack's height differs",
                "the stack's height",
                [&heights[0], &heights[1]],
            ));
        }
        let (old, new) = first.iter().zip(second).find(|(old, new)| old != new)?;
        let fields = [
            ("head", [old.head, new.head]),
            ("static link", [old.link, new.link]),
            ("result", [old.result, new.result]),
        ];
        if let Some((field, values)) = fields.into_iter().find(|(_, values)| values[0] != values[1])
        {
            let subject = format!("the {field} of record {}", old.head);
            return Some(self.contrast(&format!("a record's {field} differs"), &subject, values));
        }
        let meaning = |record: &Record, name| {
            let binding = record.bindings.iter().find(|binding| binding.0 == name);
            binding.map_or("unbound".to_owned(), |binding| binding.1.to_owned())
        };
        // Only the newest few: the search is quadratic.
        let candidates =
            [old, new].into_iter().flat_map(|record| record.bindings.iter().take(1000));
        let (name, values) = candidates
            .map(|&(name, _)| (name, [meaning(old, name), meaning(new, name)]))
            .find(|(_, values)| values[0] != values[1])?;
        let description =
            self.contrast("a binding differs", &format!("`{name}`"), [&values[0], &values[1]]);
        Some(Description { depends_on_statement: false, ..description })
    }

    fn contrast(&self, cause: &str, subject: &str, values: [&str; 2]) -> Description {
        let [reference, against] = self.names;
        let [subject, first, second] =
            [subject, values[0], values[1]].map(|text| one_line(text.as_bytes(), 70));
        let summary = format!("{subject} is {first} in {reference} and {second} in {against}");
        Description { cause: cause.to_owned(), summary, depends_on_statement: true }
    }
}

fn first_unequal<'a, T: PartialEq>(
    first: &'a [T],
    second: &'a [T],
) -> Option<(Option<&'a T>, Option<&'a T>)> {
    (0..first.len().max(second.len()))
        .map(|at| (first.get(at), second.get(at)))
        .find(|(old, new)| old != new)
}

fn constructors(program: &Term) -> Vec<&'static str> {
    let names = program.descendants().filter_map(Term::constructor).map(|(name, _)| name);
    names.collect::<std::collections::BTreeSet<_>>().into_iter().collect()
}
