//! What to build from a file: its language, the functions to offer and the items they need.

mod bindings;
mod checked;
mod dependencies;
mod effects;
mod function;
mod modules;
mod selection;
#[cfg(test)]
mod tests;
mod tracer;
mod uses;

use std::collections::BTreeSet;

use small21_ingest::Language;

pub(crate) use dependencies::Dependencies;
pub(crate) use function::Function;
use selection::Selection;
pub(crate) use tracer::tracer_ends;

use crate::Error;
use crate::file::Outline;
use crate::syntax::{Declarations, Syntax, TypeId};

/// A [`Function`] that the file has.
pub(crate) struct Entry {
    pub function: Function,
    /// What the file calls it.
    pub name: String,
    /// The item with its last definition.
    item: usize,
    /// The type of the term that it takes.
    pub argument: TypeId,
}

pub(crate) struct Plan {
    pub declarations: Declarations,
    pub syntax: Syntax,
    pub entries: Vec<Entry>,
    /// `progSem` or `run`.
    pub runner_name: &'static str,
    /// The last item to define the function that runs programs.
    runner: usize,
}

impl Plan {
    pub fn of(outline: &Outline) -> Result<Plan, Error> {
        let declarations = Declarations::read(&outline.items);
        let dependencies = Dependencies::of(&outline.items);
        let runner_named = |name: &'static str| {
            let item = dependencies.last(name)?;
            let program = declarations.program_type(item)?;
            Some((name, item, program, declarations.language(program)))
        };
        // In a Small21 file, `run` is some helper.
        let small20 = runner_named("run").filter(|(.., language)| *language == Language::Small20);
        let Some((runner_name, runner, program, language)) =
            small20.or_else(|| runner_named("progSem"))
        else {
            let file = outline.name().to_owned();
            return Err(match dependencies.last("progSem") {
                Some(_) => Error::NoProgramType { file },
                None => Error::NoRunner { file },
            });
        };
        let syntax = declarations.syntax(program, language);
        let named = Function::printers().map(|function| (function, function.name()));
        let entries = [(Function::Run, runner_name.into())].into_iter().chain(named);
        let entries = entries.filter_map(|(function, name): (Function, String)| {
            let item = dependencies.last(&name)?;
            let argument = *syntax.roles.get(function.sort().type_name())?;
            Some(Entry { function, name, item, argument })
        });
        let entries = entries.collect();
        Ok(Plan { declarations, syntax, entries, runner_name, runner })
    }

    /// What to build, if the items in `missed` are needed too.
    pub fn select(&self, graph: &Dependencies, missed: &BTreeSet<usize>) -> Selection {
        let entries = self.entries.iter().map(|entry| entry.item);
        let tracers = (0..self.runner).filter(|&at| !tracer_ends(graph.nodes[at].item).is_empty());
        let roots = entries.chain(tracers).chain(missed.iter().copied());
        Selection::of(graph, roots.collect(), self.runner_name)
    }

    /// The items in which a fault is reported.
    pub fn checked_items(&self, outline: &Outline) -> Vec<usize> {
        checked::checked_items(&Dependencies::of(&outline.items), self)
    }

    /// Every item before the function that runs programs that defines something.
    pub fn all_definitions(&self, outline: &Outline) -> Vec<usize> {
        let graph = Dependencies::of(&outline.items);
        (0..self.runner).filter(|&index| !graph.nodes[index].is_phrase()).collect()
    }

    pub fn language(&self) -> Language {
        self.syntax.signature.language()
    }
}
