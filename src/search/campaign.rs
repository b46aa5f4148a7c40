//! The search itself: rounds of programs, judged in parallel and taken in in order.

use std::collections::BTreeMap;
use std::hash::BuildHasher;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashSet};
use small21_ingest::Term;
use small21_interp::Coverage;

use super::findings::{Failure, Finding, Findings};
use super::generate::{Dice, Generator, Rehearsal};
use super::guide::{Guide, Plan};
use super::reduce::{Spectrum, must_stop};
use super::runner::Effort;
use super::sample::{Call, Sample};
use super::trial::{Credit, Decision, Footprint, Oracle, Trial};
use crate::interrupt;

const ROUND: u64 = 200;
/// How many programs of a round are variations, when the search is guided.
const VARIATIONS: usize = 50;
const MOST_FINDINGS: usize = 20;

/// How long after its time a search may still shrink a late failure.
const GRACE: Duration = Duration::from_secs(2);

/// An engine that hangs makes every further program dear, so each such program is charged
/// against a budget, which grows as the search goes on.
const BUDGET: u64 = 300;
const PROGRAMS_PER_CREDIT: u64 = 10;
const TIME_OUT_CHARGE: u64 = 40;

/// How far to search.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Extent {
    pub seed: u64,
    pub count: Option<u64>,
    pub time: Option<Duration>,
    pub fail_fast: bool,
    pub is_guided: bool,
}

impl Extent {
    /// The given programs, and no generated one.
    pub const GIVEN_ONLY: Extent =
        Extent { seed: 0, count: Some(0), time: None, fail_fast: false, is_guided: false };
}

/// Why a search ended before its count or time was up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum EarlyEnd {
    Interrupted,
    FailFast,
    ManyFindings,
    Hanging,
}

impl EarlyEnd {
    pub fn reason(self) -> &'static str {
        match self {
            EarlyEnd::Interrupted => "interrupted",
            EarlyEnd::FailFast => "--fail-fast",
            EarlyEnd::ManyFindings => "these findings are enough to start with",
            EarlyEnd::Hanging => "too many programs ran into a limit",
        }
    }
}

/// Counts of programs.
#[derive(Clone, Copy, Debug, Default, serde::Serialize)]
pub(crate) struct Tally {
    pub agree: u64,
    pub differ: u64,
    pub skipped: u64,
    pub inconclusive: u64,
}

#[derive(Default)]
pub(crate) struct Results {
    pub programs: u64,
    pub tally: Tally,
    pub ended_normally: u64,
    /// How many distinct programs earned each.
    pub credits: BTreeMap<Credit, u64>,
    pub findings: Vec<Finding>,
    pub rules: Coverage,
    /// The arms reached by any program, and by those of our own constructors alone.
    pub reached: Spectrum,
    pub reached_by_ours: Footprint,
    /// Why the first program that was not compared was not.
    pub first_doubt: Option<String>,
    pub early_end: Option<EarlyEnd>,
}

impl Results {
    pub fn count(&self, credit: &Credit) -> u64 {
        self.credits.get(credit).copied().unwrap_or(0)
    }
}

enum Source<'a> {
    Given(&'a Term),
    Generated(u64),
    Varied(Plan),
}

/// A program with the trial of each of its calls.
struct Judged {
    program: Term,
    trials: Vec<(Call, Trial)>,
    rules: Coverage,
}

pub(crate) struct Campaign<'a> {
    oracle: &'a dyn Oracle,
    extent: Extent,
    deadline: Option<Instant>,
    results: Results,
    findings: Findings<'a>,
    guide: Guide<'a>,
    seen: FxHashSet<u64>,
    charges: u64,
    /// Whether one side alone has met even its last limit, so that a limit is no surprise.
    has_hung: bool,
}

