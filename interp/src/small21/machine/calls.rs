//! Calls, arguments and returns.

use small21_ingest::Term;

use super::Machine;
use super::expressions::Place;
use crate::common::fault::{Fault, quoted};
use crate::common::stop::Run;
use crate::common::value::Value;
use crate::small21::faults::{self, Role};
use crate::small21::rule;
use crate::small21::state::{Binding, Head};
use crate::small21::syntax::*;
use crate::small21::typed::TypedValue;
use crate::small21::watch::Watcher;

/// The procedure that a record's name stands for, or else the kind of what it does.
type Owner<'a> = Result<&'a Procedure<'a>, &'static str>;

impl<'a, W: Watcher> Machine<'a, W> {
    #[inline(never)]
    pub(super) fn call_function(&mut self, apply: &Expression, call: &Call<'a>) -> Run<TypedValue> {
        if self.native_stack.is_low() {
            return self.on_new_segment(move |machine| machine.call_function(apply, call));
        }
        let result = self.invoke(Role::Function, apply.term, call, Self::drain_in_line)?;
        if result.payload == Value::UNSET {
            return Err(no_return(apply, call.name).into());
        }
        if result.is_disguised() {
            self.by(rule::APPLY_DISGUISED);
        }
        Ok(result)
    }

    #[inline(never)]
    pub(super) fn call_procedure(&mut self, statement: &Statement, call: &Call<'a>) -> Run<()> {
        self.invoke(Role::Procedure, statement.term, call, Self::drain).map(drop)
    }

