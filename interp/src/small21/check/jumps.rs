//! Checking labels and `goto`.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::Checker;
use super::names::{Entry, Meaning};
use crate::common::fault::{Fault, quoted};
use crate::common::findings::Findings;
use crate::small21::faults::{self, Role};
use crate::small21::rule;
use crate::small21::syntax::{Command, Name, Program, Slot, Statement};

pub(super) struct Jumps<'a> {
    commands: &'a [Command<'a>],
    /// The command being checked.
    pub position: usize,
    /// Where each name is first a label.
    labels: FxHashMap<Slot, usize>,
    /// The jumps that are still in the air, by the command on which they land, with their origins.
    forward: BTreeMap<usize, Vec<(usize, &'a Statement<'a>)>>,
    /// For each command passed, the first later one on which a jump over it lands.
    landings: Vec<Option<usize>>,
    /// The commands passed that are less deep on the left than all those after them.
    shallowest: Vec<usize>,
    /// The jumps that are too deep only if the continuation is a label's saved command.
    borderline: Vec<&'a Statement<'a>>,
    can_resume: bool,
}

impl<'a> Jumps<'a> {
    pub fn new(program: &Program<'a>) -> Jumps<'a> {
        let labels = program.commands.iter().enumerate().rev();
        let labels =
            labels.filter_map(|(at, command)| Some((command.labelled()?.0.slot.get(), at)));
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
}

impl<'a> Checker<'a> {
    pub(super) fn reach_command(&mut self, position: usize) {
        let jumps = &mut self.jumps;
        let depth_of = |at: usize| jumps.commands[at].left_depth;
        for (from, goto) in jumps.forward.remove(&position).unwrap_or_default() {
            // As in the machine's search, without its walk: there can be many long jumps.
            let first = jumps.shallowest.partition_point(|&at| at < from);
            let item_height = jumps.shallowest.get(first).map_or(0, |&at| depth_of(at));
            match (depth_of(position) + 1).saturating_sub(item_height) {
                2 if item_height > 1 => jumps.borderline.push(goto),
                3.. => warn_too_deep(&mut self.findings, goto),
                _ => {}
            }
        }
        while jumps.shallowest.last().is_some_and(|&at| depth_of(at) >= depth_of(position)) {
            jumps.shallowest.pop();
        }
        jumps.shallowest.push(position);
        jumps.position = position;
        jumps.landings.push(jumps.next_landing());
    }

    /// Once all commands have been seen.
    pub(super) fn settle_jumps(&mut self) {
        for goto in self.jumps.borderline.iter().filter(|_| self.jumps.can_resume) {
            warn_too_deep(&mut self.findings, goto);
        }
    }

    pub(super) fn label(&mut self, label: &'a Name<'a>) {
        match self.names.slots[label.slot.get()].declared {
            None => self.declare(label, Some(Meaning::Label)),
            Some(Entry { meaning, .. }) => {
                let (name, kind) = (quoted(label.term), meaning.kind());
                let why = format!("{name} is already {kind} in this block, and keeps that meaning");
                self.findings.warn(label.term, why, "give the label another name");
            }
        }
    }

    pub(super) fn goto(&mut self, goto: &'a Statement<'a>, label: &Name) {
        let jumps = &mut self.jumps;
        let meaning = self.names.in_frame(label).map(|entry| entry.meaning);
        match (meaning, jumps.labels.get(&label.slot.get())) {
            (Some(Meaning::Faulty), _) => {}
            (Some(other), _) if !matches!(other, Meaning::Label) => {
                self.findings.error(faults::miscast(Role::Label, goto.term, label, other.kind()));
            }
            (_, None) => {
                let sentence = format!("the program has no label {}", quoted(label.term));
                self.findings.error(Fault::new(rule::GOTO_MISSING, goto.term, sentence));
            }
            (_, Some(&target)) if target > jumps.position => {
                jumps.forward.entry(target).or_default().push((jumps.position, goto));
            }
            (_, Some(&target)) => {
                jumps.can_resume = true;
                if jumps.landings[target].is_some_and(|landing| landing <= jumps.position) {
                    let why = format!(
                        "an earlier jump can skip the label {}, and a label that has not been \
                         passed cannot be jumped back to (E43)",
                        quoted(label.term)
                    );
                    self.findings.warn(goto.term, why, "pass the label before jumping over it");
                }
            }
        }
    }
}

fn warn_too_deep(findings: &mut Findings, goto: &Statement) {
    let why = "this label lies too deep in first halves of `SeqC` for the search to find it \
               (SystemError)";
    findings.warn(goto.term, why.to_owned(), "nest `SeqC` to the right: `SeqC (a, SeqC (b, c))`");
}