impl<'a> Campaign<'a> {
    pub fn new(oracle: &'a dyn Oracle, extent: Extent) -> Campaign<'a> {
        let deadline = extent.time.map(|time| Instant::now() + time);
        Campaign {
            oracle,
            extent,
            deadline,
            results: Results::default(),
            findings: Findings::new(oracle, deadline.map(|it| it + GRACE)),
            guide: Guide::new(oracle),
            seen: FxHashSet::default(),
            charges: 0,
            has_hung: false,
        }
    }

    /// Judges the `given` programs and then generated ones, on rayon's current pool. Apart from
    /// a time, nothing depends on its size. `progress` hears of each round's generated programs.
    pub fn run(mut self, given: &[Term], generator: &Generator, progress: &dyn Fn(u64)) -> Results {
        for programs in given.chunks(ROUND as usize) {
            if self.goes_on() {
                self.round(programs.iter().map(Source::Given).collect(), generator);
            }
        }
        let count = self.extent.count.unwrap_or(u64::MAX);
        let (mut done, mut generated) = (0, 0);
        while done < count && self.goes_on() {
            let size = ROUND.min(count - done);
            let wanted = if self.extent.is_guided && done > 0 {
                VARIATIONS.min(size as usize / 4)
            } else {
                0
            };
            let plans = self.guide.plans(wanted, &mut Dice::new(!self.extent.seed, done));
            let fresh = generated..generated + size - plans.len() as u64;
            generated = fresh.end;
            self.round(
                fresh.map(Source::Generated).chain(plans.into_iter().map(Source::Varied)).collect(),
                generator,
            );
            done += size;
            progress(size);
        }
        let is_whole = self.results.programs >= count.saturating_add(given.len() as u64);
        let early_end = self.early_end().filter(|_| !is_whole);
        Results {
            reached_by_ours: self.findings.passing.shared_code.clone(),
            findings: self.findings.finish(),
            reached: self.guide.reached,
            early_end,
            ..self.results
        }
    }

    fn goes_on(&self) -> bool {
        self.early_end().is_none() && !must_stop(self.deadline)
    }

    fn early_end(&self) -> Option<EarlyEnd> {
        let ends = [
            (self.extent.fail_fast && self.findings.len() > 0, EarlyEnd::FailFast),
            (self.findings.len() >= MOST_FINDINGS, EarlyEnd::ManyFindings),
            (self.charges >= self.budget(), EarlyEnd::Hanging),
            (interrupt::requested(), EarlyEnd::Interrupted),
        ];
        ends.into_iter().find_map(|(holds, end)| holds.then_some(end))
    }

    fn budget(&self) -> u64 {
        BUDGET + self.results.programs / PROGRAMS_PER_CREDIT
    }

    fn round(&mut self, sources: Vec<Source>, generator: &Generator) {
        let first = self.results.programs;
        let mut judged = self.judge_all(&sources, generator);
        let mut taken = 0;
        for one in &mut judged {
            self.take_in(one);
            taken += 1;
            let has_failed = one.trials.iter().any(|(_, trial)| !trial.symptoms.is_empty());
            if self.charges >= self.budget() || self.extent.fail_fast && has_failed {
                break;
            }
        }
        let mut failures = Vec::new();
        for (index, Judged { program, trials, .. }) in (first..).zip(judged.iter().take(taken)) {
            for (call, trial) in trials {
                let sample = || Sample { program: program.clone(), call: *call };
                failures.extend(trial.symptoms.iter().map(|symptom| Failure {
                    index,
                    sample: sample(),
                    trial,
                    symptom,
                }));
            }
        }
        let most = if self.extent.fail_fast {
            1
        } else {
            MOST_FINDINGS.saturating_sub(self.findings.len())
        };
        self.findings.absorb(failures, most);
    }

    /// Jobs take the programs in order, so a round that stops early still has no gaps.
    fn judge_all(&self, sources: &[Source], generator: &Generator) -> Vec<Judged> {
        let (oracle, first, seed) = (self.oracle, self.results.programs, self.extent.seed);
        let (next, charges) = (AtomicU64::new(0), AtomicU64::new(self.charges));
        let (budget, deadline) = (self.budget() + ROUND / PROGRAMS_PER_CREDIT, self.deadline);
        let work = || {
            if charges.load(Relaxed) >= budget || must_stop(deadline) {
                return None;
            }
            let at = next.fetch_add(1, Relaxed);
            let index = first + at;
            let program = match sources.get(at as usize)? {
                Source::Given(program) => (*program).clone(),
                Source::Generated(number) => generator.program(*number).program,
                Source::Varied(plan) => {
                    plan.program(oracle.runner().grammar, &mut Dice::new(seed, !index))
                }
            };
            let judge = |call| {
                (call, oracle.judge(&Sample { program: program.clone(), call }, Effort::Search))
            };
            let trials: Vec<_> = oracle.calls(index, &program).into_iter().map(judge).collect();
            charges.fetch_add(trials.iter().map(|(_, trial)| charge(trial)).sum(), Relaxed);
            let rules = Rehearsal::brief(&program).rules;
            // A run that a signal cut short says nothing.
            (!interrupt::requested()).then_some((at, Judged { program, trials, rules }))
        };
        let jobs = (0..rayon::current_num_threads()).into_par_iter();
        let mut done: Vec<_> = jobs.flat_map_iter(|_| std::iter::from_fn(&work)).collect();
        done.sort_by_key(|(at, _)| *at);
        (0..)
            .zip(done)
            .take_while(|(expected, (at, _))| expected == at)
            .map(|(_, (_, it))| it)
            .collect()
    }

    fn take_in(&mut self, judged: &mut Judged) {
        let Judged { program, trials, rules } = judged;
        let is_ours = self.oracle.runner().grammar.own_in(program).is_empty();
        // Programs that differ only in their names are the same.
        let is_new = self.seen.insert(FxBuildHasher.hash_one(program.children().get(1..)));
        let mut credits = Vec::new();
        for (call, trial) in trials.iter_mut() {
            let sample = Sample { program: program.clone(), call: *call };
            // A slow file, or one stall of a busy computer, must not pass for a finding.
            if is_endless(trial) && !self.has_hung && !must_stop(self.deadline) {
                *trial = self.oracle.judge(&sample, Effort::Thorough);
                self.has_hung = is_endless(trial);
            }
            self.charges += charge(trial);
            self.findings.passing.add(trial);
            if is_ours {
                self.findings.passing.shared_code.union_with(&trial.footprint);
            }
            self.guide.add(&sample, &trial.footprint);
            credits.append(&mut trial.credits);
        }
        credits.sort();
        credits.dedup();
        let results = &mut self.results;
        for credit in credits.into_iter().filter(|_| is_new) {
            *results.credits.entry(credit).or_default() += 1;
        }
        let Some((_, run)) = trials.first() else { return };
        let (count, doubt) = match &run.decision {
            _ if trials.iter().any(|(_, it)| !it.symptoms.is_empty()) => {
                (&mut results.tally.differ, None)
            }
            Decision::Decided => (&mut results.tally.agree, None),
            Decision::Skipped(why) => (&mut results.tally.skipped, Some(why)),
            Decision::Inconclusive(why) => (&mut results.tally.inconclusive, Some(why)),
        };
        *count += 1;
        match doubt {
            Some(why) if results.first_doubt.is_none() => {
                results.first_doubt = Some(format!("p{} {why}", results.programs));
            }
            Some(_) => {}
            None => results.rules.merge(rules),
        }
        results.programs += 1;
        results.ended_normally += u64::from(run.ends_normally);
    }
}

fn is_endless(trial: &Trial) -> bool {
    trial.symptoms.iter().any(|symptom| symptom.is_endless)
}

fn charge(trial: &Trial) -> u64 {
    if trial.timed_out { TIME_OUT_CHARGE } else { u64::from(is_endless(trial)) }
}
