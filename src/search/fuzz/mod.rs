//! Generates programs, compares two engines on them, and shrinks what differs.

mod findings;
mod reduce;
mod save;
mod trial;

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use small21_ingest::{Language, Term};
use small21_interp::{Coverage, Rule};

use crate::compare::Verdict;
use crate::search::generate::{Generated, Generator};
use crate::{interrupt, terminal};
pub(crate) use findings::Finding;
use findings::Findings;
pub(crate) use reduce::{Reducer, Witness};
pub(crate) use save::{case_of, save};
use trial::Trial;
pub(crate) use trial::shared_grammar;

/// Programs compared in parallel before their results are taken in, in order.
const BATCH: u64 = 500;
const MOST_FINDINGS: usize = 20;

/// An engine that hangs makes every further program dear, so each program that is
/// cut short is charged against a budget, which grows as the run goes on.
const BUDGET: u64 = 60;
const PROGRAMS_PER_CREDIT: u64 = 100;
const TIME_OUT_CHARGE: u64 = 20;

/// What to fuzz, and for how long.
pub(crate) struct Campaign<'a> {
    pub(crate) reducer: Reducer<'a>,
    pub(crate) seed: u64,
    pub(crate) count: Option<u64>,
    pub(crate) time: Option<Duration>,
    pub(crate) fail_fast: bool,
}

/// Why a campaign ended before its count or time was up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum EarlyEnd {
    Interrupted,
    FailFast,
    ManyFindings,
    Hanging,
}

/// Counts of generated programs.
#[derive(Clone, Copy, Debug, Default, serde::Serialize)]
pub(crate) struct Tally {
    pub(crate) agree: u64,
    pub(crate) differ: u64,
    pub(crate) skipped: u64,
    pub(crate) inconclusive: u64,
}

/// The result of a campaign.
pub(crate) struct Results {
    pub(crate) names: [String; 2],
    pub(crate) language: Language,
    pub(crate) seed: u64,
    pub(crate) programs: u64,
    pub(crate) tally: Tally,
    /// How many programs run to their closing line on the second engine.
    pub(crate) ended_normally: u64,
    pub(crate) findings: Vec<Finding>,
    pub(crate) exercised_rules: usize,
    /// The rules not exercised, of those whose constructors both engines have.
    pub(crate) missed_rules: Vec<&'static str>,
    /// The constructors of a user's file that were not generated.
    pub(crate) left_out: Vec<&'static str>,
    /// Why the first program that was not compared was not.
    pub(crate) first_doubt: Option<String>,
    pub(crate) early_end: Option<EarlyEnd>,
}

