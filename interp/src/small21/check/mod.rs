//! Small21's static checker: the machine's conditions with types in place of values, and a
//! warning wherever an oddity of the machine could defeat them.

mod declarations;
mod expressions;
mod jumps;
mod names;
mod statements;

use self::jumps::Jumps;
use self::names::{Entry, Meaning, Names, Skips};
use super::rule;
use super::syntax::{NOWHERE, Name, Procedure, Program};
use crate::common::fault::{Diagnostics, Fault, quoted};
use crate::common::value::ValueType;

/// `None` is the type of something whose fault has been reported, and causes no further one.
type KnownType = Option<ValueType>;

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
    subject: KnownType,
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
    diagnostics: Diagnostics,
}

pub(super) fn check<'a>(program: &'a Program<'a>) -> Diagnostics {
    let mut checker = Checker {
        names: Names::new(program),
        jumps: Jumps::new(program),
        switches: Vec::new(),
        flow: Flow::ENTRY,
        diagnostics: Diagnostics::default(),
    };
    checker.declarations(&program.declarations);
    for (position, command) in program.commands.iter().enumerate() {
        checker.flow = Flow::ENTRY;
        checker.jumps.reach_command(position, &mut checker.diagnostics);
        checker.statement(command.statement, Context::default());
    }
    checker.jumps.finish(&mut checker.diagnostics);
    checker.diagnostics
}

/// Names, with a warning wherever the machine may find something else under one.
impl<'a> Checker<'a> {
    /// Checks `part`, at whose end the scope of its locals ends.
    fn scoped(&mut self, part: impl FnOnce(&mut Self)) {
        let open = self.names.locals.len();
        part(self);
        for (slot, before) in self.names.locals.drain(open..).rev() {
            self.names.slots[slot].in_scope = before;
        }
    }

    fn bind(&mut self, entry: Entry<'a>) {
        let facts = &mut self.names.slots[entry.name.slot_number()];
        facts.in_scope = Some(entry);
        facts.declared.get_or_insert(entry);
        // Past the outermost frame a use finds nothing, and has been reported for that.
        if entry.name.slot.get().outer().is_none_or(|outer| outer.number == NOWHERE) {
            return;
        }
        let captured = if std::mem::take(&mut facts.is_passed_by_procedure) {
            "in a procedure declared above: a body sees names declared after it"
        } else if self.names.repeats_since.is_some_and(|since| facts.passed_at >= since) {
            "in this loop, from its second round on"
        } else {
            return;
        };
        let why = format!(
            "this {} captures an earlier use of the name {captured}",
            quoted(entry.name.term)
        );
        self.diagnostics.warn(entry.name.term, why, "give one of the two another name");
    }

    /// The meaning of a use, unless a fault about it has been reported.
    fn resolve(&mut self, name: &Name) -> Option<Meaning<'a>> {
        self.names.clock += 1;
        let (mut slot, mut is_left_in_frame) = (name.slot.get(), false);
        let entry = loop {
            let facts = &mut self.names.slots[slot.number];
            if let Some(entry) = facts.in_scope {
                break entry;
            }
            let Some(outer) = slot.outer() else {
                return self.diagnostics.reject(Fault::unbound(rule::NAME_UNBOUND, name.term));
            };
            is_left_in_frame |= facts.declared.is_some();
            facts.is_passed_by_procedure |= facts.level < self.names.level;
            facts.passed_at = self.names.clock;
            slot = outer;
        };
        if is_left_in_frame {
            let why = format!(
                "{} may be an earlier local here: one stays in its record after its scope ends",
                quoted(name.term)
            );
            self.diagnostics.warn(
                name.term,
                why,
                "give the local another name, or a block of its own",
            );
        } else if let Some(cause) = self.skipped_by(entry.skips) {
            let why =
                format!("{cause} can skip the local {}, which is used here", quoted(name.term));
            self.diagnostics.warn(name.term, why, "declare it earlier");
        }
        Some(entry.meaning).filter(|meaning| !matches!(meaning, Meaning::Faulty))
    }

    /// What can bring a run here without executing that `Local`.
    fn skipped_by(&self, skips: Skips) -> Option<&'static str> {
        let has_later_label =
            |(switch, labels): (usize, usize)| self.switches[switch].labels > labels;
        if skips.landing.is_some_and(|landing| landing <= self.jumps.position) {
            Some("a jump")
        } else if skips.is_under_default || skips.search.is_some_and(has_later_label) {
            Some("the switch")
        } else {
            None
        }
    }
}
