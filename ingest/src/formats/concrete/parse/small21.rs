//! Small21's programs, declarations and statements.

use super::builder::{Builder, Built, parts};
use super::sequence::{chain, is_empty};
use super::{Rule, Syntax};
use crate::{Span, Term, with_stack};

impl Builder<'_> {
    pub(super) fn program21(&self, syntax: &Syntax) -> Built {
        let [name, items @ ..] = &parts(syntax)[..] else { return Err(self.unreadable(syntax)) };
        let span = self.span(syntax);
        let mut sequence = self.sequence(items)?;
        let block = Term::new("Block", [sequence.declaration(span), sequence.command(span)]);
        Ok(self.node("Prog", syntax, [self.name(name), block.at(span)]))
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
                (Rule::variables, Some(("Arr", _)), []) => {
                    return Ok(self.node("Array", place, [ty, name]));
                }
                (Rule::constants, ..) => "Const",
                (Rule::local, ..) => "Local",
                _ => "Var",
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
            [name, items @ ..] => (name, self.node("EFP", name, []), items),
            [] => return Err(self.unreadable(syntax)),
        };
        let body = self.scope("BlockP", syntax, items)?;
        Ok(self.node("Pcd", syntax, [result, self.name(name), parameter, body]))
    }

    fn parameter(&self, syntax: &Syntax) -> Built {
        let [mode @ .., ty, name] = &parts(syntax)[..] else { return Err(self.unreadable(syntax)) };
        let mode = match mode.first().map(Syntax::as_str) {
            Some("ref") => "Ref",
            Some("constant") => "Constant",
            _ => "Value",
        };
        let arguments = [self.node(mode, syntax, []), self.type_name(ty)?, self.name(name)];
        Ok(self.node("FP", syntax, arguments))
    }

    fn scope(&self, kind: &'static str, syntax: &Syntax, items: &[Syntax]) -> Built {
        let (mut sequence, span) = (self.sequence(items)?, self.span(syntax));
        Ok(Term::new(kind, [sequence.declaration(span), sequence.statement(span)?]).at(span))
    }

    pub(super) fn statement(&self, syntax: &Syntax) -> Built {
        with_stack(|| {
            let (name, arguments) = match (syntax.as_rule(), &parts(syntax)[..]) {
                (Rule::action, [row]) => return self.action(syntax, row),
                (Rule::block, items) => return self.scope("BlockS", syntax, items),
                (Rule::group | Rule::for_start | Rule::for_update | Rule::arm_body, items) => {
                    return self.plain_sequence(syntax, items);
                }
                (Rule::local | Rule::variables, _) => return self.locals(syntax),
                (Rule::select, [subject, arms @ ..]) => ("Select", self.select(subject, arms)?),
                (Rule::while_loop, [guard, body]) => {
                    ("WhileDo", vec![self.guard(guard)?, self.while_body(body)?])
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
            (Rule::empty | Rule::gap_statement, _) => ("ES", vec![]),
            (Rule::jump, _) if syntax.as_str().starts_with("break") => ("Break", vec![]),
            (Rule::jump, _) => ("Continue", vec![]),
            (Rule::goto, [label]) => ("Goto", vec![self.name(label)]),
            (Rule::result, value) => ("Return", vec![self.optional_expression(syntax, value)?]),
            (Rule::send, [target, method, rest @ ..]) => {
                ("Send", vec![self.name(target), self.name(method), self.argument(syntax, rest)?])
            }
            (Rule::conditional, [guard, then]) => {
                ("IfT", vec![self.guard(guard)?, statement(then)?])
            }
            (Rule::conditional, [guard, then, otherwise]) => {
                ("IfE", vec![self.guard(guard)?, statement(then)?, statement(otherwise)?])
            }
            (Rule::for_loop, [start, guard, update, body]) => (
                "For",
                vec![statement(start)?, self.guard(guard)?, statement(update)?, statement(body)?],
            ),
            (Rule::switch, [subject, body]) => {
                ("Switch", vec![self.guard(subject)?, statement(body)?])
            }
            (Rule::case, [label, rest @ ..]) => {
                ("Case", vec![self.expression(label)?, self.optional_statement(syntax, rest)?])
            }
            (Rule::default, rest) => ("Default", vec![self.optional_statement(syntax, rest)?]),
            _ => return Err(self.unreadable(syntax)),
        })
    }

    /// The statement that may follow a label, or `ES`.
    pub(super) fn optional_statement(&self, owner: &Syntax, rest: &[Syntax]) -> Built {
        rest.first().map_or_else(|| Ok(self.node("ES", owner, [])), |body| self.statement(body))
    }

    fn guard(&self, syntax: &Syntax) -> Built {
        match syntax.as_rule() {
            Rule::gap_guard => Ok(self.node("EE", syntax, [])),
            _ => self.expression(syntax),
        }
    }

    fn action(&self, syntax: &Syntax, row: &Syntax) -> Built {
        let term = self.row(row, true)?;
        match term.constructor() {
            Some(("Upd", _)) => Ok(term.at(self.span(syntax))),
            Some(("Apply", arguments)) => Ok(self.node("Call", syntax, arguments.to_vec())),
            other => {
                let help = match other {
                    Some(("Eq", _)) => "to assign, write `=` in place of `==`",
                    _ => "assign it, as in `x = …;`, or call a procedure, as in `f();`",
                };
                Err(self.error(row, "expected a statement, found an expression", help))
            }
        }
    }

    /// `local int x, y;`, or a declaration that starts a `for`.
    fn locals(&self, syntax: &Syntax) -> Built {
        let local = |declaration: Term| match declaration.constructor() {
            Some(("Var", arguments)) => {
                Ok(Term::new("Local", arguments.to_vec()).at(declaration.span()))
            }
            Some(("Local", _)) => Ok(declaration),
            _ => Err(self.error(
                syntax,
                "a `for` cannot declare an array",
                "declare it in the block",
            )),
        };
        let locals = self.declarations(syntax)?.into_iter().map(local).collect::<Built<_>>()?;
        chain("SeqS", locals).ok_or_else(|| self.unreadable(syntax))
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
        let default = default.unwrap_or_else(|| self.node("ES", subject, []));
        Ok(vec![self.guard(subject)?, Term::list(cases).at(span), default])
    }
}
