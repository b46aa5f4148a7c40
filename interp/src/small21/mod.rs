//! Small21, with all of its extensions.

mod check;
mod declarable;
mod dump;
mod faults;
mod lower;
mod machine;
mod print;
pub(crate) mod rule;
mod scopes;
mod state;
mod syntax;
mod typed;
mod watch;

use bumpalo::Bump;
use small21_ingest::{Fragment, Sort, Term, Trace};

use self::lower::Lowering;
use self::machine::Machine;
use self::print::Printer;
use self::watch::{Reporter, Tracer, Watcher};
use crate::common::fault::Diagnostics;
use crate::common::output::Output;
use crate::common::stop::Run;
use crate::observation::Observer;
use crate::{Ending, Options};

/// Enough that a typical program needs no second allocation.
fn arena_for(term: &Term) -> Bump {
    const BYTES_PER_NODE: usize = 32;
    Bump::with_capacity(term.size().min(1 << 16) * BYTES_PER_NODE)
}

pub(crate) fn render(fragment: &Fragment, limit: u64) -> Result<Vec<u8>, Ending> {
    let &Fragment { sort, indent, ref term, .. } = fragment;
    let arena = arena_for(term);
    let mut lowering = Lowering::new(&arena);
    match sort {
        Sort::Program => {
            let program = lowering.program(term)?;
            Printer::text(limit, |printer| printer.program(&program))
        }
        Sort::Expression => {
            let expression = lowering.expression(term)?;
            Printer::text(limit, |printer| printer.expression(expression))
        }
        Sort::Declaration => {
            let declarations = lowering.declarations(term)?;
            Printer::text(limit, |printer| printer.declarations(&declarations, indent))
        }
        Sort::Statement => {
            let statement = lowering.statement(term, None)?;
            Printer::text(limit, |printer| printer.statement(statement, indent))
        }
        Sort::Command => {
            let commands = lowering.commands(term)?;
            Printer::text(limit, |printer| printer.commands(commands, indent))
        }
    }
}

pub(crate) fn run(program: &Term, options: &Options, output: &mut Output) -> Run<()> {
    match options.trace {
        Trace::Full => run_watched(program, options, Tracer::<true>::new(output)),
        Trace::Final => run_watched(program, options, Tracer::<false>::new(output)),
    }
}

pub(crate) fn observe(program: &Term, options: &Options, observer: &mut Observer) -> Run<()> {
    run_watched(program, options, Reporter { observer, sent: Vec::new() })
}

fn run_watched(term: &Term, options: &Options, watcher: impl Watcher) -> Run<()> {
    let arena = arena_for(term);
    let program = Lowering::new(&arena).program(term)?;
    Machine::run(arena.alloc(program), options, watcher)
}

pub(crate) fn check(term: &Term) -> Result<Diagnostics, Term> {
    let arena = arena_for(term);
    let program = Lowering::new(&arena).program(term).map_err(|malformed| malformed.0.clone())?;
    Ok(check::check(arena.alloc(program)))
}