impl Campaign<'_> {
    /// Runs on rayon's current pool. Apart from `time`, nothing depends on its size.
    pub(crate) fn run(&self) -> Results {
        let grammar = self.reducer.grammar;
        let generator = Generator::new(grammar, self.seed);
        let deadline = self.time.map(|time| Instant::now() + time);
        let count = self.count.unwrap_or(u64::MAX);
        let bar = match (self.count, self.time) {
            (None, Some(time)) => terminal::progress_bar(time.as_secs(), "seconds"),
            _ => terminal::progress_bar(count, "programs"),
        };
        let mut progress = Progress::default();
        let is_late = || deadline.is_some_and(|deadline| Instant::now() >= deadline);
        while progress.programs < count && !is_late() && self.early_end(&progress).is_none() {
            let end = count.min(progress.programs.saturating_add(BATCH));
            for (generated, trial) in self.batch(&generator, &progress, end, &is_late) {
                self.absorb(&mut progress, generated, trial);
                if self.early_end(&progress).is_some_and(|end| end != EarlyEnd::Interrupted) {
                    break;
                }
            }
            bar.set_position(self.count.map_or(bar.elapsed().as_secs(), |_| progress.programs));
            bar.set_message(terminal::counted(progress.findings.list.len(), "finding"));
        }
        bar.finish_and_clear();

        let language = grammar.language();
        let is_shared = |rule: &&Rule| rule.needs().iter().all(|name| grammar.has(name));
        Results {
            names: self.reducer.pair.judge.names.clone(),
            language,
            seed: self.seed,
            early_end: self.early_end(&progress).filter(|_| progress.programs < count),
            programs: progress.programs,
            tally: progress.tally,
            ended_normally: progress.ended_normally,
            findings: progress.findings.list,
            exercised_rules: progress.rules.exercised(language).count(),
            missed_rules: progress
                .rules
                .missing(language)
                .filter(is_shared)
                .map(Rule::name)
                .collect(),
            left_out: trial::left_out(self.reducer.pair, grammar),
            first_doubt: progress.first_doubt,
        }
    }

    fn early_end(&self, progress: &Progress) -> Option<EarlyEnd> {
        let found = progress.findings.list.len();
        [
            (self.fail_fast && found > 0, EarlyEnd::FailFast),
            (found >= MOST_FINDINGS, EarlyEnd::ManyFindings),
            (progress.charges >= progress.budget(), EarlyEnd::Hanging),
            (interrupt::requested(), EarlyEnd::Interrupted),
        ]
        .into_iter()
        .find_map(|(holds, end)| holds.then_some(end))
    }

    /// Compares the next programs up to `end`. Jobs take them in order, so one that
    /// stops early still gives a run with no gaps.
    fn batch(
        &self,
        generator: &Generator,
        progress: &Progress,
        end: u64,
        is_late: &(dyn Fn() -> bool + Sync),
    ) -> Vec<(Generated, Trial)> {
        let (next, charges) = (AtomicU64::new(progress.programs), AtomicU64::new(progress.charges));
        let work = || {
            if charges.load(Relaxed) >= progress.budget() || is_late() || interrupt::requested() {
                return None;
            }
            let index = Some(next.fetch_add(1, Relaxed)).filter(|&index| index < end)?;
            let generated = generator.program(index);
            let trial = self.trial(&generated.program);
            let is_last = self.fail_fast && matches!(trial.verdict, Verdict::Differ(_));
            charges.fetch_add(if is_last { progress.budget() } else { charge(&trial) }, Relaxed);
            Some((index, generated, trial))
        };
        let mut done: Vec<_> = rayon::broadcast(|_| std::iter::from_fn(work).collect::<Vec<_>>())
            .into_iter()
            .flatten()
            .collect();
        done.sort_by_key(|(index, ..)| *index);
        let whole = done.into_iter().take_while(|(.., trial)| !trial.was_interrupted());
        whole.map(|(_, generated, trial)| (generated, trial)).collect()
    }

    fn trial(&self, program: &Term) -> Trial {
        Trial::of(program, self.reducer.pair, &self.reducer.settings)
    }

    fn absorb(&self, progress: &mut Progress, generated: Generated, mut trial: Trial) {
        let Generated { program, rehearsal, .. } = generated;
        // One stall of a busy computer must not pass for a finding.
        if trial.timed_out() && !progress.has_hung && !self.reducer.must_stop() {
            trial = self.trial(&program);
            progress.has_hung = trial.timed_out() && matches!(trial.verdict, Verdict::Differ(_));
        }
        let index = progress.programs;
        progress.programs += 1;
        progress.charges += charge(&trial);
        progress.ended_normally += u64::from(trial.ends_normally);
        let (count, doubt) = match &trial.verdict {
            Verdict::Agree => (&mut progress.tally.agree, None),
            Verdict::Differ(_) => (&mut progress.tally.differ, None),
            Verdict::Skipped(skip) => (&mut progress.tally.skipped, Some(format!("needs {skip}"))),
            Verdict::Inconclusive(why) => (&mut progress.tally.inconclusive, Some(why.clone())),
        };
        *count += 1;
        match doubt {
            Some(doubt) => drop(progress.first_doubt.get_or_insert(format!("p{index} {doubt}"))),
            None => progress.rules.merge(&rehearsal.rules),
        }
        if let Some(witness) = Witness::of(&program, trial) {
            progress.findings.absorb(index, witness, &self.reducer);
        }
    }
}

fn charge(trial: &Trial) -> u64 {
    match trial.verdict {
        _ if trial.timed_out() => TIME_OUT_CHARGE,
        Verdict::Differ(_) => u64::from(trial.was_cut_short()),
        _ => 0,
    }
}

#[derive(Default)]
struct Progress {
    programs: u64,
    tally: Tally,
    ended_normally: u64,
    rules: Coverage,
    findings: Findings,
    charges: u64,
    /// Whether one engine alone has timed out twice on the same program.
    has_hung: bool,
    first_doubt: Option<String>,
}

impl Progress {
    fn budget(&self) -> u64 {
        BUDGET + self.programs / PROGRAMS_PER_CREDIT
    }
}
