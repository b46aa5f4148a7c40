//! Small21's outermost block: its commands, labels and jumps.

use small21_ingest::{Term, name};

use super::builder::{Builder, Site};
use super::syntax::node;

impl Builder<'_> {
    pub(super) fn small21_program(&mut self) -> Term {
        let globals = self.several(0, 1 + self.mix.length / 3, Self::declaration);
        self.fuel = self.fuel.max(self.mix.length / 2);
        self.context.may_jump = true;

        let has_labels = self.mix.uses(name::Goto) && self.grammar.has(name::LabC);
        let slots = self.several(1, 2 + self.mix.length / 3, |b| {
            (has_labels && b.dice.one_in(2)).then(|| b.unique_name("l"))
        });
        self.labels = slots.iter().flatten().map(|&label| (label, false)).collect();

        let unlabelled = |statement| node!(UnL, statement);
        let mut commands: Vec<Term> = self.first_writes().into_iter().map(unlabelled).collect();
        for label in slots {
            self.labels.iter_mut().filter(|it| Some(it.0) == label).for_each(|it| it.1 = true);
            commands.extend(self.fault_at(Site::Command));
            let statement = if self.dice.one_in(4) { self.branch() } else { self.statement() };
            commands.push(match label {
                Some(label) => node!(LabC, label, statement),
                None => unlabelled(statement),
            });
        }
        commands.extend(self.first_calls().into_iter().map(unlabelled));

        self.whole_program(globals, commands)
    }

    pub(super) fn jump(&mut self) -> Option<Term> {
        let &(label, is_passed) = self.dice.pick(&self.labels).filter(|_| self.context.may_jump)?;
        let jump = node!(Goto, label);
        Some(if is_passed { self.a_few_times(jump) } else { jump })
    }
}
