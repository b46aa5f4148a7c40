//! Puts one sample through every check that applies to it.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use small21_ingest::{Term, notation};

use super::laws::{Rewriter, Rewriting};
use super::{alone, printer};
use crate::compare::{Judge, Verdict, in_outcomes};
use crate::engine::{Ending, Engine, is_extension};
use crate::search::generate::{Grammar, Node, has_run, is_built_by};
use crate::search::runner::{Effort, Run, Runner};
use crate::search::sample::{self, Call, Sample};
use crate::search::trial::{Check, Credit, Decision, Oracle, Symptom, Trial};
use crate::settings::Settings;
use crate::terminal::one_line;

/// Something that the file is compared with.
pub(super) struct Model<'a> {
    pub engine: &'a dyn Engine,
    pub judge: Judge,
    /// The programs that both can run.
    pub grammar: Grammar,
}

pub(super) struct Checks<'a> {
    pub file: &'a dyn Engine,
    pub grammar: &'a Grammar,
    pub settings: Settings,
    pub ours: Model<'a>,
    pub peer: Option<Model<'a>>,
    pub laws: Option<&'a Rewriter>,
    pub allowed: &'a [Check],
    /// For each allowed check, its symptom in the smallest program.
    pub excused: Mutex<BTreeMap<Check, (usize, String)>>,
}

impl Oracle for Checks<'_> {
    fn runner(&self) -> Runner<'_> {
        Runner { grammar: self.grammar, settings: self.settings }
    }

    fn subject(&self) -> &dyn Engine {
        self.file
    }

    fn calls(&self, index: u64, program: &Term) -> Vec<Call> {
        let mut calls = sample::calls(index, self.grammar.language(), None);
        if index.is_multiple_of(3) {
            let foci = printer::foci(self.grammar, program);
            let focus = foci.get((index as usize / 3).checked_rem(foci.len()).unwrap_or(0));
            let print = calls.iter_mut().find(|call| **call == Call::Print);
            if let Some((call, focus)) = print.zip(focus) {
                *call = Call::PrintVariants(focus);
            }
        }
        calls
    }

    fn judge(&self, sample: &Sample, effort: Effort) -> Trial {
        let (model, check) = match &self.peer {
            _ if self.grammar.is_all_ours(&sample.program) => (Some(&self.ours), Check::Ours),
            peer => (peer.as_ref().filter(|it| it.grammar.admits(&sample.program)), Check::Peer),
        };
        let runs = match model {
            Some(model) => self
                .runner()
                .both([self.file, model.engine], sample, effort)
                .map(|[run, other]| (run, Some(other))),
            None => self.runner().run(self.file, sample, effort).map(|run| (run, None)),
        };
        let Some((run, other)) = runs else { return Trial::skipped("has no such part") };
        if let Ending::Unsupported(skip) = &run.transcript.ending {
            let credits = vec![Credit::Lacked(skip.to_string())];
            return Trial { credits, ..Trial::skipped(format!("needs {skip}")) };
        }
        let mut case = Case {
            checks: self,
            sample,
            effort,
            trial: Trial::of(sample, self.file.arms(), &run),
            run: &run,
            ran: Vec::new(),
        };
        case.alone(other.as_ref().filter(|_| check == Check::Ours));
        if let Some((model, other)) = model.zip(other.as_ref()) {
            case.against(model, check, other);
        }
        case.by_laws();
        let mut trial = case.trial;
        if !trial.symptoms.is_empty() && trial.outputs.is_empty() {
            trial.outputs.push((self.file.name().to_owned(), run.transcript.text.to_vec()));
        }
        trial
    }
}

/// One sample on its way through the checks. The first symptom ends it.
struct Case<'a> {
    checks: &'a Checks<'a>,
    sample: &'a Sample,
    effort: Effort,
    run: &'a Run,
    trial: Trial,
    /// The user's constructors that it ran to a normal end.
    ran: Vec<&'static str>,
}

