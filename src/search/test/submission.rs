//! Judges one file, from loading it to its assessment.

use std::path::{Path, PathBuf};

use small21_ingest::{Sort, Term, Trace, Type};

use super::account::account;
use super::assessment::Assessment;
use super::checks::{Checks, Model};
use super::laws::Rewriter;
use super::printer;
use crate::case::{self, Input};
use crate::compare::{Aspects, Judge};
use crate::engine::{self, Engine, RustEngine};
use crate::error::{Error, Result};
use crate::interrupt;
use crate::search::campaign::{Campaign, Extent, Results};
use crate::search::generate::{Generator, Grammar, Outcome, Rehearsal};
use crate::search::runner::{Effort, Runner};
use crate::search::sample::{Call, INDENTS, Sample};
use crate::search::trial::{Check, Oracle, Trial};
use crate::settings::{RunFlags, Settings};

/// A longer program of the corpus takes OCaml more time than a hundred generated ones.
const CORPUS_STEPS: u64 = 400;

/// What holds for every file of one `test`.
pub(crate) struct Examination {
    pub extent: Extent,
    pub settings: Settings,
    pub peer: Option<Box<dyn Engine>>,
    pub laws: Option<PathBuf>,
    pub own: Vec<String>,
    pub allowed: Vec<Check>,
    /// Cases to check instead of searching.
    pub replay: Vec<Input>,
    pub corpus: Vec<Term>,
}

/// The programs of the built-in corpus, each once.
pub(crate) fn corpus() -> Vec<Term> {
    let read = |input: &Input| input.programs(&RunFlags::default(), &[]).unwrap_or_default();
    let mut seen = std::collections::HashSet::new();
    let programs = case::corpus().into_inputs().into_iter().flat_map(|input| read(&input));
    let is_brief = |it: &Term| Rehearsal::within(it, CORPUS_STEPS).outcome != Outcome::TooLong;
    programs.filter(|it| is_brief(it) && seen.insert(it.clone())).collect()
}

impl Examination {
    /// `progress` hears of the generated programs as they are done.
    pub fn assess(&self, path: &Path, progress: &dyn Fn(u64)) -> Assessment {
        self.try_assessing(path, progress).unwrap_or_else(|error| {
            if interrupt::requested() {
                return Assessment::interrupted(path);
            }
            let refusal = error.to_string();
            let reason = match &error {
                Error::Reference(error) => error.summary(),
                _ => refusal
                    .lines()
                    .next()
                    .unwrap_or_default()
                    .trim_start_matches("error: ")
                    .to_owned(),
            };
            let file = path.display().to_string();
            Assessment {
                file,
                reasons: vec![reason],
                refusal: Some(refusal),
                ..Assessment::default()
            }
        })
    }

    fn try_assessing(&self, path: &Path, progress: &dyn Fn(u64)) -> Result<Assessment> {
        let file = &*engine::open_file(path)?;
        let Some(interpreter) = file.interpreter() else {
            return Err(Error::Usage(format!("{} is no interpreter", path.display())));
        };
        let (signature, language) = (interpreter.signature(), interpreter.signature().language());
        let grammar = Grammar::common(language, &[signature]);
        if let Some(name) = self.own.iter().find(|it| {
            grammar.named(it).is_none() && language.signature().named(it).next().is_none()
        }) {
            return Err(Error::Usage(format!("--own: there is no constructor `{name}`")));
        }
        let grammar = grammar.disowning(&self.own);
        let laws_path = self.laws.clone().unwrap_or_else(|| path.with_extension("laws"));
        let has_laws = self.laws.is_some() || laws_path.symlink_metadata().is_ok();
        let laws = has_laws.then(|| Rewriter::read(&laws_path, signature)).transpose()?;

        let rust = RustEngine::facing(Some(file));
        let model = |engine| {
            let engine: &dyn Engine = engine;
            let grammar = Grammar::common(language, &[signature, engine.signature(language)?]);
            Some(Model {
                engine,
                judge: Judge::new([Some(file), Some(engine)], Aspects::meaning()),
                grammar,
            })
        };
        let mismatch = || {
            Error::Usage(format!("{} and --against interpret different languages", path.display()))
        };
        let mut ours = model(&rust).ok_or_else(mismatch)?;
        // The report is about one file, so its sentences need not repeat the folders.
        ours.judge.names[0] = path.file_name().unwrap_or_default().display().to_string();
        let checks = Checks {
            file,
            grammar: &grammar,
            settings: self.settings,
            ours,
            peer: self.peer.as_deref().map(|peer| model(peer).ok_or_else(mismatch)).transpose()?,
            laws: laws.as_ref(),
            allowed: &self.allowed,
            excused: Default::default(),
        };
        let results = if self.replay.is_empty() {
            self.search(&checks, progress)
        } else {
            self.replayed(&checks)?
        };

        Ok(account(&checks, results, &laws_path, !self.replay.is_empty()))
    }

    fn search(&self, checks: &Checks, progress: &dyn Fn(u64)) -> Results {
        // A usage that only the peer accepts may be one that the file wrongly refuses.
        let ends = |program: &Term| {
            let peer =
                checks.peer.iter().filter(|it| it.grammar.admits(program)).map(|it| it.engine);
            [checks.file]
                .into_iter()
                .chain(peer)
                .any(|engine| checks.runner().ends(engine, program))
        };
        let cases = checks.laws.iter().flat_map(|laws| laws.cases());
        let patterns = cases.flat_map(|case| case.templates.iter().cloned());
        let generator = Generator::learning(checks.grammar, self.extent.seed, patterns, &ends);
        let given = self.corpus.iter().filter(|it| checks.grammar.admits(it));
        Campaign::new(checks, self.extent).run(
            &given.cloned().collect::<Vec<_>>(),
            &generator,
            progress,
        )
    }

    fn replayed(&self, checks: &Checks) -> Result<Results> {
        let signatures = engine::reading_signatures(&[checks.file]);
        let mut programs = Vec::new();
        for input in &self.replay {
            for program in input.programs(&RunFlags::default(), &signatures)? {
                if let Err(lack) = checks.grammar.signature().admits(&program, &Type::Named("prog"))
                {
                    let (case, file) = (input.name(), checks.file.name());
                    return Err(Error::Usage(format!("{case} needs {lack}, which {file} lacks")));
                }
                programs.push(program);
            }
        }
        Ok(Campaign::new(&EveryCall(checks), Extent::GIVEN_ONLY).run(
            &programs,
            &Generator::new(checks.grammar, 0),
            &|_| (),
        ))
    }
}

/// The same checks, with nothing left to another program's turn.
struct EveryCall<'a>(&'a Checks<'a>);

impl Oracle for EveryCall<'_> {
    fn runner(&self) -> Runner<'_> {
        self.0.runner()
    }

    fn subject(&self) -> &dyn Engine {
        self.0.subject()
    }

    fn calls(&self, _: u64, program: &Term) -> Vec<Call> {
        let foci = printer::foci(self.0.grammar, program).into_iter().map(Call::PrintVariants);
        let parts = [Sort::Statement, Sort::Declaration, Sort::Command, Sort::Expression];
        let parts = parts.into_iter().flat_map(|sort| INDENTS.map(|it| Call::PrintPart(sort, it)));
        [Call::Run(Trace::Full), Call::Run(Trace::Final), Call::Print]
            .into_iter()
            .chain(foci)
            .chain(parts)
            .collect()
    }

    fn judge(&self, sample: &Sample, effort: Effort) -> Trial {
        self.0.judge(sample, if effort == Effort::Search { Effort::Thorough } else { effort })
    }
}
