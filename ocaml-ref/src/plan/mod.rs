//! What to build from a file: its language, the functions to offer and the items they need.

mod names;
mod selection;
#[cfg(test)]
mod tests;
mod tracer;

use small21_ingest::{Language, Sort};

pub(crate) use names::bindings;
pub(crate) use selection::{Caution, Dependencies};
pub(crate) use tracer::Tracer;

use crate::Error;
use crate::file::Outline;
use crate::syntax::{Declarations, Syntax, TypeId};

const SORTS: [Sort; 5] =
    [Sort::Program, Sort::Expression, Sort::Declaration, Sort::Statement, Sort::Command];

/// A function that the driver may call.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Function {
    Run,
    Print(Sort),
    Render(Sort),
}

impl Function {
    pub fn name(self, language: Language) -> String {
        let (prefix, sort) = match (self, language) {
            (Function::Run, Language::Small21) => return "progSem".into(),
            (Function::Run, Language::Small20) => return "run".into(),
            (Function::Print(sort), _) => ("print", sort),
            (Function::Render(sort), _) => ("toString", sort),
        };
        let (initial, rest) = sort.type_name().split_at(1);
        format!("{prefix}{}{rest}", initial.to_uppercase())
    }

    pub fn sort(self) -> Sort {
        match self {
            Function::Run => Sort::Program,
            Function::Print(sort) | Function::Render(sort) => sort,
        }
    }
}

/// A [`Function`] that the file has.
pub(crate) struct Entry {
    pub function: Function,
    /// The item with its last definition.
    pub item: usize,
    /// The type of the term that it takes.
    pub argument: TypeId,
}

pub(crate) struct Plan {
    pub declarations: Declarations,
    pub syntax: Syntax,
    pub entries: Vec<Entry>,
    /// The last item to define the function that runs programs.
    pub runner: usize,
    /// The first one to do so. `#use` must get this far for the file to be of any use, so a fault
    /// up to here is reported even in an item that is not needed.
    pub first_runner: usize,
}

impl Plan {
    pub fn of(outline: &Outline) -> Result<Plan, Error> {
        let declarations = Declarations::read(&outline.items);
        let dependencies = Dependencies::of(&outline.items);
        let file = || outline.name().to_owned();
        let (language, runner, program) = [Language::Small21, Language::Small20]
            .into_iter()
            .find_map(|language| {
                let runner = dependencies.last(&Function::Run.name(language))?;
                let program = declarations.program_type(runner)?;
                (declarations.language(program) == language).then_some((language, runner, program))
            })
            .ok_or_else(|| match declarations.program_type(outline.items.len()) {
                None if dependencies.last("progSem").is_some() => {
                    Error::NoProgramType { file: file() }
                }
                _ => Error::NoRunner { file: file() },
            })?;
        let syntax = declarations.syntax(program, language);
        let printers =
            SORTS.into_iter().flat_map(|sort| [Function::Print(sort), Function::Render(sort)]);
        let entries = [Function::Run].into_iter().chain(printers).filter_map(|function| {
            let item = dependencies.last(&function.name(language))?;
            let argument = *syntax.roles.get(function.sort().type_name())?;
            Some(Entry { function, item, argument })
        });
        let entries = entries.collect();
        let definitions = dependencies.definitions(&Function::Run.name(language));
        let first_runner = definitions.first().copied().unwrap_or(runner);
        Ok(Plan { declarations, syntax, entries, runner, first_runner })
    }

    pub fn language(&self) -> Language {
        self.syntax.signature.language()
    }
}
