//! Which of a file's items use which.

use std::collections::{BTreeSet, HashMap};

use super::bindings::{Binding, bindings, is_recursive};
use super::modules::{Contents, module_names};
use super::uses::{Use, collect_uses};
use crate::file::{Form, Item};

pub(super) struct Node<'a> {
    pub item: &'a Item,
    /// Those of a `let`; none for any other item.
    pub bindings: Vec<Binding<'a>>,
    /// What it brings into scope.
    pub names: Vec<&'a str>,
    /// The values that it may hold, if it is a module.
    members: Vec<&'a str>,
    /// The earlier items whose names it uses.
    pub uses: Vec<(usize, Use)>,
}

impl Node<'_> {
    /// Whether it is there only for its effect.
    pub fn is_phrase(&self) -> bool {
        matches!(self.item.form, Form::Let | Form::Expression) && self.names.is_empty()
    }

    /// Whether later items may depend on it without naming it.
    pub fn is_ambient(&self) -> bool {
        matches!(self.item.form, Form::Type | Form::Exception | Form::Open | Form::Other)
            || self.bindings.iter().any(|binding| binding.is_operator)
    }

    pub fn is_inert(&self) -> bool {
        self.item.form == Form::Let && self.bindings.iter().all(Binding::is_inert)
    }

    pub fn holds(&self, name: &str) -> bool {
        self.names.contains(&name) || self.members.contains(&name)
    }

    pub fn mentions(&self, words: &[&str]) -> bool {
        self.item.tokens.iter().any(|token| token.is_any(words))
    }
}

pub(crate) struct Dependencies<'a> {
    pub(super) nodes: Vec<Node<'a>>,
    definitions: HashMap<&'a str, Vec<usize>>,
}

impl<'a> Dependencies<'a> {
    pub fn of(items: &'a [Item]) -> Dependencies<'a> {
        let mut graph = Dependencies { nodes: Vec::new(), definitions: HashMap::new() };
        for (index, item) in items.iter().enumerate() {
            let node = graph.node(item);
            for name in &node.names {
                graph.definitions.entry(name).or_default().push(index);
            }
            graph.nodes.push(node);
        }
        graph
    }

    /// The last item to define `name`.
    pub(super) fn last(&self, name: &str) -> Option<usize> {
        self.before(name, self.nodes.len())
    }

    /// The item that `name` stands for in the item at `index`.
    pub(super) fn before(&self, name: &str, index: usize) -> Option<usize> {
        self.definitions.get(name)?.iter().copied().rfind(|&defined| defined < index)
    }

    /// The names that the item defines with `let`.
    pub fn values(&self, index: usize) -> impl Iterator<Item = &'a str> {
        self.nodes[index].bindings.iter().flat_map(|binding| &binding.names).copied()
    }

    /// These items and all that they need. A computed value is not taken on a doubtful use, since
    /// it may be a test. If that was wrong, the compiler will say so.
    pub(super) fn closure(&self, mut pending: Vec<usize>) -> BTreeSet<usize> {
        let mut found = BTreeSet::new();
        while let Some(index) = pending.pop() {
            if found.insert(index) {
                let uses = self.nodes[index].uses.iter();
                let followed =
                    uses.filter(|&&(used, how)| how == Use::Certain || self.nodes[used].is_inert());
                pending.extend(followed.map(|(used, _)| used));
            }
        }
        found
    }

    fn node(&self, item: &'a Item) -> Node<'a> {
        let bindings = if item.form == Form::Let { bindings(&item.tokens) } else { vec![] };
        let members = self.members(item);
        let names = match item.form {
            Form::Module => module_names(item),
            _ => members.clone(),
        };
        let mut uses = HashMap::new();
        for Binding { tokens, body, is_function, .. } in &bindings {
            let mut head = HashMap::new();
            collect_uses(if *is_function { &tokens[1..] } else { body }, *is_function, &mut uses);
            collect_uses(&tokens[..tokens.len() - body.len()], true, &mut head);
            uses.extend(head.into_iter().filter(|(name, _)| is_module_name(name)));
        }
        match item.form {
            Form::Let if is_recursive(&item.tokens) => uses.retain(|name, _| !names.contains(name)),
            Form::Let => {}
            form => {
                collect_uses(&item.tokens, false, &mut uses);
                let is_declaration = matches!(form, Form::Type | Form::Exception);
                uses.retain(|name, _| !is_declaration || is_module_name(name));
            }
        }
        let uses = uses.into_iter().filter_map(|(name, how)| Some((self.last(name)?, how)));
        Node { item, bindings, names, members, uses: uses.collect() }
    }

    /// It may name too many. A use that really is of an older value then shows when compiling.
    fn members(&self, item: &'a Item) -> Vec<&'a str> {
        let Contents { definitions, modules } = Contents::of(item);
        let own = definitions.into_iter().flat_map(bindings).flat_map(|binding| binding.names);
        let sources = modules.into_iter().filter_map(|module| self.last(module));
        let inherited = sources.flat_map(|source| self.nodes[source].members.iter().copied());
        own.chain(inherited).collect::<BTreeSet<_>>().into_iter().collect()
    }
}

fn is_module_name(name: &str) -> bool {
    name.starts_with(char::is_uppercase)
}
