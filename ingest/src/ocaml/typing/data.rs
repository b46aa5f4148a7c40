//! Literals, constructors, tuples and lists. Those made of constants become terms at once.

use std::borrow::Cow;

use smallvec::{SmallVec, smallvec};

use super::checker::Checker;
use super::dialect::Case;
use super::fault::{Problem, Stop, worded};
use super::types::{Former, TypeId};
use crate::ocaml::eval::{CONS, Code, Conversion, Format, Operator, Value};
use crate::ocaml::literal;
use crate::ocaml::tree::{Form, NodeId};
use crate::term::excerpt::quote;
use crate::term::tree::{Children, Head};
use crate::{Shape, Term};

/// The children of a node being built: terms for as long as all are constants.
#[derive(Default)]
struct Parts {
    terms: Children,
    codes: Vec<Code>,
}

impl Parts {
    #[inline]
    fn push(&mut self, code: Code) {
        match code {
            Code::Constant(Value::Term(term)) if self.codes.is_empty() => self.terms.push(term),
            code => {
                self.codes.extend(self.terms.drain(..).map(Value::Term).map(Code::Constant));
                self.codes.push(code);
            }
        }
    }
}

impl<'a> Checker<'a> {
    #[inline]
    fn build(&self, head: Head, parts: Parts, node: NodeId) -> Result<Code, Stop> {
        if !parts.codes.is_empty() {
            return Ok(Code::operation(Operator::Build(head), parts.codes, self.place(node)));
        }
        let term = Term::placed(head, parts.terms, self.place(node));
        Ok(Code::Constant(Value::Term(self.budget.admit(term)?)))
    }

    #[inline]
    fn check_each(
        &mut self,
        nodes: &[NodeId],
        types: impl IntoIterator<Item = TypeId>,
    ) -> Result<Parts, Stop> {
        let mut parts = Parts::default();
        for (&node, ty) in nodes.iter().zip(types) {
            parts.push(self.check(node, ty)?);
        }
        Ok(parts)
    }

    #[inline(never)]
    pub(super) fn literal(&mut self, node: NodeId, expected: TypeId) -> Result<Code, Stop> {
        let (written, span) = (self.written(node), self.tree.span(node));
        let out_of_range = |help| {
            worded(span, format!("`{}` is out of range", quote(self.subject.text, span)), help)
        };
        let (former, head) = match self.tree.form(node) {
            Form::Integer => {
                let value = literal::integer(written);
                (Former::Int, Head::Int(value.ok_or_else(|| out_of_range(literal::INTEGER_RANGE))?))
            }
            Form::Float => (Former::Float, Head::Verbatim(literal::float(written).into())),
            Form::Character => {
                let shown = literal::character(written);
                let shown =
                    shown.ok_or_else(|| out_of_range("a character's code is at most 255"))?;
                (Former::Char, Head::Verbatim(shown.into()))
            }
            _ => (Former::String, Head::Str(self.string(node)?.into())),
        };
        match (self.types.former(expected), &head) {
            (Some(Former::Format), Head::Str(format)) => self.format(node, format, expected)?,
            (wanted, _) if wanted == Some(former) => {}
            _ => _ = self.require_form(node, (former, 0), expected)?,
        }
        self.build(head, Parts::default(), node)
    }

    /// A string in the place of a format has a type that its conversions decide.
    fn format(&mut self, node: NodeId, format: &[u8], expected: TypeId) -> Result<(), Stop> {
        let format = Format::parse(format).map_err(|conversion| {
            let help = "a format may hold `%s`, `%d`, `%b`, `%c`, `%x` and `%S`, with widths";
            worded(self.tree.span(node), format!("`{conversion}` is outside the notation"), help)
        })?;
        let result = self.fresh();
        let ty = format.conversions.iter().rfold(result, |ty, (_, Conversion { letter, .. })| {
            let argument = self.types.atom(match letter {
                b's' | b'S' => Former::String,
                b'c' | b'C' => Former::Char,
                b'b' | b'B' => Former::Truth,
                _ => Former::Int,
            });
            self.types.formed(Former::Arrow, &[argument, ty])
        });
        let found = self.types.formed(Former::Format, &[ty, result]);
        self.require(node, found, expected)
    }

