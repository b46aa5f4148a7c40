//! Labels and `goto`.

use super::{Machine, is_taken};
use crate::common::budget::extra_steps;
use crate::common::fault::{Fault, quoted};
use crate::common::stop::{Run, Stop};
use crate::small21::faults::{self, Role};
use crate::small21::rule;
use crate::small21::syntax::Binding;
use crate::small21::syntax::{Command, Name, Statement};
use crate::small21::watch::Watcher;

impl<'a, W: Watcher> Machine<'a, W> {
    pub(super) fn pass_label(&mut self, label: &'a Name<'a>, position: usize) {
        if is_taken(label) {
            self.by(rule::LABEL_TAKEN);
        } else {
            self.by(rule::LABEL_BINDS);
            self.bind(label, Binding::Label(position));
        }
    }

    /// The statement to execute next. Its `next` is the continuation that its label would save.
    pub(super) fn goto(
        &mut self,
        goto: &Statement,
        label: &Name,
        from: usize,
    ) -> Run<&'a Statement<'a>> {
        if self.state.height > 1 {
            return Err(faults::misplaced(goto).into());
        }
        match label.binding() {
            Binding::Label(position) => {
                self.by(rule::GOTO_BOUND);
                self.resumed_at = Some(position);
                let labelled = self.program.commands.get(position).and_then(Command::labelled);
                Ok(labelled.ok_or_else(|| Stop::impossible("a label with no command"))?.1)
            }
            Binding::Unbound => self.search_forward(goto, label, from),
            other => Err(faults::wrong_kind(Role::Label, goto.term, label, other.kind()).into()),
        }
    }

    fn search_forward(
        &mut self,
        goto: &Statement,
        label: &Name,
        from: usize,
    ) -> Run<&'a Statement<'a>> {
        let commands = self.program.commands;
        let is_target = |&position: &usize| {
            commands[position]
                .labelled()
                .is_some_and(|(name, _)| name.slot_number() == label.slot_number())
        };
        let Some(target) = (from + 1..commands.len()).find(is_target) else {
            let sentence =
                format!("no label {} has been passed, and none follows", quoted(label.term));
            return Err(Fault::new(rule::GOTO_MISSING, goto.term, sentence).into());
        };
        let resumed_at = self.resumed_at.unwrap_or(from);
        self.steps.spend(extra_steps(target - resumed_at.min(from)))?;

        // The search gives up at three first halves of `SeqC`, counted within the continuation's
        // item that holds the target. That item starts at the least depth between here and there.
        let depths = |range: std::ops::Range<usize>| commands[range].iter().map(|c| c.left_depth);
        let item_height = depths(from..target).min().unwrap_or(0);
        // After a jump back, the items were joined with `SeqC`: all but the last are one deeper.
        let is_saved = self.resumed_at.is_some_and(|at| depths(at..from).all(|d| d > item_height));
        let extra = usize::from(is_saved && item_height > 1);
        if commands[target].left_depth + 1 + extra >= item_height + 3 {
            let sentence = "the search gives up on a label in the first half of three `SeqC`s";
            return Err(Fault::new(rule::GOTO_TOO_DEEP, goto.term, sentence).into());
        }
        self.by(rule::GOTO_FORWARD);
        Ok(commands[target].statement)
    }
}
