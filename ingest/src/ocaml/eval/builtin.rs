//! The functions that a text can call without defining them.

use std::sync::Arc;

use super::{Evaluator, Value, text};
use crate::term::limits::Refusal;
use crate::{Action, Fragment, Piece, Shape, Sort, Span};

#[derive(Clone)]
pub(crate) enum Builtin {
    Print(Sort),
    ToString(Sort),
    Run,
    PrintString,
    PrintEndline,
    PrintNewline,
    Ignore,
    /// With its format, once the type checker has seen it.
    Printf(Arc<Format>),
}

/// The literal parts of a `printf` format, and the conversions between them.
#[derive(Default)]
pub(crate) struct Format {
    literals: Vec<Vec<u8>>,
    pub holes: Vec<Parameter>,
}

#[derive(Clone, Copy)]
pub(crate) enum Parameter {
    Integer,
    String,
    Unit,
    Term(Sort),
    Anything,
}

impl Format {
    /// Gives the conversion that is not supported, if there is one.
    pub fn parse(format: &[u8]) -> Result<Format, String> {
        let mut parsed = Format::default();
        let mut literal = Vec::new();
        let mut bytes = format.iter();
        while let Some(&byte) = bytes.next() {
            let hole = match (byte == b'%').then(|| bytes.next()) {
                None | Some(Some(b'%')) => {
                    literal.push(byte);
                    continue;
                }
                Some(Some(b'!')) => continue,
                Some(Some(b's')) => Parameter::String,
                Some(Some(b'd' | b'i')) => Parameter::Integer,
                Some(Some(other)) => return Err(format!("%{}", other.escape_ascii())),
                Some(None) => return Err("%".to_owned()),
            };
            parsed.literals.push(std::mem::take(&mut literal));
            parsed.holes.push(hole);
        }
        parsed.literals.push(literal);
        Ok(parsed)
    }
}

impl Builtin {
    /// Those that take a term, then the others.
    pub const NAMES: [&str; 17] = [
        "printProg",
        "progSem",
        "run",
        "printExp",
        "printDcl",
        "printStm",
        "printCmd",
        "toStringProg",
        "toStringExp",
        "toStringDcl",
        "toStringStm",
        "toStringCmd",
        "printf",
        "print_string",
        "print_endline",
        "print_newline",
        "ignore",
    ];

    pub fn named(name: &str) -> Option<Builtin> {
        let sort = |suffix| match suffix {
            "Prog" => Some(Sort::Program),
            "Exp" => Some(Sort::Expression),
            "Dcl" => Some(Sort::Declaration),
            "Stm" => Some(Sort::Statement),
            "Cmd" => Some(Sort::Command),
            _ => None,
        };
        match name {
            "progSem" | "run" => Some(Builtin::Run),
            "printf" => Some(Builtin::Printf(Arc::default())),
            "print_string" => Some(Builtin::PrintString),
            "print_endline" => Some(Builtin::PrintEndline),
            "print_newline" => Some(Builtin::PrintNewline),
            "ignore" => Some(Builtin::Ignore),
            _ => (name.strip_prefix("print").and_then(sort).map(Builtin::Print))
                .or_else(|| name.strip_prefix("toString").and_then(sort).map(Builtin::ToString)),
        }
    }

    /// Whether it is one of the interpreter's, rather than one of OCaml's.
    pub fn takes_term(&self) -> bool {
        matches!(self, Builtin::Print(_) | Builtin::ToString(_) | Builtin::Run)
    }

    pub fn parameters(&self) -> &[Parameter] {
        use Parameter::{Integer, Term};
        match self {
            Builtin::Print(sort) | Builtin::ToString(sort) => match sort {
                Sort::Program => &[Term(Sort::Program)],
                Sort::Expression => &[Term(Sort::Expression)],
                Sort::Declaration => &[Integer, Term(Sort::Declaration)],
                Sort::Statement => &[Integer, Term(Sort::Statement)],
                Sort::Command => &[Integer, Term(Sort::Command)],
            },
            Builtin::Run => &[Term(Sort::Program)],
            Builtin::PrintString | Builtin::PrintEndline => &[Parameter::String],
            Builtin::PrintNewline => &[Parameter::Unit],
            Builtin::Ignore => &[Parameter::Anything],
            Builtin::Printf(format) => &format.holes,
        }
    }
}

impl Evaluator<'_> {
    /// Calls `builtin` with all its arguments.
    pub(super) fn call(
        &mut self,
        builtin: &Builtin,
        arguments: &[Value],
        span: Span,
    ) -> Result<Value, Refusal> {
        let mut written = Vec::new();
        let action = match (builtin, arguments) {
            (Builtin::Print(sort), [.., Value::Term(term)]) => {
                Action::Print(self.fragment(*sort, arguments, term))
            }
            (Builtin::ToString(sort), [.., Value::Term(term)]) => {
                let fragment = self.fragment(*sort, arguments, term);
                self.act(Action::Render(fragment.clone()))?;
                return Ok(Value::Text(Arc::new(vec![Piece::Rendered(fragment)])));
            }
            (Builtin::Run, [Value::Term(program)]) => Action::Run(program.clone()),
            (Builtin::PrintString | Builtin::PrintEndline | Builtin::PrintNewline, [argument]) => {
                text::push_value(&mut written, argument, self.budget)?;
                if !matches!(builtin, Builtin::PrintString) {
                    text::push_bytes(&mut written, b"\n", self.budget)?;
                }
                Action::Write(written)
            }
            (Builtin::Printf(format), _) => {
                for (index, literal) in format.literals.iter().enumerate() {
                    text::push_bytes(&mut written, literal, self.budget)?;
                    if let Some(argument) = arguments.get(index) {
                        text::push_value(&mut written, argument, self.budget)?;
                    }
                }
                Action::Write(written)
            }
            (Builtin::Ignore, _) => return Ok(Value::unit()),
            _ => return Err(super::ill_typed(span)),
        };
        self.act(action)?;
        Ok(Value::unit())
    }

    fn act(&mut self, action: Action) -> Result<(), Refusal> {
        // An action is kept, so it costs more than a step that leaves nothing.
        const STEPS: usize = 8;
        self.actions.push(action);
        self.budget.spend(STEPS)
    }

    fn fragment(&self, sort: Sort, arguments: &[Value], term: &crate::Term) -> Fragment {
        let indent = match arguments {
            [Value::Term(indent), _] => indent.shape(),
            _ => Shape::Int(0),
        };
        let indent = if let Shape::Int(indent) = indent { indent } else { 0 };
        match sort {
            Sort::Program => Fragment::program(term.clone()),
            _ => Fragment { language: self.language, sort, indent, term: term.clone() },
        }
    }
}
