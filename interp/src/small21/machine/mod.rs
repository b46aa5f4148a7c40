//! Small21's machine. [`step`] has an arm for each statement; this file has what they all use:
//! records, frames and cells.

mod calls;
mod control;
mod declarations;
mod expressions;
mod jumps;
mod step;

use super::state::{Binding, Head, Record, State};
use super::syntax::{Body, Expression, NOWHERE, Name, Program};
use super::typed::TypedValue;
use super::watch::Watcher;
use super::{faults, rule};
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
    /// The value of a `Return` that has been relayed to the top record, or else unset.
    relayed: Value,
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
            relayed: Value::UNSET,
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

    /// Pushes a record for `body`, does `inside`, which drains it, and pops it.
    #[inline(always)]
    fn in_record(
        &mut self,
        head: Head<'a>,
        link: u32,
        body: &'a Body<'a>,
        inside: impl FnOnce(&mut Self) -> Run<()>,
    ) -> Run<Record<'a>> {
        if self.state.height >= self.max_height {
            return Err(Stop::exhausted(Limit::Depth));
        }
        if !body.slots.is_empty() {
            self.hide(body)?;
        }
        // Only dumps and relays look below the top, and no relay leaves a procedure's record.
        let is_seen = W::SEES_STEPS || !matches!(head, Head::Named(_));
        let below = self.state.top;
        if is_seen {
            self.state.below.push(below);
        }
        let top = &mut self.state.top;
        (top.head, top.result) = (head, Value::UNSET);
        top.continuation = Some(if W::SEES_STEPS { body.statement } else { body.first_leaf });
        if W::SEES_STEPS {
            (top.link, top.frame_start) = (link, self.state.frames.len() as u32);
        }
        self.state.height += 1;
        self.top_changed();

        inside(self)?;

        let record = self.state.top;
        self.state.height -= 1;
        if is_seen {
            self.state.top = *self.record_below()?;
            self.state.below.pop();
        } else {
            self.state.top = below;
        }
        if W::SEES_STEPS {
            self.state.frames.truncate(record.frame_start as usize);
        }
        if !body.slots.is_empty() {
            self.uncover(body);
        }
        Ok(record)
    }

    fn record_below(&mut self) -> Run<&mut Record<'a>> {
        self.state.below.last_mut().ok_or_else(|| Stop::impossible("no record below an inner one"))
    }

    /// Empties the slots of `body`, for a new frame.
    #[inline(never)]
    fn hide(&mut self, body: &Body) -> Run<()> {
        self.steps.spend(body.cost)?;
        if self.hidden.len() > self.max_hidden {
            return Err(Stop::exhausted(Limit::Depth));
        }
        let slots = self.slots[body.slots.clone()].iter_mut();
        self.hidden.extend(slots.map(|slot| std::mem::replace(slot, Binding::Unbound)));
        Ok(())
    }

    #[inline(never)]
    fn uncover(&mut self, body: &Body) {
        let kept = self.hidden.len() - body.slots.len();
        self.slots[body.slots.clone()].copy_from_slice(&self.hidden[kept..]);
        self.hidden.truncate(kept);
    }

    #[inline(always)]
    fn top_changed(&mut self) {
        self.watcher.record_changed(self.state.height - 1);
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
        if W::SEES_STEPS || self.state.height == 1 {
            self.state.frames.push((name, binding));
            self.top_changed();
        }
    }

    /// What `accept` makes of the name's binding, which is nearly always in the name's own slot.
    /// If nothing, `refuse` is told the binding's kind.
    #[inline(always)]
    fn look_up<T>(
        &mut self,
        name: &Name,
        accept: impl Fn(&Binding<'a>) -> Option<T>,
        refuse: impl FnOnce(&'static str) -> Fault,
    ) -> Run<T> {
        if let Some(accepted) = self.slots.get(name.slot.get()).and_then(&accept) {
            return Ok(accepted);
        }
        let binding = self.follow_links(name)?;
        accept(binding).ok_or_else(|| refuse(binding.kind()).into())
    }

    #[cold]
    #[inline(never)]
    fn follow_links(&mut self, name: &Name) -> Run<&Binding<'a>> {
        let (mut slot, mut links) = (name.slot.get(), 0);
        while let Binding::Unbound = self.slots[slot] {
            if slot == NOWHERE {
                return Err(Fault::unbound(rule::NAME_UNBOUND, name.term).into());
            }
            (slot, links) = (self.program.outer[slot], links + 1);
        }
        self.steps.spend(surcharge(links))?;
        Ok(&self.slots[slot])
    }

    fn allocate(&mut self, count: i64, name: &Name) -> Run<Cells> {
        Ok(self.state.store.allocate(count, rule::STORE_FULL, name.term)?)
    }

    #[inline(always)]
    fn write(&mut self, location: Location, value: Value) {
        self.state.store.write(location, value);
        self.watcher.cell_written(location, value);
    }

    /// Writes the value of `source`, whose type is the cell's. An empty payload fails by `if_empty`.
    #[inline(always)]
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
    #[inline(never)]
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
