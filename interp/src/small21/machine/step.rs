//! One step of the machine, with an arm for each statement.

use super::Machine;
use crate::common::budget::extra_steps;
use crate::common::stop::Run;
use crate::common::text::Append;
use crate::small21::state::{Head, Record};
use crate::small21::syntax::{Arm, Call, Continuation, Expression, Statement, Stm};
use crate::small21::typed::{Scalar, TypedValue};
use crate::small21::watch::Watcher;
use crate::small21::{faults, rule};

/// What follows a statement.
enum Then<'a> {
    /// Another executes in the same step.
    Now(&'a Statement<'a>),
    /// The step ends, and leaves this continuation.
    Later(Continuation<'a>),
}

impl<'a, W: Watcher> Machine<'a, W> {
    /// Takes steps from `statement` until the top record's continuation is empty.
    #[inline(never)]
    pub(super) fn drain(
        &mut self,
        record: &Record<'_, 'a>,
        mut statement: &'a Statement<'a>,
    ) -> Run<()> {
        if self.native_stack.is_low() {
            return self.on_new_segment(move |machine| machine.drain(record, statement));
        }
        loop {
            self.steps.spend(statement.cost)?;
            let is_searching = matches!(record.head.get(), Head::Searching { .. });
            let then = match is_searching && self.search_skips(statement)? {
                true => Then::Later(statement.next),
                false => self.execute(record, statement)?,
            };
            statement = match then {
                Then::Now(inner) => inner,
                Then::Later(continuation) => {
                    self.watcher.step(&self.state, Some(statement.term))?;
                    let Some(next) = continuation else { return Ok(()) };
                    next
                }
            };
        }
    }

    fn execute(&mut self, record: &Record<'_, 'a>, statement: &'a Statement<'a>) -> Run<Then<'a>> {
        use Then::{Later, Now};
        let go_on = || Later(statement.next);
        Ok(match statement.form {
            Stm::Empty => {
                self.by(rule::EMPTY);
                go_on()
            }
            Stm::Sequence(leaves) => {
                self.by(rule::SEQUENCE);
                leaves.first().copied().map_or_else(go_on, Now)
            }
            Stm::Assign { place, value } => {
                self.assign(statement, place, value).map(|()| go_on())?
            }
            Stm::If { guard, then, otherwise } => {
                let holds = self.test(statement, guard)?;
                self.by(match otherwise {
                    None => [rule::IF_FALSE, rule::IF_TRUE],
                    Some(_) => [rule::IF_ELSE_FALSE, rule::IF_ELSE_TRUE],
                }[usize::from(holds)]);
                if holds { Now(then) } else { otherwise.map_or_else(go_on, Now) }
            }
            Stm::Block(body) => Later(self.block(record, statement, body)?),
            Stm::Call(ref call) => self.call_procedure(call).map(|()| go_on())?,
            Stm::Return(value) => {
                self.return_value(record, statement, value).map(|()| Later(None))?
            }
            Stm::Labelled { label, position, inner } => {
                self.pass_label(label, position);
                Now(inner)
            }
            Stm::Goto { label, position } => Now(self.goto(statement, label, position)?),
            Stm::Switch { subject, body, .. } => {
                Later(self.switch(record, statement, subject, body)?)
            }
            Stm::Case(label, inner) => self.case(record, statement, label).map(|()| Now(inner))?,
            Stm::Default(inner) => {
                if self.default(record, statement)? {
                    Now(inner)
                } else {
                    go_on()
                }
            }
            Stm::Break => self.break_out(record, statement).map(|()| Later(None))?,
            Stm::Continue => self.continue_loop(record, statement).map(|()| Later(None))?,
            Stm::Loop(repetition) => Later(self.iterate(record, statement, repetition)?),
            Stm::For { start, .. } => {
                self.by(rule::FOR_START);
                Now(start)
            }
            Stm::Select { subject, arms, otherwise } => {
                Now(self.select(statement, subject, arms)?.unwrap_or(otherwise))
            }
            Stm::Local(local) => self.local(local).map(|()| go_on())?,
            Stm::Send { target, method } => {
                self.send(statement, target, method).map(|()| go_on())?
            }
        })
    }

    fn assign(
        &mut self,
        statement: &Statement,
        place: &'a Expression<'a>,
        source: &'a Expression<'a>,
    ) -> Run<()> {
        let value = match self.quick_number(source) {
            Some(number) => number.into(),
            None => self
                .quick_bool(source)
                .map_or_else(|| self.evaluate_by_rule(source), |truth| Ok(truth.into()))?,
        };
        let place = self.place(place)?;
        let Some(location) = place.cell_for(value) else {
            return Err(faults::assignment(statement, place.ty(), value.ty()).into());
        };
        self.store(rule::ASSIGN_EMPTY, location, source, value)?;
        self.by(rule::ASSIGN);
        Ok(())
    }

    /// The first arm whose label equals the subject.
    #[inline(never)]
    fn select(
        &mut self,
        statement: &Statement,
        subject: &'a Expression<'a>,
        arms: &[Arm<'a>],
    ) -> Run<Option<&'a Statement<'a>>> {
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
            TypedValue { scalar: Scalar::Unit, .. } => {
                Run::Err(faults::empty_message(statement, argument).into())
            }
            value => Ok(value.payload),
        });
        let value = value.transpose()?;
        self.by(if value.is_some() { rule::SEND } else { rule::SEND_NOTHING });
        let mut label = Vec::with_capacity(64);
        label.put(program).put(" -> ").put(target).put(".").put(method.name.text).put("(");
        value.into_iter().fold(&mut label, Append::value).put(")");
        self.steps.spend(extra_steps(label.len() / 16))?;
        self.watcher.send(&label)
    }
}
