//! Small20's state, one frame and a store, and its text.

use rustc_hash::FxHashMap;

use super::rule;
use super::syntax::Name;
use crate::common::fault::Fault;
use crate::common::store::{Cells, Store, StoreText};
use crate::common::text::{Append, lossy};
use crate::common::value::{Simple, Value};

#[derive(Clone, Copy)]
pub(super) enum Binding {
    Variable(Simple, Cells),
    Constant(Simple, Value),
    Array(Simple, Cells),
}

pub(super) struct State<'a> {
    pub program: &'a [u8],
    /// The oldest binding first.
    frame: Vec<(&'a [u8], Binding)>,
    by_name: FxHashMap<&'a [u8], Binding>,
    pub store: Store,
}

impl<'a> State<'a> {
    pub fn new(program: &'a [u8]) -> State<'a> {
        State { program, frame: Vec::new(), by_name: FxHashMap::default(), store: Store::new() }
    }

    pub fn is_taken(&self, name: Name) -> bool {
        self.by_name.contains_key(name.text)
    }

    pub fn bind(&mut self, name: Name<'a>, binding: Binding) {
        self.frame.push((name.text, binding));
        self.by_name.insert(name.text, binding);
    }

    pub fn look_up(&self, name: Name) -> Result<Binding, Fault> {
        let found = self.by_name.get(name.text).copied();
        found.ok_or_else(|| Fault::unbound(rule::NAME_UNBOUND, name.term))
    }

    /// What `run` writes.
    pub fn report(&self, text: &mut Vec<u8>) {
        text.put("\n===== Traccia del Programma ").put(self.program).put(" =====\nStack: [");
        for (index, &(name, binding)) in self.frame.iter().rev().enumerate() {
            binding.write(text.put(if index == 0 { "" } else { "; " }).put(name).put("/"));
        }
        text.put("]\nStore: [").put(StoreText::default().of(&self.store));
        text.put("]\n===== Traccia: Fine =====\n");
    }

    pub fn view(&self) -> crate::Record {
        let bindings = self.frame.iter().rev().map(|&(name, binding)| crate::Binding {
            name: String::from_utf8_lossy(name).into_owned(),
            text: lossy(|text| binding.write(text)),
            cells: match binding {
                Binding::Variable(_, cells) | Binding::Array(_, cells) => cells.range(),
                Binding::Constant(..) => 0..0,
            },
        });
        let head = String::from_utf8_lossy(self.program).into_owned();
        crate::Record { head, link: 0, result: "[N]".to_owned(), bindings: bindings.collect() }
    }
}

impl Binding {
    fn write(self, text: &mut Vec<u8>) {
        text.put("(");
        match self {
            Binding::Constant(ty, value) => text.put(ty.name()).put(",").value(value),
            Binding::Variable(ty, cells) => {
                text.put(ty.name()).put(",L").number(cells.first.index())
            }
            Binding::Array(ty, cells) => {
                text.put(ty.name()).put("[").number(cells.length()).put("],L");
                text.number(cells.first.index())
            }
        }
        .put(")");
    }
}
