//! Compares many cases in parallel, with the same result for any number of jobs.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::file::{Comparison, FileResult, ProgramResult};
use super::judge::Verdict;
use crate::case::Input;
use crate::error::Status;
use crate::{engine, interrupt, terminal};

#[derive(Debug)]
pub(crate) struct BatchResult {
    /// The reference, then the other side.
    pub names: [String; 2],
    pub files: Vec<FileResult>,
    /// What keeps the batch as a whole from passing, as messages.
    pub errors: Vec<String>,
    /// With `--meaning`, the cosmetic differences.
    pub notes: Vec<String>,
}

/// Counts of programs; of files for `refused`.
#[derive(Clone, Copy, Debug, Default, serde::Serialize)]
pub(crate) struct Summary {
    pub agree: usize,
    pub differ: usize,
    pub skipped: usize,
    pub inconclusive: usize,
    pub refused: usize,
}

impl BatchResult {
    pub fn status(&self) -> Status {
        match self.summary() {
            Summary { refused, .. } if refused + self.errors.len() > 0 => Status::Trouble,
            Summary { differ: 0, .. } => Status::Success,
            _ => Status::Found,
        }
    }

    pub fn programs(&self) -> impl Iterator<Item = (&FileResult, &ProgramResult)> {
        self.files.iter().flat_map(|file| file.programs.iter().map(move |program| (file, program)))
    }

    pub fn summary(&self) -> Summary {
        let refused = self.files.iter().filter(|file| file.refusal.is_some()).count();
        let mut summary = Summary { refused, ..Summary::default() };
        for (_, program) in self.programs() {
            *match program.verdict {
                Verdict::Agree => &mut summary.agree,
                Verdict::Differ(_) => &mut summary.differ,
                Verdict::Skipped(_) => &mut summary.skipped,
                Verdict::Inconclusive(_) => &mut summary.inconclusive,
            } += 1;
        }
        summary
    }
}

impl Comparison {
    pub fn run(&self, inputs: &[Input]) -> BatchResult {
        let names = self.sides.names().clone();
        let signatures = engine::reading_signatures(&self.sides.engines());
        let bar = terminal::progress_bar(inputs.len() as u64, "files");
        let first_failure = AtomicUsize::new(usize::MAX);
        let compared = AtomicUsize::new(0);
        let advance = |count| {
            let total = compared.fetch_add(count, Ordering::Relaxed) + count;
            bar.set_message(terminal::counted(total, "program"));
        };
        // `par_bridge` starts the files in order, so that --fail-fast wastes little.
        let mut files: Vec<_> = (inputs.iter().enumerate().par_bridge())
            .filter(|&(index, _)| {
                index < first_failure.load(Ordering::Relaxed) && !interrupt::requested()
            })
            .map(|(index, input)| {
                let file = self.file(input, &signatures, &advance);
                if self.fail_fast && file.programs.iter().any(ProgramResult::differs) {
                    first_failure.fetch_min(index, Ordering::Relaxed);
                }
                bar.inc(1);
                (index, file)
            })
            .collect();
        bar.finish_and_clear();
        files.retain(|&(index, _)| index <= first_failure.load(Ordering::Relaxed));
        files.sort_by_key(|&(index, _)| index);
        let mut errors = Vec::new();
        if interrupt::requested() {
            errors.push(
                "error: interrupted; the report covers only what was compared until then".into(),
            );
        }
        let mut programs = files.iter().flat_map(|(_, file)| &file.programs);
        let has_skipped = programs.any(|program| matches!(program.verdict, Verdict::Skipped(_)));
        match engine::lack_of_base(&self.sides.engines(), &self.without) {
            Some(lack) if has_skipped => errors.push(format!("error: {lack}")),
            Some(lack) => terminal::tell(format!("warning: {lack}")),
            None => {}
        }
        let files = files.into_iter().map(|(_, file)| file).collect();
        BatchResult { names, files, errors, notes: self.sides.notes() }
    }
}
