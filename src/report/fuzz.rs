//! A campaign's results, for a terminal and as JSON.

use std::io::{self, Write};

use serde::Serialize;
use small21_ingest::{Fragment, notation};

use crate::report::json::Detail;
use crate::report::text::write_difference;
use crate::search::fuzz::{EarlyEnd, Finding, Results, Tally, Witness};
use crate::terminal::{BOLD, GREEN, RED, counted};

/// The program as our printer gives it, unless it cannot.
fn printed(witness: &Witness) -> Option<String> {
    let fragment = Fragment::program(witness.program.clone());
    let text = small21_interp::render(&fragment, &Default::default()).ok()?;
    Some(String::from_utf8_lossy(&text).into_owned())
}

fn write_indented(text: &str, out: &mut dyn Write) -> io::Result<()> {
    for line in text.lines().filter(|line| !line.trim().is_empty()) {
        writeln!(out, "    {}", crate::terminal::one_line(line.as_bytes(), 200))?;
    }
    writeln!(out)
}

/// The printed program, then the difference and both endings.
pub(crate) fn write_witness(
    witness: &Witness,
    names: &[String; 2],
    out: &mut dyn Write,
) -> io::Result<()> {
    printed(witness).iter().try_for_each(|text| write_indented(text, out))?;
    write_difference(&witness.difference, names, out)?;
    let mut endings = names.iter().zip(&witness.difference.endings);
    endings.try_for_each(|(name, ending)| writeln!(out, "  in {name} it {ending}"))
}

pub(crate) fn write_text(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    for (number, finding) in (1..).zip(&results.findings) {
        let Finding { witness, programs, first_program, .. } = finding;
        writeln!(out, "{BOLD}Finding {number}: {}{BOLD:#}", witness.difference.cause)?;
        let programs = counted(*programs as usize, "program");
        writeln!(out, "  seen in {programs}, first in p{first_program}, and shrunk to this:\n")?;
        write_indented(&notation::phrase("p", &witness.program), out)?;
        write_witness(witness, &results.names, out)?;
        finding.file.iter().try_for_each(|file| writeln!(out, "  saved as {}", file.display()))?;
        writeln!(out)?;
    }
    if results.findings.iter().any(|finding| finding.witness.is_in_printer()) {
        writeln!(
            out,
            "A printer's difference hides the run's; --compare trace,ending looks past it."
        )?;
    }
    write_summary(results, out)
}

fn write_summary(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    let Results { names: [reference, against], language, seed, programs, .. } = results;
    let Tally { agree, differ, skipped, inconclusive } = results.tally;
    let why = results.early_end.map(|end| match end {
        EarlyEnd::Interrupted => "interrupted",
        EarlyEnd::FailFast => "--fail-fast",
        EarlyEnd::ManyFindings => "these findings are enough to start with",
        EarlyEnd::Hanging => "too many programs ran into a limit",
    });
    why.iter().try_for_each(|why| writeln!(out, "Stopped early: {why}."))?;
    results.first_doubt.iter().try_for_each(|why| writeln!(out, "First not compared: {why}."))?;

    let (exercised, missed) = (results.exercised_rules, &results.missed_rules);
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
    if !results.left_out.is_empty() {
        writeln!(out, "Not generated, so not tested: {}", results.left_out.join(", "))?;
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
    rules: Rules<'a>,
    not_generated: &'a [&'static str],
    findings: Vec<Entry<'a>>,
}

#[derive(Serialize)]
struct Rules<'a> {
    exercised: usize,
    missed: &'a [&'static str],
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
}

pub(crate) fn write_json(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    let findings = results.findings.iter().map(|finding| Entry {
        file: finding.file.as_ref().map(|file| file.display().to_string()),
        nodes: finding.nodes(),
        first_program: finding.first_program,
        programs: finding.programs,
        term: notation::one_line(&finding.witness.program),
        printed: printed(&finding.witness),
        endings: &finding.witness.difference.endings,
        difference: Detail::from(&finding.witness.difference),
    });
    let document = Document {
        version: 1,
        reference: &results.names[0],
        against: &results.names[1],
        language: format!("{:?}", results.language).to_lowercase(),
        seed: results.seed,
        programs: results.programs,
        ended_normally: results.ended_normally,
        summary: results.tally,
        stopped: results.early_end,
        rules: Rules { exercised: results.exercised_rules, missed: &results.missed_rules },
        not_generated: &results.left_out,
        findings: findings.collect(),
    };
    serde_json::to_writer_pretty(&mut *out, &document)?;
    writeln!(out)
}