    /// The result of the callee's record, with the declared type.
    #[inline(always)]
    fn invoke(
        &mut self,
        role: Role,
        term: &Term,
        call: &Call<'a>,
        drain: impl FnOnce(&mut Self) -> Run<()>,
    ) -> Run<TypedValue> {
        let closure = |binding: &Binding<'a>| match *binding {
            Binding::Procedure(height, procedure) if role.suits(procedure) => {
                Some((height, procedure))
            }
            _ => None,
        };
        let (declared_at, procedure) =
            self.look_up(call.name, closure, |kind| faults::miscast(role, term, call.name, kind))?;
        self.by(if matches!(role, Role::Function) { rule::APPLY } else { rule::CALL });
        // With no parameter, this sets the slot of no name to what it always holds.
        let (slot, binding) = match (&procedure.parameter, call.argument) {
            (Some(parameter), Some(argument)) => {
                (parameter.name.slot.get(), self.pass(parameter, argument)?)
            }
            (None, None) => {
                self.by(rule::PASS_NOTHING);
                (NOWHERE, Binding::Unbound)
            }
            (_, argument) => {
                return Err(faults::argument_count(term, call.name, argument.is_some()).into());
            }
        };
        let hidden = std::mem::replace(&mut self.slots[slot], binding);
        let (head, body) = (Head::Named(procedure.head), &procedure.body);
        let link = self.state.height as u32 - declared_at + 1;
        let record = self.in_record(
            head,
            link,
            body,
            #[inline(always)]
            |this| {
                if let Some(parameter) = procedure.parameter.as_ref().filter(|_| W::SEES_STEPS) {
                    this.bind(parameter.name, binding);
                }
                this.declare_all(body.declarations.items)?;
                drain(this)
            },
        )?;
        self.slots[slot] = hidden;
        Ok(TypedValue { simple: procedure.result.simple(), payload: record.result })
    }

    #[inline(always)]
    fn pass(&mut self, parameter: &Parameter, argument: &'a Expression<'a>) -> Run<Binding<'a>> {
        let (Mode::Value | Mode::Constant, Type::Simple(ty)) = (parameter.mode, parameter.ty)
        else {
            return self.pass_place(parameter, argument);
        };
        let value = self.evaluate(argument)?;
        if !value.has_type(ty) {
            return Err(faults::argument_type(parameter, argument, value.ty()).into());
        }
        if parameter.mode == Mode::Constant {
            self.by(rule::PASS_CONSTANT);
            return Ok(Binding::Constant(ty, value.payload));
        }
        self.by(rule::PASS_VALUE);
        let location = self.allocate(1, parameter.name)?.first;
        self.store(rule::PASS_VALUE_EMPTY, location, argument, value)?;
        Ok(Binding::Variable(ty, location))
    }

    #[inline(never)]
    fn pass_place(
        &mut self,
        parameter: &Parameter,
        argument: &'a Expression<'a>,
    ) -> Run<Binding<'a>> {
        let place = self.place(argument)?;
        if parameter.ty.of_values() != Some(place.ty()) {
            return Err(faults::argument_type(parameter, argument, place.ty()).into());
        }
        let (rule, binding) = match place {
            Place::Cell(ty, location) => (rule::PASS_REF, Binding::Variable(ty, location)),
            Place::Array(element, cells) => (rule::PASS_ARRAY, Binding::Array(element, cells)),
        };
        self.by(rule);
        Ok(binding)
    }

    #[inline(always)]
    pub(super) fn return_value(
        &mut self,
        statement: &'a Statement<'a>,
        expression: &'a Expression<'a>,
    ) -> Run<()> {
        let Head::Named(head) = self.state.top.head else {
            return self.relay_return(statement, expression);
        };
        // The result type comes from looking the record's name up, so a local can hide it.
        let owner = match self.slots[head.slot.get()] {
            Binding::Procedure(_, procedure) => Ok(procedure),
            _ => self.hidden_owner(statement, head)?,
        };
        let value = match self.relayed {
            Value::UNSET => self.evaluate(expression)?,
            relayed => TypedValue::literal(relayed),
        };
        match owner {
            Ok(Procedure { result: Type::Simple(ty), .. }) if value.has_type(*ty) => {}
            Ok(Procedure { result: Type::Void, .. }) if value.simple.is_none() => {}
            _ => {
                return Err(wrong_return(
                    statement,
                    head,
                    owner,
                    value,
                    self.relayed != Value::UNSET,
                )
                .into());
            }
        }
        self.relayed = Value::UNSET;
        self.by(rule::RETURN);
        self.state.top.result = value.payload;
        self.state.top.continuation = None;
        self.top_changed();
        Ok(())
    }

    #[cold]
    fn hidden_owner(&mut self, statement: &Statement, head: &Name) -> Run<Owner<'a>> {
        match self.follow_links(head) {
            Ok(&Binding::Procedure(_, procedure)) => Ok(Ok(procedure)),
            Ok(other) => Ok(Err(other.kind())),
            Err(stop) if stop.fault().is_none() => Err(stop),
            Err(_) => {
                let sentence =
                    "this `return` is in no procedure, so it looks for one with the program's name";
                Err(Fault::new(rule::NAME_UNBOUND, head.term, sentence).at(statement.term).into())
            }
        }
    }

    #[inline(never)]
    fn relay_return(
        &mut self,
        statement: &'a Statement<'a>,
        expression: &'a Expression<'a>,
    ) -> Run<()> {
        if self.relayed == Value::UNSET {
            self.relayed = self.evaluate(expression)?.payload;
        }
        self.by(rule::RETURN_RELAYED);
        self.relay(statement)
    }
}

#[cold]
fn no_return(apply: &Expression, name: &Name) -> Fault {
    let sentence = format!("{} ended without returning a value", quoted(name.term));
    Fault::new(rule::APPLY_NO_RETURN, apply.term, sentence)
}

#[cold]
fn wrong_return(
    statement: &Statement,
    head: &Name,
    owner: Owner,
    value: TypedValue,
    relayed: bool,
) -> Fault {
    let shown = match relayed {
        true => statement.term.with_children([value.payload.literal()]),
        false => statement.term.clone(),
    };
    match owner {
        Ok(procedure) => faults::return_type(&shown, head, procedure.result, value.ty()),
        Err(kind) => {
            let name = quoted(head.term);
            let sentence =
                format!("`return` looks {name} up for its result type, and finds {kind}");
            Fault::new(rule::RETURN_TYPE, &shown, sentence)
        }
    }
    .at(statement.term)
}
