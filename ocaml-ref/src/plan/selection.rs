//! Chooses the items that go into a build: those that the interpreter's functions need.
//! Tests are left out wherever they stand, so they cannot print, raise or loop.

use std::collections::{BTreeSet, HashMap};

use super::names::{self, OPERATOR, Use};
use super::tracer::TRACER;
use crate::file::lexer::{Kind, Token, split_once};
use crate::file::{Form, Item};

/// Words by which a phrase may change a value in place.
const MUTATORS: [&str; 12] = [
    ":=",
    "<-",
    "incr",
    "decr",
    "add",
    "replace",
    "remove",
    "push",
    "set",
    "fill",
    "blit",
    "add_string",
];

/// Whether to trust that a name which looks local is so.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Caution {
    Trusting,
    Wary,
}

struct Node<'a> {
    item: &'a Item,
    names: Vec<&'a str>,
    is_inert: bool,
    /// The earlier items whose names it uses.
    uses: Vec<(usize, Use)>,
}

impl Node<'_> {
    fn is_phrase(&self) -> bool {
        matches!(self.item.form, Form::Let | Form::Expression) && self.names.is_empty()
    }

    /// Whether later items may depend on it without naming it.
    fn is_ambient(&self) -> bool {
        matches!(self.item.form, Form::Type | Form::Exception | Form::Open | Form::Other)
            || self.names.contains(&OPERATOR)
    }

    fn has_any(&self, words: &[&str]) -> bool {
        self.item.tokens.iter().any(|token| token.is_any(words))
    }
}

/// Which items use which.
pub(crate) struct Dependencies<'a> {
    nodes: Vec<Node<'a>>,
    definitions: HashMap<&'a str, Vec<usize>>,
}

impl<'a> Dependencies<'a> {
    pub fn of(items: &'a [Item]) -> Dependencies<'a> {
        let mut graph = Dependencies { nodes: Vec::new(), definitions: HashMap::new() };
        for (index, item) in items.iter().enumerate() {
            let node = graph.node(item);
            node.names
                .iter()
                .for_each(|name| graph.definitions.entry(name).or_default().push(index));
            graph.nodes.push(node);
        }
        graph
    }

    fn node(&self, item: &'a Item) -> Node<'a> {
        let bindings = names::bindings(item);
        let mut uses = HashMap::new();
        let mut names: Vec<&str> = bindings.iter().flat_map(|each| &each.names).copied().collect();
        for binding in &bindings {
            let tokens = if binding.is_function { &binding.tokens[1..] } else { binding.body };
            names::collect_uses(tokens, binding.is_function, &mut uses);
        }
        if item.form != Form::Let {
            names::collect_uses(&item.tokens, false, &mut uses);
        }
        match item.form {
            Form::Type | Form::Exception => {
                uses.retain(|name, _| name.starts_with(char::is_uppercase))
            }
            Form::Module => names = names::module_names(item),
            Form::Let if item.tokens.get(1).is_some_and(|second| second.is("rec")) => {
                uses.retain(|name, _| !names.contains(name));
            }
            _ => {}
        }
        let uses = uses.into_iter().filter_map(|(name, how)| Some((self.last(name)?, how)));
        let is_inert = item.form == Form::Let && bindings.iter().all(names::Binding::is_inert);
        Node { item, names, is_inert, uses: uses.collect() }
    }

    /// The items that define `name`, in order.
    pub fn definitions(&self, name: &str) -> &[usize] {
        self.definitions.get(name).map_or(&[], Vec::as_slice)
    }

    pub fn last(&self, name: &str) -> Option<usize> {
        self.definitions(name).last().copied()
    }

    /// Whether the item is there only for its effect.
    pub fn is_phrase(&self, index: usize) -> bool {
        self.nodes[index].is_phrase()
    }

    /// The items that those in `entries` need. The one that runs programs is `runner`.
    pub fn select(&self, entries: &[usize], runner: usize, caution: Caution) -> BTreeSet<usize> {
        let mut kept = self.closure(entries.to_vec(), caution);
        loop {
            let end = kept.last().copied().unwrap_or_default();
            let wanted = self.nodes.iter().enumerate().filter(|&(index, node)| {
                !kept.contains(&index)
                    && (node.is_ambient() && index < end
                        || node.is_phrase() && self.sets_up(index, &kept, entries, runner))
            });
            let wanted: Vec<usize> = wanted.map(|(index, _)| index).collect();
            if wanted.is_empty() {
                return kept;
            }
            kept.extend(self.closure(wanted, caution));
        }
    }

    fn closure(&self, mut pending: Vec<usize>, caution: Caution) -> BTreeSet<usize> {
        let mut found = BTreeSet::new();
        while let Some(index) = pending.pop() {
            if found.insert(index) {
                let followed = self.nodes[index].uses.iter().filter(|&&(used, how)| {
                    how == Use::Certain || caution == Caution::Wary || self.nodes[used].is_inert
                });
                pending.extend(followed.map(|(used, _)| used));
            }
        }
        found
    }

    /// Whether a phrase prepares state that the interpreter reads, and so is no test: it fills a
    /// table, say, or ties a forward reference.
    fn sets_up(
        &self,
        index: usize,
        kept: &BTreeSet<usize>,
        entries: &[usize],
        runner: usize,
    ) -> bool {
        let is_state = |used: &usize| {
            let node = &self.nodes[*used];
            kept.contains(used) && !node.is_inert && !node.names.contains(&TRACER)
        };
        let phrase = &self.nodes[index];
        if let Some(target) = assigned_name(phrase.item) {
            let earlier = self.definitions(target).iter().rfind(|&&defined| defined < index);
            // Among the tests, an assignment is a setting for them unless it supplies a function.
            return earlier.filter(|state| is_state(state)).is_some_and(|&state| {
                index < runner || self.nodes[state].has_any(&["fun", "function", "->"])
            });
        }
        index < runner && {
            let reached = self.closure(vec![index], Caution::Trusting);
            reached.iter().any(is_state)
                && reached.iter().any(|&used| self.nodes[used].has_any(&MUTATORS))
                && !entries.iter().any(|entry| reached.contains(entry))
        }
    }
}

/// The `name` of a phrase that is just `name := value`.
fn assigned_name(item: &Item) -> Option<&str> {
    let tokens: &[Token] = names::bindings(item).first().map_or(&item.tokens, |first| first.body);
    let [name, sign, value @ ..] = tokens else { return None };
    let is_lambda = value.first().is_some_and(|first| first.is_any(&["fun", "function"]));
    let is_alone = is_lambda || split_once(value, ";").is_none_or(|(_, rest)| rest.is_empty());
    (name.kind == Kind::Lower && sign.is(":=") && is_alone).then_some(&name.text)
}
