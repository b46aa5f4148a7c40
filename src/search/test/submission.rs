//! Judges one file, from loading it to its assessment.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::PoisonError;

use small21_ingest::{Constructor, Sort, Term, Trace, Type, notation};
use small21_ocaml_ref::Arm;

use super::assessment::{Assessment, Grade, OwnConstructor, Reported};
use super::checks::{Checks, Model};
use super::laws::Rewriter;
use super::printer;
use crate::case::{self, Input};
use crate::compare::{Aspects, Judge};
use crate::engine::{self, Engine, RustEngine, is_extension, missing_base};
use crate::error::{Error, Result};
use crate::interrupt;
use crate::search::campaign::{Campaign, Extent, Results};
use crate::search::findings::Finding;
use crate::search::generate::{Generator, Grammar, Outcome, Rehearsal};
use crate::search::suspects::{Lines, enclosing};
use crate::search::trial::{Call, Check, Credit, Effort, INDENTS, Oracle, Runner, Sample, Trial};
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
        let checks = Checks {
            file,
            grammar: &grammar,
            settings: self.settings,
            ours: model(&rust).ok_or_else(mismatch)?,
            peer: self.peer.as_deref().map(|peer| model(peer).ok_or_else(mismatch)).transpose()?,
            laws: laws.as_ref(),
            allowed: &self.allowed,
            excused: Default::default(),
        };
        let mut results = if self.replay.is_empty() {
            self.search(&checks, progress)
        } else {
            self.replayed(&checks)?
        };

        let findings = std::mem::take(&mut results.findings);
        let mut assessment = Assessment {
            file: file.name().to_owned(),
            is_replay: !self.replay.is_empty(),
            programs: results.programs,
            shared_programs: results.count(&Credit::Shared),
            extensions: results
                .credits
                .keys()
                .filter_map(|it| if let Credit::Extension(name) = it { Some(*name) } else { None })
                .collect(),
            laws: laws_path.display().to_string(),
            peer: self.peer.as_ref().map(|peer| peer.name().to_owned()),
            findings: findings.into_iter().map(|finding| reported(&checks, finding)).collect(),
            ..Assessment::default()
        };
        if self.replay.is_empty() {
            assessment.constructors =
                grammar.own().map(|it| own_constructor(it, &results)).collect();
            assessment.reasons = gaps(&checks, &results);
            assessment.unreached = unreached(&grammar, file.arms(), &results);
            assessment.notes = notes(&checks, &results, &assessment);
        } else if results.tally.agree + results.tally.differ == 0 {
            assessment.reasons.extend(results.first_doubt.clone());
        }
        assessment.grade = match (assessment.findings.is_empty(), assessment.reasons.is_empty()) {
            (false, _) => Grade::Fail,
            (true, false) => Grade::Untested,
            (true, true) => Grade::Pass,
        };
        let suspects = assessment.findings.iter().flat_map(|it| &it.finding.suspects);
        let files: BTreeSet<&String> =
            suspects.chain(&assessment.unreached).map(|it| &it.file).collect();
        assessment.sources =
            files.into_iter().map(|name| (name.clone(), file.source(name).to_vec())).collect();
        Ok(assessment)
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

fn own_constructor(constructor: &Constructor, results: &Results) -> OwnConstructor {
    let name = constructor.name;
    let letter = |ty: &Type| match ty {
        Type::Named(owner) => owner.chars().next().unwrap_or('a').to_string(),
        Type::Str => "x".to_owned(),
        Type::Int => "n".to_owned(),
        Type::List(_) => "items".to_owned(),
        _ => "a".to_owned(),
    };
    let stems: Vec<String> = constructor.arguments.iter().map(letter).collect();
    let variables = stems.iter().enumerate().map(|(at, stem)| {
        let count = |stems: &[String]| stems.iter().filter(|it| *it == stem).count();
        if count(&stems) > 1 { format!("{stem}{}", count(&stems[..=at])) } else { stem.clone() }
    });
    let pattern = match &variables.collect::<Vec<_>>()[..] {
        [] => name.to_owned(),
        [only] => format!("{name} {only}"),
        many => format!("{name} ({})", many.join(", ")),
    };
    OwnConstructor {
        name,
        programs: results.count(&Credit::Ran(name)),
        by_law: results.count(&Credit::CheckedBy(Check::Law, name)),
        by_peer: results.count(&Credit::CheckedBy(Check::Peer, name)),
        law_to_complete: format!("let law = function {pattern} ->"),
    }
}

fn reported(checks: &Checks, finding: Finding) -> Reported {
    let (sample, symptom) = (&finding.witness.sample, &finding.witness.symptom);
    let print = Sample { program: sample.program.clone(), call: Call::Print };
    let printed =
        checks.runner().run(checks.file, &print, Effort::Quick(2)).filter(|it| it.ends_normally());
    let mut case = sample.case(checks.grammar, "");
    if let Some((name, other)) = symptom.named_other() {
        // In a comment it is not run, so that a replay judges the finding's own program alone.
        case += &format!("\n(*\n{}*)\n", notation::phrase(name, other));
    }
    let names = sample.program.descendants().filter_map(|it| Some(it.constructor()?.0));
    let extensions: BTreeSet<&str> =
        names.filter(|it| is_extension(checks.grammar.language(), it)).collect();
    let caveat = match (symptom.check, &checks.peer) {
        (Check::Law, _) => Some("Either the interpreter or the law is wrong.".to_owned()),
        (Check::Peer, Some(peer)) => {
            Some(format!("Either this file or {} is wrong.", peer.engine.name()))
        }
        (Check::State, _) => {
            Some("If the construct is meant to roll the store back, pass --allow state.".to_owned())
        }
        (Check::Ours, _) if !extensions.is_empty() => {
            let names = Vec::from_iter(extensions).join(",");
            Some(format!(
                "This compares with our extensions. If yours mean something else, pass --own {names}."
            ))
        }
        _ => None,
    };
    let printed = printed.map(|run| String::from_utf8_lossy(&run.transcript.text).into_owned());
    Reported { finding, printed, case, command: None, caveat }
}

