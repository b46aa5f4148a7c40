//! Blocks, switches and loops, and the statements that leave them.

use super::Machine;
use crate::Rule;
use crate::common::stop::{Run, Stop};
use crate::small21::state::{Head, Record};
use crate::small21::syntax::{Body, Continuation, Expression, Loop, Statement, Stm};
use crate::small21::typed::{Scalar, TypedValue};
use crate::small21::watch::Watcher;
use crate::small21::{faults, rule};

impl<'a, W: Watcher> Machine<'a, W> {
    /// Runs `inside` in a new record above `record`, and gives the continuation of `record`
    /// afterwards: `next`, unless a relay has replaced it.
    fn above(
        &mut self,
        record: &Record<'_, 'a>,
        next: Continuation<'a>,
        head: Head<'a>,
        inside: impl FnOnce(&mut Self, &Record<'_, 'a>) -> Run<()>,
    ) -> Run<Continuation<'a>> {
        record.continuation.set(next);
        self.in_record(head, 1, |this| inside(this, &Record::new(head, Some(record))))?;
        Ok(record.continuation.get())
    }

    #[inline(never)]
    pub(super) fn block(
        &mut self,
        record: &Record<'_, 'a>,
        statement: &Statement<'a>,
        body: &'a Body<'a>,
    ) -> Run<Continuation<'a>> {
        let head = match record.head.get() {
            Head::Searching { subject, .. } => {
                return self.search_block(record, statement, body, subject);
            }
            Head::Running { by_default, subject, .. } => {
                Head::Running { is_inner: true, by_default, subject }
            }
            Head::Loop { .. } | Head::Unnamed => Head::Unnamed,
            Head::Named(_) | Head::Block => Head::Block,
        };
        self.by(rule::BLOCK);
        self.above(record, statement.next, head, |this, inner| this.declare_and_drain(inner, body))
    }

    #[inline(never)]
    pub(super) fn switch(
        &mut self,
        record: &Record<'_, 'a>,
        statement: &Statement<'a>,
        subject: &'a Expression<'a>,
        body: &'a Body<'a>,
    ) -> Run<Continuation<'a>> {
        faults::require_braces(statement)?;
        let head = Head::Searching { is_inner: false, subject: self.subject(statement, subject)? };
        self.by(rule::SWITCH);
        self.above(record, statement.next, head, |this, inner| this.drain_body(inner, body))
    }

    #[inline(never)]
    pub(super) fn search_skips(&mut self, statement: &Statement) -> Run<bool> {
        if let Stm::Sequence(_) | Stm::Block(_) | Stm::Case(..) | Stm::Default(_) = statement.form {
            return Ok(false);
        }
        faults::require_braces(statement)?;
        self.by(rule::SEARCH_SKIPS);
        Ok(true)
    }

    fn search_block(
        &mut self,
        record: &Record<'_, 'a>,
        statement: &Statement<'a>,
        body: &'a Body<'a>,
        subject: TypedValue,
    ) -> Run<Continuation<'a>> {
        self.by(rule::SEARCH_ENTERS);
        let mut head = Head::Searching { is_inner: true, subject };
        let next = self.above(record, statement.next, head, |this, inner| {
            this.drain_body(inner, body).map(|()| head = inner.head.get())
        })?;
        // A match in there has put `Case (value, ES)` or `Default ES` at the front of this
        // continuation, unless a relay replaced it. So this step ends, and that one is the next.
        if let (Head::Running { by_default, .. }, Head::Searching { .. }) =
            (head, record.head.get())
        {
            self.watcher.step(&self.state, Some(statement.term))?;
            self.steps.spend(1)?;
            if !by_default && subject.is_disguised() {
                return Err(faults::disguised_match(statement, subject).into());
            }
            self.by(rule::SEARCH_ENDS_INSIDE);
            self.start_running(record, by_default);
        }
        Ok(next)
    }

    fn start_running(&mut self, record: &Record<'_, 'a>, by_default: bool) {
        record.head.set(running(record.head.get(), by_default));
        self.show_head(self.state.height - 1, record.head.get());
    }

    #[inline(never)]
    pub(super) fn case(
        &mut self,
        record: &Record<'_, 'a>,
        statement: &Statement,
        label: &'a Expression<'a>,
    ) -> Run<()> {
        faults::require_braces(statement)?;
        match record.head.get() {
            Head::Searching { subject, .. } => {
                if self.label(rule::CASE_EMPTY, statement, label, subject)? == subject {
                    self.by(rule::CASE_MATCHES);
                    self.start_running(record, false);
                } else {
                    self.by(rule::CASE_DIFFERS);
                }
            }
            Head::Running { by_default: false, subject, .. } => {
                self.label(rule::CASE_TYPE, statement, label, subject)?;
                self.by(rule::CASE_FALLS);
            }
            Head::Running { .. } => return Err(faults::case_after_default(statement).into()),
            _ => return Err(faults::misplaced(statement).into()),
        }
        Ok(())
    }

    /// Whether the default is taken.
    #[inline(never)]
    pub(super) fn default(&mut self, record: &Record<'_, 'a>, statement: &Statement) -> Run<bool> {
        faults::require_braces(statement)?;
        match record.head.get() {
            Head::Searching { .. } => {
                self.by(rule::DEFAULT_TAKEN);
                self.start_running(record, true);
                Ok(true)
            }
            Head::Running { .. } => {
                self.by(rule::DEFAULT_SKIPPED);
                Ok(false)
            }
            _ => Err(faults::misplaced(statement).into()),
        }
    }

    pub(super) fn subject(
        &mut self,
        statement: &Statement,
        subject: &'a Expression<'a>,
    ) -> Run<TypedValue> {
        match self.evaluate(subject)? {
            TypedValue { scalar: Scalar::Unit, .. } => {
                Err(faults::subject(statement, subject).into())
            }
            value => Ok(value),
        }
    }

    /// A label's value, which must be of the subject's type. An empty one fails by `if_empty`.
    pub(super) fn label(
        &mut self,
        if_empty: &'static Rule,
        statement: &Statement,
        label: &'a Expression<'a>,
        subject: TypedValue,
    ) -> Run<TypedValue> {
        let value = self.evaluate(label)?;
        if value.ty() != subject.ty() {
            let is_case = matches!(statement.form, Stm::Case(..));
            let rule = if is_case && value.is_simple() { rule::CASE_TYPE } else { if_empty };
            return Err(faults::label_type(rule, statement, label, subject.ty(), value.ty()).into());
        }
        Ok(value)
    }

    #[inline(never)]
    pub(super) fn iterate(
        &mut self,
        record: &Record<'_, 'a>,
        statement: &'a Statement<'a>,
        repetition: &'a Loop<'a>,
    ) -> Run<Continuation<'a>> {
        let (holds, update) = (self.test(statement, repetition.guard)?, repetition.update.get());
        self.by(match update {
            None => [rule::WHILE_FALSE, rule::WHILE_TRUE],
            Some(_) => [rule::FOR_FALSE, rule::FOR_TRUE],
        }[usize::from(holds)]);
        if !holds {
            return Ok(statement.next);
        }
        let (again, head) = (update.or(Some(statement)), Head::Loop { exit: statement.next });
        self.above(record, again, head, |this, inner| this.drain_body(inner, &repetition.body))
    }

    #[inline(never)]
    pub(super) fn break_out(
        &mut self,
        record: &Record<'_, 'a>,
        statement: &'a Statement<'a>,
    ) -> Run<()> {
        match record.head.get() {
            Head::Named(_) | Head::Block => return Err(faults::misplaced(statement).into()),
            Head::Running { is_inner: false, .. } => self.by(rule::BREAK_SWITCH),
            Head::Loop { exit } => {
                self.by(rule::BREAK_LOOP);
                below(record)?.continuation.set(exit);
            }
            _ => {
                self.by(rule::BREAK_RELAYED);
                self.relay(record, statement)?;
            }
        }
        Ok(())
    }

    #[inline(never)]
    pub(super) fn continue_loop(
        &mut self,
        record: &Record<'_, 'a>,
        statement: &'a Statement<'a>,
    ) -> Run<()> {
        match record.head.get() {
            Head::Named(_) => Err(faults::misplaced(statement).into()),
            Head::Loop { .. } => {
                self.by(rule::CONTINUE);
                Ok(())
            }
            _ => {
                self.by(rule::CONTINUE_RELAYED);
                self.relay(record, statement)
            }
        }
    }

    /// Has the record below execute `statement` next.
    pub(super) fn relay(
        &mut self,
        record: &Record<'_, 'a>,
        statement: &'a Statement<'a>,
    ) -> Run<()> {
        let below = below(record)?;
        below.continuation.set(Some(statement));
        if let head @ Head::Searching { .. } = below.head.get() {
            below.head.set(running(head, false));
            self.show_head(self.state.height - 2, below.head.get());
        }
        Ok(())
    }
}

fn below<'r, 'a>(record: &Record<'r, 'a>) -> Run<&'r Record<'r, 'a>> {
    record.below.ok_or_else(|| Stop::impossible("no record below an inner one"))
}

/// The head of a searching record once it has found a label.
fn running(head: Head, by_default: bool) -> Head {
    match head {
        Head::Searching { is_inner, subject } => Head::Running { is_inner, by_default, subject },
        other => other,
    }
}
