//! What a file offers: its language, its syntax and the functions that can be called.

use small21_ingest::{Language, Sort};

use crate::error::Error;
use crate::file::{Form, Outline};
use crate::syntax::{Declarations, Syntax, TypeId};

/// The number of cells that programs may use.
pub(crate) const STORE_SIZE: &str = "storeSize";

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

pub(crate) struct Interface {
    pub declarations: Declarations,
    pub syntax: Syntax,
    /// The functions that the file defines, each with the type of the term that it takes.
    pub functions: Vec<(Function, TypeId)>,
    /// The function that runs programs: `progSem` or `run`.
    pub runner: &'static str,
    /// The phrases that define it; never empty.
    pub runner_phrases: Vec<usize>,
}

impl Interface {
    pub fn of(outline: &Outline) -> Result<Interface, Error> {
        let declarations = Declarations::read(&outline.phrases);
        let defining = |name: &str| -> Vec<usize> {
            let all = 0..outline.phrases.len();
            all.filter(|&at| outline.phrases[at].named(name).next().is_some()).collect()
        };
        let runner_named = |name: &'static str| {
            let phrases = defining(name);
            let top_level = phrases.iter().rfind(|&&at| outline.phrases[at].form == Form::Let);
            let program = declarations.program_type(*top_level.or(phrases.last())?)?;
            Some((name, phrases, program, declarations.language(program)))
        };
        // In a Small21 file, `run` is some helper.
        let small20 = runner_named("run").filter(|(.., language)| *language == Language::Small20);
        let Some((runner, mut runner_phrases, program, language)) =
            small20.or_else(|| runner_named("progSem"))
        else {
            let file = outline.name().to_owned();
            return Err(match defining("progSem")[..] {
                [] => Error::NoRunner { file },
                _ => Error::NoProgramType { file },
            });
        };
        runner_phrases.retain(|&at| at >= declarations.types[program].item);
        let syntax = declarations.syntax(program, language);
        let printers =
            [Sort::Program, Sort::Expression, Sort::Declaration, Sort::Statement, Sort::Command]
                .into_iter()
                .flat_map(|sort| [Function::Print(sort), Function::Render(sort)])
                .filter(|function| !defining(&function.name()).is_empty());
        let functions = [Function::Run].into_iter().chain(printers);
        let functions = functions
            .filter_map(|each| Some((each, *syntax.roles.get(each.sort().type_name())?)))
            .collect();
        Ok(Interface { declarations, syntax, functions, runner, runner_phrases })
    }

    pub fn language(&self) -> Language {
        self.syntax.signature.language()
    }

    /// Whether a compile error in this phrase leaves no interpreter to speak of.
    pub fn must_compile(&self, phrase: usize) -> bool {
        self.runner_phrases.first().is_some_and(|&first| phrase < first)
            || self.runner_phrases.contains(&phrase)
    }
}
