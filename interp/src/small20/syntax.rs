//! Small20's typed syntax, and the way to it from generic terms.

use bumpalo::Bump;
use small21_ingest::{Term, name, with_stack};

use crate::common::lowering::{Lowered, Malformed, constructor, list, number, string, truth};
use crate::common::operator::Operator;
use crate::common::value::{Simple, Value};

#[derive(Clone, Copy)]
pub(super) struct Name<'a> {
    pub text: &'a [u8],
    pub term: &'a Term,
}

pub(super) struct Expression<'a> {
    pub form: Exp<'a>,
    pub term: &'a Term,
}

#[derive(Clone, Copy)]
pub(super) enum Exp<'a> {
    Name(Name<'a>),
    Literal(Value),
    Negate(&'a Expression<'a>),
    Binary(Operator, &'a Expression<'a>, &'a Expression<'a>),
    Assign { place: &'a Expression<'a>, value: &'a Expression<'a> },
    Array(&'a [&'a Expression<'a>]),
    Element(Name<'a>, &'a Expression<'a>),
}

pub(super) struct Declaration<'a> {
    pub ty: Simple,
    pub name: Name<'a>,
    pub form: Dcl<'a>,
    pub term: &'a Term,
}

#[derive(Clone, Copy)]
pub(super) enum Dcl<'a> {
    Variable(Option<&'a Expression<'a>>),
    Constant(&'a Expression<'a>),
    Array(i64),
}

pub(super) type Guarded<'a> = (&'a Expression<'a>, &'a Command<'a>);

pub(super) enum Command<'a> {
    Evaluate(&'a Expression<'a>),
    If(Guarded<'a>, Option<&'a Command<'a>>),
    Cond(&'a [Guarded<'a>]),
}

pub(super) enum Statement<'a> {
    Declaration(Declaration<'a>),
    Command(&'a Command<'a>),
}

pub(super) struct Program<'a> {
    pub name: &'a [u8],
    pub statements: &'a [(Statement<'a>, &'a Term)],
}

#[derive(Clone, Copy)]
pub(super) struct Lowering<'a>(pub &'a Bump);

impl<'a> Lowering<'a> {
    pub fn program(self, term: &'a Term) -> Lowered<'a, Program<'a>> {
        let (name::Prog, [name, body]) = constructor(term)? else { return Err(Malformed(term)) };
        let (name::Seq, [statements]) = constructor(body)? else { return Err(Malformed(body)) };
        let statements = self.each(statements, |term| Ok((self.statement(term)?, term)))?;
        Ok(Program { name: string(name)?, statements })
    }

    pub fn statement(self, term: &'a Term) -> Lowered<'a, Statement<'a>> {
        match constructor(term)? {
            (name::StmD, [d]) => self.declaration(d).map(Statement::Declaration),
            (name::StmC, [c]) => self.command(c).map(Statement::Command),
            _ => Err(Malformed(term)),
        }
    }

    pub fn declaration(self, term: &'a Term) -> Lowered<'a, Declaration<'a>> {
        let (ty, x, form) = match constructor(term)? {
            (name::Var, [t, x, e]) => (t, x, Dcl::Variable(Some(self.expression(e)?))),
            (name::VarN, [t, x]) => (t, x, Dcl::Variable(None)),
            (name::Const, [t, x, e]) => (t, x, Dcl::Constant(self.expression(e)?)),
            (name::Array, [t, x, n]) => (t, x, Dcl::Array(number(n)?)),
            _ => return Err(Malformed(term)),
        };
        let ty = match constructor(ty)? {
            (name::Int, []) => Simple::Int,
            (name::Bool, []) => Simple::Bool,
            _ => return Err(Malformed(ty)),
        };
        Ok(Declaration { ty, name: name(x)?, form, term })
    }

    pub fn command(self, term: &'a Term) -> Lowered<'a, &'a Command<'a>> {
        let guarded = |guard, command| Ok((self.expression(guard)?, self.command(command)?));
        with_stack(|| {
            Ok(&*self.0.alloc(match constructor(term)? {
                (name::Cmd, [e]) => Command::Evaluate(self.expression(e)?),
                (name::IfT, [e, c]) => Command::If(guarded(e, c)?, None),
                (name::IfE, [e, c, other]) => {
                    Command::If(guarded(e, c)?, Some(self.command(other)?))
                }
                (name::Cond, [arms]) => {
                    Command::Cond(self.each(arms, |arm| match constructor(arm)? {
                        (name::Com, [e, c]) => guarded(e, c),
                        _ => Err(Malformed(arm)),
                    })?)
                }
                _ => return Err(Malformed(term)),
            }))
        })
    }

    pub fn expression(self, term: &'a Term) -> Lowered<'a, &'a Expression<'a>> {
        let lower = |term| with_stack(|| self.expression(term));
        let form = match constructor(term)? {
            (name::Val, [x]) => Exp::Name(name(x)?),
            (name::N, [n]) => Exp::Literal(Value::int(number(n)?)),
            (name::B, [b]) => Exp::Literal(truth(b)?),
            (name::Neg, [e]) => Exp::Negate(lower(e)?),
            (name::Upd, [p, e]) => Exp::Assign { place: lower(p)?, value: lower(e)? },
            (name::ArrayE, [items]) => Exp::Array(self.each(items, lower)?),
            (name::Arrow1, [a, i]) => Exp::Element(name(a)?, lower(i)?),
            (other, [left, right]) => Exp::Binary(
                Operator::named(other).ok_or(Malformed(term))?,
                lower(left)?,
                lower(right)?,
            ),
            _ => return Err(Malformed(term)),
        };
        Ok(self.0.alloc(Expression { form, term }))
    }

    fn each<T>(
        self,
        items: &'a Term,
        lower: impl FnMut(&'a Term) -> Lowered<'a, T>,
    ) -> Lowered<'a, &'a [T]> {
        Ok(self.0.alloc_slice_try_fill_iter(list(items)?.iter().map(lower))?)
    }
}

fn name(term: &Term) -> Lowered<'_, Name<'_>> {
    Ok(Name { text: string(term)?, term })
}
