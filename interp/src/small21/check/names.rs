//! What each name means by the text, and when the machine may find something else under it.

use std::ops::Range;

use super::Checker;
use crate::common::fault::{Fault, quoted};
use crate::common::value::Simple;
use crate::small21::faults::kind;
use crate::small21::rule;
use crate::small21::syntax::{NOWHERE, Name, Procedure, Program, Slot, Type};

#[derive(Clone, Copy)]
pub(super) enum Meaning<'a> {
    Variable(Simple),
    Constant(Simple),
    Array(Simple, i64),
    Procedure(&'a Procedure<'a>),
    Label,
    /// Its declaration has been reported.
    Faulty,
}

impl Meaning<'_> {
    pub fn kind(self) -> &'static str {
        match self {
            Meaning::Variable(_) | Meaning::Faulty => kind::VARIABLE,
            Meaning::Constant(_) => kind::CONSTANT,
            Meaning::Array(..) => kind::ARRAY,
            Meaning::Label => kind::LABEL,
            Meaning::Procedure(Procedure { result: Type::Void, .. }) => kind::PROCEDURE,
            Meaning::Procedure(_) => kind::FUNCTION,
        }
    }
}

/// A declaration, as the rest of its scope sees it.
#[derive(Clone, Copy)]
pub(super) struct Entry<'a> {
    pub name: &'a Name<'a>,
    pub meaning: Meaning<'a>,
    pub bypass: Bypass,
}

/// How a run can come to a later statement without having executed a `Local`.
#[derive(Clone, Copy, Default)]
pub(super) struct Bypass {
    /// The first later command on which a jump from before it lands.
    pub landing: Option<usize>,
    /// The switch that can search past it, and how many labels that has before it.
    pub search: Option<(usize, usize)>,
    /// It stands under a `default`, which a match skips.
    pub is_under_default: bool,
}

#[derive(Clone, Copy, Default)]
pub(super) struct SlotFacts<'a> {
    pub in_scope: Option<Entry<'a>>,
    /// Its first declaration. A `Local` stays in the frame when its scope has ended.
    pub declared: Option<Entry<'a>>,
    /// How many procedures enclose its frame.
    level: usize,
    /// Whether a use in an inner procedure has looked past it.
    is_passed_by_procedure: bool,
    /// When a use last looked past it.
    passed_at: usize,
}

pub(super) struct Names<'a> {
    outer: &'a [Slot],
    pub slots: Vec<SlotFacts<'a>>,
    /// What was in scope before each `Local` whose scope is still open.
    pub locals: Vec<(Slot, Option<Entry<'a>>)>,
    pub level: usize,
    /// Counts uses, from 1.
    pub clock: usize,
    /// In a `For`'s update: when the part of this frame that repeats began.
    pub repeats_since: Option<usize>,
}

impl<'a> Names<'a> {
    pub fn new(program: &Program<'a>) -> Names<'a> {
        let (outer, slots) = (program.outer, vec![SlotFacts::default(); program.outer.len()]);
        Names { outer, slots, locals: Vec::new(), level: 0, clock: 1, repeats_since: None }
    }

    pub fn open_frame(&mut self, slots: Range<Slot>) {
        self.slots[slots].iter_mut().for_each(|facts| facts.level = self.level);
    }

    /// What the innermost frame has in scope under a name that it may bind.
    pub fn in_frame(&self, name: &Name) -> Option<Entry<'a>> {
        self.slots[name.slot.get()].in_scope
    }
}

impl<'a> Checker<'a> {
    /// Checks `part`, at whose end the scope of its locals ends.
    pub(super) fn scoped(&mut self, part: impl FnOnce(&mut Self)) {
        let open = self.names.locals.len();
        part(self);
        for (slot, before) in self.names.locals.drain(open..).rev() {
            self.names.slots[slot].in_scope = before;
        }
    }

    pub(super) fn bind(&mut self, entry: Entry<'a>) {
        let facts = &mut self.names.slots[entry.name.slot.get()];
        facts.in_scope = Some(entry);
        facts.declared.get_or_insert(entry);
        // Past the outermost frame a use finds nothing, and has been reported for that.
        if self.names.outer[entry.name.slot.get()] == NOWHERE {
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
        self.findings.warn(entry.name.term, why, "give one of the two another name");
    }

    /// The meaning of a use, unless a fault about it has been reported.
    pub(super) fn resolve(&mut self, name: &Name) -> Option<Meaning<'a>> {
        self.names.clock += 1;
        let (mut slot, mut lingers) = (name.slot.get(), false);
        let entry = loop {
            let facts = &mut self.names.slots[slot];
            match facts.in_scope {
                Some(entry) => break entry,
                None if slot == NOWHERE => {
                    return self.findings.reject(Fault::unbound(rule::NAME_UNBOUND, name.term));
                }
                None => {}
            }
            lingers |= facts.declared.is_some();
            facts.is_passed_by_procedure |= facts.level < self.names.level;
            facts.passed_at = self.names.clock;
            slot = self.names.outer[slot];
        };
        if lingers {
            let why = format!(
                "{} may be an earlier local here: one stays in its record after its scope ends",
                quoted(name.term)
            );
            self.findings.warn(
                name.term,
                why,
                "give the local another name, or a block of its own",
            );
        } else if let Some(cause) = self.bypassed_by(entry.bypass) {
            let why =
                format!("{cause} can skip the local {}, which is used here", quoted(name.term));
            self.findings.warn(name.term, why, "declare it earlier");
        }
        Some(entry.meaning).filter(|meaning| !matches!(meaning, Meaning::Faulty))
    }

    /// What can bring a run here without executing that `Local`.
    pub(super) fn bypassed_by(&self, bypass: Bypass) -> Option<&'static str> {
        let has_later_label =
            |(switch, labels): (usize, usize)| self.switches[switch].labels > labels;
        if bypass.landing.is_some_and(|landing| landing <= self.jumps.position) {
            Some("a jump")
        } else if bypass.is_under_default || bypass.search.is_some_and(has_later_label) {
            Some("the switch")
        } else {
            None
        }
    }
}
