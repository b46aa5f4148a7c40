//! Small21's static checker: the machine's conditions with types in place of values, and a
//! warning wherever an oddity of the machine could defeat them.

mod declarations;
mod expressions;
mod jumps;
mod names;
mod statements;

use self::jumps::Jumps;
use self::names::Names;
use super::syntax::{Procedure, Program};
use crate::common::findings::Findings;
use crate::common::value::ValueType;

/// `None` is the type of something whose fault has been reported, and causes no further one.
type Typed = Option<ValueType>;

/// Where a statement stands.
#[derive(Clone, Copy, Default)]
struct Context<'a> {
    procedure: Option<&'a Procedure<'a>>,
    /// Whether its record is above the outermost one.
    is_inner: bool,
    in_loop: bool,
    can_break: bool,
    /// The switch whose search can reach it, as an index into [`Checker::switches`].
    searched_by: Option<usize>,
}

/// What has been seen so far of one switch.
struct Switch {
    subject: Typed,
    labels: usize,
    has_default: bool,
    /// Whether a run can reach the switch.
    is_reached: bool,
}

/// Where a run can be, for finding functions that end without a return.
#[derive(Clone, Copy)]
struct Flow {
    reaches_here: bool,
    /// Whether it reaches a `break` of the innermost switch or loop.
    breaks: bool,
    /// Whether the innermost procedure has a `return` at all.
    returns: bool,
}

impl Flow {
    const ENTRY: Flow = Flow { reaches_here: true, breaks: false, returns: false };
}

struct Checker<'a> {
    names: Names<'a>,
    jumps: Jumps<'a>,
    switches: Vec<Switch>,
    flow: Flow,
    findings: Findings,
}

pub(super) fn check<'a>(program: &'a Program<'a>) -> Findings {
    let mut checker = Checker {
        names: Names::new(program),
        jumps: Jumps::new(program),
        switches: Vec::new(),
        flow: Flow::ENTRY,
        findings: Findings::default(),
    };
    checker.declarations(&program.declarations);
    for (position, command) in program.commands.iter().enumerate() {
        checker.flow = Flow::ENTRY;
        checker.reach_command(position);
        checker.statement(command.statement, Context::default());
    }
    checker.settle_jumps();
    checker.findings
}
