//! Calls, arguments and returns.

use small21_ingest::Term;

use super::Machine;
use super::expressions::Place;
use crate::Rule;
use crate::common::fault::{Fault, quoted};
use crate::common::stop::Run;
use crate::common::value::Value;
use crate::small21::faults::{self, Role};
use crate::small21::rule;
use crate::small21::state::{Head, Record};
use crate::small21::syntax::*;
use crate::small21::typed::TypedValue;
use crate::small21::watch::Watcher;

/// The procedure that a record's name stands for, or else the kind of binding that it has.
type Owner<'a> = Result<&'a Procedure<'a>, &'static str>;

impl<'a, W: Watcher> Machine<'a, W> {
    #[inline(never)]
    pub(super) fn call_function(&mut self, call: &Call<'a>) -> Run<TypedValue> {
        if self.native_stack.is_low() {
            return self.on_new_segment(move |machine| machine.call_function(call));
        }
        let result = self.invoke(Role::Function, rule::APPLY, call)?;
        if result.payload == Value::UNSET {
            return Err(faults::no_return(call).into());
        }
        if result.is_disguised() {
            self.by(rule::APPLY_DISGUISED);
        }
        Ok(result)
    }

    #[inline(never)]
    pub(super) fn call_procedure(&mut self, call: &Call<'a>) -> Run<()> {
        self.invoke(Role::Procedure, rule::CALL, call).map(drop)
    }

    /// The result of the callee's record, with the declared type.
    #[inline(always)]
    fn invoke(&mut self, role: Role, rule: &Rule, call: &Call<'a>) -> Run<TypedValue> {
        let closure = |binding| match binding {
            Binding::Procedure(height, callee) if role.suits(callee) => Some((height, callee)),
            _ => None,
        };
        let refuse = |kind| faults::wrong_kind(role, call.term, call.name, kind);
        let (declared_at, procedure) = self.look_up(call.name, closure, refuse)?;
        self.by(rule);
        let (slot, binding) = (&procedure.parameter_slot.binding, self.pass(call, procedure)?);
        let saved = slot.replace(binding);
        let (head, link) =
            (Head::Named(procedure.head), self.state.height as u32 - declared_at + 1);
        self.in_record(head, link, |this| {
            if let Some(parameter) = procedure.parameter.as_ref().filter(|_| W::SEES_STEPS) {
                this.bind(parameter.name, binding);
            }
            this.declare_and_drain(&Record::new(head, None), &procedure.body)
        })?;
        slot.set(saved);
        Ok(TypedValue { scalar: procedure.returns, payload: self.state.take_result() })
    }

    /// The parameter's binding, which is none if there is no parameter.
    #[inline(always)]
    fn pass(&mut self, call: &Call<'a>, procedure: &Procedure) -> Run<Binding<'a>> {
        let (parameter, argument) = match (&procedure.parameter, call.argument) {
            (Some(parameter), Some(argument)) => (parameter, argument),
            (None, None) => {
                self.by(rule::PASS_NOTHING);
                return Ok(Binding::Unbound);
            }
            _ => return Err(faults::argument_count(call).into()),
        };
        if let (Mode::Value | Mode::Constant, Type::Simple(ty)) = (parameter.mode, parameter.ty) {
            let value = self.evaluate(argument)?;
            if !value.has_type(ty) {
                return Err(faults::argument_type(parameter, argument, value.ty()).into());
            }
            if parameter.mode == Mode::Constant {
                self.by(rule::PASS_CONSTANT);
                return Ok(Binding::constant(ty, value.payload));
            }
            let location = self.allocate(1, parameter.name)?.first;
            self.store(rule::PASS_VALUE_EMPTY, location, argument, value)?;
            self.by(rule::PASS_VALUE);
            return Ok(Binding::Variable(ty, location));
        }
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

    /// The result type comes from looking the record's name up, so a local can hide it.
    pub(super) fn return_value(
        &mut self,
        record: &Record<'_, 'a>,
        statement: &'a Statement<'a>,
        expression: &'a Expression<'a>,
    ) -> Run<()> {
        let Head::Named(head) = record.head.get() else {
            return self.relay_return(record, statement, expression);
        };
        let binding = match head.binding() {
            Binding::Unbound => self.follow_links(head),
            bound => Ok(bound),
        };
        let owner = match binding {
            Ok(Binding::Procedure(_, procedure)) => Ok(procedure),
            Ok(other) => Err(other.kind()),
            Err(stop) if stop.fault().is_none() => return Err(stop),
            Err(_) => return Err(outside_procedures(statement, head).into()),
        };
        let relayed = std::mem::replace(&mut self.relayed, Value::UNSET);
        let value = match relayed {
            Value::UNSET => self.evaluate(expression)?,
            _ => TypedValue::literal(relayed),
        };
        if !owner.is_ok_and(|owner| owner.returns == value.scalar) {
            let shown = match relayed {
                Value::UNSET => statement.term.clone(),
                _ => statement.term.with_children([relayed.literal()]),
            };
            return Err(wrong_return(&shown, head, owner, value).at(statement.term).into());
        }
        self.by(rule::RETURN);
        self.state.result = value.payload;
        self.top_changed();
        Ok(())
    }

    fn relay_return(
        &mut self,
        record: &Record<'_, 'a>,
        statement: &'a Statement<'a>,
        expression: &'a Expression<'a>,
    ) -> Run<()> {
        if self.relayed == Value::UNSET {
            self.relayed = self.evaluate(expression)?.payload;
        }
        self.by(rule::RETURN_RELAYED);
        self.relay(record, statement)
    }
}

#[cold]
fn outside_procedures(statement: &Statement, head: &Name) -> Fault {
    let sentence = "this `return` is in no procedure, so it looks for one with the program's name";
    Fault::new(rule::NAME_UNBOUND, head.term, sentence).at(statement.term)
}

#[cold]
fn wrong_return(statement: &Term, head: &Name, owner: Owner, value: TypedValue) -> Fault {
    match owner {
        Ok(procedure) => faults::return_type(statement, head, procedure.result, value.ty()),
        Err(kind) => {
            let name = quoted(head.term);
            let sentence =
                format!("`return` looks {name} up for its result type, and finds {kind}");
            Fault::new(rule::RETURN_TYPE, statement, sentence)
        }
    }
}