impl Case<'_> {
    fn is_open(&self) -> bool {
        self.trial.symptoms.is_empty()
    }

    fn is_run(&self) -> bool {
        matches!(self.sample.call, Call::Run(_))
    }

    fn has_run(&self, wanted: &dyn Fn(&Node) -> bool) -> bool {
        let ends = |program: &Term| self.checks.runner().ends(self.checks.file, program);
        has_run(self.checks.grammar, &self.sample.program, wanted, &ends)
    }

    /// Takes a symptom in, with the runs that show it.
    fn found(&mut self, symptom: Symptom, runs: &[(&str, &Run)]) {
        if self.checks.allowed.contains(&symptom.check) {
            let mut excused = self.checks.excused.lock().unwrap_or_else(PoisonError::into_inner);
            let new = (self.sample.program.size(), symptom.summary);
            let kept = excused.entry(symptom.check).or_insert_with(|| new.clone());
            *kept = new.min(kept.clone());
        } else if self.is_open() {
            self.trial.symptoms.push(symptom);
            let outputs =
                runs.iter().map(|(title, run)| ((*title).to_owned(), run.transcript.text.to_vec()));
            self.trial.outputs.extend(outputs.filter(|_| self.effort == Effort::Thorough));
        }
    }

    /// What our machine does too is the language's own doing.
    fn alone(&mut self, ours: Option<&Run>) {
        let (grammar, run, program) = (self.checks.grammar, self.run, &self.sample.program);
        if ours.is_some_and(|ours| ours.transcript.text == run.transcript.text) {
            return;
        }
        let subject = if self.is_run() { "the program" } else { "the printer" };
        let ending = alone::in_ending(run, subject).filter(|it| {
            ours.and_then(|ours| alone::in_ending(ours, subject))
                .is_none_or(|ours| ours.kind != it.kind)
        });
        let states =
            if self.is_run() { alone::in_dumps(grammar, program, run) } else { Vec::new() };
        for symptom in ending.into_iter().chain(states) {
            self.found(symptom, &[]);
        }
        if run.is_cut_short() && ours.is_none() {
            self.trial.decision = Decision::Inconclusive(run.transcript.ending.without_figures());
            if !self.is_run() {
                let symptom = Symptom::new(
                    Check::Crash,
                    "the printer does not end",
                    "the printer does not end",
                );
                self.found(Symptom { is_endless: run.met_a_limit(), ..symptom }, &[]);
            }
        }
        if let (Call::PrintVariants(focus), true) = (self.sample.call, run.ends_normally()) {
            self.variants(focus);
        }
        if matches!(self.effort, Effort::Quick(_)) {
            return;
        }
        for name in grammar.own_in(program) {
            let credit = match &run.transcript.ending {
                _ if !self.is_run() => run.ends_normally().then_some(Credit::Printed(name)),
                Ending::Finished => {
                    self.has_run(&|node| is_built_by(node, name)).then_some(Credit::Ran(name))
                }
                Ending::Raised(exception) => {
                    Some(Credit::Failed(name, format!("raises {}", gist(exception))))
                }
                other => Some(Credit::Failed(name, other.kind().to_owned())),
            };
            self.ran.extend(matches!(credit, Some(Credit::Ran(_))).then_some(name));
            self.trial.credits.extend(credit);
        }
    }

    fn variants(&mut self, focus: &'static str) {
        let Checks { grammar, file, ours, .. } = self.checks;
        let printed = |engine: &dyn Engine, program: &Term| {
            let sample = Sample { program: program.clone(), call: Call::Print };
            self.checks.runner().run(engine, &sample, Effort::Quick(2)).filter(Run::ends_normally)
        };
        let (program, text) = (&self.sample.program, &self.run.transcript.text);
        let ours_of = |it: &Term| {
            grammar
                .is_all_ours(it)
                .then(|| printed(ours.engine, it))
                .flatten()
                .map(|it| it.transcript.text)
        };
        let is_alike =
            |variant: &Term| printed(*file, variant).filter(|it| it.transcript.text == *text);
        for printer::Variants { control, programs } in printer::variants(grammar, program, focus) {
            for (variant, what) in programs {
                let Some(other) = is_alike(&variant) else { continue };
                let is_ours_alike =
                    ours_of(program).is_some_and(|it| Some(it) == ours_of(&variant));
                if is_ours_alike || control.as_ref().and_then(is_alike).is_some() {
                    continue;
                }
                let summary = format!("two programs that differ in {what} print alike");
                let symptom = Symptom::new(Check::Printer, &summary, &summary);
                let symptom = Symptom { constructor: Some(focus), other: Some(variant), ..symptom };
                return self
                    .found(symptom, &[("the program", self.run), ("the other program", &other)]);
            }
        }
    }

    fn against(&mut self, model: &Model, check: Check, other: &Run) {
        self.trial.compared_with(self.run, other);
        if !self.is_open() {
            return;
        }
        // A peer is no model of what it cannot do itself.
        let is_broken = check == Check::Peer && alone::in_ending(other, "").is_some();
        let transcripts = [&self.run.transcript, &other.transcript];
        let verdict = match is_broken {
            true => Verdict::Inconclusive(format!("makes {} fail", model.engine.name())),
            false => model.judge.verdict(&self.run.program, transcripts, &other.settings),
        };
        match verdict {
            Verdict::Agree => {}
            Verdict::Differ(difference) => {
                let symptom = Symptom::of_difference(check, difference, [self.run, other]);
                self.found(
                    symptom,
                    &[(self.checks.file.name(), self.run), (model.engine.name(), other)],
                );
            }
            Verdict::Skipped(skip) => {
                return self.trial.decision = Decision::Skipped(format!("needs {skip}"));
            }
            Verdict::Inconclusive(why) => return self.trial.decision = Decision::Inconclusive(why),
        }
        if check == Check::Peer {
            self.trial.credits.extend(self.ran.iter().map(|name| Credit::CheckedBy(check, name)));
        } else if self.is_run() {
            let names =
                self.sample.program.descendants().filter_map(|it| Some(it.constructor()?.0));
            let extensions =
                names.filter(|name| is_extension(self.checks.grammar.language(), name));
            self.trial.credits.extend(extensions.map(Credit::Extension).chain([Credit::Shared]));
        }
    }

    fn by_laws(&mut self) {
        let Checks { grammar, file, laws: Some(laws), .. } = self.checks else { return };
        if !self.is_run() || !self.is_open() || self.run.is_cut_short() {
            return;
        }
        let names = ["the program", "its rewriting"].map(String::from);
        let effort =
            if let Effort::Thorough = self.effort { Effort::Thorough } else { Effort::Quick(2) };
        for rewriting in laws.rewritings(grammar, &self.sample.program) {
            let other =
                self.checks.runner().run(*file, &self.sample.with(&rewriting.program), effort);
            let Some(other) =
                other.filter(|_| self.run.ends_normally() || !rewriting.makes_a_place)
            else {
                continue;
            };
            self.trial.footprint.extend(other.reach.arms());
            let readings = [self.run.reading(), other.reading()];
            let Ok(found) = in_outcomes(&readings, &names, &self.sample.program) else { continue };
            self.credit_law(&rewriting);
            if let Some((description, (case, subjects))) = found.zip(rewriting.cases.first()) {
                let line = laws.cases().get(*case).map_or(0, |case| case.line);
                let summary = format!(
                    "by the law at {}:{line}, {}",
                    laws.path.display(),
                    description.summary
                );
                let symptom = Symptom {
                    values: description.values,
                    constructor: subjects.first().copied(),
                    other: Some(rewriting.program),
                    ..Symptom::new(Check::Law, description.cause, summary)
                };
                return self.found(symptom, &[(&names[0], self.run), (&names[1], &other)]);
            }
        }
    }

    /// A law has checked nothing where the part that it rewrote never ran.
    fn credit_law(&mut self, rewriting: &Rewriting) {
        let (Some(site), [(case, subjects)]) = (rewriting.only_site, &rewriting.cases[..]) else {
            return;
        };
        let credits = subjects.iter().map(|name| Credit::CheckedBy(Check::Law, name));
        let credits: Vec<Credit> = credits.chain([Credit::LawCase(*case)]).collect();
        if !matches!(self.effort, Effort::Quick(_))
            && self.run.ends_normally()
            && !credits.iter().all(|credit| self.trial.credits.contains(credit))
            && self.has_run(&|node| node.index == site)
        {
            self.trial.credits.extend(credits);
        }
    }
}

/// An exception with its message, and without the terms that vary from program to program.
fn gist(exception: &Term) -> String {
    let message = exception.children().first().filter(|it| it.constructor().is_none());
    one_line(notation::one_line(&exception.with_children(message.cloned())).as_bytes(), 80)
}
