//! The types and exceptions that a file declares. What cannot be understood is opaque.

use std::collections::{BTreeSet, HashMap};

use super::type_expression::{Scope, TypeExpression, TypeId};
use crate::file::lexer::{Kind, Token, outermost, split, split_once};
use crate::file::{Form, Item};

/// A constructor of a variant, or an exception.
#[derive(Debug, PartialEq)]
pub(crate) struct Case {
    pub name: String,
    pub arguments: Vec<TypeExpression>,
    /// The names of the arguments, if they are an inline record.
    pub fields: Option<Vec<String>>,
}

#[derive(Debug, PartialEq)]
pub(crate) enum Definition {
    Alias(TypeExpression),
    Variant(Vec<Case>),
    Record(Vec<String>, Vec<TypeExpression>),
}

pub(crate) struct DeclaredType {
    pub name: String,
    pub arity: usize,
    pub definition: Definition,
    /// The index of the item that declares it.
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

#[derive(Default)]
pub(crate) struct Declarations {
    /// In the order of the text, shadowed ones included.
    pub types: Vec<DeclaredType>,
    /// Each with the index of its item. One whose name is later taken is left out: the toplevel
    /// cannot find its declaration either.
    pub exceptions: Vec<(usize, Case)>,
    /// The type that each name stands for at this point, and its number of parameters.
    visible: HashMap<String, (TypeId, usize)>,
}

impl Declarations {
    pub fn read(items: &[Item]) -> Declarations {
        let mut declarations = Declarations::default();
        for (index, item) in items.iter().enumerate() {
            let tokens = || without_attributes(&item.tokens[1..]);
            match item.form {
                Form::Type => declarations.add_types(index, &tokens()),
                Form::Exception => declarations.add_exception(index, &tokens()),
                _ => {}
            }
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

    fn add_types(&mut self, item: usize, tokens: &[Token]) {
        let recursive = !tokens.first().is_some_and(|first| first.is("nonrec"));
        let members: Vec<Header> = split(tokens, "and").into_iter().filter_map(header).collect();
        let names = members.iter().zip(self.types.len()..);
        let names: Vec<_> =
            names.map(|(member, id)| (member.name.into(), (id, member.parameters.len()))).collect();
        if recursive {
            self.visible.extend(names.clone());
        }
        for Header { name, parameters, body } in members {
            let find = |path: &str| self.visible.get(path).copied();
            let definition = definition(body, &Scope { find: &find, parameters: &parameters })
                .unwrap_or(Definition::Alias(TypeExpression::Opaque));
            let declared =
                DeclaredType { name: name.into(), arity: parameters.len(), definition, item };
            declared.cases().iter().for_each(|case| self.shadow(&case.name));
            self.types.push(declared);
        }
        self.visible.extend(names);
    }

    fn add_exception(&mut self, item: usize, tokens: &[Token]) {
        let find = |path: &str| self.visible.get(path).copied();
        if let Some(case) = case(tokens, &Scope { find: &find, parameters: &[] }) {
            self.shadow(&case.name);
            self.exceptions.push((item, case));
        }
    }

    fn shadow(&mut self, constructor: &str) {
        self.exceptions.retain(|(_, exception)| exception.name != constructor);
    }
}

/// One member of a `type … and …` group.
struct Header<'a> {
    name: &'a str,
    parameters: Vec<&'a str>,
    body: &'a [Token],
}

fn header(tokens: &[Token]) -> Option<Header<'_>> {
    let at = tokens.iter().position(|token| token.kind == Kind::Lower)?;
    let parameters = tokens[..at].iter().filter(|t| t.kind == Kind::TypeVariable || t.is("_"));
    let body = match &tokens[at + 1..] {
        // The lexer joins the signs of `type t =| A`.
        [sign, body @ ..] if sign.is_any(&["=", "=|"]) => body,
        [] => &[],
        _ => return None,
    };
    let parameters = parameters.map(|token| token.text.as_str()).collect();
    Some(Header { name: &tokens[at].text, parameters, body })
}

fn definition(body: &[Token], scope: &Scope) -> Option<Definition> {
    // In `type t = M.t = A | B` the last part tells the most.
    let body = split(body, "=").pop()?;
    match body {
        [first, ..] if first.is("{") => {
            record(body, scope).map(|(fields, types)| Definition::Record(fields, types))
        }
        [_, dot, ..] if dot.is(".") => Some(Definition::Alias(scope.parse(body))),
        [first, ..] if first.is("|") || first.kind == Kind::Upper => {
            let cases = split(body, "|").into_iter().filter(|tokens| !tokens.is_empty());
            cases.map(|tokens| case(tokens, scope)).collect::<Option<_>>().map(Definition::Variant)
        }
        _ => Some(Definition::Alias(scope.parse(body))),
    }
}

fn case(tokens: &[Token], scope: &Scope) -> Option<Case> {
    let (name, rest) = tokens.split_first().filter(|(name, _)| name.kind == Kind::Upper)?;
    let payload = match rest {
        [] => rest,
        [of, payload @ ..] if of.is("of") => payload,
        // `C : a * b -> t` says the same as `C of a * b`, unless `t` has parameters.
        [colon, declared @ ..] if colon.is(":") && scope.parameters.is_empty() => {
            split_once(declared, "->").map_or(&[][..], |(payload, _)| payload)
        }
        _ => return None,
    };
    let (fields, arguments) = match record(payload, scope) {
        Some((fields, types)) => (Some(fields), types),
        None if payload.is_empty() => (None, vec![]),
        None => (None, scope.parse_each(&split(payload, "*"))),
    };
    Some(Case { name: name.text.clone(), arguments, fields })
}

fn record(tokens: &[Token], scope: &Scope) -> Option<(Vec<String>, Vec<TypeExpression>)> {
    let [open, inner @ .., _] = tokens else { return None };
    let fields = open.is("{").then(|| split(inner, ";"))?;
    let field = |tokens| {
        let (name, declared) = split_once(tokens, ":")?;
        Some((name.last()?.text.clone(), scope.parse(declared)))
    };
    fields.into_iter().filter(|tokens| !tokens.is_empty()).map(field).collect()
}

fn without_attributes(mut tokens: &[Token]) -> Vec<Token> {
    let mut kept = Vec::new();
    while let [first, rest @ ..] = tokens {
        if first.is("[") && rest.first().is_some_and(|next| next.text.starts_with('@')) {
            tokens = outermost(tokens).nth(1).map_or(&[], |(close, _)| &tokens[close + 1..]);
        } else {
            kept.push(first.clone());
            tokens = rest;
        }
    }
    kept
}