    fn string(&self, node: NodeId) -> Result<Cow<'a, [u8]>, Stop> {
        literal::string(self.written(node)).map_err(|escape| {
            let message = format!("the escape `{escape}` in this string is out of range");
            worded(self.tree.span(node), message, "write `\\\\` for a backslash")
        })
    }

    #[inline(never)]
    pub(super) fn negation(
        &mut self,
        node: NodeId,
        operand: NodeId,
        expected: TypeId,
    ) -> Result<Code, Stop> {
        let is_float = self.tree.form(operand) == Form::Float;
        let former = if is_float { Former::Float } else { Former::Int };
        self.require_form(node, (former, 0), expected)?;
        let code = self.check(operand, expected)?;
        let head = match &code {
            Code::Constant(Value::Term(term)) => match term.shape() {
                Shape::Int(value) => Some(Head::Int(literal::wrap(-value))),
                Shape::Verbatim(text) => Some(Head::Verbatim(format!("-{text}").into())),
                _ => None,
            },
            _ => None,
        };
        match head {
            Some(head) => self.build(head, Parts::default(), node),
            None => {
                let zero = Code::Constant(Value::Term(Term::int(0)));
                Ok(self.primitive_call(node, "-", [zero, code]))
            }
        }
    }

    /// `node` is the constructor `head` applied to `written`, which should be at most one thing.
    pub(super) fn constructor(
        &mut self,
        node: NodeId,
        head: NodeId,
        written: &[NodeId],
        expected: TypeId,
    ) -> Result<Code, Stop> {
        let Some(case) = self.case(head, expected) else {
            return self.standard_constructor(node, head, written, expected);
        };
        self.construct(node, head, case, written, expected)
    }

    #[inline]
    fn case(&self, head: NodeId, expected: TypeId) -> Option<&'a Case> {
        let name = self.word(head);
        let mut latest = None;
        for case in self.cases.named(&name) {
            if case.owner == expected
                || self.types.former(case.owner) == self.types.former(expected)
            {
                return Some(case);
            }
            latest = latest.or(Some(case));
        }
        // A signature lists OCaml's own two only for the places that take them.
        latest.filter(|case| !matches!(case.name, "true" | "false"))
    }

    /// OCaml's own constructors, which no signature lists.
    #[inline(never)]
    fn standard_constructor(
        &mut self,
        node: NodeId,
        head: NodeId,
        written: &[NodeId],
        expected: TypeId,
    ) -> Result<Code, Stop> {
        const EXCEPTION: Former = Former::Variant("exn");
        let (name, former) = match &*self.word(head) {
            "None" => ("None", Former::Option),
            "Some" => ("Some", Former::Option),
            "true" => ("true", Former::Truth),
            "false" => ("false", Former::Truth),
            CONS => (CONS, Former::List),
            "Failure" => ("Failure", EXCEPTION),
            "Invalid_argument" => ("Invalid_argument", EXCEPTION),
            "Not_found" => ("Not_found", EXCEPTION),
            "Division_by_zero" => ("Division_by_zero", EXCEPTION),
            "Exit" => ("Stdlib.Exit", EXCEPTION),
            _ => return Err(Problem::UnknownConstructor { expected }.at(self.tree.span(head))),
        };
        let count = usize::from(matches!(former, Former::Option | Former::List));
        let parts = self.require_form(node, (former, count), expected)?;
        let arguments = match name {
            "Some" => parts,
            CONS => smallvec![parts[0], expected],
            "Failure" | "Invalid_argument" => smallvec![self.types.atom(Former::String)],
            _ => SmallVec::new(),
        };
        self.construct(node, head, &Case { name, owner: expected, arguments }, written, expected)
    }

    #[inline]
    fn construct(
        &mut self,
        node: NodeId,
        head: NodeId,
        case: &Case,
        written: &[NodeId],
        expected: TypeId,
    ) -> Result<Code, Stop> {
        let takes_tuple = || match case.arguments[..] {
            [only] => matches!(self.types.former(only), None | Some(Former::Tuple)),
            _ => false,
        };
        let arguments = match *written {
            [first, second, ..] => return Err(self.curried(head, case, [first, second])),
            [only] if self.tree.form(only) == Form::Tuple && !takes_tuple() => {
                Some(self.tree.children(only)).filter(|items| !items.is_empty()).unwrap_or(written)
            }
            _ => written,
        };
        self.require(node, case.owner, expected)?;
        match *arguments {
            // In a pattern one `_` stands for all the arguments.
            [only] if self.pattern.is_some() && self.tree.form(only) == Form::Wildcard => {
                let operands = case.arguments.iter().map(|_| Code::Any).collect();
                let operator = Operator::Build(Head::Constructor(case.name));
                return Ok(Code::operation(operator, operands, self.place(node)));
            }
            _ if arguments.len() != case.arguments.len() => {
                return Err(self.wrong_arity(head, case, arguments));
            }
            [first, rest] if case.name == CONS => return self.cons(node, [first, rest], expected),
            _ => {}
        }
        let parts = self.check_each(arguments, case.arguments.iter().copied())?;
        self.build(Head::Constructor(case.name), parts, node)
    }

    /// Whether `node` is a bare constructor that cannot stand alone.
    pub(super) fn wants_arguments(&self, node: NodeId) -> bool {
        self.tree.form(node) == Form::Constructor
            && self.cases.named(&self.word(node)).map(|case| case.arguments.len()).min() > Some(0)
    }

    /// The fault of `node`, if it is a constructor whose `)` came too early.
    fn closed_early(&self, node: NodeId) -> Option<Stop> {
        let (Form::Apply, &[head, argument]) = (self.tree.form(node), self.tree.children(node))
        else {
            return None;
        };
        let is_tuple = self.tree.form(argument) == Form::Tuple;
        let found = if is_tuple { self.tree.children(argument).len() } else { 1 };
        let case = self.cases.named(&self.word(head)).next()?.clone();
        (found < case.arguments.len())
            .then(|| Problem::Arity { case, found, stray: None }.at(self.tree.span(head)))
    }

    #[cold]
    #[inline(never)]
    fn curried(&self, head: NodeId, case: &Case, arguments: [NodeId; 2]) -> Stop {
        let is_nested = self.wants_arguments(arguments[0]);
        let [first, second] = arguments.map(|argument| self.tree.span(argument));
        Problem::Curried { case: case.clone(), first, second, is_nested }.at(self.tree.span(head))
    }

    #[cold]
    #[inline(never)]
    fn wrong_arity(&self, head: NodeId, case: &Case, arguments: &[NodeId]) -> Stop {
        if arguments.len() > case.arguments.len()
            && let Some(inner) = arguments.iter().find_map(|&argument| self.closed_early(argument))
        {
            return inner;
        }
        // In `N 1 N 2`, the first thing that the head cannot be taking.
        let stray_in = |&argument: &NodeId| {
            let (&inner, rest) = self.tree.children(argument).split_first()?;
            let takes = match (self.tree.form(argument), self.tree.form(inner)) {
                (Form::Apply, Form::Constructor) => {
                    self.cases.named(&self.word(inner)).next()?.arguments.len().min(1)
                }
                (Form::Sequence, _) | (Form::Apply, Form::String | Form::Integer | Form::Apply) => {
                    0
                }
                _ => return None,
            };
            rest.get(takes).map(|&stray| self.tree.span(stray))
        };
        let (found, stray) = (arguments.len(), arguments.iter().find_map(stray_in));
        Problem::Arity { case: case.clone(), found, stray }.at(self.tree.span(head))
    }

    #[inline(never)]
    pub(super) fn tuple(
        &mut self,
        node: NodeId,
        items: &[NodeId],
        expected: TypeId,
    ) -> Result<Code, Stop> {
        let types = self.require_form(node, (Former::Tuple, items.len()), expected)?;
        let parts = self.check_each(items, types)?;
        self.build(Head::Tuple, parts, node)
    }

    #[inline(never)]
    pub(super) fn list(
        &mut self,
        node: NodeId,
        items: &[NodeId],
        expected: TypeId,
    ) -> Result<Code, Stop> {
        let item = self.require_form(node, (Former::List, 1), expected)?[0];
        let parts = self.check_each(items, std::iter::repeat(item))?;
        self.build(Head::List, parts, node)
    }

    #[inline(never)]
    pub(super) fn cons(
        &mut self,
        node: NodeId,
        [head, tail]: [NodeId; 2],
        expected: TypeId,
    ) -> Result<Code, Stop> {
        let item = self.require_form(node, (Former::List, 1), expected)?[0];
        let operands = vec![self.check(head, item)?, self.check(tail, expected)?];
        Ok(Code::operation(Operator::Build(Head::Constructor(CONS)), operands, self.place(node)))
    }
}
