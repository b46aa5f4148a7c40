//! Builds programs, declarations and statements: Small21's, then Small20's.

use super::builder::{Builder, Built, wrap};
use super::sequence::{chain, is_empty};
use crate::formats::concrete::grammar::{Rule, Syntax, parts};
use crate::{Span, Term, name, with_stack};

impl Builder<'_> {
    pub(super) fn program21(&self, syntax: &Syntax) -> Built {
        let [name, items @ ..] = &parts(syntax)[..] else { return Err(self.unreadable(syntax)) };
        let span = self.span(syntax);
        let mut sequence = self.sequence(items)?;
        let block = Term::new(name::Block, [sequence.declaration(span), sequence.command(span)]);
        Ok(self.node(name::Prog, syntax, [self.name(name), block.at(span)]))
    }

    /// One term for each name that is declared.
    pub(super) fn declarations(&self, syntax: &Syntax) -> Built<Vec<Term>> {
        let [ty, rest @ ..] = &parts(syntax)[..] else { return Err(self.unreadable(syntax)) };
        let ty = self.type_name(ty)?;
        if syntax.as_rule() == Rule::procedure {
            return Ok(vec![self.procedure(syntax, ty, rest)?]);
        }
        let declaration = |one: &Syntax| {
            let [name, value @ ..] = &parts(one)[..] else { return Err(self.unreadable(one)) };
            let place = if rest.len() == 1 { syntax } else { one };
            let (ty, name) = (ty.clone(), self.name(name));
            let kind = match (syntax.as_rule(), ty.constructor(), value) {
                (Rule::variables, Some((name::Arr, _)), []) => {
                    return Ok(self.node(name::Array, place, [ty, name]));
                }
                (Rule::constants, ..) => name::Const,
                (Rule::local, ..) => name::Local,
                _ => name::Var,
            };
            Ok(self.node(kind, place, [ty, name, self.optional_expression(one, value)?]))
        };
        rest.iter().map(declaration).collect()
    }

    fn procedure(&self, syntax: &Syntax, result: Term, rest: &[Syntax]) -> Built {
        let (name, parameter, items) = match rest {
            [name, parameter, items @ ..] if parameter.as_rule() == Rule::parameter => {
                (name, self.parameter(parameter)?, items)
            }
            [name, items @ ..] => (name, self.node(name::EFP, name, []), items),
            [] => return Err(self.unreadable(syntax)),
        };
        let body = self.scope(name::BlockP, syntax, items)?;
        Ok(self.node(name::Pcd, syntax, [result, self.name(name), parameter, body]))
    }

    fn parameter(&self, syntax: &Syntax) -> Built {
        let [mode @ .., ty, name] = &parts(syntax)[..] else { return Err(self.unreadable(syntax)) };
        let mode = match mode.first().map(Syntax::as_str) {
            Some("ref") => name::Ref,
            Some("constant") => name::Constant,
            _ => name::Value,
        };
        let arguments = [self.node(mode, syntax, []), self.type_name(ty)?, self.name(name)];
        Ok(self.node(name::FP, syntax, arguments))
    }

    fn scope(&self, kind: &'static str, syntax: &Syntax, items: &[Syntax]) -> Built {
        let (mut sequence, span) = (self.sequence(items)?, self.span(syntax));
        Ok(Term::new(kind, [sequence.declaration(span), sequence.statement(span)?]).at(span))
    }

    pub(super) fn statement(&self, syntax: &Syntax) -> Built {
        with_stack(|| {
            let (name, arguments) = match (syntax.as_rule(), &parts(syntax)[..]) {
                (Rule::action, [row]) => return self.action(syntax, row),
                (Rule::block, items) => return self.scope(name::BlockS, syntax, items),
                (Rule::group | Rule::for_start | Rule::for_update | Rule::arm_body, items) => {
                    return self.plain_sequence(syntax, items);
                }
                (Rule::local | Rule::variables, _) => return self.locals(syntax),
                (Rule::select, [subject, arms @ ..]) => (name::Select, self.select(subject, arms)?),
                (Rule::while_loop, [guard, body]) => {
                    (name::WhileDo, vec![self.guard(guard)?, self.while_body(body)?])
                }
                (_, parts) => self.regular_statement(syntax, parts)?,
            };
            Ok(self.node(name, syntax, arguments))
        })
    }

    /// The statements whose parts are their constructor's arguments.
    fn regular_statement(
        &self,
        syntax: &Syntax,
        parts: &[Syntax],
    ) -> Built<(&'static str, Vec<Term>)> {
        let statement = |part| self.statement(part);
        Ok(match (syntax.as_rule(), parts) {
            (Rule::empty | Rule::gap_statement, _) => (name::ES, vec![]),
            (Rule::jump, _) if syntax.as_str().starts_with("break") => (name::Break, vec![]),
            (Rule::jump, _) => (name::Continue, vec![]),
            (Rule::goto, [label]) => (name::Goto, vec![self.name(label)]),
            (Rule::result, value) => (name::Return, vec![self.optional_expression(syntax, value)?]),
            (Rule::send, [target, method, rest @ ..]) => (
                name::Send,
                vec![self.name(target), self.name(method), self.argument(syntax, rest)?],
            ),
            (Rule::conditional, [guard, then]) => {
                (name::IfT, vec![self.guard(guard)?, statement(then)?])
            }
            (Rule::conditional, [guard, then, otherwise]) => {
                (name::IfE, vec![self.guard(guard)?, statement(then)?, statement(otherwise)?])
            }
            (Rule::for_loop, [start, guard, update, body]) => (
                name::For,
                vec![statement(start)?, self.guard(guard)?, statement(update)?, statement(body)?],
            ),
            (Rule::switch, [subject, body]) => {
                (name::Switch, vec![self.guard(subject)?, statement(body)?])
            }
            (Rule::case, [label, rest @ ..]) => {
                (name::Case, vec![self.expression(label)?, self.optional_statement(syntax, rest)?])
            }
            (Rule::default, rest) => (name::Default, vec![self.optional_statement(syntax, rest)?]),
            _ => return Err(self.unreadable(syntax)),
        })
    }

    /// The statement that may follow a label, or `ES`.
    pub(super) fn optional_statement(&self, owner: &Syntax, rest: &[Syntax]) -> Built {
        rest.first().map_or_else(|| Ok(self.node(name::ES, owner, [])), |body| self.statement(body))
    }

    fn guard(&self, syntax: &Syntax) -> Built {
        match syntax.as_rule() {
            Rule::gap_guard => Ok(self.node(name::EE, syntax, [])),
            _ => self.expression(syntax),
        }
    }

    fn action(&self, syntax: &Syntax, row: &Syntax) -> Built {
        let term = self.row(row, true)?;
        match term.constructor() {
            Some((name::Upd, _)) => Ok(term.at(self.span(syntax))),
            Some((name::Apply, arguments)) => Ok(self.node(name::Call, syntax, arguments.to_vec())),
            other => {
                let help = match other {
                    Some((name::Eq, _)) => "to assign, write `=` in place of `==`",
                    _ => "assign it, as in `x = …;`, or call a procedure, as in `f();`",
                };
                Err(self.error(row, "expected a statement, found an expression", help))
            }
        }
    }

    /// `local int x, y;`, or a declaration that starts a `for`.
    fn locals(&self, syntax: &Syntax) -> Built {
        let local = |declaration: Term| match declaration.constructor() {
            Some((name::Var, arguments)) => {
                Ok(Term::new(name::Local, arguments.to_vec()).at(declaration.span()))
            }
            Some((name::Local, _)) => Ok(declaration),
            _ => Err(self.error(
                syntax,
                "a `for` cannot declare an array",
                "declare it in the block",
            )),
        };
        let locals = self.declarations(syntax)?.into_iter().map(local).collect::<Built<_>>()?;
        chain(name::SeqS, locals).ok_or_else(|| self.unreadable(syntax))
    }

    fn plain_sequence(&self, syntax: &Syntax, items: &[Syntax]) -> Built {
        self.sequence(items)?.statement(self.span(syntax))
    }

    /// A loop has a record of its own, so its braces are a block only if they declare something.
    fn while_body(&self, syntax: &Syntax) -> Built {
        let body = self.statement(syntax)?;
        Ok(match (syntax.as_rule(), body.children()) {
            (Rule::block, [declaration, inside]) if is_empty(declaration) => inside.clone(),
            _ => body,
        })
    }

    fn select(&self, subject: &Syntax, arms: &[Syntax]) -> Built<Vec<Term>> {
        let (mut cases, mut default) = (Vec::new(), None);
        for arm in arms {
            // printProg's text cannot tell a `default` statement from the last arm.
            if default.is_some() && !self.is_printed {
                let message = "nothing can follow the `default` of a `select`";
                return Err(self.error(arm, message, "keep one `default`, and put it last"));
            }
            match &parts(arm)[..] {
                [label, body] => {
                    let case = Term::tuple([self.expression(label)?, self.statement(body)?]);
                    cases.push(case.at(self.span(arm)));
                }
                body => default = Some(self.optional_statement(arm, body)?),
            }
        }
        let place = |case: Option<&Term>| case.map_or(Span::default(), Term::span);
        let span = place(cases.first()).to(place(cases.last()));
        let default = default.unwrap_or_else(|| self.node(name::ES, subject, []));
        Ok(vec![self.guard(subject)?, Term::list(cases).at(span), default])
    }

    pub(super) fn program20(&self, syntax: &Syntax) -> Built {
        let [name, items @ ..] = &parts(syntax)[..] else { return Err(self.unreadable(syntax)) };
        let statements = items.iter().map(|item| self.statement20(item));
        let list = Term::list(statements.collect::<Built<Vec<_>>>()?).at(self.span(syntax));
        Ok(self.node(name::Prog, syntax, [self.name(name), wrap(name::Seq, list)]))
    }

    fn statement20(&self, syntax: &Syntax) -> Built {
        let parts = parts(syntax);
        let (kind, last) = match (syntax.as_rule(), &parts[..]) {
            (Rule::constant20, [_, _, value]) => (name::Const, Some(self.expression(value)?)),
            (Rule::variable20, [_, _, value]) => (name::Var, Some(self.expression(value)?)),
            (Rule::variable20, [_, _]) => (name::VarN, None),
            (Rule::array20, [_, _, length]) => (name::Array, Some(self.number(length)?)),
            _ => return Ok(wrap(name::StmC, self.command(syntax)?)),
        };
        let arguments = [self.type_name(&parts[0])?, self.name(&parts[1])].into_iter().chain(last);
        Ok(wrap(name::StmD, self.node(kind, syntax, arguments)))
    }

    fn command(&self, syntax: &Syntax) -> Built {
        with_stack(|| match (syntax.as_rule(), &parts(syntax)[..]) {
            (Rule::group20, [inside]) => self.command(inside),
            (Rule::conditional20 | Rule::choice, [guard, branches @ ..]) => {
                let kind = match branches {
                    _ if syntax.as_rule() == Rule::choice => name::Com,
                    [_] => name::IfT,
                    _ => name::IfE,
                };
                let branches = branches.iter().map(|branch| self.command(branch));
                let arguments = std::iter::once(self.expression(guard)).chain(branches);
                Ok(self.node(kind, syntax, arguments.collect::<Built<Vec<_>>>()?))
            }
            (Rule::cond, choices) => {
                let choices = choices.iter().map(|choice| self.command(choice));
                let list = Term::list(choices.collect::<Built<Vec<_>>>()?);
                Ok(wrap(name::Cond, list.at(self.span(syntax))))
            }
            _ => Ok(wrap(name::Cmd, self.expression(syntax)?)),
        })
    }
}
