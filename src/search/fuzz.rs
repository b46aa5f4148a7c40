//! Two engines against each other: the oracle of `fuzz`, `shrink` and `diff`'s suspects.

use std::collections::BTreeSet;

use small21_ingest::{Language, Term, Trace};

use super::generate::{Generator, Grammar, has_run, is_built_by};
use super::reduce::{Reducer, Witness};
use super::runner::{Effort, Runner};
use super::sample::{self, Call, Sample};
use super::trial::{Check, Credit, Decision, Oracle, Symptom, Trial};
use crate::compare::{CosmeticKind, Pair, Verdict};
use crate::engine::Engine;
use crate::error::{Error, Result};
use crate::settings::Settings;

pub(crate) struct Differential<'a> {
    pub pair: &'a Pair,
    pub grammar: &'a Grammar,
    pub settings: Settings,
}

impl<'a> Differential<'a> {
    /// A construct's usage is one that either engine accepts, since the other may be at fault.
    pub fn generator(&self, seed: u64) -> Generator<'a> {
        let ends =
            |program: &Term| self.pair.engines().iter().any(|it| self.runner().ends(*it, program));
        Generator::learning(self.grammar, seed, [], &ends)
    }

    /// The constructors that a user's file has and the grammar lacks, which no program will test.
    pub fn left_out(&self) -> Vec<&'static str> {
        let language = self.grammar.language();
        let files = self.pair.engines().into_iter().filter(|engine| engine.file().is_some());
        let mut names = BTreeSet::new();
        for signature in files.filter_map(|engine| engine.signature(language)) {
            let own = Grammar::common(language, &[signature]);
            names.extend(
                own.constructors()
                    .iter()
                    .map(|it| it.name)
                    .filter(|it| self.grammar.named(it).is_none()),
            );
        }
        names.into_iter().collect()
    }

    /// Shrinks `program` if the engines differ on it, keeping the kind of difference.
    pub fn shrunk(&self, program: &Term) -> Result<Witness, Decision> {
        let mut decision = Decision::Decided;
        let mut failures = Vec::new();
        for call in [Call::Run(self.settings.trace), Call::Print] {
            let sample = Sample { program: program.clone(), call };
            let trial = self.judge(&sample, Effort::Thorough);
            if decision == Decision::Decided {
                decision = trial.decision.clone();
            }
            failures
                .extend(trial.symptoms.first().cloned().map(|symptom| (sample, symptom, trial)));
        }
        let (sample, symptom, trial) =
            failures.iter().min_by_key(|it| it.1.check).ok_or(decision.clone())?;
        Reducer::new(self, None, sample, trial, symptom).witness(true).ok_or(decision)
    }

    /// The options that a case needs to show the witness again.
    pub fn case(&self, witness: &Witness) -> String {
        let (seconds, bytes) = (self.settings.timeout.as_secs_f64(), self.settings.limits.output);
        let limits = format!("--timeout {seconds} --max-output {bytes} ");
        witness.sample.case(self.grammar, if witness.symptom.is_endless { &limits } else { "" })
    }

    /// Which side is the subject.
    fn side(&self) -> usize {
        let [reference, against] = self.pair.engines().map(|engine| engine.file().is_some());
        usize::from(against && !reference)
    }
}

impl Oracle for Differential<'_> {
    fn runner(&self) -> Runner<'_> {
        Runner { grammar: self.grammar, settings: self.settings }
    }

    fn subject(&self) -> &dyn Engine {
        self.pair.engines()[self.side()]
    }

    fn calls(&self, index: u64, _: &Term) -> Vec<Call> {
        let stated = (self.settings.trace == Trace::Final).then_some(Trace::Final);
        sample::calls(index, self.grammar.language(), stated)
    }

    fn judge(&self, sample: &Sample, effort: Effort) -> Trial {
        let Some(runs) = self.runner().both(self.pair.engines(), sample, effort) else {
            return Trial::skipped("has no such part");
        };
        let (judge, side) = (&self.pair.judge, self.side());
        let (subject, model) = (&runs[side], &runs[1 - side]);
        let mut trial = Trial::of(sample, self.subject().arms(), subject);
        trial.compared_with(subject, model);
        trial.ends_normally = runs[1].ends_normally();
        let transcripts = runs.each_ref().map(|run| &run.transcript);
        let difference = match judge.verdict(&subject.program, transcripts, &model.settings) {
            Verdict::Agree => None,
            Verdict::Differ(difference) => Some(difference),
            Verdict::Skipped(skip) => return Trial::skipped(format!("needs {skip}")),
            Verdict::Inconclusive(why) => {
                return Trial { decision: Decision::Inconclusive(why), ..trial };
            }
        };
        if let Some(difference) = difference {
            // Looks behind the bytes, so that a cosmetic difference hides no other.
            let (meaning, cosmetics) =
                judge.by_meaning(&subject.program, transcripts, &model.settings);
            if let Verdict::Differ(difference) = meaning {
                trial.symptoms.push(Symptom::of_difference(
                    Check::Ours,
                    difference,
                    [subject, model],
                ));
            } else {
                let cosmetics = cosmetics
                    .into_iter()
                    .filter(|it| it.kind != CosmeticKind::Layout || !judge.aspects.ignore_layout);
                let cosmetic = cosmetics.into_iter().next();
                trial.symptoms.push(match cosmetic {
                    Some(cosmetic) => Symptom::of_cosmetic(cosmetic, difference, [subject, model]),
                    None => Symptom::of_difference(
                        Check::Bytes(CosmeticKind::Steps),
                        difference,
                        [subject, model],
                    ),
                });
            }
        }
        let is_run = matches!(sample.call, Call::Run(_));
        if is_run
            && !matches!(effort, Effort::Quick(_))
            && runs.iter().all(|run| run.ends_normally())
        {
            let ends = |program: &Term| self.runner().ends(self.subject(), program);
            let own = self.grammar.own_in(&sample.program).into_iter();
            trial.credits.extend(
                own.filter(|name| {
                    has_run(self.grammar, &sample.program, &|it| is_built_by(it, name), &ends)
                })
                .map(Credit::Ran),
            );
        }
        trial
    }
}

/// What both engines have of `language` or, by default, of the newest language that they share.
pub(crate) fn shared_grammar(pair: &Pair, language: Option<Language>) -> Result<Grammar> {
    let wanted = language.map_or(vec![Language::Small21, Language::Small20], |only| vec![only]);
    let shared = wanted.into_iter().find_map(|language| {
        let [first, second] = pair.engines().map(|engine| engine.signature(language));
        Some(Grammar::common(language, &[first?, second?]))
    });
    shared.ok_or_else(|| {
        let [reference, against] = &pair.judge.names;
        Error::Usage(match language {
            Some(language) => {
                format!("{reference} and {against} do not both interpret {language:?}")
            }
            None => format!("{reference} and {against} interpret different languages"),
        })
    })
}
