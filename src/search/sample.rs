//! One call of an interpreter on one program, and the case that makes it again.

use small21_ingest::{Action, Fragment, Language, Sort, Term, Trace, Type, notation};

use super::generate::Grammar;
use crate::case::case_text;

pub(crate) const INDENTS: [i64; 5] = [0, 3, -1, 1, -4];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Call {
    Run(Trace),
    Print,
    /// `printStm` or one of its kin, on the program's first such part, at an indentation.
    PrintPart(Sort, i64),
    /// `printProg`, also on the programs that differ in one operand of this constructor.
    PrintVariants(&'static str),
}

#[derive(Clone, Debug)]
pub(crate) struct Sample {
    pub program: Term,
    pub call: Call,
}

impl Sample {
    pub fn with(&self, program: &Term) -> Sample {
        Sample { program: program.clone(), call: self.call }
    }

    /// None if the program has no part of the sort to print.
    pub fn action(&self, grammar: &Grammar) -> Option<Action> {
        let language = grammar.language();
        let fragment =
            |sort, indent, term| Action::Print(Fragment { language, sort, indent, term });
        Some(match self.call {
            Call::Run(_) => Action::Run(self.program.clone()),
            Call::Print | Call::PrintVariants(_) => {
                fragment(Sort::Program, 0, self.program.clone())
            }
            Call::PrintPart(sort, indent) => {
                let mut nodes = grammar.nodes(&self.program).into_iter();
                let part = nodes.find(|node| *node.ty == Type::Named(sort.type_name()))?;
                fragment(sort, if sort == Sort::Expression { 0 } else { indent }, part.term)
            }
        })
    }

    /// A case that makes this call, after a first line of `options` if it needs any.
    pub fn case(&self, grammar: &Grammar, options: &str) -> String {
        let trace = if self.call == Call::Run(Trace::Final) { "--trace final " } else { "" };
        let mut text = match (trace, options) {
            ("", "") => String::new(),
            _ => format!("(* small21: {trace}{options}*)\n"),
        };
        if let (Call::PrintPart(..), Some(Action::Print(part))) = (self.call, self.action(grammar))
        {
            let call = match part.sort {
                Sort::Declaration => format!("printDcl ({})", part.indent),
                Sort::Statement => format!("printStm ({})", part.indent),
                Sort::Command => format!("printCmd ({})", part.indent),
                Sort::Expression | Sort::Program => "printExp".to_owned(),
            };
            text += &format!("{}{call} part;;\n", notation::phrase("part", &part.term));
        }
        text + &case_text(&self.program)
    }
}

/// The calls that the program numbered `index` gets. Those that few slips need take turns.
pub(crate) fn calls(index: u64, language: Language, trace: Option<Trace>) -> Vec<Call> {
    const SORTS: [Sort; 4] = [Sort::Statement, Sort::Declaration, Sort::Command, Sort::Expression];
    let mut calls = vec![Call::Run(trace.unwrap_or(Trace::Full)), Call::Print];
    if index.is_multiple_of(5) {
        let turn = (index / 5) as usize;
        calls.push(Call::PrintPart(SORTS[turn % SORTS.len()], INDENTS[turn % INDENTS.len()]));
    }
    if index.is_multiple_of(17) && trace.is_none() && language == Language::Small21 {
        calls.push(Call::Run(Trace::Final));
    }
    calls
}
