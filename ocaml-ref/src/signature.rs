//! The part of a file's types that programs are made of, as a [`Signature`].

use std::cmp::Reverse;
use std::collections::HashMap;

use small21_ingest::{Constructor, Language, Signature, Type, intern, name};

use crate::declarations::{Case, Declarations, Definition, TypeExpression, TypeId};

/// Aliases can be cyclic or double at each step, and a parameterised type can have instances
/// without end. Past these bounds the rest is opaque.
const MAX_DEPTH: usize = 32;
const MAX_STEPS: usize = 50_000;
const MAX_INSTANCES_OF_A_TYPE: usize = 8;

/// The types that programs are made of.
pub(crate) struct Syntax {
    pub signature: Signature,
    /// The file's type for each of ours (`prog`, `exp`, …), whatever it calls it.
    pub roles: HashMap<&'static str, TypeId>,
}

impl Declarations {
    /// The type of programs for a function defined at `item`.
    pub fn program_type(&self, item: usize) -> Option<TypeId> {
        let earlier = || {
            let all = self.types.iter().enumerate().rev();
            all.filter(move |(_, declared)| declared.item <= item && declared.arity == 0)
        };
        let has_prog =
            |id: TypeId| self.types[id].cases().iter().any(|case| case.name == name::Prog);
        // A later type may use the name too, for a kind of frame or a wrapper of programs.
        let is_root_of_syntax = |id: TypeId| {
            let below = || self.reachable(vec![id]).into_iter().filter(move |&other| other != id);
            let mut cases = below().flat_map(|other| self.types[other].cases());
            cases.any(|case| case.name == name::Block || case.name == name::Seq)
                && !below().any(has_prog)
        };
        let candidates = earlier().map(|(id, _)| id).filter(|&id| has_prog(id));
        candidates
            .max_by_key(|&id| (is_root_of_syntax(id), id))
            .or_else(|| earlier().find(|(_, declared)| declared.name == "prog").map(|(id, _)| id))
    }

    /// Small20 if the body of a program is a `Seq`.
    pub fn language(&self, program: TypeId) -> Language {
        let syntax = self.syntax(program, Language::Small21).signature;
        let body = syntax.find("prog", name::Prog).and_then(|found| found.arguments.get(1));
        match body {
            Some(Type::Named(body))
                if syntax.find(body, name::Seq).is_some()
                    && syntax.find(body, name::Block).is_none() =>
            {
                Language::Small20
            }
            _ => Language::Small21,
        }
    }

    pub fn syntax(&self, program: TypeId, language: Language) -> Syntax {
        let roles = self.roles(program, language);
        let mut builder = Builder {
            declarations: self,
            roles: &roles,
            instances: Vec::new(),
            native_bool: None,
            steps: 0,
        };
        builder.convert(&TypeExpression::Declared(program, vec![]), &[], 0);
        Syntax { signature: Signature::new(language, builder.constructors()), roles }
    }

    /// Pairs our types with the file's, those with the most constructors in common first.
    fn roles(&self, program: TypeId, language: Language) -> HashMap<&'static str, TypeId> {
        let mut shared = HashMap::<_, usize>::new();
        for id in self.reachable(vec![program]).into_iter().filter(|&id| self.types[id].arity == 0)
        {
            let cases = self.types[id].cases().iter();
            for ours in cases.flat_map(|case| language.signature().named(&case.name)) {
                *shared.entry((ours.owner, id)).or_default() += 1;
            }
        }
        let mut pairs: Vec<_> = shared.into_iter().collect();
        pairs.sort_by_key(|&((role, id), count)| {
            (Reverse(count), self.types[id].name != role, role, id)
        });
        let mut roles = HashMap::from([("prog", program)]);
        for ((role, id), _) in pairs {
            if !roles.values().any(|&taken| taken == id) {
                roles.entry(role).or_insert(id);
            }
        }
        roles
    }
}

/// A variant type applied to its arguments.
#[derive(Clone)]
struct Instance {
    id: TypeId,
    arguments: Vec<Type>,
    name: &'static str,
}

struct Builder<'a> {
    declarations: &'a Declarations,
    roles: &'a HashMap<&'static str, TypeId>,
    instances: Vec<Instance>,
    /// The name of OCaml's own `bool`, once a constructor holds one.
    native_bool: Option<&'static str>,
    steps: usize,
}

