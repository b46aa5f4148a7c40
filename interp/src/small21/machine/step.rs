//! One step of the machine, with an arm for each statement.

use super::Machine;
use crate::common::budget::surcharge;
use crate::common::stop::Run;
use crate::common::text::Append;
use crate::common::value::{Simple, Value};
use crate::small21::state::Head;
use crate::small21::syntax::{Arm, Call, Expression, Statement, Stm};
use crate::small21::typed::TypedValue;
use crate::small21::watch::Watcher;
use crate::small21::{faults, rule};

/// What else executes in the same step.
pub(super) type Then<'a> = Option<&'a Statement<'a>>;

impl<'a, W: Watcher> Machine<'a, W> {
    /// Takes steps until the top record's continuation is empty.
    #[inline(never)]
    pub(super) fn drain(&mut self) -> Run<()> {
        if self.native_stack.is_low() {
            return self.on_new_segment(Self::drain);
        }
        self.drain_in_line()
    }

    #[inline(always)]
    pub(super) fn drain_in_line(&mut self) -> Run<()> {
        while let Some(mut statement) = self.state.top.continuation {
            while let Some(then) = self.execute(statement)? {
                statement = then;
            }
            self.watcher.step(&self.state, Some(statement.term))?;
        }
        Ok(())
    }

    #[inline(always)]
    fn execute(&mut self, statement: &'a Statement<'a>) -> Run<Then<'a>> {
        self.steps.spend(statement.cost)?;
        self.state.top.continuation = statement.next;
        if matches!(self.state.top.head, Head::Searching { .. }) && self.search_skips(statement)? {
            return Ok(None);
        }
        match statement.form {
            Stm::Empty => self.by(rule::EMPTY),
            Stm::Sequence(leaves) => {
                self.by(rule::SEQUENCE);
                return Ok(leaves.first().copied());
            }
            Stm::Assign { place, value } => self.assign(statement, place, value)?,
            Stm::If { guard, then, otherwise } => {
                let holds = self.test(statement, guard)?;
                self.by(match otherwise {
                    None => [rule::IF_FALSE, rule::IF_TRUE],
                    Some(_) => [rule::IF_ELSE_FALSE, rule::IF_ELSE_TRUE],
                }[usize::from(holds)]);
                return Ok(if holds { Some(then) } else { otherwise });
            }
            Stm::Block(body) => self.block(statement, body)?,
            Stm::Call(ref call) => self.call_procedure(statement, call)?,
            Stm::Return(value) => self.return_value(statement, value)?,
            Stm::Labelled { label, position, inner } => {
                self.pass_label(label, position);
                return Ok(Some(inner));
            }
            Stm::Goto { label, position } => return self.goto(statement, label, position),
            Stm::Switch { subject, body, .. } => self.switch(statement, subject, body)?,
            Stm::Case(label, inner) => return self.case(statement, label).map(|()| Some(inner)),
            Stm::Default(inner) => return Ok(self.default(statement)?.then_some(inner)),
            Stm::Break => self.break_out(statement)?,
            Stm::Continue => self.continue_loop(statement)?,
            Stm::Loop(repetition) => self.iterate(statement, repetition)?,
            Stm::For { start, .. } => {
                self.by(rule::FOR_START);
                return Ok(Some(start));
            }
            Stm::Select { subject, arms, otherwise } => {
                return Ok(self.select(statement, subject, arms)?.or(Some(otherwise)));
            }
            Stm::Local(local) => self.local(local)?,
            Stm::Send { target, method } => self.send(statement, target, method)?,
        }
        Ok(None)
    }

    #[inline(always)]
    fn assign(
        &mut self,
        statement: &Statement,
        place: &'a Expression<'a>,
        source: &'a Expression<'a>,
    ) -> Run<()> {
        let value = self.evaluate(source)?;
        let place = self.place(place)?;
        let Some(location) = place.cell_for(value) else {
            return Err(faults::assignment(statement, place.ty(), value.ty()).into());
        };
        self.store(rule::ASSIGN_EMPTY, location, source, value)?;
        self.by(rule::ASSIGN);
        Ok(())
    }

    #[inline(always)]
    pub(super) fn test(&mut self, statement: &Statement, guard: &'a Expression<'a>) -> Run<bool> {
        let value = self.evaluate(guard)?;
        if !value.has_type(Simple::Bool) {
            return Err(faults::guard(statement, guard, value.ty()).into());
        }
        Ok(value.payload == Value::TRUE)
    }

    /// The first arm whose label equals the subject.
    #[inline(never)]
    fn select(
        &mut self,
        statement: &Statement,
        subject: &'a Expression<'a>,
        arms: &[Arm<'a>],
    ) -> Run<Then<'a>> {
        let subject = self.subject(statement, subject)?;
        for &(label, arm) in arms {
            if self.label(rule::SELECT_TYPE, statement, label, subject)? == subject {
                self.by(rule::SELECT_ARM);
                return Ok(Some(arm));
            }
        }
        self.by(rule::SELECT_DEFAULT);
        Ok(None)
    }

    #[inline(never)]
    fn send(&mut self, statement: &Statement, target: &[u8], method: &Call<'a>) -> Run<()> {
        let program = self.program.name.text;
        let target = if target == b"self" { program } else { target };
        let value = method.argument.map(|argument| match self.evaluate(argument)? {
            TypedValue { simple: None, .. } => {
                Run::Err(faults::empty_message(statement, argument).into())
            }
            value => Ok(value.payload),
        });
        let value = value.transpose()?;
        self.by(if value.is_some() { rule::SEND } else { rule::SEND_NOTHING });
        let mut label = Vec::with_capacity(64);
        label.put(program).put(" -> ").put(target).put(".").put(method.name.text).put("(");
        value.into_iter().fold(&mut label, Append::value).put(")");
        self.steps.spend(surcharge(label.len() / 16))?;
        self.watcher.send(&label)
    }
}
