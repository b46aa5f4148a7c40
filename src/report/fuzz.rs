//! A campaign's results, for a terminal and as JSON.

use std::io::{self, Write};

use serde::Serialize;
use small21_ingest::{Fragment, notation};
use small21_interp::Rule;

use crate::engine::Engine;
use crate::report::json::Detail;
use crate::report::source::{write_indented, write_suspects};
use crate::report::text::write_difference;
use crate::search::campaign::{EarlyEnd, Results, Tally};
use crate::search::findings::Finding;
use crate::search::fuzz::Differential;
use crate::search::reduce::Witness;
use crate::search::suspects::Lines;
use crate::search::trial::{Check, Credit, Oracle};
use crate::terminal::{BOLD, GREEN, RED, counted};

/// A finished campaign of `fuzz`.
pub(crate) struct Outcome<'a> {
    pub oracle: &'a Differential<'a>,
    pub seed: u64,
    pub results: &'a Results,
}

impl Outcome<'_> {
    /// Each constructor that only the engines have, and how many distinct programs ran it to a
    /// normal end.
    pub fn own(&self) -> impl Iterator<Item = (&'static str, u64)> {
        self.oracle.grammar.own().map(|it| (it.name, self.results.count(&Credit::Ran(it.name))))
    }

    /// How many rules were exercised, and which were not, of those that both engines have.
    pub fn rules(&self) -> Rules {
        let (grammar, rules) = (self.oracle.grammar, &self.results.rules);
        let is_shared = |rule: &&Rule| rule.needs().iter().all(|name| grammar.has(name));
        let missed = rules.missing(grammar.language()).filter(is_shared).map(Rule::name);
        Rules { exercised: rules.exercised(grammar.language()).count(), missed: missed.collect() }
    }
}

/// The program as our printer gives it, unless it cannot.
fn printed(witness: &Witness) -> Option<String> {
    let fragment = Fragment::program(witness.sample.program.clone());
    let text = small21_interp::render(&fragment, &Default::default()).ok()?;
    Some(String::from_utf8_lossy(&text).into_owned())
}

/// The printed program, then the difference and both endings.
pub(crate) fn write_witness(
    witness: &Witness,
    names: &[String; 2],
    out: &mut dyn Write,
) -> io::Result<()> {
    printed(witness).iter().try_for_each(|text| write_indented(text, out))?;
    let Some(difference) = &witness.symptom.difference else { return Ok(()) };
    write_difference(difference, names, out)?;
    let mut endings = names.iter().zip(&difference.endings);
    endings.try_for_each(|(name, ending)| writeln!(out, "  in {name} it {ending}"))
}

/// The kind of a finding's difference.
pub(crate) fn title(Finding { witness, .. }: &Finding) -> String {
    let cause =
        witness.symptom.difference.as_ref().map(|it| it.cause.to_string()).unwrap_or_default();
    if matches!(witness.symptom.check, Check::Bytes(_)) {
        format!("{cause} (cosmetic)")
    } else {
        cause
    }
}

pub(crate) fn write_text(outcome: &Outcome, out: &mut dyn Write) -> io::Result<()> {
    let Outcome { oracle, results, .. } = outcome;
    for (number, finding) in (1..).zip(&results.findings) {
        let Finding { witness, programs, first_program, suspects, .. } = finding;
        writeln!(out, "{BOLD}Finding {number}: {}{BOLD:#}", title(finding))?;
        let programs = counted(*programs as usize, "program");
        writeln!(out, "  seen in {programs}, first in p{first_program}, and shrunk to this:\n")?;
        write_indented(&notation::phrase("p", &witness.sample.program), out)?;
        write_witness(witness, &oracle.pair.judge.names, out)?;
        write_suspects(
            suspects,
            suspects.first().map_or(&[], |it| oracle.subject().source(&it.file)),
            out,
        )?;
        finding.file.iter().try_for_each(|file| writeln!(out, "  saved as {}", file.display()))?;
        writeln!(out)?;
    }
    oracle.pair.judge.notes().iter().try_for_each(|note| writeln!(out, "note: {note}"))?;
    write_summary(outcome, out)
}

/// For `diff`: each slip behind its differences, by its smallest program and its lines.
pub(crate) fn write_suspects_of(
    findings: &[Finding],
    file: &dyn Engine,
    out: &mut dyn Write,
) -> io::Result<()> {
    if findings.iter().all(|it| it.suspects.is_empty()) {
        let why = file.interpreter().and_then(|it| it.uncounted_reason());
        return writeln!(
            out,
            "\nNo line can be named: {}",
            why.unwrap_or("no short program differs")
        );
    }
    for finding in findings {
        writeln!(out, "\n{BOLD}{}{BOLD:#}", title(finding))?;
        writeln!(out, "  {}", notation::one_line(&finding.witness.sample.program))?;
        let source = finding.suspects.first().map_or(&[][..], |it| file.source(&it.file));
        write_suspects(&finding.suspects, source, out)?;
    }
    Ok(())
}