impl Builder<'_> {
    /// The constructors of the instances met so far and of those that they lead to.
    fn constructors(mut self) -> Vec<Constructor> {
        let mut found = Vec::new();
        let mut next = 0;
        while let Some(Instance { id, arguments, name }) = self.instances.get(next).cloned() {
            for case in self.declarations.types[id].cases() {
                let arguments = self.arguments(case, &arguments);
                found.push((id, Constructor::new(name, intern(&case.name), arguments)));
            }
            next += 1;
        }
        found.sort_by_key(|(id, _)| *id);
        // A `B` of OCaml's own bool also takes our spelling, so that both run the same programs.
        let is_in_b = |owner| {
            found
                .iter()
                .any(|(_, each)| each.name == name::B && each.arguments == [Type::Named(owner)])
        };
        let mut truths = Vec::new();
        if let Some(owner) = self.native_bool {
            let ours = [name::True, name::False].into_iter().filter(|_| is_in_b(owner));
            let names = ours.chain(["false", "true"]);
            truths.extend(names.map(|name| Constructor::new(owner, name, vec![])));
        }
        truths.into_iter().chain(found.into_iter().map(|(_, constructor)| constructor)).collect()
    }

    fn arguments(&mut self, case: &Case, parameters: &[Type]) -> Vec<Type> {
        if case.fields.is_some() {
            return vec![Type::Opaque];
        }
        let arguments = self.convert_each(&case.arguments, parameters, 0);
        match &arguments[..] {
            [Type::Tuple(items)] if !items.is_empty() => items.clone(),
            _ => arguments,
        }
    }

    fn convert_each(&mut self, all: &[TypeExpression], bound: &[Type], depth: usize) -> Vec<Type> {
        all.iter().map(|each| self.convert(each, bound, depth + 1)).collect()
    }

    /// `bound` holds the types that the parameters stand for.
    fn convert(&mut self, expression: &TypeExpression, bound: &[Type], depth: usize) -> Type {
        self.steps += 1;
        if depth > MAX_DEPTH || self.steps > MAX_STEPS {
            return Type::Opaque;
        }
        match expression {
            TypeExpression::Builtin(name, arguments) => match (*name, &arguments[..]) {
                ("int", _) => Type::Int,
                ("string", _) => Type::Str,
                ("float", _) => Type::Float,
                ("char", _) => Type::Char,
                ("unit", _) => Type::Tuple(vec![]),
                ("bool", _) => {
                    let name = self.native_bool.unwrap_or_else(|| self.fresh_name("bool"));
                    Type::Named(self.native_bool.insert(name))
                }
                ("list", [item]) => Type::List(self.convert(item, bound, depth + 1).into()),
                ("option", [item]) => Type::Option(self.convert(item, bound, depth + 1).into()),
                _ => Type::Opaque,
            },
            TypeExpression::Declared(id, arguments) => {
                let arguments = self.convert_each(arguments, bound, depth);
                match &self.declarations.types[*id].definition {
                    Definition::Alias(other) => self.convert(other, &arguments, depth + 1),
                    Definition::Variant(_) => self.instance(*id, arguments),
                    Definition::Record(..) => Type::Opaque,
                }
            }
            TypeExpression::Parameter(index) => bound.get(*index).cloned().unwrap_or(Type::Opaque),
            TypeExpression::Tuple(items) => Type::Tuple(self.convert_each(items, bound, depth)),
            TypeExpression::Function | TypeExpression::Opaque => Type::Opaque,
        }
    }

    fn instance(&mut self, id: TypeId, arguments: Vec<Type>) -> Type {
        let siblings = || self.instances.iter().filter(|instance| instance.id == id);
        if let Some(known) = siblings().find(|instance| instance.arguments == arguments) {
            return Type::Named(known.name);
        }
        if siblings().count() == MAX_INSTANCES_OF_A_TYPE {
            return Type::Opaque;
        }
        let role = self.roles.iter().find(|(_, player)| **player == id).map(|(role, _)| *role);
        let name = role.unwrap_or_else(|| self.fresh_name(&self.declarations.types[id].name));
        self.instances.push(Instance { id, arguments, name });
        Type::Named(name)
    }

    /// `name`, or else `name/2` and so on, as the toplevel tells namesakes apart.
    fn fresh_name(&self, name: &str) -> &'static str {
        let is_taken = |name: &str| {
            self.roles.contains_key(name)
                || self.native_bool == Some(name)
                || self.instances.iter().any(|instance| instance.name == name)
        };
        let mut candidates = [name.into()].into_iter().chain((2..).map(|n| format!("{name}/{n}")));
        intern(&candidates.find(|candidate: &String| !is_taken(candidate)).unwrap_or_default())
    }
}
