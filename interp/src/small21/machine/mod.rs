//! Small21's machine. [`step`] has an arm for each statement; this file has what they all use:
//! records, frames and cells.

mod calls;
mod control;
mod declarations;
mod expressions;
mod jumps;
mod shortcuts;
mod step;

use super::state::{Head, Heading, Record, State};
use super::syntax::{Binding, Body, Expression, Name, Program, Statement};
use super::typed::TypedValue;
use super::watch::Watcher;
use super::{faults, rule};
use crate::common::budget::{NativeStack, Steps, extra_steps};
use crate::common::fault::Fault;
use crate::common::stop::{Run, Stop};
use crate::common::store::{Cells, Location};
use crate::common::value::Value;
use crate::{Limit, Options, Rule};

/// How many bindings may be saved for each record that the depth limit allows. It bounds memory.
const SAVED_PER_RECORD: usize = 16;

pub(super) struct Machine<'a, W> {
    program: &'a Program<'a>,
    state: State<'a>,
    /// What the slots held before the records now on the stack were pushed.
    saved: Vec<Binding<'a>>,
    /// The value of a `Return` that has been relayed to the top record, or else unset.
    relayed: Value,
    /// The position of the label whose saved command was last executed.
    resumed_at: Option<usize>,
    whole_array_places: bool,
    steps: Steps<'a>,
    max_height: usize,
    max_saved: usize,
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
            saved: Vec::new(),
            relayed: Value::UNSET,
            resumed_at: None,
            whole_array_places: options.whole_array_places,
            steps: Steps::new(options),
            max_height,
            max_saved: max_height
                .saturating_mul(SAVED_PER_RECORD)
                .saturating_add(program.slot_count),
            native_stack: NativeStack::for_depth(max_height),
            watcher,
        };
        machine.declare_all(program.declarations.items)?;
        let first = program.commands.first().map(|command| command.statement);
        let record = Record::new(Head::Named(program.name), None);
        machine.show_head(0, record.head.get());
        machine.watcher.step(&machine.state, None)?;
        first.map_or(Ok(()), |first| machine.drain(&record, first))?;
        machine.watcher.finish(&machine.state)
    }

    fn by(&mut self, rule: &Rule) {
        self.watcher.rule(rule);
    }

    /// Pushes a record, does `inside`, which drains it, and pops it.
    #[inline(always)]
    fn in_record<T>(
        &mut self,
        head: Head<'a>,
        link: u32,
        inside: impl FnOnce(&mut Self) -> Run<T>,
    ) -> Run<T> {
        self.deepen()?;
        let frame_start = self.state.frames.len();
        if W::SEES_STEPS {
            self.state.stack.push(Heading { head, link, frame_start: frame_start as u32 });
            self.top_changed();
        }

        let outcome = inside(self)?;

        self.state.height -= 1;
        if W::SEES_STEPS {
            self.state.stack.pop();
            self.state.frames.truncate(frame_start);
        }
        Ok(outcome)
    }

    fn deepen(&mut self) -> Run<()> {
        if self.state.height >= self.max_height {
            return Err(Stop::exhausted(Limit::Depth));
        }
        self.state.height += 1;
        Ok(())
    }

    /// Does `inside` with the slots of `body` emptied, and then puts back what they held.
    #[inline(always)]
    fn in_frame<T>(&mut self, body: &Body<'a>, inside: impl FnOnce(&mut Self) -> Run<T>) -> Run<T> {
        if body.slots.is_empty() {
            return inside(self);
        }
        self.steps.spend(body.cost)?;
        let kept = self.saved.len();
        if kept > self.max_saved {
            return Err(Stop::exhausted(Limit::Depth));
        }
        self.saved.extend(body.slots.iter().map(|slot| slot.binding.replace(Binding::Unbound)));
        let outcome = inside(self)?;
        body.slots.iter().zip(&self.saved[kept..]).for_each(|(slot, &old)| slot.binding.set(old));
        self.saved.truncate(kept);
        Ok(outcome)
    }

    /// Where `body` starts. Entering a sequence has no effect, so it is skipped unless watched.
    fn first(body: &Body<'a>) -> &'a Statement<'a> {
        if W::SEES_STEPS { body.statement } else { body.first_leaf }
    }

    /// Drains a new record, after running its declarations.
    #[inline(always)]
    fn declare_and_drain(&mut self, record: &Record<'_, 'a>, body: &'a Body<'a>) -> Run<()> {
        self.in_frame(body, |this| {
            this.declare_all(body.declarations.items)?;
            this.drain(record, Self::first(body))
        })
    }

    /// The same without its declarations, for a search or a loop's round.
    fn drain_body(&mut self, record: &Record<'_, 'a>, body: &Body<'a>) -> Run<()> {
        self.in_frame(body, |this| this.drain(record, Self::first(body)))
    }

    fn top_changed(&mut self) {
        self.watcher.record_changed(self.state.height - 1);
    }

    /// Has dumps show a new head for the record with `level` others below it.
    fn show_head(&mut self, level: usize, head: Head<'a>) {
        if let Some(heading) = self.state.stack.get_mut(level) {
            heading.head = head;
            self.watcher.record_changed(level);
        }
    }

    #[inline(always)]
    fn bind(&mut self, name: &'a Name<'a>, binding: Binding<'a>) {
        name.slot.get().binding.set(binding);
        // The last dump shows only the outermost frame.
        if W::SEES_STEPS || self.state.height == 1 {
            self.state.frames.push((name, binding));
            self.top_changed();
        }
    }

    /// Looks `name` up and converts its binding with `accept`. If that gives nothing, `refuse`
    /// makes the fault from the binding's kind.
    #[inline(always)]
    fn look_up<T>(
        &mut self,
        name: &Name<'a>,
        accept: impl Fn(Binding<'a>) -> Option<T>,
        refuse: impl FnOnce(&'static str) -> Fault,
    ) -> Run<T> {
        if let Some(accepted) = accept(name.binding()) {
            return Ok(accepted);
        }
        let binding = self.follow_links(name)?;
        accept(binding).ok_or_else(|| refuse(binding.kind()).into())
    }

    fn follow_links(&mut self, name: &Name<'a>) -> Run<Binding<'a>> {
        let (mut slot, mut links) = (name.slot.get(), 0);
        while let Binding::Unbound = slot.binding.get() {
            slot = slot.outer().ok_or_else(|| Fault::unbound(rule::NAME_UNBOUND, name.term))?;
            links += 1;
        }
        self.steps.spend(extra_steps(links))?;
        Ok(slot.binding.get())
    }

    fn allocate(&mut self, count: i64, name: &Name) -> Run<Cells> {
        Ok(self.state.store.allocate(count, rule::STORE_FULL, name.term)?)
    }

    fn write(&mut self, location: Location, value: Value) {
        self.state.store.write(location, value);
        self.watcher.cell_written(location, value);
    }

    /// Writes the value of `source`, whose type is the cell's. An empty payload fails by `if_empty`.
    fn store(
        &mut self,
        if_empty: &'static Rule,
        location: Location,
        source: &Expression,
        value: TypedValue,
    ) -> Run<()> {
        if value.payload == Value::EMPTY {
            return Err(faults::empty_payload(if_empty, source, value).into());
        }
        self.write(location, value.payload);
        Ok(())
    }

    #[cold]
    fn on_new_segment<T>(&mut self, work: impl FnOnce(&mut Self) -> Run<T>) -> Run<T> {
        self.steps.spend(NativeStack::STEPS_PER_SEGMENT)?;
        let old = self.native_stack;
        let outcome = old.grow(|new| {
            self.native_stack = new;
            work(self)
        });
        self.native_stack = old;
        outcome
    }
}

/// Whether the top frame has bound a name that it may bind.
fn is_taken(name: &Name) -> bool {
    !matches!(name.binding(), Binding::Unbound)
}

/// Tells the compiler to lay out the path that calls this as the unusual one.
#[cold]
fn rarely() {}
