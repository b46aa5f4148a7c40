//! Makes a program smaller while it stays interesting. It works on generic
//! terms, led by a [`Grammar`], so it also shrinks constructs that we never saw.

mod draft;
mod names;
mod passes;
mod reassemble;
#[cfg(test)]
mod tests;

use std::ops::ControlFlow;

use rustc_hash::FxHashSet;
use small21_ingest::{Shape, Term, name};

use crate::search::generate::{Grammar, Node};
use draft::Draft;
pub(crate) use draft::constructor_count;
pub(crate) use reassemble::{as_initial_values, with_real_assignment};

/// Programs that may stand for the current one, by a change at one node.
type Pass = fn(&Draft, &Node) -> Vec<Term>;

/// The passes, cheapest first, each group with the most constructors that it is tried on.
const STAGES: [(&[Pass], usize); 4] = [
    (&[passes::prune, passes::halve, passes::hoist, passes::drop_items], usize::MAX),
    (
        &[
            passes::inline,
            passes::drop_parameter,
            passes::drop_result,
            passes::unwrap_block,
            passes::shorten_together,
            passes::truths_to_numbers,
            passes::lower_number,
        ],
        2000,
    ),
    (&[reassemble::in_smallest_program, passes::prune_alike, passes::rebuild], 100),
    (&[passes::prune_siblings, passes::hoist_and_raise, reassemble::with_another_piece], 50),
];

/// Which changes are tried.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Passes {
    /// Those that take something away.
    Removing,
    /// Also those that put the program together anew, and rename.
    All,
}

/// The smallest program found that `is_interesting` accepts. That must hold for
/// `program`; it breaks to end the search early.
pub(crate) fn shrink(
    grammar: &Grammar,
    program: &Term,
    passes: Passes,
    is_interesting: &mut dyn FnMut(&Term) -> ControlFlow<(), bool>,
) -> Term {
    let mut shrinker = Shrinker {
        is_interesting,
        rejected: FxHashSet::default(),
        cost: Cost::of(grammar, program),
        best: Draft::new(grammar, program),
    };
    // An early end leaves the best so far, which is all that is wanted.
    let _ = shrinker.run(passes);
    shrinker.best.program
}

/// The order in which programs count as simpler. It has no endless descent.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Cost {
    constructors: usize,
    /// Grows with numbers, names, inner blocks and the lengths of lists.
    leaves: u128,
    /// Prefers the constructors declared first, so that like findings end alike.
    ranks: Vec<usize>,
}

impl Cost {
    fn of(grammar: &Grammar, program: &Term) -> Cost {
        let mut cost = Cost { constructors: 0, leaves: 0, ranks: Vec::new() };
        for term in program.descendants() {
            match term.shape() {
                Shape::Constructor(found, _) => {
                    cost.leaves += u128::from(found == name::BlockS);
                    cost.ranks.push(grammar.rank(found));
                }
                Shape::Int(number) => {
                    cost.leaves += 2 * u128::from(number.unsigned_abs()) + u128::from(number < 0);
                }
                Shape::Str(_) => cost.leaves += 4,
                _ => cost.leaves += term.children().len() as u128,
            }
        }
        cost.constructors = cost.ranks.len();
        cost
    }
}

/// Owns the predicate, the cache and the order; the passes only propose.
struct Shrinker<'a> {
    is_interesting: &'a mut dyn FnMut(&Term) -> ControlFlow<(), bool>,
    rejected: FxHashSet<Term>,
    best: Draft<'a>,
    cost: Cost,
}

impl Shrinker<'_> {
    fn run(&mut self, which: Passes) -> ControlFlow<()> {
        let stages = if which == Passes::All { &STAGES[..] } else { &STAGES[..2] };
        let mut stage = 0;
        while let Some(&(passes, most)) = stages.get(stage) {
            let has_shrunk = self.cost.constructors <= most && self.sweep(passes)?;
            stage = if has_shrunk { 0 } else { stage + 1 };
        }
        if which == Passes::Removing {
            return ControlFlow::Continue(());
        }
        let (grammar, program) = (self.best.grammar, self.best.program.clone());
        names::tidy(grammar, program, &mut |candidate| self.adopt_if_interesting(candidate.clone()))
    }

    /// Tries `passes` at every node, parents first, and tells whether any succeeded.
    fn sweep(&mut self, passes: &[Pass]) -> ControlFlow<(), bool> {
        let (mut index, mut has_shrunk) = (0, false);
        'nodes: while let Some(node) = self.best.nodes.get(index).cloned() {
            for pass in passes {
                for candidate in pass(&self.best, &node) {
                    let is_simpler = Cost::of(self.best.grammar, &candidate) < self.cost;
                    if is_simpler && self.adopt_if_interesting(candidate)? {
                        has_shrunk = true;
                        continue 'nodes;
                    }
                }
            }
            index += 1;
        }
        ControlFlow::Continue(has_shrunk)
    }

    fn adopt_if_interesting(&mut self, candidate: Term) -> ControlFlow<(), bool> {
        let is_adopted = !self.rejected.contains(&candidate) && (self.is_interesting)(&candidate)?;
        if is_adopted {
            self.cost = Cost::of(self.best.grammar, &candidate);
            self.best = Draft::new(self.best.grammar, &candidate);
        } else {
            self.rejected.insert(candidate);
        }
        ControlFlow::Continue(is_adopted)
    }
}
