//! Checking labels and `goto`.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::names::Meaning;
use crate::common::fault::{Diagnostics, Fault, quoted};
use crate::small21::faults::{self, Role};
use crate::small21::rule;
use crate::small21::syntax::{Command, Name, Program, Statement};

pub(super) struct Jumps<'a> {
    commands: &'a [Command<'a>],
    /// The command being checked.
    pub position: usize,
    /// Where each name is first a label.
    labels: FxHashMap<usize, usize>,
    /// The forward jumps whose label is still to come, by the command on which they land, with their origins.
    forward: BTreeMap<usize, Vec<(usize, &'a Statement<'a>)>>,
    /// For each command passed, the first later one on which a jump over it lands.
    landings: Vec<Option<usize>>,
    /// The commands passed whose `left_depth` is less than that of every later one passed.
    shallowest: Vec<usize>,
    /// The jumps that are too deep only if the continuation is a label's saved command.
    borderline: Vec<&'a Statement<'a>>,
    can_resume: bool,
}

impl<'a> Jumps<'a> {
    pub fn new(program: &Program<'a>) -> Jumps<'a> {
        let labels = program.commands.iter().enumerate().rev();
        let labels =
            labels.filter_map(|(at, command)| Some((command.labelled()?.0.slot_number(), at)));
        Jumps {
            commands: program.commands,
            position: 0,
            labels: labels.collect(),
            forward: BTreeMap::new(),
            landings: Vec::new(),
            shallowest: Vec::new(),
            borderline: Vec::new(),
            can_resume: false,
        }
    }

    /// The first later command on which one of the jumps seen so far lands.
    pub fn next_landing(&self) -> Option<usize> {
        self.forward.keys().next().copied()
    }

    pub fn reach_command(&mut self, position: usize, diagnostics: &mut Diagnostics) {
        let depth_of = |at: usize| self.commands[at].left_depth;
        for (from, goto) in self.forward.remove(&position).unwrap_or_default() {
            // The machine's test, but by binary search, since there can be many long jumps.
            let first = self.shallowest.partition_point(|&at| at < from);
            let item_height = self.shallowest.get(first).map_or(0, |&at| depth_of(at));
            match (depth_of(position) + 1).saturating_sub(item_height) {
                2 if item_height > 1 => self.borderline.push(goto),
                3.. => warn_too_deep(diagnostics, goto),
                _ => {}
            }
        }
        while self.shallowest.last().is_some_and(|&at| depth_of(at) >= depth_of(position)) {
            self.shallowest.pop();
        }
        self.shallowest.push(position);
        self.position = position;
        self.landings.push(self.next_landing());
    }

    /// Once all commands have been seen.
    pub fn finish(&self, diagnostics: &mut Diagnostics) {
        for goto in self.borderline.iter().filter(|_| self.can_resume) {
            warn_too_deep(diagnostics, goto);
        }
    }

    /// `meaning` is that of the label's name at this point.
    pub fn goto(
        &mut self,
        goto: &'a Statement<'a>,
        label: &Name,
        meaning: Option<Meaning>,
        diagnostics: &mut Diagnostics,
    ) {
        match (meaning, self.labels.get(&label.slot_number())) {
            (Some(Meaning::Faulty), _) => {}
            (Some(other), _) if !matches!(other, Meaning::Label) => {
                diagnostics.error(faults::wrong_kind(Role::Label, goto.term, label, other.kind()));
            }
            (_, None) => {
                let sentence = format!("the program has no label {}", quoted(label.term));
                diagnostics.error(Fault::new(rule::GOTO_MISSING, goto.term, sentence));
            }
            (_, Some(&target)) if target > self.position => {
                self.forward.entry(target).or_default().push((self.position, goto));
            }
            (_, Some(&target)) => {
                self.can_resume = true;
                if self.landings[target].is_some_and(|landing| landing <= self.position) {
                    let why = format!(
                        "an earlier jump can skip the label {}, and a label that has not been \
                         passed cannot be jumped back to (E43)",
                        quoted(label.term)
                    );
                    diagnostics.warn(goto.term, why, "pass the label before jumping over it");
                }
            }
        }
    }
}

fn warn_too_deep(diagnostics: &mut Diagnostics, goto: &Statement) {
    let why = "this label lies too deep in first halves of `SeqC` for the search to find it \
               (SystemError)";
    diagnostics.warn(
        goto.term,
        why.to_owned(),
        "nest `SeqC` to the right: `SeqC (a, SeqC (b, c))`",
    );
}