fn write_summary(outcome: &Outcome, out: &mut dyn Write) -> io::Result<()> {
    let Outcome { oracle, seed, results } = outcome;
    let ([reference, against], language) = (&oracle.pair.judge.names, oracle.grammar.language());
    let (Tally { agree, differ, skipped, inconclusive }, programs) =
        (results.tally, &results.programs);
    results
        .early_end
        .iter()
        .try_for_each(|end| writeln!(out, "Stopped early: {}.", end.reason()))?;
    results.first_doubt.iter().try_for_each(|why| writeln!(out, "First not compared: {why}."))?;

    let Rules { exercised, missed } = outcome.rules();
    writeln!(
        out,
        "{} of {language:?}, seed {seed}: {}% end normally; {exercised} of {} rules exercised",
        counted(*programs as usize, "program"),
        (100 * results.ended_normally).checked_div(*programs).unwrap_or(0),
        exercised + missed.len(),
    )?;
    if !missed.is_empty() {
        writeln!(out, "Not exercised: {}", missed.join(", "))?;
    }
    for (name, count) in outcome.own() {
        writeln!(
            out,
            "{name} ran to a normal end in {}",
            counted(count as usize, "distinct program")
        )?;
    }
    let left_out = oracle.left_out();
    if !left_out.is_empty() {
        writeln!(
            out,
            "Not generated, so not tested: {} (`small21 test` checks a file's own)",
            left_out.join(", ")
        )?;
    }
    let style = if differ == 0 && agree > 0 { GREEN } else { RED }.bold();
    writeln!(
        out,
        "{reference} against {against}: {style}{agree} agree, {differ} differ{style:#}, \
         {skipped} skipped, {inconclusive} inconclusive; {}",
        counted(results.findings.len(), "finding"),
    )
}

/// Fields may be added, but never renamed or removed.
#[derive(Serialize)]
struct Document<'a> {
    version: u32,
    reference: &'a str,
    against: &'a str,
    language: String,
    seed: u64,
    programs: u64,
    ended_normally: u64,
    summary: Tally,
    stopped: Option<EarlyEnd>,
    rules: Rules,
    not_generated: Vec<&'static str>,
    constructors: Vec<Own>,
    notes: Vec<String>,
    findings: Vec<Entry<'a>>,
}

#[derive(Serialize)]
pub(crate) struct Rules {
    pub exercised: usize,
    pub missed: Vec<&'static str>,
}

#[derive(Serialize)]
struct Own {
    name: &'static str,
    programs: u64,
}

#[derive(Serialize)]
struct Entry<'a> {
    file: Option<String>,
    nodes: usize,
    first_program: u64,
    programs: u64,
    term: String,
    printed: Option<String>,
    endings: &'a [String; 2],
    difference: Detail<'a>,
    cosmetic: bool,
    suspects: &'a [Lines],
}

pub(crate) fn write_json(outcome: &Outcome, out: &mut dyn Write) -> io::Result<()> {
    let Outcome { oracle, seed, results } = outcome;
    let findings = results
        .findings
        .iter()
        .filter_map(|it| Some((it, &**it.witness.symptom.difference.as_ref()?)));
    let findings = findings.map(|(finding, difference)| Entry {
        file: finding.file.as_ref().map(|file| file.display().to_string()),
        nodes: finding.nodes(),
        first_program: finding.first_program,
        programs: finding.programs,
        term: notation::one_line(&finding.witness.sample.program),
        printed: printed(&finding.witness),
        endings: &difference.endings,
        difference: Detail::from(difference),
        cosmetic: matches!(finding.witness.symptom.check, Check::Bytes(_)),
        suspects: &finding.suspects,
    });
    let document = Document {
        version: 1,
        reference: &oracle.pair.judge.names[0],
        against: &oracle.pair.judge.names[1],
        language: format!("{:?}", oracle.grammar.language()).to_lowercase(),
        seed: *seed,
        programs: results.programs,
        ended_normally: results.ended_normally,
        summary: results.tally,
        stopped: results.early_end,
        rules: outcome.rules(),
        not_generated: oracle.left_out(),
        constructors: outcome.own().map(|(name, programs)| Own { name, programs }).collect(),
        notes: oracle.pair.judge.notes(),
        findings: findings.collect(),
    };
    serde_json::to_writer_pretty(&mut *out, &document)?;
    writeln!(out)
}
