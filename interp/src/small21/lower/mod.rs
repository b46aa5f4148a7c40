//! From generic terms to typed syntax: programs, declarations and expressions.

mod statements;

use std::cell::Cell;

use bumpalo::Bump;
use small21_ingest::{Term, with_stack};

use super::scopes::Scopes;
use super::syntax::*;
use crate::common::budget::surcharge;
use crate::common::leaves::{constructor, number, string, truth};
use crate::common::operator::Operator;
use crate::common::stop::{Lowered, Malformed};
use crate::common::value::{Simple, Value};

pub(super) struct Lowering<'a> {
    arena: &'a Bump,
    scopes: Scopes<'a>,
    /// The nodes lowered so far for the innermost statement or body.
    work: usize,
    /// The position of the command being lowered.
    position: usize,
}

impl<'a> Lowering<'a> {
    pub fn new(arena: &'a Bump) -> Lowering<'a> {
        Lowering { arena, scopes: Scopes::new(arena), work: 0, position: 0 }
    }

    pub fn program(mut self, term: &'a Term) -> Lowered<'a, Program<'a>> {
        let ("Prog", [name, block]) = constructor(term)? else { return Err(Malformed(term)) };
        let ("Block", [declarations, commands]) = constructor(block)? else {
            return Err(Malformed(block));
        };
        let scope = self.scopes.open();
        let (name, declarations) = (self.used(name)?, self.declarations(declarations)?);
        let commands = self.commands(commands)?;
        self.scopes.close(scope);
        Ok(Program { name, declarations, commands, outer: self.scopes.outer_slots() })
    }

    pub fn declarations(&mut self, term: &'a Term) -> Lowered<'a, Declarations<'a>> {
        let mut items = Vec::new();
        for (leaf, _) in leaves_from_last(term, "SeqD") {
            items.push(match constructor(leaf)? {
                ("ED", []) => continue,
                ("Var", [t, x, e]) => Declaration::Variable(self.definition(t, x, e)?),
                ("Const", [t, x, e]) => Declaration::Constant(self.definition(t, x, e)?),
                ("Array", [t, x]) => Declaration::Array(self.ty(t)?, self.bound(x)?),
                ("Pcd", [t, f, p, b]) => Declaration::Procedure(self.procedure(t, f, p, b)?),
                _ => return Err(Malformed(leaf)),
            });
        }
        Ok(Declarations {
            items: self.arena.alloc_slice_fill_iter(items.into_iter().rev()),
            is_sequence: constructor(term)?.0 == "SeqD",
        })
    }

    fn definition(
        &mut self,
        ty: &'a Term,
        name: &'a Term,
        value: &'a Term,
    ) -> Lowered<'a, Definition<'a>> {
        Ok(Definition { ty: self.ty(ty)?, name: self.bound(name)?, value: self.expression(value)? })
    }

    fn procedure(
        &mut self,
        result: &'a Term,
        name: &'a Term,
        parameter: &'a Term,
        block: &'a Term,
    ) -> Lowered<'a, &'a Procedure<'a>> {
        let ("BlockP", [declarations, statement]) = constructor(block)? else {
            return Err(Malformed(block));
        };
        let (result, declared) = (self.ty(result)?, self.bound(name)?);
        let ((head, parameter), mut body) = self.body_after(
            |this| Ok((this.used(name)?, this.parameter(parameter)?)),
            Some(declarations),
            statement,
        )?;
        body.slots.start += usize::from(parameter.is_some());
        Ok(self.arena.alloc(Procedure { result, name: declared, head, parameter, body }))
    }

    fn parameter(&mut self, term: &'a Term) -> Lowered<'a, Option<Parameter<'a>>> {
        let (mode, ty, name) = match constructor(term)? {
            ("EFP", []) => return Ok(None),
            ("FP", [mode, ty, name]) => (mode, ty, name),
            _ => return Err(Malformed(term)),
        };
        let mode = match constructor(mode)? {
            ("Value", []) => Mode::Value,
            ("Ref", []) => Mode::Ref,
            ("Constant", []) => Mode::Constant,
            _ => return Err(Malformed(mode)),
        };
        Ok(Some(Parameter { mode, ty: self.ty(ty)?, name: self.bound(name)? }))
    }

    fn body(
        &mut self,
        declarations: Option<&'a Term>,
        statement: &'a Term,
    ) -> Lowered<'a, Body<'a>> {
        Ok(self.body_after(|_| Ok(()), declarations, statement)?.1)
    }