/// What keeps a file with no finding from passing.
fn gaps(checks: &Checks, results: &Results) -> Vec<String> {
    let mut gaps = Vec::new();
    let lacks = missing_base(checks.grammar.signature());
    if !lacks.is_empty() {
        let lacks: Vec<String> = lacks.iter().map(ToString::to_string).collect();
        gaps.push(format!("the file lacks {} of the base language", lacks.join(", ")));
    } else if results.count(&Credit::Shared) == 0 {
        gaps.push("no program was compared with our machine".to_owned());
    }
    for Constructor { name, .. } in
        checks.grammar.own().filter(|it| results.count(&Credit::Ran(it.name)) == 0)
    {
        let failures = results.credits.iter().filter_map(|(credit, count)| match credit {
            Credit::Failed(of, how) if of == name => Some((count, how)),
            _ => None,
        });
        let why = failures.max().map(|(_, how)| format!("; most often the program {how}"));
        gaps.push(format!("no program ran `{name}` to a normal end{}", why.unwrap_or_default()));
    }
    gaps.extend(results.early_end.map(|end| format!("the search stopped early: {}", end.reason())));
    gaps
}

/// The outermost arms that nothing reached, of those that only own constructors lead to.
fn unreached(grammar: &Grammar, arms: &[Arm], results: &Results) -> Vec<Lines> {
    let is_reached = |arm| results.reached.count(arm) > 0;
    let is_own = |name: &String| grammar.named(name).is_some_and(|it| !grammar.is_ours(it));
    let listed = arms.iter().enumerate().filter(|&(at, arm)| {
        let is_own_code = enclosing(arms, at).any(|it| {
            arms[it].constructors.iter().any(is_own) && !results.reached_by_ours.contains(it)
        }) || arm.parent.is_some_and(|it| !results.reached_by_ours.contains(it))
            && grammar.own().next().is_some();
        !is_reached(at) && arm.parent.is_some_and(is_reached) && is_own_code
    });
    let lines: BTreeSet<Lines> = listed.map(|(_, arm)| Lines::of(arm)).collect();
    lines.into_iter().collect()
}

fn notes(checks: &Checks, results: &Results, assessment: &Assessment) -> Vec<String> {
    let mut notes = checks.ours.judge.notes();
    let excused = checks.excused.lock().unwrap_or_else(PoisonError::into_inner);
    notes.extend(
        excused
            .iter()
            .map(|(check, (_, summary))| format!("allowed by --allow {}: {summary}", check.name())),
    );
    for own in &assessment.constructors {
        let name = own.name;
        if own.programs > 0
            && results.count(&Credit::Printed(name)) == 0
            && assessment.findings.is_empty()
        {
            notes.push(format!(
                "the printer raised on every program with `{name}`, so it was not checked there"
            ));
        }
        if let Some(peer) = checks.peer.as_ref().filter(|it| it.grammar.named(name).is_none()) {
            notes.push(format!("{} has no `{name}` with these arguments", peer.engine.name()));
        }
    }
    if let Some(laws) = checks.laws {
        let idle = laws
            .cases()
            .iter()
            .enumerate()
            .filter(|(at, _)| results.count(&Credit::LawCase(*at)) == 0);
        notes.extend(idle.map(|(_, case)| {
            format!(
                "the case `{}` at {}:{} matched no program that ended normally",
                case.left,
                laws.path.display(),
                case.line
            )
        }));
        notes.extend(laws.trouble.get().map(|it| {
            format!("a law could not be applied: {}", it.lines().next().unwrap_or_default())
        }));
    }
    let Some(interpreter) = checks.file.interpreter() else { return notes };
    if let Some((first, others)) = interpreter.warnings().split_first() {
        let others =
            if others.is_empty() { String::new() } else { format!(" (and {} more)", others.len()) };
        notes.push(format!("{first}{others}"));
    }
    let set_off: Vec<usize> = assessment
        .findings
        .iter()
        .filter_map(|it| Some(it.finding.witness.symptom.place.as_ref()?.1))
        .collect();
    let partial = interpreter.partial_matches().iter().filter(|it| !set_off.contains(&it.line));
    let partial: Vec<String> = partial.map(|it| format!("{}:{}", it.file, it.line)).collect();
    if !partial.is_empty() {
        notes.push(format!(
            "OCaml warns that a match lacks a case, but no program set that off: {}",
            partial.join(", ")
        ));
    }
    notes.extend(
        interpreter
            .uncounted_reason()
            .map(|why| format!("no lines are named, since the arms cannot be counted: {why}")),
    );
    notes
}
