//! The constructors that a language or an interpreter has, and their types.

use std::fmt;
use std::sync::{LazyLock, Mutex, PoisonError};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Shape, Term, name};

/// Keeps one copy of a declared name for the life of the process, so that
/// terms can be matched against string literals.
pub fn intern(name: &str) -> &'static str {
    static NAMES: LazyLock<Mutex<FxHashSet<&'static str>>> = LazyLock::new(Mutex::default);
    let mut names = NAMES.lock().unwrap_or_else(PoisonError::into_inner);
    names.get(name).copied().unwrap_or_else(|| {
        let kept: &'static str = Box::leak(name.into());
        names.insert(kept);
        kept
    })
}

/// The course's language in a given year.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Language {
    /// Blocks, procedures and a dump after every step.
    Small21,
    /// One flat frame, and assignment as an expression.
    Small20,
}

impl Language {
    /// Small20 for `Prog (name, Seq […])`, else Small21.
    pub fn of_program(program: &Term) -> Language {
        match program.children().get(1).and_then(Term::constructor) {
            Some((name::Seq, _)) => Language::Small20,
            _ => Language::Small21,
        }
    }
}

/// The type of a constructor's argument, with aliases expanded.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Type {
    /// `int`.
    Int,
    /// `string`.
    Str,
    /// `float`, held as [`Shape::Verbatim`].
    Float,
    /// `char`, held as [`Shape::Verbatim`].
    Char,
    /// A variant type of the signature.
    Named(&'static str),
    /// `t list`.
    List(Box<Type>),
    /// `t option`.
    Option(Box<Type>),
    /// `a * b`, or `unit` when empty.
    Tuple(Vec<Type>),
    /// A type whose values cannot be written as terms, such as a function's.
    Opaque,
}

/// One case of a variant type.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Constructor {
    /// Its name.
    pub name: &'static str,
    /// The type that it builds.
    pub owner: &'static str,
    /// Its arguments. `C of (a * b)` has two, like `C of a * b`, since both are written alike.
    pub arguments: Vec<Type>,
}

impl Constructor {
    /// The case `name of arguments` of the type `owner`.
    pub fn new(owner: &'static str, name: &'static str, arguments: Vec<Type>) -> Constructor {
        Constructor { name, owner, arguments }
    }
}

/// Why a [`Signature`] cannot type a term.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Lack {
    /// It has no such constructor in the type wanted there.
    Constructor(&'static str),
    /// It has the constructor, with other arguments.
    Arguments(&'static str),
}

impl fmt::Display for Lack {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Lack::Constructor(name) => write!(f, "`{name}`"),
            Lack::Arguments(name) => write!(f, "`{name}` with these arguments"),
        }
    }
}

/// The syntax types of one interpreter.
#[derive(Clone, Debug)]
pub struct Signature {
    language: Language,
    constructors: Vec<Constructor>,
    by_name: FxHashMap<&'static str, Vec<usize>>,
}

impl Signature {
    /// A signature of these constructors, in the order of their declaration.
    pub fn new(language: Language, constructors: Vec<Constructor>) -> Signature {
        let mut by_name = FxHashMap::<_, Vec<_>>::default();
        for (index, constructor) in constructors.iter().enumerate() {
            by_name.entry(constructor.name).or_default().push(index);
        }
        Signature { language, constructors, by_name }
    }

    /// The language that it is a variety of.
    pub fn language(&self) -> Language {
        self.language
    }

    /// All constructors, in the order of their declaration.
    pub fn constructors(&self) -> &[Constructor] {
        &self.constructors
    }

    /// The constructors of that name, latest first, as OCaml prefers them.
    pub fn named(&self, name: &str) -> impl Iterator<Item = &Constructor> {
        let indices = self.by_name.get(name).map_or(&[][..], Vec::as_slice);
        indices.iter().rev().map(|&index| &self.constructors[index])
    }

    /// The constructor `name` of the type `owner`.
    pub fn find(&self, owner: &str, name: &str) -> Option<&Constructor> {
        self.named(name).find(|constructor| constructor.owner == owner)
    }

    /// This signature, with the constructors of `other` that it lacks.
    #[must_use]
    pub fn extended_by(&self, other: &Signature) -> Signature {
        let added =
            other.constructors.iter().filter(|new| self.find(new.owner, new.name).is_none());
        Signature::new(self.language, added.chain(&self.constructors).cloned().collect())
    }

    /// Checks that `term` has the type `expected` here.
    ///
    /// # Errors
    /// The first constructor, from the left, that does not fit.
    pub fn admits(&self, term: &Term, expected: &Type) -> Result<(), Lack> {
        let root = term.constructor().map_or("", |(name, _)| name);
        let mut pending = vec![(term, expected, root)];
        while let Some((term, expected, parent)) = pending.pop() {
            let (terms, types, parent) = match (term.shape(), expected) {
                (Shape::Constructor(name, arguments), Type::Named(owner)) => {
                    let constructor = self.find(owner, name).ok_or(Lack::Constructor(name))?;
                    (arguments, &constructor.arguments[..], name)
                }
                (Shape::Tuple(items), Type::Tuple(types)) => (items, &types[..], parent),
                (Shape::List(items), Type::List(item))
                | (Shape::Constructor("Some", items @ [_]), Type::Option(item)) => {
                    pending.extend(items.iter().rev().map(|term| (term, &**item, parent)));
                    continue;
                }
                (Shape::Int(_), Type::Int)
                | (Shape::Str(_), Type::Str)
                | (Shape::Constructor("None", []), Type::Option(_)) => continue,
                (Shape::Verbatim(text), Type::Char) if text.starts_with('\'') => continue,
                (Shape::Verbatim(text), Type::Float) if text.parse::<f64>().is_ok() => continue,
                _ => return Err(Lack::Arguments(parent)),
            };
            if terms.len() != types.len() {
                return Err(Lack::Arguments(parent));
            }
            pending.extend(terms.iter().zip(types).rev().map(|(term, ty)| (term, ty, parent)));
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_lack_names_the_constructor_at_fault() {
        let admits = |term| Language::Small21.signature().admits(&term, &Type::Named("stm"));
        let returning = |value| Term::new(name::Return, [value]);
        assert_eq!(admits(returning(Term::new(name::N, [Term::int(1)]))), Ok(()));
        assert_eq!(admits(returning(Term::new(name::Neg, []))), Err(Lack::Constructor(name::Neg)));
        assert_eq!(
            admits(returning(Term::new(name::N, [Term::string("")]))),
            Err(Lack::Arguments(name::N))
        );
        assert_eq!(admits(Term::new(name::Goto, [])), Err(Lack::Arguments(name::Goto)));
    }

    #[test]
    fn extending_keeps_our_own_version_of_a_shared_name() {
        let mine =
            Signature::new(Language::Small21, vec![Constructor::new("stm", name::For, vec![])]);
        let both = mine.extended_by(Language::Small21.signature());
        assert_eq!(both.find("stm", name::For).map(|found| found.arguments.len()), Some(0));
        assert!(both.find("stm", name::Switch).is_some());
    }
}
