//! Tells an item that sets the interpreter up, though nothing names it, from a test.

use std::collections::BTreeSet;

use super::dependencies::{Dependencies, Node};
use super::tracer::TRACER;
use crate::file::Form;
use crate::file::token::{Kind, Token, outermost};

/// Words by which an item may change a value in place.
#[rustfmt::skip]
const MUTATORS: [&str; 18] = [
    ":=", "<-", "incr", "decr", "add", "add_char", "add_string", "replace", "remove", "clear",
    "reset", "push", "pop", "take", "set", "fill", "blit", "sort",
];
/// Modules of the standard library with settings of their own, and how the setters' names start.
const SETTERS: [(&str, &str); 3] =
    [("Random", "init"), ("Format", "set_"), ("Printexc", "register_")];

/// An item that is not among those needed so far.
pub(super) struct Candidate<'a> {
    pub graph: &'a Dependencies<'a>,
    pub needed: &'a BTreeSet<usize>,
    pub index: usize,
    pub node: &'a Node<'a>,
}

impl Candidate<'_> {
    /// Whether it is no test but fills a table, say, or sets a flag.
    pub fn prepares_state(&self, runner: &str) -> bool {
        if self.node.is_inert() {
            return false;
        }
        if let Some(assignments) = self.assignments() {
            return assignments.iter().any(|(target, _)| self.leads_to_state(target));
        }
        let reached = self.graph.closure(vec![self.index]);
        let nodes = || reached.iter().map(|&used| &self.graph.nodes[used]);
        let changes_state = reached.iter().any(|&used| self.is_state(used))
            && nodes().any(|node| node.mentions(&MUTATORS));
        (changes_state || nodes().any(sets_library)) && !nodes().any(|node| node.holds(runner))
    }

    /// Whether it supplies the functions behind forward references. Any other assignment that
    /// comes among the tests is a setting for them.
    pub fn ties_knot(&self) -> bool {
        self.assignments().is_some_and(|all| {
            all.iter().any(|(target, value)| self.leads_to_state(target) && self.is_function(value))
        })
    }

    /// If the item does nothing but assign, with `:=` or `<-`, each target and its value.
    fn assignments(&self) -> Option<Vec<(&[Token], &[Token])>> {
        let mut rest = match (self.node.item.form, &self.node.bindings[..]) {
            (Form::Expression, _) => &self.node.item.tokens[..],
            (_, [only]) if !only.is_function => only.body,
            _ => return None,
        };
        if let [open, inner @ .., _] = rest
            && open.is_any(&["(", "begin"])
            && outermost(rest).count() == 2
        {
            rest = inner;
        }
        let mut found = Vec::new();
        while !rest.is_empty() {
            let is_boundary =
                |token: &Token| token.kind == Kind::Keyword || token.is_any(&[":=", "<-", ";"]);
            let (sign, token) = outermost(rest).find(|(_, token)| is_boundary(token))?;
            let (target, value) = (&rest[..sign], &rest[sign + 1..]);
            // The body of a `fun` takes in what follows a `;`.
            let end = outermost(value).find(|(_, token)| token.is(";") || token.starts_lambda());
            let end = end.filter(|(_, token)| token.is(";")).map_or(value.len(), |(at, _)| at);
            found.push(token.is_any(&[":=", "<-"]).then_some((target, &value[..end]))?);
            rest = value.get(end + 1..).unwrap_or_default();
        }
        Some(found)
    }

    /// Whether the item may be something mutable that the interpreter reads.
    fn is_state(&self, index: usize) -> bool {
        let node = &self.graph.nodes[index];
        self.needed.contains(&index) && !node.is_inert() && node.names != [TRACER]
    }

    fn leads_to_state(&self, target: &[Token]) -> bool {
        let named = target.iter().filter_map(|name| self.graph.before(&name.text, self.index));
        !target.iter().any(|name| name.is(TRACER))
            && self.graph.closure(named.collect()).into_iter().any(|index| self.is_state(index))
    }

    fn is_function(&self, value: &[Token]) -> bool {
        let mut words = value.iter().filter(|token| !token.is_any(&["(", ")", "Some"]));
        let is_name_of_function = |name: &str| {
            self.graph.before(name, self.index).is_some_and(|defined| {
                let mut bindings = self.graph.nodes[defined].bindings.iter();
                bindings.any(|binding| binding.is_function && binding.names == [name])
            })
        };
        words.next().is_some_and(|first| {
            first.starts_lambda() || is_name_of_function(&first.text) && words.next().is_none()
        })
    }
}

fn sets_library(node: &Node) -> bool {
    node.item.tokens.windows(3).any(|path| {
        SETTERS.iter().any(|(module, start)| path[0].is(module) && path[2].text.starts_with(start))
    })
}
