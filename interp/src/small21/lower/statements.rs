//! From generic terms to typed syntax: commands and statements. Sequences are lowered from their
//! end, so that each statement can be given its continuation.

use std::cell::Cell;

use small21_ingest::{Shape, Term, with_stack};

use super::{Lowering, leaves_from_last};
use crate::common::budget::surcharge;
use crate::common::leaves::{constructor, list, string};
use crate::common::stop::{Lowered, Malformed};
use crate::small21::syntax::*;

impl<'a> Lowering<'a> {
    pub fn commands(&mut self, term: &'a Term) -> Lowered<'a, &'a [Command<'a>]> {
        let leaves: Vec<_> = leaves_from_last(term, "SeqC").collect();
        let mut commands: Vec<Command> = Vec::with_capacity(leaves.len());
        for (position, &(term, left_depth)) in (0..leaves.len()).rev().zip(&leaves) {
            self.position = position;
            let next = commands.last().map(|command| command.statement);
            let statement = match constructor(term)? {
                ("UnL", [s]) => self.statement(s, next)?,
                ("LabC", [l, s]) => {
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
        let cost = if matches!(form, Stm::Sequence(_)) { 0 } else { 1 + surcharge(work) };
        Ok(self.arena.alloc(Statement { form, next, cost, term }))
    }

    fn form(&mut self, term: &'a Term, next: Continuation<'a>) -> Lowered<'a, Stm<'a>> {
        let arena = self.arena;
        Ok(match constructor(term)? {
            ("ES", []) => Stm::Empty,
            ("SeqS", [_, _]) => self.sequence(term, next)?,
            ("Upd", [p, e]) => {
                Stm::Assign { place: self.expression(p)?, value: self.expression(e)? }
            }
            ("IfT", [e, s]) => self.conditional(e, s, None, next)?,
            ("IfE", [e, s, t]) => self.conditional(e, s, Some(t), next)?,
            ("BlockS", [d, s]) => Stm::Block(arena.alloc(self.body(Some(d), s)?)),
            ("Call", [f, a]) => Stm::Call(self.call(f, a)?),
            ("Return", [e]) => Stm::Return(self.expression(e)?),
            ("Goto", [l]) => Stm::Goto { label: self.used(l)?, position: self.position },
            ("Switch", [e, s]) => self.switch(e, s)?,
            ("Case", [e, s]) => Stm::Case(self.expression(e)?, self.statement(s, next)?),
            ("Default", [s]) => Stm::Default(self.statement(s, next)?),
            ("Break", []) => Stm::Break,
            ("Continue", []) => Stm::Continue,
            ("WhileDo", [e, s]) => Stm::Loop(self.repetition(e, s)?),
            ("For", [start, guard, update, body]) => {
                let rest = self.repetition(guard, body)?;
                let cost = 1 + surcharge(std::mem::take(&mut self.work));
                let test = &*arena.alloc(Statement { form: Stm::Loop(rest), next, cost, term });
                rest.update.set(Some(self.statement(update, Some(test))?));
                Stm::For { start: self.statement(start, Some(test))?, rest }
            }
            ("Select", [e, arms, s]) => Stm::Select {
                subject: self.expression(e)?,
                arms: arena
                    .alloc_slice_try_fill_iter(list(arms)?.iter().map(|a| self.arm(a, next)))?,
                otherwise: self.statement(s, next)?,
            },
            ("Local", [t, x, e]) => Stm::Local(arena.alloc(self.definition(t, x, e)?)),
            ("Send", [target, method, a]) => {
                Stm::Send { target: string(target)?, method: arena.alloc(self.call(method, a)?) }
            }
            _ => return Err(Malformed(term)),
        })
    }

    fn sequence(&mut self, term: &'a Term, next: Continuation<'a>) -> Lowered<'a, Stm<'a>> {
        let mut leaves = Vec::new();
        for (leaf, _) in leaves_from_last(term, "SeqS") {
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
            ("BlockS", [d, s]) => (self.body(Some(d), s)?, true),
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
}
