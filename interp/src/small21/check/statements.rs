//! Checking statements.

use small21_ingest::with_stack;

use super::names::{Entry, Meaning};
use super::{Checker, Context, KnownType, Switch};
use crate::common::fault::quoted;
use crate::common::value::{Value, ValueType};
use crate::small21::faults::{self, Role};
use crate::small21::rule;
use crate::small21::syntax::*;

impl<'a> Checker<'a> {
    pub(super) fn statement(&mut self, statement: &'a Statement<'a>, context: Context<'a>) {
        self.diagnostics.accept(faults::require_braces(statement));
        with_stack(|| match statement.form {
            Stm::Empty => {}
            Stm::Sequence(leaves) => leaves.iter().for_each(|leaf| self.statement(leaf, context)),
            Stm::Assign { place, value } => self.assign(statement, place, value),
            Stm::If { guard, then, otherwise } => {
                self.guard(statement, guard);
                self.branches([Some(then), otherwise], context);
            }
            Stm::Block(body) => self.block(body, context),
            Stm::Call(ref call) => _ = self.call(Role::Procedure, call),
            Stm::Return(value) => self.return_value(statement, value, context),
            Stm::Labelled { label, inner, .. } => {
                self.label(label);
                self.statement(inner, context);
            }
            Stm::Goto { .. } if context.is_inner => self.leave(statement, false),
            Stm::Goto { label, .. } => {
                let meaning = self.names.in_frame(label).map(|entry| entry.meaning);
                self.jumps.goto(statement, label, meaning, &mut self.diagnostics);
            }
            Stm::Switch { subject, body, .. } => self.switch(statement, subject, body, context),
            Stm::Case(label, inner) => {
                self.case(statement, label, context);
                self.statement(inner, context);
            }
            Stm::Default(inner) => self.default(statement, inner, context),
            Stm::Break => {
                self.flow.breaks |= self.flow.reaches_here;
                self.leave(statement, context.can_break);
            }
            Stm::Continue => self.leave(statement, context.in_loop),
            Stm::Loop(repetition) => self.repetition(statement, repetition, context),
            Stm::For { start, rest } => self.scoped(|this| {
                this.statement(start, Context { searched_by: None, ..context });
                this.repetition(statement, rest, context);
            }),
            Stm::Select { subject, arms, otherwise } => {
                let subject = self.subject(statement, subject);
                arms.iter().for_each(|(label, _)| self.case_label(statement, label, subject));
                self.branches(
                    arms.iter().map(|&(_, arm)| arm).chain([otherwise]).map(Some),
                    context,
                );
            }
            Stm::Local(local) => self.local(local, context),
            Stm::Send { method, .. } => {
                if let Some(argument) = method.argument
                    && self.type_of(argument) == Some(ValueType::Empty)
                {
                    self.diagnostics.error(faults::empty_message(statement, argument));
                }
            }
        });
    }

    fn assign(
        &mut self,
        statement: &Statement,
        place: &'a Expression<'a>,
        value: &'a Expression<'a>,
    ) {
        if let (Some(found), Some(place)) = (self.type_of(value), self.place(place))
            && found != place
        {
            self.diagnostics.error(faults::assignment(statement, place, found));
        }
    }

    fn guard(&mut self, statement: &Statement, guard: &'a Expression<'a>) {
        if let Some(found) = self.type_of(guard).filter(|&found| found != ValueType::BOOL) {
            self.diagnostics.error(faults::guard(statement, guard, found));
        }
    }

    /// Statements of which exactly one runs.
    fn branches(
        &mut self,
        branches: impl IntoIterator<Item = Continuation<'a>>,
        context: Context<'a>,
    ) {
        let (before, mut after) = (self.flow.reaches_here, false);
        for branch in branches {
            self.flow.reaches_here = before;
            if let Some(branch) = branch {
                self.scoped(|this| {
                    this.statement(branch, Context { searched_by: None, ..context })
                });
            }
            after |= self.flow.reaches_here;
        }
        self.flow.reaches_here = after;
    }

    fn label(&mut self, label: &'a Name<'a>) {
        match self.names.slots[label.slot_number()].declared {
            None => self.declare(label, Some(Meaning::Label)),
            Some(Entry { meaning, .. }) => {
                let (name, kind) = (quoted(label.term), meaning.kind());
                let why = format!("{name} is already {kind} in this block, and keeps that meaning");
                self.diagnostics.warn(label.term, why, "give the label another name");
            }
        }
    }

    fn leave(&mut self, statement: &Statement, is_allowed: bool) {
        if !is_allowed {
            self.diagnostics.error(faults::misplaced(statement));
        }
        self.flow.reaches_here = false;
    }

    fn return_value(&mut self, statement: &Statement, value: &'a Expression<'a>, context: Context) {
        let found = self.type_of(value);
        (self.flow.reaches_here, self.flow.returns) = (false, true);
        let Some(Procedure { name, result, .. }) = context.procedure else {
            let why = "a `return` outside every procedure looks the program's name up as one, \
                       and fails unless it is (UnboundIde or E65)";
            return self.diagnostics.warn(
                statement.term,
                why.to_owned(),
                "jump to a last label instead",
            );
        };
        let is_sound = matches!(result, Type::Simple(_) | Type::Void);
        if let Some(found) = found.filter(|&found| is_sound && Some(found) != result.of_values()) {
            self.diagnostics.error(faults::return_type(statement.term, name, *result, found));
        }
    }

