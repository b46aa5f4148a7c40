//! Finds the printed program, the dumps and the exceptions in a transcript of any interpreter.

use std::ops::Range;

use memchr::memmem;
use small21_ingest::Action;

use super::wording::{self, Description};
use crate::case::{EndMark, Program};
use crate::engine::Ending;
use crate::engine::transcript::{Parts, Transcript, dump_ranges};

/// A transcript, divided without trust in its wording or layout.
pub(crate) struct Reading<'a> {
    pub(super) text: &'a [u8],
    pub(super) ending: &'a Ending,
    /// Where the printers' output ends and the run's begins.
    pub(super) run_start: usize,
    pub dumps: Vec<Range<usize>>,
    /// The printer's exception and the run's.
    pub(super) exceptions: [Option<Range<usize>>; 2],
    pub(super) is_ocamls: [bool; 2],
}

impl<'a> Reading<'a> {
    pub fn of(program: &Program, transcript: &'a Transcript) -> Reading<'a> {
        let text = &transcript.text[..];
        let actions = || program.phrases.iter().flat_map(|phrase| &phrase.actions);
        let runs = actions().filter(|action| matches!(action, Action::Run(_))).count();
        let dumps = if runs == 0 { Vec::new() } else { dump_ranges(text) };
        let run_start = match runs {
            0 => text.len(),
            _ if runs == actions().count() => 0,
            _ => transcript
                .parts()
                .program
                .len()
                .min(dumps.first().map_or(text.len(), |it| it.start)),
        };
        let endings = [&transcript.printing, &transcript.ending];
        let exceptions = [(0, run_start), (run_start, text.len())].into_iter().zip(endings);
        let mut exceptions = exceptions.map(|((start, end), ending)| {
            let last = || EndMark::all(&text[..end], start).filter(|mark| mark.raised).last();
            match ending {
                Ending::Raised(_) => Some(last().map_or(end..end, |mark| mark.start..mark.end)),
                Ending::Recorded => last().map(|mark| mark.start..mark.end),
                _ => None,
            }
        });
        Reading {
            exceptions: [0; 2].map(|_| exceptions.next().flatten()),
            is_ocamls: endings.map(|ending| ending.ocaml_exception().is_some()),
            text,
            ending: &transcript.ending,
            run_start,
            dumps,
        }
    }

    pub(super) fn parts(&self) -> Parts<'a> {
        let text = self.text;
        let after_dumps = self.dumps.last().map_or(self.run_start, |last| last.end);
        let ending = self.exceptions[1].as_ref().map_or(after_dumps, |it| it.start);
        let dumps: Vec<&[u8]> = self.dumps.iter().map(|range| &text[range.clone()]).collect();
        let ending = if self.ending.is_cut_short() { &[] } else { &text[ending..] };
        Parts { program: &text[..self.run_start], last_dump: dumps.last().copied(), dumps, ending }
    }

    pub fn dump(&self, step: usize) -> Option<&'a [u8]> {
        self.dumps.get(step).map(|range| &self.text[range.clone()])
    }

    /// The output from the dump before `step` to the end of its own, or of the text.
    pub fn step(&self, step: usize) -> Range<usize> {
        let before = step.checked_sub(1).and_then(|before| self.dumps.get(before));
        before.map_or(0, |it| it.end)..self.dumps.get(step).map_or(usize::MAX, |it| it.end)
    }

    pub(super) fn last_dump(&self) -> Option<&'a [u8]> {
        self.dump(self.dumps.len().checked_sub(1)?)
    }

    pub(super) fn exception(&self, of: usize) -> Option<&'a [u8]> {
        self.exceptions[of].clone().map(|range| &self.text[range])
    }

    pub fn ends_normally(&self) -> bool {
        self.exceptions[1].is_none() && !self.ending.is_cut_short()
    }

    pub fn fills_the_store(&self) -> bool {
        self.exception(1).is_some_and(|text| memmem::find(text, b"StoreSizeExceeded").is_some())
    }

    /// What the run printed before each dump, and after the last.
    pub(super) fn between_dumps(&self) -> impl Iterator<Item = &'a [u8]> {
        let end = self.exceptions[1].as_ref().map_or(self.text.len(), |it| it.start);
        let starts = [self.run_start].into_iter().chain(self.dumps.iter().map(|it| it.end));
        let ends = self.dumps.iter().map(|it| it.start).chain([end]);
        starts.zip(ends).map(|(start, end)| self.text.get(start..end).unwrap_or_default())
    }

    /// How the run ends, reading on from "the program".
    pub(super) fn described_ending(&self) -> Description {
        match self.ending.is_cut_short() {
            true => Description::new(self.ending.kind(), self.ending.without_figures()),
            false => wording::ending(self.exception(1).unwrap_or_default()),
        }
    }
}
