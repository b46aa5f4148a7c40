//! The functions of an interpreter that can be called from outside.

use small21_ingest::Sort;

/// A function that the driver may call.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Function {
    Run,
    Print(Sort),
    Render(Sort),
}

impl Function {
    /// Those that print or render a term.
    pub fn printers() -> impl Iterator<Item = Function> {
        [Sort::Program, Sort::Expression, Sort::Declaration, Sort::Statement, Sort::Command]
            .into_iter()
            .flat_map(|sort| [Function::Print(sort), Function::Render(sort)])
    }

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