    fn repetition(
        &mut self,
        statement: &Statement,
        repetition: &'a Loop<'a>,
        context: Context<'a>,
    ) {
        let Loop { guard, body, update } = repetition;
        let (began, is_reached) = (self.names.clock + 1, self.flow.reaches_here);
        self.guard(statement, guard);
        let breaks = self.breakable(body, |this| {
            let inside = Context {
                is_inner: true,
                in_loop: true,
                can_break: true,
                searched_by: None,
                ..context
            };
            this.statement(body.statement, inside);
        });
        // The update runs outside the loop, so its `break` is that of an enclosing one.
        let enclosing = self.names.repeats_since;
        self.names.repeats_since = enclosing.or(Some(began));
        self.flow.reaches_here = is_reached;
        self.branches([update.get()], context);
        self.names.repeats_since = enclosing;
        self.flow.reaches_here = breaks || is_reached && !guard.is_literal(Value::TRUE);
    }

    /// Checks the record of a loop or a switch, and says whether a `break` can end it.
    fn breakable(&mut self, body: &Body, inside: impl FnOnce(&mut Self)) -> bool {
        let enclosing = std::mem::take(&mut self.flow.breaks);
        self.in_record(body, inside);
        std::mem::replace(&mut self.flow.breaks, enclosing)
    }

    fn block(&mut self, body: &'a Body<'a>, context: Context<'a>) {
        let searching = context.searched_by.filter(|&switch| !self.switches[switch].has_default);
        let labels = |this: &Self| searching.map(|switch| this.switches[switch].labels);
        let labels_before = labels(self);
        self.in_record(body, |this| {
            this.declarations(&body.declarations);
            this.statement(body.statement, Context { is_inner: true, ..context });
        });
        if labels(self) != labels_before {
            self.never_declared(
                body,
                "the switch can enter this block in search of a label, and then skips",
            );
        }
    }

    fn never_declared(&mut self, body: &Body, cause: &str) {
        for name in body.declarations.items.iter().map(Declaration::name) {
            let why = format!("{cause} the declaration of {}", quoted(name.term));
            self.diagnostics.warn(
                name.term,
                why,
                "declare it outside the switch, or in a block with no label",
            );
        }
    }

    fn switch(
        &mut self,
        statement: &Statement,
        subject: &'a Expression<'a>,
        body: &'a Body<'a>,
        context: Context<'a>,
    ) {
        let (index, is_reached) =
            (self.switches.len(), std::mem::take(&mut self.flow.reaches_here));
        let subject = self.subject(statement, subject);
        self.switches.push(Switch { subject, labels: 0, has_default: false, is_reached });
        self.never_declared(body, "a switch never runs its own block's declarations, and so skips");
        let breaks = self.breakable(body, |this| {
            this.declarations(&body.declarations);
            let inside =
                Context { is_inner: true, can_break: true, searched_by: Some(index), ..context };
            this.statement(body.statement, inside);
        });
        self.flow.reaches_here |= breaks || is_reached && !self.switches[index].has_default;
    }

    fn subject(&mut self, statement: &Statement, subject: &'a Expression<'a>) -> KnownType {
        match self.type_of(subject)? {
            ValueType::Empty => self.diagnostics.reject(faults::subject(statement, subject)),
            simple => Some(simple),
        }
    }

    fn case(&mut self, statement: &Statement, label: &'a Expression<'a>, context: Context) {
        let Some(switch) = context.searched_by.map(|index| &mut self.switches[index]) else {
            self.diagnostics.error(faults::misplaced(statement));
            return self.case_label(statement, label, None);
        };
        if switch.has_default {
            self.diagnostics.error(faults::case_after_default(statement));
        }
        switch.labels += 1;
        self.flow.reaches_here |= switch.is_reached;
        let subject = switch.subject;
        self.case_label(statement, label, subject);
    }

    fn case_label(&mut self, statement: &Statement, label: &'a Expression<'a>, subject: KnownType) {
        let (Some(found), Some(subject)) = (self.type_of(label), subject) else { return };
        let rule = match (&statement.form, found) {
            _ if found == subject => return,
            (Stm::Select { .. }, _) => rule::SELECT_TYPE,
            (_, ValueType::Empty) => rule::CASE_EMPTY,
            _ => rule::CASE_TYPE,
        };
        self.diagnostics.error(faults::label_type(rule, statement, label, subject, found));
    }

    fn default(&mut self, statement: &Statement, inner: &'a Statement<'a>, context: Context<'a>) {
        let Some(switch) = context.searched_by.map(|index| &mut self.switches[index]) else {
            self.diagnostics.error(faults::misplaced(statement));
            return self.statement(inner, context);
        };
        // A run that has matched goes round the default, not through it.
        let (goes_round, can_be_skipped) = (self.flow.reaches_here, switch.labels > 0);
        self.flow.reaches_here = switch.is_reached && !switch.has_default;
        switch.labels += 1;
        switch.has_default = true;
        let earlier_locals = self.names.locals.len();
        self.statement(inner, context);
        for &(slot, _) in &self.names.locals[earlier_locals..] {
            if let Some(local) = &mut self.names.slots[slot].in_scope {
                local.skips.is_under_default |= can_be_skipped && goes_round;
            }
        }
        self.flow.reaches_here |= goes_round;
    }
}