    /// A body whose frame also holds what `first` lowers.
    fn body_after<T>(
        &mut self,
        first: impl FnOnce(&mut Self) -> Lowered<'a, T>,
        declarations: Option<&'a Term>,
        statement: &'a Term,
    ) -> Lowered<'a, (T, Body<'a>)> {
        let (scope, outer_work) = (self.scopes.open(), std::mem::take(&mut self.work));
        let first = first(self)?;
        let declarations = match declarations {
            Some(term) => with_stack(|| self.declarations(term))?,
            None => Declarations { items: &[], is_sequence: false },
        };
        let statement = self.statement(statement, None)?;
        let slots = self.scopes.close(scope);
        let cost = surcharge(std::mem::replace(&mut self.work, outer_work) + slots.len());
        let first_leaf = match statement.form {
            Stm::Sequence([leaf, ..]) => leaf,
            _ => statement,
        };
        Ok((first, Body { declarations, statement, first_leaf, slots, cost }))
    }

    fn ty(&self, term: &'a Term) -> Lowered<'a, Type<'a>> {
        Ok(match constructor(term)? {
            ("Int", []) => Type::Simple(Simple::Int),
            ("Bool", []) => Type::Simple(Simple::Bool),
            ("Lab", []) => Type::Lab,
            ("Void", []) => Type::Void,
            ("Arr", [element, length]) => {
                Type::Array(self.arena.alloc(with_stack(|| self.ty(element))?), number(length)?)
            }
            ("Terr" | "Unit", []) | ("Mut", [_]) | ("Abs", [_, _]) => Type::Hidden,
            _ => return Err(Malformed(term)),
        })
    }

    pub fn expression(&mut self, term: &'a Term) -> Lowered<'a, &'a Expression<'a>> {
        self.work += 1;
        let form = with_stack(|| {
            Ok(match constructor(term)? {
                ("Val", [x]) => Exp::Name(self.used(x)?),
                ("N", [n]) => Exp::Literal(Value::int(number(n)?)),
                ("B", [b]) => Exp::Literal(truth(b)?),
                ("EE", []) => Exp::Literal(Value::EMPTY),
                ("Arrow1", [a, i]) => Exp::Element(self.used(a)?, self.expression(i)?),
                ("Apply", [f, a]) => Exp::Apply(self.call(f, a)?),
                (name, [left, right]) => Exp::Binary(
                    Operator::named(name).ok_or(Malformed(term))?,
                    self.expression(left)?,
                    self.expression(right)?,
                ),
                _ => return Err(Malformed(term)),
            })
        })?;
        Ok(self.arena.alloc(Expression { form, term }))
    }

    fn call(&mut self, name: &'a Term, argument: &'a Term) -> Lowered<'a, Call<'a>> {
        let argument = match constructor(argument)? {
            ("EAP", []) => None,
            ("AP", [e]) => Some(self.expression(e)?),
            _ => return Err(Malformed(argument)),
        };
        Ok(Call { name: self.used(name)?, argument })
    }

    fn used(&mut self, term: &'a Term) -> Lowered<'a, &'a Name<'a>> {
        self.name(term, false)
    }

    /// A name that the innermost frame may bind.
    fn bound(&mut self, term: &'a Term) -> Lowered<'a, &'a Name<'a>> {
        self.work += 1;
        self.name(term, true)
    }

    fn name(&mut self, term: &'a Term, is_bound_here: bool) -> Lowered<'a, &'a Name<'a>> {
        let name = self.arena.alloc(Name { text: string(term)?, slot: Cell::new(NOWHERE), term });
        self.scopes.mention(name, is_bound_here);
        Ok(name)
    }
}

/// The leaves of a tree of `joint`s from right to left, each with the number of joints that have
/// it in their first half. A loop, since these trees are as deep as programs are long.
fn leaves_from_last<'a>(root: &'a Term, joint: &str) -> impl Iterator<Item = (&'a Term, usize)> {
    let (mut root, mut pending) = (Some((root, 0)), Vec::new());
    std::iter::from_fn(move || {
        let (mut term, left_depth) = root.take().or_else(|| pending.pop())?;
        while let Some((_, [first, second])) = term.constructor().filter(|(name, _)| *name == joint)
        {
            pending.push((first, left_depth + 1));
            term = second;
        }
        Some((term, left_depth))
    })
}
