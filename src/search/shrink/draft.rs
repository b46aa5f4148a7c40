//! The program being shrunk, and the ways to take it apart.

use small21_ingest::{Constructor, Term, Type, name, with_stack};

use crate::search::generate::{Grammar, Node, replace};

/// A program with its nodes at hand, as the passes see it.
pub(super) struct Draft<'g> {
    pub grammar: &'g Grammar,
    pub program: Term,
    pub nodes: Vec<Node<'g>>,
}

impl<'g> Draft<'g> {
    pub fn new(grammar: &'g Grammar, program: &Term) -> Draft<'g> {
        Draft { grammar, program: program.clone(), nodes: grammar.nodes(program) }
    }

    /// The nodes under `node`, in preorder.
    pub fn below(&self, node: &Node) -> &[Node<'g>] {
        self.nodes.get(node.index + 1..node.index + node.term.size()).unwrap_or_default()
    }

    /// The nodes of type `ty` under `node` that have no other such node above them.
    pub fn nearest(&self, node: &Node, ty: &Type) -> Vec<&Node<'g>> {
        let mut found = Vec::new();
        let mut rest = self.below(node);
        while let Some(next) = rest.first() {
            let is_wanted = next.ty == ty;
            found.extend(is_wanted.then_some(next));
            rest = rest.get(if is_wanted { next.term.size() } else { 1 }..).unwrap_or_default();
        }
        found
    }

    /// The constructors of `ty` that may be put around a piece. A `Return` outside a
    /// procedure looks up the program's name, which would make for puzzling findings.
    pub fn hosts(&self, ty: &Type) -> impl Iterator<Item = &'g Constructor> {
        self.grammar.cases(ty).filter(|case| case.name != name::Return)
    }

    /// The programs with each of `terms` in place of `node`.
    pub fn with_each(&self, node: &Node, terms: impl IntoIterator<Item = Term>) -> Vec<Term> {
        let place = |term| replace(&self.program, node.index, &term);
        terms.into_iter().map(place).collect()
    }
}

/// The size that findings are reported in.
pub(crate) fn constructor_count(term: &Term) -> usize {
    term.descendants().filter(|term| term.constructor().is_some()).count()
}

/// `term` with `new` for each outermost part that `is_old` accepts.
pub(super) fn substitute(term: &Term, is_old: &dyn Fn(&Term) -> bool, new: &Term) -> Term {
    if is_old(term) {
        return new.clone();
    }
    let children = term.children().iter();
    term.with_children(children.map(|child| with_stack(|| substitute(child, is_old, new))))
}
