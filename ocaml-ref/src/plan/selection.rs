//! Chooses the items that go into a build: those that the interpreter's functions need.
//! Tests are left out wherever they stand, so they cannot print, raise or loop.

use std::collections::BTreeSet;

use super::dependencies::Dependencies;
use super::effects::Candidate;

/// The indices of the items that are built.
pub(crate) struct Selection {
    /// Those whose definitions are needed.
    pub needed: BTreeSet<usize>,
    /// Those that are run for what they do to the needed ones, unless they are needed themselves.
    pub effects: BTreeSet<usize>,
}

impl Selection {
    /// What `roots` need, in a file that runs programs with the function called `runner`.
    pub fn of(graph: &Dependencies, roots: Vec<usize>, runner: &str) -> Selection {
        let mut selection = Selection { needed: graph.closure(roots), effects: BTreeSet::new() };
        let runner_item = graph.last(runner).unwrap_or_default();
        loop {
            let (before, end) = (selection.size(), selection.end());
            for (index, node) in graph.nodes.iter().enumerate() {
                if selection.needed.contains(&index) || selection.effects.contains(&index) {
                    continue;
                }
                let candidate = Candidate { graph, needed: &selection.needed, index, node };
                if node.is_ambient() {
                    if index < end {
                        selection.needed.extend(graph.closure(vec![index]));
                    }
                } else if index < runner_item && candidate.prepares_state(runner)
                    || candidate.ties_knot()
                {
                    let used = graph.closure(vec![index]).into_iter();
                    selection.needed.extend(used.filter(|&used| used != index));
                    selection.effects.insert(index);
                }
            }
            if selection.size() == before {
                return selection;
            }
        }
    }

    /// The index after the last item that is built.
    pub fn end(&self) -> usize {
        self.needed.last().max(self.effects.last()).map_or(0, |last| last + 1)
    }

    fn size(&self) -> usize {
        self.needed.len() + self.effects.len()
    }
}
