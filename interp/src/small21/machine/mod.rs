//! Small21's machine. [`step`] has an arm for each statement; this file has what they all use:
//! records, frames and cells.

mod calls;
mod control;
mod declarations;
mod expressions;
mod jumps;
mod step;

use super::rule;
use super::state::{Binding, Head, Record, State};
use super::syntax::{Body, NOWHERE, Name, Program};
use super::watch::Watcher;
use crate::common::budget::{NativeStack, Steps, surcharge};
use crate::common::fault::Fault;
use crate::common::stop::{Run, Stop};
use crate::common::store::{Cells, Location};
use crate::common::value::Value;
use crate::{Limit, Options, Rule};

/// The bindings that recursion may hide, for each record that the depth limit allows.
const HIDDEN_PER_RECORD: usize = 16;

pub(super) struct Machine<'a, W> {
    program: &'a Program<'a>,
    state: State<'a>,
    /// What each slot holds in the newest record of its block.
    slots: Vec<Binding<'a>>,
    /// What they held before the records now on the stack were pushed.
    hidden: Vec<Binding<'a>>,
    /// The value of a `Return` that has been relayed to the top record.
    relayed: Option<Value>,
    /// The position of the label whose saved command was last executed.
    resumed_at: Option<usize>,
    whole_array_places: bool,
    steps: Steps<'a>,
    max_height: usize,
    max_hidden: usize,
    native_stack: NativeStack,
    watcher: W,
}

impl<'a, W: Watcher> Machine<'a, W> {
    /// `progSem`.
    pub fn run(program: &'a Program<'a>, options: &'a Options, watcher: W) -> Run<()> {
        let max_height = options.limits.depth.min(i32::MAX as usize);
        let mut machine = Machine {
            program,
            state: State::new(),
            slots: vec![Binding::Unbound; program.outer.len()],
            hidden: Vec::new(),
            relayed: None,
            resumed_at: None,
            whole_array_places: options.whole_array_places,
            steps: Steps::new(options),
            max_height,
            max_hidden: max_height
                .saturating_mul(HIDDEN_PER_RECORD)
                .saturating_add(program.outer.len()),
            native_stack: NativeStack::for_depth(max_height),
            watcher,
        };
        machine.declare_all(program.declarations.items)?;
        machine.set_head(Head::Named(program.name));
        machine.state.top.continuation = program.commands.first().map(|command| command.statement);
        machine.watcher.step(&machine.state, None)?;
        machine.drain()?;
        machine.watcher.finish(&machine.state)
    }

    #[inline(always)]
    fn by(&mut self, rule: &Rule) {
        self.watcher.rule(rule);
    }

    /// Pushes a record for `body`, with an empty frame.
    #[inline(always)]
    fn push(&mut self, head: Head<'a>, link: u32, body: &'a Body<'a>) -> Run<()> {
        self.steps.spend(body.cost)?;
        if self.state.height() >= self.max_height || self.hidden.len() > self.max_hidden {
            return Err(Stop::exhausted(Limit::Depth));
        }
        for slot in body.slots.clone() {
            self.hidden.push(std::mem::replace(&mut self.slots[slot], Binding::Unbound));
        }
        let mut record = Record::new(head, link, self.state.frames.len());
        record.continuation = Some(body.statement);
        self.state.below.push(std::mem::replace(&mut self.state.top, record));
        self.top_changed();
        Ok(())
    }

    /// Drains the record that was pushed for `body`, and pops it.
    #[inline(always)]
    fn drain_and_pop(&mut self, body: &'a Body<'a>) -> Run<Record<'a>> {
        self.drain()?;
        for slot in body.slots.clone().rev() {
            self.slots[slot] = self.hidden.pop().unwrap_or(Binding::Unbound);
        }
        if W::SEES_STEPS {
            self.state.frames.truncate(self.state.top.frame_start as usize);
        }
        let below =
            self.state.below.pop().ok_or_else(|| Stop::impossible("pop of the last record"))?;
        Ok(std::mem::replace(&mut self.state.top, below))
    }

    #[inline(always)]
    fn top_changed(&mut self) {
        self.watcher.record_changed(self.state.below.len());
    }

    fn set_head(&mut self, head: Head<'a>) {
        self.state.top.head = head;
        self.top_changed();
    }

    /// What the top frame holds for a name that it may bind.
    fn in_frame(&self, name: &Name) -> Binding<'a> {
        self.slots[name.slot.get()]
    }

    fn is_taken(&self, name: &Name) -> bool {
        !matches!(self.in_frame(name), Binding::Unbound)
    }

    #[inline(always)]
    fn bind(&mut self, name: &'a Name<'a>, binding: Binding<'a>) {
        self.slots[name.slot.get()] = binding;
        // The last dump shows only the outermost frame.
        if W::SEES_STEPS || self.state.below.is_empty() {
            self.state.frames.push((name, binding));
            self.top_changed();
        }
    }

    #[inline(always)]
    fn look_up(&mut self, name: &Name) -> Run<&Binding<'a>> {
        let mut slot = name.slot.get();
        if let Binding::Unbound = self.slots[slot] {
            slot = self.look_further_out(name)?;
        }
        Ok(&self.slots[slot])
    }

    #[cold]
    fn look_further_out(&mut self, name: &Name) -> Run<usize> {
        let (mut slot, mut links) = (name.slot.get(), 0);
        while let Binding::Unbound = self.slots[slot] {
            if slot == NOWHERE {
                return Err(Fault::unbound(rule::NAME_UNBOUND, name.term).into());
            }
            (slot, links) = (self.program.outer[slot], links + 1);
        }
        self.steps.spend(surcharge(links))?;
        Ok(slot)
    }

    fn allocate(&mut self, count: i64, name: &Name) -> Run<Cells> {
        Ok(self.state.store.allocate(count, rule::STORE_FULL, name.term)?)
    }

    #[inline(always)]
    fn write(&mut self, location: Location, value: Value) {
        self.state.store.write(location, value);
        self.watcher.cell_written(location, value);
    }

    #[cold]
    #[inline(never)]
    fn on_new_segment<T>(&mut self, work: impl FnOnce(&mut Self) -> Run<T>) -> Run<T> {
        let old = self.native_stack;
        let outcome = old.grow(|new| {
            self.native_stack = new;
            work(self)
        });
        self.native_stack = old;
        outcome
    }
}
