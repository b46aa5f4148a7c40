//! Who looks at a run. The machine is compiled once for each, so an unused hook costs nothing.

use small21_ingest::Term;

use super::dump;
use super::state::State;
use crate::common::output::Output;
use crate::common::stop::Run;
use crate::common::store::{Location, StoreText};
use crate::common::text::Append;
use crate::common::value::Value;
use crate::observation::Observer;
use crate::{Rule, Step};

pub(super) trait Watcher {
    /// Whether it looks at the state before the end.
    const SEES_STEPS: bool;
    /// Whether it must be told of every rule, so that the machine can take no short cut.
    const SEES_RULES: bool = false;

    fn rule(&mut self, _rule: &Rule) {}
    /// The record with `level` others below it is new, or shows differently.
    fn record_changed(&mut self, _level: usize) {}
    fn cell_written(&mut self, _location: Location, _value: Value) {}
    fn step(&mut self, state: &State, statement: Option<&Term>) -> Run<()>;
    fn send(&mut self, label: &[u8]) -> Run<()>;
    fn finish(&mut self, state: &State) -> Run<()>;
}

/// Writes dumps: all of them, or only the last. Most of a dump is as in the one before, so the
/// text of each record and of the store is kept.
pub(super) struct Tracer<'t, 'o, const FULL: bool> {
    output: &'t mut Output<'o>,
    /// The records' lines, the outermost first.
    stack: Vec<u8>,
    /// Where each line starts, and where the last one ends. Stale lines are dropped from here.
    bounds: Vec<usize>,
    store: StoreText,
}

impl<'t, 'o, const FULL: bool> Tracer<'t, 'o, FULL> {
    pub fn new(output: &'t mut Output<'o>) -> Self {
        Tracer { output, stack: Vec::new(), bounds: vec![0], store: StoreText::default() }
    }

    fn dump(&mut self, state: &State) -> Run<()> {
        self.bounds.truncate(state.height + 1);
        for level in self.bounds.len() - 1..state.height {
            self.stack.truncate(self.bounds[level]);
            dump::record(&mut self.stack, state, level);
            self.bounds.push(self.stack.len());
            self.output.check_room_for(self.stack.len())?;
        }
        let text = self.output.pending.put("\nStack:\n>");
        for line in self.bounds.windows(2).rev() {
            text.put(&self.stack[line[0]..line[1]]);
        }
        text.put("]\nStore:\n[").put(self.store.of(&state.store)).put("]\n\n");
        self.output.end_entry()
    }
}

impl<const FULL: bool> Watcher for Tracer<'_, '_, FULL> {
    const SEES_STEPS: bool = FULL;

    fn record_changed(&mut self, level: usize) {
        if FULL {
            self.bounds.truncate(level + 1);
        }
    }

    fn cell_written(&mut self, location: Location, value: Value) {
        if FULL {
            self.store.patch(location, value);
        }
    }

    fn step(&mut self, state: &State, _statement: Option<&Term>) -> Run<()> {
        if FULL { self.dump(state) } else { Ok(()) }
    }

    fn send(&mut self, label: &[u8]) -> Run<()> {
        self.output.pending.put("\nSend: ").put(label).put("\n");
        self.output.end_entry()
    }

    fn finish(&mut self, state: &State) -> Run<()> {
        if !FULL {
            self.dump(state)?;
        }
        self.output.pending.put("\nSUCCESSFUL_TERMINATION\n");
        self.output.end_entry()
    }
}

/// Shows each step to the caller of [`crate::observe`].
pub(super) struct Reporter<'r, 'o> {
    pub observer: &'r mut Observer<'o>,
    pub sent: Vec<u8>,
}

impl Watcher for Reporter<'_, '_> {
    const SEES_STEPS: bool = true;
    const SEES_RULES: bool = true;

    fn rule(&mut self, rule: &Rule) {
        self.observer.rules.insert(rule);
    }

    fn step(&mut self, state: &State, statement: Option<&Term>) -> Run<()> {
        let records = &|| (0..state.height).rev().map(|level| dump::view(state, level)).collect();
        self.observer.show(&Step { statement, records, store: &state.store, sent: &self.sent })?;
        self.sent.clear();
        Ok(())
    }

    fn send(&mut self, label: &[u8]) -> Run<()> {
        self.sent.put(label);
        Ok(())
    }

    fn finish(&mut self, _state: &State) -> Run<()> {
        Ok(())
    }
}
