//! The types and exceptions that a file declares. What cannot be understood is opaque.

use std::collections::{BTreeSet, HashMap};

use super::definition::{Case, Definition, Header, case, definition, header};
use super::type_expression::{Scope, TypeExpression, TypeId};
use crate::file::token::{Kind, Token, after_attributes, split, split_once};
use crate::file::{Form, MAX_MODULE_DEPTH, Phrase, split_items};

pub(crate) struct DeclaredType {
    pub name: String,
    /// The modules around it, as in `Env.`, or nothing at the top level.
    pub path: String,
    /// Whether its constructors and fields can be written without that path.
    pub is_opened: bool,
    pub arity: usize,
    pub definition: Definition,
    /// The index of the top-level item that declares it.
    pub item: usize,
}

impl DeclaredType {
    pub fn cases(&self) -> &[Case] {
        match &self.definition {
            Definition::Variant(cases) => cases,
            _ => &[],
        }
    }

    fn parts(&self) -> Vec<&TypeExpression> {
        match &self.definition {
            Definition::Alias(other) => vec![other],
            Definition::Variant(cases) => cases.iter().flat_map(|case| &case.arguments).collect(),
            Definition::Record(_, types) => types.iter().collect(),
        }
    }
}

pub(crate) struct DeclaredException {
    pub case: Case,
    pub path: String,
    pub item: usize,
}

/// The type that each name or dotted path stands for, and its number of parameters.
type Visible = HashMap<String, (TypeId, usize)>;

#[derive(Default)]
pub(crate) struct Declarations {
    /// In the order of the text, shadowed ones included.
    pub types: Vec<DeclaredType>,
    /// One whose name is later taken is left out: the toplevel cannot find its declaration either.
    pub exceptions: Vec<DeclaredException>,
    visible: Visible,
}

/// Where a declaration stands.
#[derive(Clone, Copy)]
struct Place<'a> {
    item: usize,
    path: &'a str,
}

impl Declarations {
    pub fn read(items: &[Phrase]) -> Declarations {
        let mut declarations = Declarations::default();
        for (index, item) in items.iter().enumerate() {
            declarations.add(Place { item: index, path: "" }, item.form, &item.tokens);
        }
        declarations
    }

    /// These types and all that their definitions lead to.
    pub fn reachable(&self, mut pending: Vec<TypeId>) -> BTreeSet<TypeId> {
        let mut found = BTreeSet::new();
        while let Some(id) = pending.pop() {
            if found.insert(id) {
                self.types[id].parts().iter().for_each(|part| part.collect_declared(&mut pending));
            }
        }
        found
    }

    fn add(&mut self, place: Place, form: Form, tokens: &[Token]) {
        match (form, tokens) {
            (Form::Type, [_, name, sign, cases @ ..]) if name.is("exn") && sign.is("+=") => {
                for case in split(&without_attributes(cases), "|") {
                    self.add_exception(place, case);
                }
            }
            (Form::Type, [_, rest @ ..]) => self.add_types(place, &without_attributes(rest)),
            (Form::Exception, [_, rest @ ..]) => {
                self.add_exception(place, &without_attributes(rest))
            }
            (Form::Module, [_, name, rest @ ..]) if name.kind == Kind::Upper => {
                self.add_module(place, &name.text, rest);
            }
            (Form::Open | Form::Other, [_, module @ ..]) => {
                let words = module.iter().filter(|word| !word.is("!"));
                self.open(
                    place,
                    &words.map(|word| word.text.as_str()).chain(["."]).collect::<String>(),
                );
            }
            _ => {}
        }
    }

    fn add_types(&mut self, place: Place, tokens: &[Token]) {
        let recursive = !tokens.first().is_some_and(|first| first.is("nonrec"));
        let members: Vec<Header> = split(tokens, "and").into_iter().filter_map(header).collect();
        let names = members.iter().zip(self.types.len()..);
        let names: Visible =
            names.map(|(member, id)| (member.name.into(), (id, member.parameters.len()))).collect();
        if recursive {
            self.visible.extend(names.clone());
        }
        for Header { name, parameters, body } in members {
            let find = |path: &str| self.visible.get(path).copied();
            let definition = definition(body, &Scope { find: &find, parameters: &parameters });
            let declared = DeclaredType {
                name: name.into(),
                path: place.path.into(),
                is_opened: false,
                arity: parameters.len(),
                definition: definition.unwrap_or(Definition::Alias(TypeExpression::Opaque)),
                item: place.item,
            };
            declared.cases().iter().for_each(|case| self.shadow(place, &case.name));
            self.types.push(declared);
        }
        self.visible.extend(names);
    }

    fn add_exception(&mut self, place: Place, tokens: &[Token]) {
        let find = |path: &str| self.visible.get(path).copied();
        if let Some(case) = case(tokens, &Scope { find: &find, parameters: &[] }) {
            self.shadow(place, &case.name);
            self.exceptions.push(DeclaredException {
                case,
                path: place.path.into(),
                item: place.item,
            });
        }
    }

    /// Looks into `module Name = struct … end`. The compiler will tell what a signature hides.
    fn add_module(&mut self, place: Place, name: &str, tokens: &[Token]) {
        let prefix = format!("{name}.");
        self.visible.retain(|known, _| !known.starts_with(&prefix));
        let path = format!("{}{prefix}", place.path);
        let Some((head, [open, body @ .., _])) = split_once(tokens, "=") else { return };
        let is_functor = head.first().is_some_and(|first| !first.is(":"));
        if is_functor || !open.is("struct") || path.matches('.').count() > MAX_MODULE_DEPTH {
            return;
        }
        let (outside, first_inside) = (self.visible.clone(), self.types.len());
        for (form, tokens) in split_items(body) {
            self.add(Place { item: place.item, path: &path }, form, tokens);
        }
        let inside = std::mem::replace(&mut self.visible, outside).into_iter();
        let exported = inside.filter(|(_, (id, _))| *id >= first_inside);
        self.visible.extend(exported.map(|(known, found)| (format!("{prefix}{known}"), found)));
    }

    fn open(&mut self, place: Place, prefix: &str) {
        let known = self.visible.iter();
        let opened: Visible = known
            .filter_map(|(name, found)| Some((name.strip_prefix(prefix)?.into(), *found)))
            .collect();
        for (name, (id, _)) in &opened {
            self.types[*id].is_opened |= place.path.is_empty() && !name.contains('.');
        }
        self.visible.extend(opened);
    }

    fn shadow(&mut self, place: Place, constructor: &str) {
        self.exceptions.retain(|known| known.case.name != constructor || known.path != place.path);
    }
}

fn without_attributes(mut tokens: &[Token]) -> Vec<Token> {
    let mut kept = Vec::new();
    while let [first, rest @ ..] = after_attributes(tokens) {
        kept.push(first.clone());
        tokens = rest;
    }
    kept
}
