//! From generic terms to typed syntax. Sequences are lowered from their end, so that each
//! statement can be given its continuation.

use std::cell::Cell;

use bumpalo::Bump;
use small21_ingest::{Shape, Term, name, with_stack};

use super::scopes::Scopes;
use super::syntax::*;
use super::typed::Scalar;
use crate::common::budget::extra_steps;
use crate::common::lowering::{Lowered, Malformed, constructor, list, number, string, truth};
use crate::common::operator::Operator;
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
        let (name::Prog, [name, block]) = constructor(term)? else { return Err(Malformed(term)) };
        let (name::Block, [declarations, commands]) = constructor(block)? else {
            return Err(Malformed(block));
        };
        let scope = self.scopes.open();
        let (name, declarations) = (self.used(name)?, self.declarations(declarations)?);
        let commands = self.commands(commands)?;
        self.scopes.close(scope);
        Ok(Program { name, declarations, commands, slot_count: self.scopes.slot_count })
    }

    pub fn declarations(&mut self, term: &'a Term) -> Lowered<'a, Declarations<'a>> {
        let mut items = Vec::new();
        for (leaf, _) in leaves_from_last(term, name::SeqD) {
            items.push(match constructor(leaf)? {
                (name::ED, []) => continue,
                (name::Var, [t, x, e]) => Declaration::Variable(self.definition(t, x, e)?),
                (name::Const, [t, x, e]) => Declaration::Constant(self.definition(t, x, e)?),
                (name::Array, [t, x]) => Declaration::Array(self.ty(t)?, self.bound(x)?),
                (name::Pcd, [t, f, p, b]) => Declaration::Procedure(self.procedure(t, f, p, b)?),
                _ => return Err(Malformed(leaf)),
            });
        }
        Ok(Declarations {
            items: self.arena.alloc_slice_fill_iter(items.into_iter().rev()),
            is_sequence: constructor(term)?.0 == name::SeqD,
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
        let (name::BlockP, [declarations, statement]) = constructor(block)? else {
            return Err(Malformed(block));
        };
        let (result, declared) = (self.ty(result)?, self.bound(name)?);
        let ((head, parameter), mut body) = self.body_after(
            |this| Ok((this.used(name)?, this.parameter(parameter)?)),
            Some(declarations),
            statement,
        )?;
        body.slots = &body.slots[usize::from(parameter.is_some())..];
        let returns = result.simple().map_or(Scalar::Unit, Scalar::from);
        // Only the procedure's own scope has closed, so a name that has a slot is bound there.
        let is_hidden = head.slot_number() != NOWHERE;
        let declares = !body.slots.is_empty() || !body.declarations.items.is_empty();
        let takes_number = matches!(
            parameter,
            Some(Parameter { mode: Mode::Constant, ty: Type::Simple(Simple::Int), .. })
        );
        let is_plain = takes_number && returns != Scalar::Unit && !is_hidden && !declares;
        Ok(self.arena.alloc(Procedure {
            result,
            returns,
            name: declared,
            head,
            is_plain,
            parameter_slot: parameter.as_ref().map_or(self.scopes.nowhere, |it| it.name.slot.get()),
            parameter,
            body,
        }))
    }

    fn parameter(&mut self, term: &'a Term) -> Lowered<'a, Option<Parameter<'a>>> {
        let (mode, ty, name) = match constructor(term)? {
            (name::EFP, []) => return Ok(None),
            (name::FP, [mode, ty, name]) => (mode, ty, name),
            _ => return Err(Malformed(term)),
        };
        let mode = match constructor(mode)? {
            (name::Value, []) => Mode::Value,
            (name::Ref, []) => Mode::Ref,
            (name::Constant, []) => Mode::Constant,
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
        let cost = extra_steps(std::mem::replace(&mut self.work, outer_work) + slots.len());
        let first_leaf = match statement.form {
            Stm::Sequence([leaf, ..]) => leaf,
            _ => statement,
        };
        Ok((first, Body { declarations, statement, first_leaf, slots, cost }))
    }

    pub fn commands(&mut self, term: &'a Term) -> Lowered<'a, &'a [Command<'a>]> {
        let leaves: Vec<_> = leaves_from_last(term, name::SeqC).collect();
        let mut commands: Vec<Command> = Vec::with_capacity(leaves.len());
        for (position, &(term, left_depth)) in (0..leaves.len()).rev().zip(&leaves) {
            self.position = position;
            let next = commands.last().map(|command| command.statement);
            let statement = match constructor(term)? {
                (name::UnL, [s]) => self.statement(s, next)?,
                (name::LabC, [l, s]) => {
                    let (label, inner) = (self.bound(l)?, self.statement(s, next)?);
                    let form = Stm::Labelled { label, position, inner };
                    self.arena.alloc(Statement { form, next, cost: 0, term })
                }
                _ => return Err(Malformed(term)),
            };
            commands.push(Command { statement, left_depth });
        }
        Ok(self.arena.alloc_slice_fill_iter(commands.into_iter().rev()))
    }

    pub fn statement(
        &mut self,
        term: &'a Term,
        next: Continuation<'a>,
    ) -> Lowered<'a, &'a Statement<'a>> {
        let outer_work = std::mem::take(&mut self.work);
        let form = with_stack(|| self.form(term, next))?;
        let work = std::mem::replace(&mut self.work, outer_work);
        let cost = if matches!(form, Stm::Sequence(_)) { 0 } else { 1 + extra_steps(work) };
        Ok(self.arena.alloc(Statement { form, next, cost, term }))
    }

    fn form(&mut self, term: &'a Term, next: Continuation<'a>) -> Lowered<'a, Stm<'a>> {
        let arena = self.arena;
        Ok(match constructor(term)? {
            (name::ES, []) => Stm::Empty,
            (name::SeqS, [_, _]) => self.sequence(term, next)?,
            (name::Upd, [p, e]) => {
                Stm::Assign { place: self.expression(p)?, value: self.expression(e)? }
            }
            (name::IfT, [e, s]) => self.conditional(e, s, None, next)?,
            (name::IfE, [e, s, t]) => self.conditional(e, s, Some(t), next)?,
            (name::BlockS, [d, s]) => Stm::Block(arena.alloc(self.body(Some(d), s)?)),
            (name::Call, [f, a]) => Stm::Call(self.call(term, f, a)?),
            (name::Return, [e]) => Stm::Return(self.expression(e)?),
            (name::Goto, [l]) => Stm::Goto { label: self.used(l)?, position: self.position },
            (name::Switch, [e, s]) => self.switch(e, s)?,
            (name::Case, [e, s]) => Stm::Case(self.expression(e)?, self.statement(s, next)?),
            (name::Default, [s]) => Stm::Default(self.statement(s, next)?),
            (name::Break, []) => Stm::Break,
            (name::Continue, []) => Stm::Continue,
            (name::WhileDo, [e, s]) => Stm::Loop(self.repetition(e, s)?),
            (name::For, [start, guard, update, body]) => {
                let rest = self.repetition(guard, body)?;
                let cost = 1 + extra_steps(std::mem::take(&mut self.work));
                let test = &*arena.alloc(Statement { form: Stm::Loop(rest), next, cost, term });
                rest.update.set(Some(self.statement(update, Some(test))?));
                Stm::For { start: self.statement(start, Some(test))?, rest }
            }
            (name::Select, [e, arms, s]) => Stm::Select {
                subject: self.expression(e)?,
                arms: arena
                    .alloc_slice_try_fill_iter(list(arms)?.iter().map(|a| self.arm(a, next)))?,
                otherwise: self.statement(s, next)?,
            },
            (name::Local, [t, x, e]) => Stm::Local(arena.alloc(self.definition(t, x, e)?)),
            (name::Send, [target, method, a]) => Stm::Send {
                target: string(target)?,
                method: arena.alloc(self.call(term, method, a)?),
            },
            _ => return Err(Malformed(term)),
        })
    }

    fn sequence(&mut self, term: &'a Term, next: Continuation<'a>) -> Lowered<'a, Stm<'a>> {
        let mut leaves = Vec::new();
        for (leaf, _) in leaves_from_last(term, name::SeqS) {
            leaves.push(self.statement(leaf, leaves.last().copied().or(next))?);
        }
        Ok(Stm::Sequence(self.arena.alloc_slice_fill_iter(leaves.into_iter().rev())))
    }

    fn conditional(
        &mut self,
        guard: &'a Term,
        then: &'a Term,
        otherwise: Option<&'a Term>,
        next: Continuation<'a>,
    ) -> Lowered<'a, Stm<'a>> {
        Ok(Stm::If {
            guard: self.expression(guard)?,
            then: self.statement(then, next)?,
            otherwise: otherwise.map(|term| self.statement(term, next)).transpose()?,
        })
    }

    fn switch(&mut self, subject: &'a Term, body: &'a Term) -> Lowered<'a, Stm<'a>> {
        let (body, has_braces) = match constructor(body)? {
            (name::BlockS, [d, s]) => (self.body(Some(d), s)?, true),
            _ => (self.body(None, body)?, false),
        };
        let body = self.arena.alloc(body);
        Ok(Stm::Switch { subject: self.expression(subject)?, body, has_braces })
    }

    fn repetition(&mut self, guard: &'a Term, body: &'a Term) -> Lowered<'a, &'a Loop<'a>> {
        let (guard, body) = (self.expression(guard)?, self.body(None, body)?);
        Ok(self.arena.alloc(Loop { guard, body, update: Cell::new(None) }))
    }

    fn arm(&mut self, term: &'a Term, next: Continuation<'a>) -> Lowered<'a, Arm<'a>> {
        let Shape::Tuple([label, statement]) = term.shape() else { return Err(Malformed(term)) };
        Ok((self.expression(label)?, self.statement(statement, next)?))
    }

    fn ty(&self, term: &'a Term) -> Lowered<'a, Type<'a>> {
        Ok(match constructor(term)? {
            (name::Int, []) => Type::Simple(Simple::Int),
            (name::Bool, []) => Type::Simple(Simple::Bool),
            (name::Lab, []) => Type::Lab,
            (name::Void, []) => Type::Void,
            (name::Arr, [element, length]) => {
                Type::Array(self.arena.alloc(with_stack(|| self.ty(element))?), number(length)?)
            }
            (name::Terr | name::Unit, []) | (name::Mut, [_]) | (name::Abs, [_, _]) => Type::Hidden,
            _ => return Err(Malformed(term)),
        })
    }

    pub fn expression(&mut self, term: &'a Term) -> Lowered<'a, &'a Expression<'a>> {
        self.work += 1;
        let form = with_stack(|| {
            Ok(match constructor(term)? {
                (name::Val, [x]) => Exp::Name(self.used(x)?),
                (name::N, [n]) => Exp::Literal(Value::int(number(n)?)),
                (name::B, [b]) => Exp::Literal(truth(b)?),
                (name::EE, []) => Exp::Literal(Value::EMPTY),
                (name::Arrow1, [a, i]) => Exp::Element(self.used(a)?, self.expression(i)?),
                (name::Apply, [f, a]) => Exp::Apply(self.call(term, f, a)?),
                (name, [left, right]) => Exp::Binary(
                    Operator::named(name).ok_or(Malformed(term))?,
                    self.expression(left)?,
                    self.expression(right)?,
                ),
                _ => return Err(Malformed(term)),
            })
        })?;
        let (shortcut, leaves) = match form {
            Exp::Name(_) | Exp::Literal(_) => (Shortcut::Leaf, None),
            Exp::Binary(operator, left, right)
                if [left.shortcut, right.shortcut] == [Shortcut::Leaf; 2] =>
            {
                match operator {
                    Operator::Plus => (Shortcut::Plus, Some([left, right])),
                    Operator::Minus => (Shortcut::Minus, Some([left, right])),
                    Operator::Less => (Shortcut::Less, Some([left, right])),
                    Operator::Greater => (Shortcut::Less, Some([right, left])),
                    Operator::Equal => (Shortcut::Equal, Some([left, right])),
                    Operator::Or => (Shortcut::Or, Some([left, right])),
                }
            }
            _ => (Shortcut::None, None),
        };
        let slots = [(); 2].map(|()| Cell::new(self.scopes.nowhere));
        let expression = &*self.arena.alloc(Expression { form, shortcut, slots, term });
        match leaves {
            Some(leaves) => {
                leaves.iter().zip(&expression.slots).for_each(|(leaf, slot)| self.link(leaf, slot))
            }
            None => self.link(expression, &expression.slots[0]),
        }
        Ok(expression)
    }

    /// Points `slot` at the name or the literal that `expression` starts with.
    fn link(&mut self, expression: &Expression<'a>, slot: &'a Cell<&'a Slot<'a>>) {
        match expression.form {
            Exp::Name(name) | Exp::Apply(Call { name, .. }) => {
                self.scopes.mention(name.text, slot, false)
            }
            Exp::Literal(value) => slot.set(self.scopes.literal(value)),
            Exp::Binary(..) | Exp::Element(..) => {}
        }
    }

    fn call(
        &mut self,
        term: &'a Term,
        name: &'a Term,
        argument: &'a Term,
    ) -> Lowered<'a, Call<'a>> {
        let argument = match constructor(argument)? {
            (name::EAP, []) => None,
            (name::AP, [e]) => Some(self.expression(e)?),
            _ => return Err(Malformed(argument)),
        };
        Ok(Call { name: self.used(name)?, argument, term })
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
        let name = self.arena.alloc(Name {
            text: string(term)?,
            slot: Cell::new(self.scopes.nowhere),
            term,
        });
        self.scopes.mention(name.text, &name.slot, is_bound_here);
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
