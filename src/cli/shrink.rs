//! `small21 shrink`.

use std::io::Write;

use clap::Args;
use small21_ingest::{Language, Term};

use super::fuzz::Engines;
use super::options::Inputs;
use crate::case::{self, name_of};
use crate::compare::{Pair, Verdict};
use crate::engine;
use crate::error::{Result, Status};
use crate::report;
use crate::search::fuzz::{self, Differential};
use crate::search::reduce::Witness;
use crate::search::shrink::constructor_count;
use crate::search::trial::Decision;
use crate::settings::{RunFlags, Settings};
use crate::{interrupt, terminal};

/// Make a program on which two engines differ as small as it can be
#[derive(Args)]
#[command(after_help = "\
The first program of each file that differs is shrunk. The new case goes to standard output.

Example:
  small21 shrink big.ml --ref mine.ml > small.ml")]
#[command(mut_arg("echo", |it| it.hide(true)))]
pub(super) struct Arguments {
    #[command(flatten)]
    inputs: Inputs,
    #[command(flatten)]
    engines: Engines,
    #[command(flatten)]
    flags: RunFlags,
}

impl Arguments {
    pub fn execute(self) -> Result<Status> {
        let pair = self.engines.open()?;
        let signatures = engine::reading_signatures(&pair.engines());
        self.inputs.for_each(|input| {
            let case = input.open(&self.flags, &signatures)?;
            let settings = case.flags.holding();
            let script = case.read_aloud()?;
            let mut programs = script.programs().peekable();
            if programs.peek().is_none() {
                return Err(case.holds_no_program());
            }
            let (mut status, reading) = (Status::Trouble, case::status_of(&script));
            for program in programs.take_while(|_| !interrupt::requested()) {
                let place = format!("{}: program {}", input.name(), name_of(&program));
                match shrunk(&program, &pair, settings) {
                    Ok((witness, case)) => {
                        return Ok(show(&place, &program, &witness, &pair, &case)?.max(reading));
                    }
                    Err(Decision::Skipped(why) | Decision::Inconclusive(why)) => {
                        terminal::tell(format!("{place} {why}"))
                    }
                    Err(_) => status = Status::Success,
                }
            }
            terminal::tell(match status {
                Status::Success => {
                    format!("{}: the engines agree, so there is nothing to shrink", input.name())
                }
                _ => "error: nothing was compared".to_owned(),
            });
            Ok(status.max(reading))
        })
    }
}

/// The shrunk program and the text of its case.
fn shrunk(program: &Term, pair: &Pair, settings: Settings) -> Result<(Witness, String), Decision> {
    match fuzz::shared_grammar(pair, Some(Language::of_program(program))) {
        Ok(grammar) if grammar.admits(program) => {
            let oracle = Differential { pair, grammar: &grammar, settings };
            let witness = oracle.shrunk(program)?;
            let case = oracle.case(&witness);
            Ok((witness, case))
        }
        // The comparison says what is missing.
        _ => Err(match pair.compare_term(program, &settings) {
            Verdict::Skipped(skip) => Decision::Skipped(format!("needs {skip}")),
            _ => Decision::Skipped("has constructors that the engines do not share".to_owned()),
        }),
    }
}

fn show(
    place: &str,
    original: &Term,
    witness: &Witness,
    pair: &Pair,
    case: &str,
) -> Result<Status> {
    let [before, after] = [original, &witness.sample.program].map(constructor_count);
    let mut account =
        format!("{place}: shrunk from {before} constructors to {after}\n\n").into_bytes();
    report::fuzz::write_witness(witness, &pair.judge.names, &mut account)?;
    terminal::tell(String::from_utf8_lossy(&account));
    let mut out = terminal::raw_output();
    out.write_all(case.as_bytes())?;
    out.flush()?;
    Ok(Status::Found)
}
