//! Calls, arguments and returns.

use small21_ingest::Term;

use super::Machine;
use super::expressions::Place;
use crate::common::fault::{Fault, quoted};
use crate::common::stop::{Run, Stop};
use crate::common::value::Value;
use crate::small21::faults::{self, Role};
use crate::small21::rule;
use crate::small21::state::{Binding, Head};
use crate::small21::syntax::*;
use crate::small21::watch::Watcher;

impl<'a, W: Watcher> Machine<'a, W> {
    #[inline(never)]
    pub(super) fn call_function(&mut self, apply: &Expression, call: &Call<'a>) -> Run<Value> {
        let result = match *self.look_up(call.name)? {
            Binding::Procedure(height, procedure @ Procedure { result: Type::Simple(_), .. }) => {
                self.by(rule::APPLY);
                self.invoke(apply.term, call, procedure, height)?
            }
            ref other => {
                return Err(
                    faults::miscast(Role::Function, apply.term, call.name, other.kind()).into()
                );
            }
        };
        if result == Value::UNSET { Err(no_return(apply, call.name).into()) } else { Ok(result) }
    }

    #[inline(never)]
    pub(super) fn call_procedure(&mut self, statement: &Statement, call: &Call<'a>) -> Run<()> {
        match *self.look_up(call.name)? {
            Binding::Procedure(height, procedure @ Procedure { result: Type::Void, .. }) => {
                self.by(rule::CALL);
                self.invoke(statement.term, call, procedure, height).map(drop)
            }
            ref other => {
                Err(faults::miscast(Role::Procedure, statement.term, call.name, other.kind())
                    .into())
            }
        }
    }

    /// The result of the callee's record.
    #[inline(always)]
    fn invoke(
        &mut self,
        term: &Term,
        call: &Call<'a>,
        procedure: &'a Procedure<'a>,
        declared_at: u32,
    ) -> Run<Value> {
        let (head, body) = (Head::Named(procedure.head), &procedure.body);
        let link = self.state.height() as u32 - declared_at + 1;
        match (&procedure.parameter, call.argument) {
            (Some(parameter), Some(argument)) => {
                let binding = self.pass(parameter, argument)?;
                self.push(head, link, body)?;
                self.bind(parameter.name, binding);
            }
            (None, None) => {
                self.by(rule::PASS_NOTHING);
                self.push(head, link, body)?;
            }
            (_, argument) => {
                return Err(faults::argument_count(term, call.name, argument.is_some()).into());
            }
        }
        self.declare_all(body.declarations.items)?;
        Ok(self.drain_and_pop(body)?.result)
    }

    #[inline(always)]
    fn pass(&mut self, parameter: &Parameter, argument: &'a Expression<'a>) -> Run<Binding<'a>> {
        let (Mode::Value | Mode::Constant, Type::Simple(ty)) = (parameter.mode, parameter.ty)
        else {
            return self.pass_place(parameter, argument);
        };
        let value = self.evaluate_in_line(argument)?;
        if !value.is(ty) {
            return Err(faults::argument_type(parameter, argument, value.ty()).into());
        }
        if parameter.mode == Mode::Constant {
            self.by(rule::PASS_CONSTANT);
            return Ok(Binding::Constant(value));
        }
        self.by(rule::PASS_VALUE);
        self.new_variable(ty, parameter.name, value)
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
        let owner =
            *self.look_up(head).map_err(|stop| outside_procedures(stop, statement, head))?;
        let relayed = self.relayed.take();
        let value = match relayed {
            Some(value) => value,
            None => self.evaluate_in_line(expression)?,
        };
        match owner {
            Binding::Procedure(_, Procedure { result: Type::Simple(ty), .. }) if value.is(*ty) => {}
            Binding::Procedure(_, Procedure { result: Type::Void, .. })
                if value == Value::EMPTY => {}
            _ => return Err(wrong_return(statement, head, owner, value, relayed.is_some()).into()),
        }
        self.by(rule::RETURN);
        self.state.top.result = value;
        self.state.top.continuation = None;
        self.top_changed();
        Ok(())
    }

    #[inline(never)]
    fn relay_return(
        &mut self,
        statement: &'a Statement<'a>,
        expression: &'a Expression<'a>,
    ) -> Run<()> {
        if self.relayed.is_none() {
            self.relayed = Some(self.evaluate(expression)?);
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
fn outside_procedures(stop: Stop, statement: &Statement, program: &Name) -> Stop {
    if stop.fault().is_none() {
        return stop;
    }
    let sentence = "this `return` is in no procedure, so it looks for one with the program's name";
    Fault::new(rule::NAME_UNBOUND, program.term, sentence).at(statement.term).into()
}

#[cold]
fn wrong_return(
    statement: &Statement,
    head: &Name,
    owner: Binding,
    value: Value,
    relayed: bool,
) -> Fault {
    let shown = match relayed {
        true => statement.term.with_children([value.literal()]),
        false => statement.term.clone(),
    };
    match owner {
        Binding::Procedure(_, procedure) => {
            faults::return_type(&shown, head, procedure.result, value.ty())
        }
        other => {
            let (name, kind) = (quoted(head.term), other.kind());
            let sentence =
                format!("`return` looks {name} up for its result type, and finds {kind}");
            Fault::new(rule::RETURN_TYPE, &shown, sentence)
        }
    }
    .at(statement.term)
}
