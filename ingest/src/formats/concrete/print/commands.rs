//! The commands of a Small21 program's outermost block.

use rustc_hash::FxHashSet;

use super::{Printer, items};
use crate::Term;

/// A forward `goto` fails on a label that lies in the first half of this many `SeqC`s.
const UNREACHABLE_DEPTH: usize = 3;

impl Printer<'_> {
    /// Each on a new line, and flat unless a `goto` of the program could tell.
    pub(super) fn commands(&mut self, chain: &Term, program: &Term) {
        self.command_lines(chain, has_deep_target(chain, program));
    }

    fn command_lines(&mut self, chain: &Term, keep_shape: bool) {
        for command in items(chain, "SeqC", keep_shape) {
            if let Some(("UnL", [statement])) = command.constructor() {
                self.statement_lines(&items(statement, "SeqS", false));
                continue;
            }
            self.new_line();
            self.placed(command, |printer| match command.constructor().unwrap_or_default() {
                ("SeqC", [_, _]) => printer.group(|inside| inside.command_lines(command, true)),
                ("LabC", [label, statement]) => {
                    printer.name(label);
                    printer.put(": ");
                    let statements =
                        if keep_shape { vec![statement] } else { items(statement, "SeqS", false) };
                    printer.statement(statements[0]);
                    printer.statement_lines(&statements[1..]);
                }
                _ => {
                    printer.unknown(command);
                    printer.put(";");
                }
            });
        }
    }
}

fn has_deep_target(chain: &Term, program: &Term) -> bool {
    let mut deep_labels = FxHashSet::default();
    let mut pending = vec![(chain, 0)];
    while let Some((command, depth)) = pending.pop() {
        match command.constructor() {
            Some(("SeqC", [first, second])) => {
                pending.extend([(first, depth + 1), (second, depth)])
            }
            Some(("LabC", [label, _])) if depth >= UNREACHABLE_DEPTH => {
                deep_labels.insert(label);
            }
            _ => {}
        }
    }
    let is_deep_jump = |term: &Term| matches!(term.constructor(), Some(("Goto", [to])) if deep_labels.contains(to));
    !deep_labels.is_empty() && program.descendants().any(is_deep_jump)
}
