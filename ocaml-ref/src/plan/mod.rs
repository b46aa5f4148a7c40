//! What to build from a file: its language, the functions to offer and the items they need.

mod names;
mod selection;
#[cfg(test)]
mod tests;
mod tracer;

use small21_ingest::{Language, Sort};

pub(crate) use names::bindings;
pub(crate) use selection::Dependencies;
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
    /// The name that requests call it by.
    pub fn name(self) -> String {
        let (prefix, sort) = match self {
            Function::Run => return "progSem".into(),
            Function::Print(sort) => ("print", sort),
            Function::Render(sort) => ("toString", sort),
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
    /// What the file calls it.
    pub name: String,
    /// The item with its last definition.
    pub item: usize,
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
    pub runner: usize,
    /// The first one to do so. `#use` must get this far for the file to be of any use, so a fault
    /// up to here is reported even in an item that is not needed.
    pub first_runner: usize,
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
        let printers =
            SORTS.into_iter().flat_map(|sort| [Function::Print(sort), Function::Render(sort)]);
        let named = printers.map(|function| (function, function.name()));
        let entries = [(Function::Run, runner_name.into())].into_iter().chain(named);
        let entries = entries.filter_map(|(function, name): (Function, String)| {
            let item = dependencies.last(&name)?;
            let argument = *syntax.roles.get(function.sort().type_name())?;
            Some(Entry { function, name, item, argument })
        });
        let entries = entries.collect();
        let first_runner = dependencies.definitions(runner_name).first().copied().unwrap_or(runner);
        Ok(Plan { declarations, syntax, entries, runner_name, runner, first_runner })
    }

    pub fn language(&self) -> Language {
        self.syntax.signature.language()
    }
}
