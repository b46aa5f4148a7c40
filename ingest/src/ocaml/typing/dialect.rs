//! One signature, ready for checking terms against.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::types::{Former, TypeId, Types};
use crate::{Language, Signature, Type};

/// A constructor, with its types in the dialect's store.
#[derive(Clone)]
pub(crate) struct Case {
    pub name: &'static str,
    pub owner: TypeId,
    pub arguments: SmallVec<[TypeId; 4]>,
}

/// The constructors of a dialect.
#[derive(Default)]
pub(crate) struct Cases {
    /// In the order of their declaration.
    pub all: Vec<Case>,
    by_name: FxHashMap<&'static str, SmallVec<[usize; 2]>>,
}

impl Cases {
    /// Latest first, as OCaml prefers them.
    #[inline]
    pub fn named(&self, name: &str) -> impl Iterator<Item = &Case> + Clone {
        let indices = self.by_name.get(name).map_or(&[][..], SmallVec::as_slice);
        indices.iter().rev().map(|&index| &self.all[index])
    }

    /// The place of a constructor among the declarations.
    pub fn rank(&self, name: &str) -> usize {
        self.by_name.get(name).and_then(|indices| indices.last().copied()).unwrap_or(0)
    }
}

/// A text is checked in each dialect apart, and a term belongs to the first that types it.
pub(crate) struct Dialect {
    pub language: Language,
    pub cases: Cases,
    pub types: Types,
}

impl Dialect {
    pub fn new(signature: &Signature) -> Dialect {
        let (mut types, mut cases) = (Types::default(), Cases::default());
        for (index, constructor) in signature.constructors().iter().enumerate() {
            let owner = types.atom(Former::Variant(constructor.owner));
            let arguments = constructor.arguments.iter().map(|ty| import(ty, &mut types)).collect();
            cases.all.push(Case { name: constructor.name, owner, arguments });
            cases.by_name.entry(constructor.name).or_default().push(index);
        }
        Dialect { language: signature.language(), cases, types }
    }
}

fn import(ty: &Type, types: &mut Types) -> TypeId {
    let (former, parts) = match ty {
        Type::Int => (Former::Int, &[][..]),
        Type::Str => (Former::String, &[][..]),
        Type::Float => (Former::Float, &[][..]),
        Type::Char => (Former::Char, &[][..]),
        Type::Named("bool/2") => (Former::Truth, &[][..]),
        Type::Named(name) => (Former::Variant(name), &[][..]),
        Type::Opaque => (Former::Opaque, &[][..]),
        Type::List(item) => (Former::List, std::slice::from_ref(&**item)),
        Type::Option(item) => (Former::Option, std::slice::from_ref(&**item)),
        Type::Tuple(items) => (Former::Tuple, &items[..]),
    };
    let parts: Vec<TypeId> =
        crate::with_stack(|| parts.iter().map(|ty| import(ty, types)).collect());
    types.formed(former, &parts)
}

/// `ty` as a signature would have it, if it is a variant or is made of a few of them.
pub(super) fn export(ty: TypeId, types: &Types, depth: usize) -> Option<Type> {
    const MOST_LEVELS: usize = 4;
    let (former, parts) = types.view(ty).filter(|_| depth < MOST_LEVELS)?;
    let mut parts = parts.iter().map(|&part| export(part, types, depth + 1));
    Some(match former {
        Former::Variant(name) => Type::Named(name),
        Former::Int => Type::Int,
        Former::String => Type::Str,
        Former::List => Type::List(parts.next()??.into()),
        Former::Option => Type::Option(parts.next()??.into()),
        Former::Tuple => Type::Tuple(parts.collect::<Option<_>>()?),
        _ => return None,
    })
}
