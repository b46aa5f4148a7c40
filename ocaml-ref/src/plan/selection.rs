//! Chooses the items that go into a build: those that the interpreter's functions need.
//! Tests are left out wherever they stand, so they cannot print, raise or loop.

use std::collections::{BTreeSet, HashMap};

use super::names::{self, OPERATOR, Use};
use super::tracer::TRACER;
use crate::file::token::{Token, split_once};
use crate::file::{Form, Item};

/// Words by which a phrase may change a value in place.
#[rustfmt::skip]
const MUTATORS: [&str; 11] =
    [":=", "<-", "incr", "decr", "add", "add_string", "replace", "push", "set", "fill", "blit"];

struct Node<'a> {
    item: &'a Item,
    names: Vec<&'a str>,
    is_inert: bool,
    mutates: bool,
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
            Form::Let if names::is_recursive(item) => {
                uses.retain(|name, _| !names.contains(name));
            }
            _ => {}
        }
        let uses = uses.into_iter().filter_map(|(name, how)| Some((self.last(name)?, how)));
        let is_inert = item.form == Form::Let && bindings.iter().all(names::Binding::is_inert);
        let mutates = item.tokens.iter().any(|token| token.is_any(&MUTATORS));
        Node { item, names, is_inert, mutates, uses: uses.collect() }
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
    pub fn select(&self, entries: &[usize], runner: usize, missed: &[usize]) -> BTreeSet<usize> {
        let mut kept = self.closure([entries, missed].concat());
        loop {
            let end = kept.last().copied().unwrap_or_default();
            let is_wanted = |index: usize, node: &Node| match node.is_phrase() {
                true if index < runner => self.prepares_state(index, &kept, entries),
                true => self.ties_knot(index, &kept),
                false => node.is_ambient() && index < end,
            };
            let wanted: Vec<usize> = (0..self.nodes.len())
                .filter(|index| !kept.contains(index) && is_wanted(*index, &self.nodes[*index]))
                .collect();
            if wanted.is_empty() {
                return kept;
            }
            kept.extend(self.closure(wanted));
        }
    }

    /// A computed value is not taken on a doubtful use, since it may be a test. If that was wrong,
    /// the compiler will say so, and the next selection has it among the `missed`.
    fn closure(&self, mut pending: Vec<usize>) -> BTreeSet<usize> {
        let mut found = BTreeSet::new();
        while let Some(index) = pending.pop() {
            if found.insert(index) {
                let uses = self.nodes[index].uses.iter();
                let followed =
                    uses.filter(|&&(used, how)| how == Use::Certain || self.nodes[used].is_inert);
                pending.extend(followed.map(|(used, _)| used));
            }
        }
        found
    }

    /// Whether the item may be something mutable that the interpreter reads.
    fn is_state(&self, index: usize, kept: &BTreeSet<usize>) -> bool {
        let node = &self.nodes[index];
        kept.contains(&index) && !node.is_inert && !node.names.contains(&TRACER)
    }

    /// Whether a phrase is no test but fills a table, say, or sets a flag.
    fn prepares_state(&self, phrase: usize, kept: &BTreeSet<usize>, entries: &[usize]) -> bool {
        if let Some((target, _)) = self.assignment(phrase) {
            return self.is_state(target, kept);
        }
        let reached = self.closure(vec![phrase]);
        reached.iter().any(|&used| self.is_state(used, kept))
            && reached.iter().any(|&used| self.nodes[used].mutates)
            && !entries.iter().any(|entry| reached.contains(entry))
    }

    /// Whether a phrase supplies the function behind a forward reference. Any other assignment
    /// that comes among the tests is a setting for them.
    fn ties_knot(&self, phrase: usize, kept: &BTreeSet<usize>) -> bool {
        let is_function = |name: &Token| {
            self.before(&name.text, phrase).is_some_and(|defined| {
                let bindings = names::bindings(self.nodes[defined].item);
                bindings.iter().any(|each| each.is_function && each.names == [&name.text])
            })
        };
        self.assignment(phrase).is_some_and(|(target, value)| {
            let mut words = value.iter().filter(|token| !token.is_any(&["(", ")", "Some", ";"]));
            self.is_state(target, kept)
                && words.next().is_some_and(|first| {
                    first.starts_lambda() || is_function(first) && words.next().is_none()
                })
        })
    }

    /// For a phrase that is just `name := value`, the item that defines the name, and the value.
    fn assignment(&self, phrase: usize) -> Option<(usize, &[Token])> {
        let item = self.nodes[phrase].item;
        let tokens = names::bindings(item).first().map_or(&item.tokens[..], |first| first.body);
        let [name, sign, value @ ..] = tokens else { return None };
        let is_alone = value.first().is_some_and(Token::starts_lambda)
            || split_once(value, ";").is_none_or(|(_, rest)| rest.is_empty());
        let target = self.before(&name.text, phrase).filter(|_| sign.is(":=") && is_alone)?;
        Some((target, value))
    }

    fn before(&self, name: &str, index: usize) -> Option<usize> {
        self.definitions(name).iter().copied().rfind(|&defined| defined < index)
    }
}
