//! The types and exceptions that a file declares, with their names resolved. What cannot be
//! understood is opaque.

use std::collections::{BTreeSet, HashMap};

use small21_ingest::outline::{self, ItemKind, TypeDeclaration};

use crate::file::Phrase;

/// An index into [`Declarations::types`].
pub(crate) type TypeId = usize;

#[derive(Clone)]
pub(crate) enum TypeExpression {
    /// A type of the standard library, by the name of its reader and view in the runtime.
    Builtin(&'static str, Vec<TypeExpression>),
    Declared(TypeId, Vec<TypeExpression>),
    /// The declaration's parameter at this position.
    Parameter(usize),
    Tuple(Vec<TypeExpression>),
    Function,
    Opaque,
}

impl TypeExpression {
    /// Adds the declared types that this one names.
    pub fn collect_declared(&self, found: &mut Vec<TypeId>) {
        if let Self::Declared(id, _) = self {
            found.push(*id);
        }
        if let Self::Builtin(_, parts) | Self::Declared(_, parts) | Self::Tuple(parts) = self {
            parts.iter().for_each(|part| part.collect_declared(found));
        }
    }
}

/// The built-in types that the runtime knows, with their modules and numbers of parameters.
const BUILTINS: [(&str, &str, usize); 11] = [
    ("int", "Int", 0),
    ("string", "String", 0),
    ("float", "Float", 0),
    ("char", "Char", 0),
    ("bool", "Bool", 0),
    ("unit", "Unit", 0),
    ("exn", "Printexc", 0),
    ("list", "List", 1),
    ("option", "Option", 1),
    ("array", "Array", 1),
    ("ref", "", 1),
];

/// A constructor of a variant, or an exception.
pub(crate) struct Case {
    pub name: String,
    pub arguments: Vec<TypeExpression>,
    /// The names of the arguments, if they are an inline record.
    pub fields: Option<Vec<String>>,
}

pub(crate) enum Definition {
    Alias(TypeExpression),
    Variant(Vec<Case>),
    Record(Vec<String>, Vec<TypeExpression>),
}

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
            declarations.add(Place { item: index, path: "" }, &item.kind);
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

    fn add(&mut self, place: Place, kind: &ItemKind) {
        match kind {
            ItemKind::Types { recursive, declarations } => {
                self.add_types(place, *recursive, declarations)
            }
            ItemKind::Exceptions(cases) => {
                for case in cases {
                    self.shadow(place, &case.name);
                    let (case, path) = (self.case(case, &[]), place.path.into());
                    self.exceptions.push(DeclaredException { case, path, item: place.item });
                }
            }
            ItemKind::Module { name, is_functor, items } => {
                self.add_module(place, name, if *is_functor { &[] } else { items });
            }
            ItemKind::Open(module) => self.open(place, &format!("{module}.")),
            _ => {}
        }
    }

    fn add_types(&mut self, place: Place, recursive: bool, members: &[TypeDeclaration]) {
        let names = members.iter().zip(self.types.len()..);
        let names: Visible = names
            .map(|(member, id)| (member.name.clone(), (id, member.parameters.len())))
            .collect();
        if recursive {
            self.visible.extend(names.clone());
        }
        for TypeDeclaration { name, parameters, definition, .. } in members {
            let definition = match definition {
                outline::Definition::Alias(other) => {
                    Definition::Alias(self.resolve(other, parameters))
                }
                outline::Definition::Variant(cases) => Definition::Variant(
                    cases.iter().map(|case| self.case(case, parameters)).collect(),
                ),
                outline::Definition::Record(fields, types) => {
                    Definition::Record(fields.clone(), self.resolve_each(types, parameters))
                }
                _ => Definition::Alias(TypeExpression::Opaque),
            };
            let declared = DeclaredType {
                name: name.clone(),
                path: place.path.into(),
                is_opened: false,
                arity: parameters.len(),
                definition,
                item: place.item,
            };
            declared.cases().iter().for_each(|case| self.shadow(place, &case.name));
            self.types.push(declared);
        }
        self.visible.extend(names);
    }

    fn case(&self, case: &outline::Case, parameters: &[String]) -> Case {
        let arguments = self.resolve_each(&case.arguments, parameters);
        Case { name: case.name.clone(), arguments, fields: case.fields.clone() }
    }

    fn resolve_each(
        &self,
        all: &[outline::TypeExpression],
        parameters: &[String],
    ) -> Vec<TypeExpression> {
        all.iter().map(|each| self.resolve(each, parameters)).collect()
    }

    fn resolve(&self, written: &outline::TypeExpression, parameters: &[String]) -> TypeExpression {
        let resolved = match written {
            outline::TypeExpression::Variable(name) => {
                parameters.iter().position(|each| each == name).map(TypeExpression::Parameter)
            }
            outline::TypeExpression::Named(path, arguments) => {
                self.find(path, self.resolve_each(arguments, parameters))
            }
            outline::TypeExpression::Tuple(items) => {
                Some(TypeExpression::Tuple(self.resolve_each(items, parameters)))
            }
            outline::TypeExpression::Function => Some(TypeExpression::Function),
            _ => None,
        };
        resolved.unwrap_or(TypeExpression::Opaque)
    }

    fn find(&self, path: &str, arguments: Vec<TypeExpression>) -> Option<TypeExpression> {
        if let Some(&(id, arity)) = self.visible.get(path) {
            return (arity == arguments.len()).then_some(TypeExpression::Declared(id, arguments));
        }
        let path = path.strip_prefix("Stdlib.").unwrap_or(path);
        let (name, ..) = BUILTINS.into_iter().find(|&(name, module, arity)| {
            arity == arguments.len() && (path == name || path.strip_suffix(".t") == Some(module))
        })?;
        Some(TypeExpression::Builtin(name, arguments))
    }

    /// The compiler will tell if the module's signature hides something.
    fn add_module(&mut self, place: Place, name: &str, items: &[outline::Item]) {
        let prefix = format!("{name}.");
        self.visible.retain(|known, _| !known.starts_with(&prefix));
        let path = format!("{}{prefix}", place.path);
        let (outside, first_inside) = (self.visible.clone(), self.types.len());
        items.iter().for_each(|item| self.add(Place { item: place.item, path: &path }, &item.kind));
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
