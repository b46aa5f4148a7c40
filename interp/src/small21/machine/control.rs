//! Blocks, switches and loops, and the statements that leave them.

use super::Machine;
use crate::Rule;
use crate::common::stop::Run;
use crate::small21::state::Head;
use crate::small21::syntax::{Body, Expression, Loop, Statement, Stm};
use crate::small21::typed::TypedValue;
use crate::small21::watch::Watcher;
use crate::small21::{faults, rule};

impl<'a, W: Watcher> Machine<'a, W> {
    #[inline(never)]
    pub(super) fn block(&mut self, statement: &Statement, body: &'a Body<'a>) -> Run<()> {
        let head = match self.state.top.head {
            Head::Searching { subject, .. } => return self.search_block(statement, body, subject),
            Head::Running { by_default, subject, .. } => {
                Head::Running { is_inner: true, by_default, subject }
            }
            Head::Loop { .. } | Head::Unnamed => Head::Unnamed,
            Head::Named(_) | Head::Block => Head::Block,
        };
        self.by(rule::BLOCK);
        let inside = |this: &mut Self| {
            this.declare_all(body.declarations.items)?;
            this.drain()
        };
        self.in_record(head, 1, body, inside).map(drop)
    }

    #[inline(never)]
    pub(super) fn switch(
        &mut self,
        statement: &Statement,
        subject: &'a Expression<'a>,
        body: &'a Body<'a>,
    ) -> Run<()> {
        faults::require_braces(statement)?;
        let subject = self.subject(statement, subject)?;
        self.by(rule::SWITCH);
        self.in_record(Head::Searching { is_inner: false, subject }, 1, body, Self::drain).map(drop)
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
        statement: &Statement,
        body: &'a Body<'a>,
        subject: TypedValue,
    ) -> Run<()> {
        self.by(rule::SEARCH_ENTERS);
        let head = Head::Searching { is_inner: true, subject };
        let inner = self.in_record(head, 1, body, Self::drain)?.head;
        // A match in there has put `Case (value, ES)` or `Default ES` at the front of this
        // continuation, unless a relay replaced it. So this step ends, and that one is the next.
        if let (Head::Running { by_default, .. }, Head::Searching { .. }) =
            (inner, self.state.top.head)
        {
            self.watcher.step(&self.state, Some(statement.term))?;
            self.steps.spend(1)?;
            if !by_default && subject.is_disguised() {
                return Err(faults::disguised_match(statement, subject).into());
            }
            self.by(rule::SEARCH_ENDS_INSIDE);
            self.start_running(by_default);
        }
        Ok(())
    }

    fn start_running(&mut self, by_default: bool) {
        self.set_head(running(self.state.top.head, by_default));
    }

    #[inline(never)]
    pub(super) fn case(&mut self, statement: &Statement, label: &'a Expression<'a>) -> Run<()> {
        faults::require_braces(statement)?;
        match self.state.top.head {
            Head::Searching { subject, .. } => {
                if self.label(rule::CASE_EMPTY, statement, label, subject)? == subject {
                    self.by(rule::CASE_MATCHES);
                    self.start_running(false);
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
    pub(super) fn default(&mut self, statement: &Statement) -> Run<bool> {
        faults::require_braces(statement)?;
        match self.state.top.head {
            Head::Searching { .. } => {
                self.by(rule::DEFAULT_TAKEN);
                self.start_running(true);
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
            TypedValue { simple: None, .. } => Err(faults::subject(statement, subject).into()),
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
            let rule = if is_case && value.simple.is_some() { rule::CASE_TYPE } else { if_empty };
            return Err(faults::label_type(rule, statement, label, subject.ty(), value.ty()).into());
        }
        Ok(value)
    }

    #[inline(never)]
    pub(super) fn iterate(
        &mut self,
        statement: &'a Statement<'a>,
        repetition: &'a Loop<'a>,
    ) -> Run<()> {
        let (holds, update) = (self.test(statement, repetition.guard)?, repetition.update.get());
        self.by(match update {
            None => [rule::WHILE_FALSE, rule::WHILE_TRUE],
            Some(_) => [rule::FOR_FALSE, rule::FOR_TRUE],
        }[usize::from(holds)]);
        if holds {
            self.state.top.continuation = update.or(Some(statement));
            self.in_record(Head::Loop { exit: statement.next }, 1, &repetition.body, Self::drain)?;
        }
        Ok(())
    }

    #[inline(never)]
    pub(super) fn break_out(&mut self, statement: &'a Statement<'a>) -> Run<()> {
        match self.state.top.head {
            Head::Named(_) | Head::Block => return Err(faults::misplaced(statement).into()),
            Head::Running { is_inner: false, .. } => self.by(rule::BREAK_SWITCH),
            Head::Loop { exit } => {
                self.by(rule::BREAK_LOOP);
                self.record_below()?.continuation = exit;
            }
            _ => {
                self.by(rule::BREAK_RELAYED);
                self.relay(statement)?;
            }
        }
        self.state.top.continuation = None;
        Ok(())
    }

    #[inline(never)]
    pub(super) fn continue_loop(&mut self, statement: &'a Statement<'a>) -> Run<()> {
        match self.state.top.head {
            Head::Named(_) => Err(faults::misplaced(statement).into()),
            Head::Loop { .. } => {
                self.by(rule::CONTINUE);
                self.state.top.continuation = None;
                Ok(())
            }
            _ => {
                self.by(rule::CONTINUE_RELAYED);
                self.relay(statement)
            }
        }
    }

    /// Leaves the top record, and has the one below execute `statement` next.
    pub(super) fn relay(&mut self, statement: &'a Statement<'a>) -> Run<()> {
        self.state.top.continuation = None;
        let below = self.record_below()?;
        below.continuation = Some(statement);
        if let Head::Searching { .. } = below.head {
            below.head = running(below.head, false);
            self.watcher.record_changed(self.state.height - 2);
        }
        Ok(())
    }
}

/// The head of a searching record once it has found a label.
fn running(head: Head, by_default: bool) -> Head {
    match head {
        Head::Searching { is_inner, subject } => Head::Running { is_inner, by_default, subject },
        other => other,
    }
}
