//! The functions that a text can call without defining them.

use std::sync::{LazyLock, OnceLock};

use rustc_hash::FxHashMap;

use super::eval::{Callee, Context, Evaluator, Frame, PRIMITIVES, Primitive, Value};
use super::lexer::Lexer;
use super::parse::parse;
use super::tree::Tree;
use super::typing::{Dialects, Library, Predefined, Scope, Subject};
use crate::term::limits::Budget;
use crate::{Language, ReadLimits, Signature, Source};

pub(crate) const LIBRARY: Library = Library { find, names };

/// The modules whose names need no prefix. The course's file opens the last three.
/// `Stdlib` comes first so that `compare` stays the one that people mean.
const OPEN: [&str; 4] = ["Stdlib", "Printf", "List", "String"];

/// Whether `name` is a function of the interpreter that takes a term.
pub(crate) fn takes_term(name: &str) -> bool {
    let sort = name.strip_prefix("print").or(name.strip_prefix("toString"));
    matches!(sort, Some("Prog" | "Exp" | "Dcl" | "Stm" | "Cmd"))
        || matches!(name, "progSem" | "run")
}

/// Whether `name` takes a term or prints.
pub(crate) fn is_action(name: &str) -> bool {
    let printed = name.strip_prefix("print_");
    matches!(printed, Some("string" | "endline" | "newline" | "int" | "char"))
        || name == "printf"
        || takes_term(name)
}

enum Origin {
    Rust(&'static Primitive),
    Ocaml(&'static str),
}

/// By module and name. A text uses few, so each is compiled only when it is asked for.
type Index = FxHashMap<&'static str, FxHashMap<&'static str, Entry>>;
type Entry = (Origin, OnceLock<Option<Predefined>>);

static INDEX: LazyLock<Index> = LazyLock::new(|| {
    let mut index = Index::default();
    for primitive in PRIMITIVES {
        let (module, name) = primitive.name.split_once('.').unwrap_or(("Stdlib", primitive.name));
        index.entry(module).or_default().insert(name, (Origin::Rust(primitive), OnceLock::new()));
    }
    for (position, section) in include_str!("library.ml").split("\nmodule ").enumerate() {
        let module = section.split(' ').next().filter(|_| position > 0).unwrap_or("Stdlib");
        for binding in section.trim_end().trim_end_matches("\nend").split("\nlet ").skip(1) {
            let name = binding.split(' ').find(|word| !matches!(*word, "rec" | "("));
            let entry = (Origin::Ocaml(binding), OnceLock::new());
            index.entry(module).or_default().insert(name.unwrap_or_default(), entry);
        }
    }
    index
});

fn find(module: Option<&str>, name: &str) -> Option<&'static Predefined> {
    let modules = module.as_ref().map_or(&OPEN[..], std::slice::from_ref);
    let (origin, compiled) = modules.iter().find_map(|&module| INDEX.get(module)?.get(name))?;
    compiled.get_or_init(|| compile(origin)).as_ref()
}

fn names(module: Option<&str>) -> Vec<&'static str> {
    let modules = module.as_ref().map_or(&OPEN[..], std::slice::from_ref);
    let names = modules.iter().filter_map(|&module| INDEX.get(module)).flat_map(|own| own.keys());
    names.copied().filter(|name| !name.starts_with('_')).collect()
}

fn compile(origin: &Origin) -> Option<Predefined> {
    let source = Source::new(
        "library",
        match origin {
            Origin::Rust(primitive) => format!("let primitive : {} = assert false", primitive.ty),
            Origin::Ocaml(binding) => format!("let {binding}"),
        },
    );
    let (text, limits, mut tree) = (source.text(), ReadLimits::default(), Tree::default());
    let item = &parse(text, &Vec::from_iter(Lexer::new(text)), &limits, &mut tree).ok()?.item;
    let (scope, budget) = (&Scope::default(), &mut Budget::new(limits));
    let subject = Subject {
        source: &source,
        text,
        tree: &tree,
        item,
        scope,
        library: LIBRARY,
        is_library: true,
        has_other_types: false,
    };
    let mut dialects = Dialects::new(&[&Signature::new(Language::Small21, Vec::new())]);
    let typed = dialects.check(subject, budget).ok()?;
    let (types, ty) = (dialects.into_types()?, typed.names.first()?.ty);
    let value = match origin {
        Origin::Rust(primitive) => {
            Value::function(Callee::Primitive(primitive, types.arity(ty)), Vec::new())
        }
        Origin::Ocaml(_) => {
            let mut evaluator = Evaluator::new(Context::new(typed.language, &|_| 0, budget));
            evaluator.evaluate(&typed.steps.first()?.1, &mut Frame::default()).ok()?
        }
    };
    Some(Predefined { value, types, ty })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_definition_compiles() {
        for (module, entries) in INDEX.iter() {
            for name in entries.keys() {
                assert!(find(Some(module), name).is_some(), "{module}.{name}");
            }
        }
        assert!(find(None, "fold_left").is_some() && find(None, "code").is_none());
    }
}
