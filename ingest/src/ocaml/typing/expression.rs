//! Names, calls and the other forms that compute.

use super::checker::Checker;
use super::fault::{Problem, Stop, worded};
use super::scope::{Global, Predefined};
use super::spelling::nearest;
use super::types::{Former, TypeId};
use crate::ocaml::eval::{Code, Operator, Value};
use crate::ocaml::tree::{Form, NodeId};
use crate::term::excerpt::quote;
use crate::{name, with_stack};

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
            (Form::Name, _) if self.pattern.is_some() => Ok(self.bind(node, expected)),
            (Form::Wildcard, _) if self.pattern.is_some() => Ok(Code::Any),
            (Form::Name, _) => self.name(node, expected),
            (Form::Qualified, &[module, name]) => self.qualified(node, [module, name], expected),
            (Form::Apply, [head, arguments @ ..]) => self.call(node, *head, arguments, expected),
            (Form::Infix, &[operator, left, right]) => {
                self.infix(node, [operator, left, right], expected)
            }
            (Form::Tuple, items) => self.tuple(node, items, expected),
            (Form::List, items) => self.list(node, items, expected),
            (Form::Cons, &[head, tail]) => self.cons(node, [head, tail], expected),
            (Form::Negate, &[operand]) => self.negation(node, operand, expected),
            (Form::Let, &[bindings, body]) => self.let_in(node, [bindings, body], expected),
            (Form::Function, _) => self.function(node, expected),
            (Form::For | Form::ForDown, &[counter, first, last, body]) => {
                self.for_loop(node, [counter, first, last, body], expected)
            }
            (Form::Either, &[left, right]) => self.either(node, [left, right], expected),
            (Form::Annotated, &[inner, annotation]) => {
                let ty = self.annotation(annotation)?;
                self.require(inner, ty, expected)?;
                self.check(inner, ty)
            }
            _ => self.operation(node, expected),
        }
    }

    #[inline(never)]
    fn operation(&mut self, node: NodeId, expected: TypeId) -> Result<Code, Stop> {
        let span = self.place(node);
        let (operator, operands) = match (self.tree.form(node), self.tree.children(node)) {
            (Form::Sequence, &[ref earlier @ .., last]) => {
                let mut operands = Vec::new();
                for &step in earlier {
                    let dropped = self.fresh();
                    operands.push(self.check(step, dropped)?);
                    self.discards |=
                        !matches!(self.types.view(dropped), None | Some((Former::Tuple, [])));
                }
                operands.push(self.check(last, expected)?);
                (Operator::Sequence, operands)
            }
            (Form::Match, [value, arms @ ..]) => {
                let ty = self.fresh();
                let value = self.check(*value, ty)?;
                (Operator::Match(self.arms(arms, ty, expected)?), vec![value])
            }
            (Form::If, &[condition, yes, no]) => {
                let condition = self.check_as(condition, Former::Truth)?;
                (
                    Operator::If,
                    vec![condition, self.check(yes, expected)?, self.check(no, expected)?],
                )
            }
            (Form::If, &[condition, yes]) => {
                let condition = self.check_as(condition, Former::Truth)?;
                let yes = self.check_as(yes, Former::Tuple)?;
                self.require_form(node, (Former::Tuple, 0), expected)?;
                (Operator::If, vec![condition, yes, Code::Constant(Value::unit())])
            }
            (Form::Assert, &[condition]) if self.written(condition) == "false" => {
                (Operator::Fail, Vec::new())
            }
            (Form::Assert, &[condition]) => {
                let condition = self.check_as(condition, Former::Truth)?;
                self.require_form(node, (Former::Tuple, 0), expected)?;
                let fail = Code::operation(Operator::Fail, Vec::new(), span);
                (Operator::If, vec![condition, Code::Constant(Value::unit()), fail])
            }
            (Form::Index, &[string, index]) => {
                let arguments =
                    [self.check_as(string, Former::String)?, self.check_as(index, Former::Int)?];
                self.require_form(node, (Former::Char, 0), expected)?;
                return Ok(self.primitive_call(node, "String.get", arguments));
            }
            (form @ (Form::Alias | Form::Range), &[left, right]) => {
                let operator = if form == Form::Alias { Operator::Both } else { Operator::Range };
                (operator, vec![self.check(left, expected)?, self.check(right, expected)?])
            }
            _ => return Err(worded(span, "`_` stands for no term", "write the term out")),
        };
        Ok(Code::operation(operator, operands, span))
    }

    fn check_as(&mut self, node: NodeId, former: Former) -> Result<Code, Stop> {
        let ty = self.types.atom(former);
        self.check(node, ty)
    }

    /// A call that the syntax stands for, whatever the text has defined under that name.
    pub(super) fn primitive_call(&self, node: NodeId, path: &str, arguments: [Code; 2]) -> Code {
        let (module, name) = path.split_once('.').unwrap_or(("Stdlib", path));
        let function = (self.subject.library.find)(Some(module), name);
        let function = function.map(|function| Code::Constant(function.value.clone()));
        Code::operation(
            Operator::Apply,
            function.into_iter().chain(arguments).collect(),
            self.place(node),
        )
    }

    #[inline(never)]
    fn name(&mut self, node: NodeId, expected: TypeId) -> Result<Code, Stop> {
        let (name, span) = (self.word(node), self.tree.span(node));
        let (code, scheme) = match (self.local(&name), self.subject.scope.get(&*name)) {
            (Some((slot, scheme)), _) => (Code::Local(slot), scheme),
            (None, Some(Global::Known(value, types))) => match &types[self.index] {
                Ok(scheme) => (Code::Constant(value.clone()), *scheme),
                Err(fault) => return Err(Problem::OtherLanguage(fault.clone()).at(span)),
            },
            (None, Some(Global::PassedOver(why))) => {
                return Err(Problem::PassedOver(why.clone()).at(span));
            }
            (None, None) => {
                if let Some(predefined) = self.find(None, &name) {
                    return self.predefined(node, predefined, expected);
                }
                let in_scope = self.locals.iter().filter(|(_, bindings)| !bindings.is_empty());
                let locals = in_scope.map(|(name, _)| name.to_string()).collect();
                return Err(Problem::UnboundName { expected, locals }.at(span));
            }
        };
        let found = self.types.instantiate(scheme, self.level, self.budget)?;
        self.require(node, found, expected).map(|()| code)
    }

    fn find(&self, module: Option<&str>, name: &str) -> Option<&'static Predefined> {
        let is_visible = self.subject.is_library || !name.starts_with('_');
        is_visible.then(|| (self.subject.library.find)(module, name))?
    }

    fn predefined(
        &mut self,
        node: NodeId,
        it: &Predefined,
        expected: TypeId,
    ) -> Result<Code, Stop> {
        let found = self.types.import((&it.types, it.ty), self.level, &mut Default::default());
        self.require(node, found, expected).map(|()| Code::Constant(it.value.clone()))
    }

    #[inline(never)]
    fn qualified(
        &mut self,
        node: NodeId,
        path: [NodeId; 2],
        expected: TypeId,
    ) -> Result<Code, Stop> {
        let [module, word] = path.map(|part| self.word(part));
        if let Some(predefined) = self.find(Some(&module), &word) {
            return self.predefined(node, predefined, expected);
        }
        let names = (self.subject.library.names)(Some(&module));
        let message = match names[..] {
            [] => format!("the module `{module}` is outside the notation"),
            _ => format!("`{module}.{word}` is outside the notation"),
        };
        let help = match nearest(&word, names.into_iter()) {
            Some(meant) => format!("did you mean `{module}.{meant}`?"),
            None => "the common functions of `List`, `String` and `Printf` can be used".to_owned(),
        };
        Err(worded(self.tree.span(node), message, &help))
    }

    #[inline(never)]
    fn infix(
        &mut self,
        node: NodeId,
        [operator, left, right]: [NodeId; 3],
        expected: TypeId,
    ) -> Result<Code, Stop> {
        let symbol = self.word(operator);
        if self.local(&symbol).is_some() || self.subject.scope.contains_key(&*symbol) {
            return self.call(node, operator, &[left, right], expected);
        }
        let code = match &*symbol {
            "@@" => self.call(node, left, &[right], expected),
            "|>" => self.call(node, right, &[left], expected),
            "&&" | "||" => self.short_circuit(node, symbol == "&&", [left, right], expected),
            _ => self.call(node, operator, &[left, right], expected),
        };
        code.map_err(|stop| {
            self.misused_operator([operator, left, right], &stop, expected).unwrap_or(stop)
        })
    }

    fn short_circuit(
        &mut self,
        node: NodeId,
        is_and: bool,
        [left, right]: [NodeId; 2],
        expected: TypeId,
    ) -> Result<Code, Stop> {
        let (left, right) =
            (self.check_as(left, Former::Truth)?, self.check_as(right, Former::Truth)?);
        self.require_form(node, (Former::Truth, 0), expected)?;
        let decided = Code::Constant(Value::truth(!is_and));
        let operands = if is_and { vec![left, right, decided] } else { vec![left, decided, right] };
        Ok(Code::operation(Operator::If, operands, self.place(node)))
    }

    /// A better account of `stop` for `N -3`, and for `a + b` where `Plus (a, b)` is meant.
    #[cold]
    fn misused_operator(
        &self,
        [operator, left, right]: [NodeId; 3],
        stop: &Stop,
        expected: TypeId,
    ) -> Option<Stop> {
        let Stop::Fault(fault) = stop else { return None };
        let (span, symbol) = (self.tree.span(operator), self.word(operator));
        let found = match fault.problem {
            Problem::Mismatch { found, .. } => self.types.former(found),
            _ => None,
        };
        let lacks_argument = found == Some(Former::Arrow) && fault.span == self.tree.span(left);
        if symbol == "-" && (lacks_argument || self.wants_arguments(left)) {
            let [before, number] =
                [self.tree.children(left).last().copied().unwrap_or(left), right]
                    .map(|node| quote(self.subject.text, self.tree.span(node)));
            let message =
                format!("a negative number needs parentheses: write `{before} (-{number})`");
            return Some(worded(span, message, "without them OCaml sees a subtraction"));
        }
        let constructor = match &*symbol {
            "+" => name::Plus,
            "-" => name::Minus,
            "<" => name::LT,
            ">" => name::GT,
            "=" | "==" => name::Eq,
            "||" => name::Or,
            _ => return None,
        };
        let expression = Some(Former::Variant("exp"));
        let is_on_terms =
            found == expression && [left, right].map(|it| self.tree.span(it)).contains(&fault.span);
        let is_for_term = found == Some(Former::Truth) && self.types.former(expected) == expression;
        let message = format!("this is OCaml's own `{symbol}`, which builds no expression");
        let help = format!("in a program it is written `{constructor} (a, b)`");
        (is_on_terms || is_for_term).then(|| worded(span, message, &help))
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
        let mut operands = vec![self.check(head, ty)?];
        for (takes, &argument) in arguments.iter().enumerate() {
            if !matches!(self.types.former(ty), None | Some(Former::Arrow)) {
                let surplus = self.tree.span(argument);
                return Err(Problem::TooManyArguments { takes, surplus }.at(self.tree.span(head)));
            }
            let is_last = takes + 1 == arguments.len() || self.tree.form(node) == Form::Infix;
            if !is_last && self.wants_arguments(argument) {
                return Err(self.unenclosed(head, argument));
            }
            let parts = self.require_form(head, (Former::Arrow, 2), ty)?;
            operands.push(self.check(argument, parts[0])?);
            ty = parts[1];
        }
        self.require(node, ty, expected)?;
        Ok(Code::operation(Operator::Apply, operands, self.place(node)))
    }

    #[cold]
    fn unenclosed(&self, head: NodeId, argument: NodeId) -> Stop {
        let (called, name) = (quote(self.subject.text, self.tree.span(head)), self.word(argument));
        let message = format!("an argument needs parentheses: write `{called} ({name} (…))`");
        worded(self.tree.span(argument), message, "enclose the whole term")
    }
}
