//! Small20, with `cond` and array expressions.

mod check;
mod machine;
mod print;
pub(crate) mod rule;
mod state;
mod syntax;
mod typing;

use bumpalo::Bump;
use small21_ingest::{Fragment, Sort, Term};

use self::machine::Machine;
use self::syntax::Lowering;
use crate::common::fault::Diagnostics;
use crate::common::output::Output;
use crate::common::stop::Run;
use crate::common::text::BoundedText;
use crate::observation::Observer;
use crate::{Ending, Options, Step};

pub(crate) fn render(fragment: &Fragment, limit: u64) -> Result<Vec<u8>, Ending> {
    let &Fragment { sort, indent, ref term, .. } = fragment;
    let arena = Bump::new();
    let lowering = Lowering(&arena);
    BoundedText::fill(limit, |page| {
        match sort {
            Sort::Program => print::program(page, &lowering.program(term)?),
            Sort::Expression => print::expression(page, lowering.expression(term)?),
            Sort::Declaration => {
                print::declaration(page.spaces(indent), &lowering.declaration(term)?)
            }
            Sort::Statement => print::statement(page.spaces(indent), &lowering.statement(term)?),
            Sort::Command => print::command(page.spaces(indent), lowering.command(term)?),
        }
        Ok(())
    })
}

pub(crate) fn run(term: &Term, options: &Options, output: &mut Output) -> Run<()> {
    let arena = Bump::new();
    let program = Lowering(&arena).program(term)?;
    let mut machine = Machine::new(&program, options);
    program.statements.iter().try_for_each(|(statement, _)| machine.execute(statement))?;
    machine.state.report(&mut output.pending);
    output.end_entry()
}

pub(crate) fn observe(term: &Term, options: &Options, observer: &mut Observer) -> Run<()> {
    let arena = Bump::new();
    let program = Lowering(&arena).program(term)?;
    let mut machine = Machine::new(&program, options);
    let outcome = program.statements.iter().try_for_each(|(statement, term)| {
        machine.execute(statement)?;
        let (records, store) = (&|| vec![machine.state.view()], &machine.state.store);
        observer.show(&Step { statement: Some(term), records, store, sent: &[] })
    });
    observer.rules.merge(&machine.rules);
    outcome
}

pub(crate) fn check(term: &Term) -> Result<Diagnostics, Term> {
    let arena = Bump::new();
    let program = Lowering(&arena).program(term).map_err(|malformed| malformed.0.clone())?;
    Ok(check::check(&program))
}
