//! Names, calls and the other forms that compute.

use std::sync::Arc;

use super::Checker;
use super::fault::{Problem, Stop, worded};
use super::scope::{Binding, Standing};
use super::types::{Former, TypeId};
use crate::ocaml::eval::{Builtin, Callee, Code, Format, Operator, Parameter, Value};
use crate::ocaml::parse::{Form, NodeId};
use crate::term::excerpt::quote;
use crate::{Term, with_stack};

const FORMAT_HELP: &str = "write it as `printf \"%s\\n\" text`; a format may hold `%s` and `%d`";

impl Checker<'_> {
    /// The code of `node`, which must have the type `expected`.
    pub(super) fn check(&mut self, node: NodeId, expected: TypeId) -> Result<Code, Stop> {
        self.progress += 1;
        match (self.tree.form(node), self.tree.children(node)) {
            (Form::Integer | Form::Float | Form::Character | Form::String, _) => {
                self.literal(node, expected)
            }
            (Form::Constructor, _) => self.constructor(node, node, &[], expected),
            (Form::Apply, [head, arguments @ ..]) if self.tree.form(*head) == Form::Constructor => {
                with_stack(|| self.constructor(node, *head, arguments, expected))
            }
            _ => with_stack(|| self.compound(node, expected)),
        }
    }

    #[inline(never)]
    fn compound(&mut self, node: NodeId, expected: TypeId) -> Result<Code, Stop> {
        match (self.tree.form(node), self.tree.children(node)) {
            (Form::Name, _) => self.name(node, expected),
            (Form::Apply | Form::Pass, [head, arguments @ ..]) => {
                self.call(node, *head, arguments, expected)
            }
            (Form::Tuple, items) => self.tuple(node, items, expected),
            (Form::List, items) => self.list(node, items, expected),
            (Form::Cons | Form::Append | Form::Concatenate, _) => self.joined(node, expected),
            (Form::Negate, &[operand]) => self.negation(node, operand, expected),
            (Form::Sequence, &[first, second]) => self.sequence(node, [first, second], expected),
            (Form::Let, [bindings @ .., body]) => self.let_in(node, bindings, *body, expected),
            (Form::Function, &[pattern, body]) => self.function(node, pattern, body, expected),
            (Form::Annotated, &[inner, annotation]) => {
                let ty = self.annotation(annotation)?;
                self.require(inner, ty, expected)?;
                self.check(inner, ty)
            }
            _ => Err(worded(self.tree.span(node), "`_` stands for no term", "write the term out")),
        }
    }

    #[inline(never)]
    fn sequence(
        &mut self,
        node: NodeId,
        halves: [NodeId; 2],
        expected: TypeId,
    ) -> Result<Code, Stop> {
        let dropped = self.fresh();
        let first = self.check(halves[0], dropped)?;
        self.discards |= !matches!(self.types.view(dropped), None | Some((Former::Tuple, [])));
        let operands = vec![first, self.check(halves[1], expected)?];
        Ok(Code::operation(Operator::Sequence, operands, self.tree.span(node)))
    }

    #[inline(never)]
    fn name(&mut self, node: NodeId, expected: TypeId) -> Result<Code, Stop> {
        let (name, span) = (self.word(node), self.tree.span(node));
        let (code, scheme) = match (self.local(&name), self.subject.scope.get(&*name)) {
            (Some((slot, scheme)), _) => (Code::Local(slot), scheme),
            (None, Some(Binding::Known(value, standings))) => match &standings[self.index] {
                Standing::Typed(scheme) => (Code::Constant(value.clone()), *scheme),
                Standing::Alien(fault) => return Err(Problem::Alien(fault.clone()).at(span)),
            },
            (None, Some(Binding::PassedOver(why))) => {
                return Err(Problem::PassedOver(why.clone()).at(span));
            }
            (None, None) => return self.predefined(node, &name, expected),
        };
        let found = self.types.instantiate(scheme, self.level, self.budget)?;
        self.require(node, found, expected).map(|()| code)
    }

    fn predefined(&mut self, node: NodeId, name: &str, expected: TypeId) -> Result<Code, Stop> {
        const MAX_INT: i64 = i64::MAX >> 1;
        let span = self.tree.span(node);
        let extreme = match (Builtin::named(name), name) {
            (Some(Builtin::Printf(_)), _) => {
                return Err(worded(span, "`printf` needs a format in quotes", FORMAT_HELP));
            }
            (Some(builtin), _) => return self.builtin(node, builtin, expected),
            (None, "max_int") => MAX_INT,
            (None, "min_int") => -MAX_INT - 1,
            (None, _) => {
                let in_scope = self.locals.iter().filter(|(_, bindings)| !bindings.is_empty());
                let locals = in_scope.map(|(name, _)| name.to_string()).collect();
                return Err(Problem::UnboundName { expected, locals }.at(span));
            }
        };
        self.require_form(node, (Former::Int, 0), expected)?;
        Ok(Code::Constant(Value::Term(Term::int(extreme).at(span))))
    }

    fn builtin(&mut self, node: NodeId, builtin: Builtin, expected: TypeId) -> Result<Code, Stop> {
        let result =
            if let Builtin::ToString(_) = builtin { Former::String } else { Former::Tuple };
        let mut found = self.types.atom(result);
        for parameter in builtin.parameters().iter().rev() {
            let parameter = match parameter {
                Parameter::Integer => self.types.atom(Former::Int),
                Parameter::String => self.types.atom(Former::String),
                Parameter::Unit => self.types.atom(Former::Tuple),
                Parameter::Term(sort) => self.types.atom(Former::Variant(sort.type_name())),
                Parameter::Anything => self.fresh(),
            };
            found = self.types.formed(Former::Arrow, &[parameter, found]);
        }
        self.require(node, found, expected)?;
        let is_complete = builtin.parameters().is_empty();
        let function = Code::Constant(Value::function(Callee::Builtin(builtin), Vec::new()));
        // A format with no hole prints at once; the argument only makes the call.
        let call = |f| vec![f, Code::Constant(Value::unit())];
        let span = self.tree.span(node);
        Ok(if is_complete {
            Code::operation(Operator::Apply, call(function), span)
        } else {
            function
        })
    }

    /// `printf` with its format, if that is what `head` and `first` are.
    fn printf(&mut self, head: NodeId, first: Option<&NodeId>) -> Result<Option<Builtin>, Stop> {
        let is_printf = self.written(head) == "printf"
            && self.local("printf").is_none()
            && !self.subject.scope.contains_key("printf");
        let Some(&format) =
            first.filter(|&&first| is_printf && self.tree.form(first) == Form::String)
        else {
            return Ok(None);
        };
        match Format::parse(&self.string(format)?) {
            Ok(format) => Ok(Some(Builtin::Printf(Arc::new(format)))),
            Err(conversion) => {
                let message = format!("`{conversion}` is outside the notation");
                Err(worded(self.tree.span(format), message, FORMAT_HELP))
            }
        }
    }

    #[inline(never)]
    fn call(
        &mut self,
        node: NodeId,
        head: NodeId,
        arguments: &[NodeId],
        expected: TypeId,
    ) -> Result<Code, Stop> {
        let mut ty = self.fresh();
        let (function, taken) = match self.printf(head, arguments.first())? {
            Some(printf) => (self.builtin(head, printf, ty)?, 1),
            None => (self.check(head, ty)?, 0),
        };
        let mut operands = vec![function];
        for (takes, &argument) in arguments.iter().enumerate().skip(taken) {
            if !matches!(self.types.former(ty), None | Some(Former::Arrow)) {
                let surplus = self.tree.span(argument);
                return Err(Problem::TooManyArguments { takes, surplus }.at(self.tree.span(head)));
            }
            if takes + 1 < arguments.len() && self.wants_arguments(argument) {
                let (called, name) =
                    (quote(self.subject.text, self.tree.span(head)), self.word(argument));
                let message =
                    format!("an argument needs parentheses: write `{called} ({name} (…))`");
                return Err(worded(self.tree.span(argument), message, "enclose the whole term"));
            }
            let parts = self.require_form(head, (Former::Arrow, 2), ty)?;
            operands.push(self.check(argument, parts[0])?);
            ty = parts[1];
        }
        self.require(node, ty, expected)?;
        Ok(Code::operation(Operator::Apply, operands, self.tree.span(node)))
    }
}
