//! Declarations, and `Local`.

use super::{Machine, is_taken};
use crate::common::stop::Run;
use crate::common::value::{Simple, Value};
use crate::small21::syntax::Binding;
use crate::small21::syntax::{Declaration, Definition, Name};
use crate::small21::typed::{Scalar, TypedValue};
use crate::small21::watch::Watcher;
use crate::small21::{declarable, rule};

impl<'a, W: Watcher> Machine<'a, W> {
    pub(super) fn declare_all(&mut self, declarations: &'a [Declaration<'a>]) -> Run<()> {
        declarations.iter().try_for_each(|declaration| self.declare(declaration))
    }

    fn declare(&mut self, declaration: &'a Declaration<'a>) -> Run<()> {
        let name = declaration.name();
        let (rule, binding) = match *declaration {
            Declaration::Constant(ref constant @ Definition { value, .. }) => {
                let value = self.evaluate(value)?;
                let ty = declarable::constant(constant, is_taken(name), value.ty())?;
                (rule::CONSTANT, Binding::constant(ty, value.payload))
            }
            Declaration::Variable(ref variable @ Definition { value, .. }) => {
                let value = self.evaluate(value)?;
                let ty = declarable::variable(variable, is_taken(name), value.ty())?;
                let rule = match value.payload {
                    Value::EMPTY => rule::VARIABLE_UNWRITTEN,
                    _ => rule::VARIABLE,
                };
                (rule, self.new_variable(ty, name, value.payload)?)
            }
            Declaration::Array(ty, _) => {
                let (element, length) = declarable::array(ty, name, is_taken(name))?;
                (rule::ARRAY, Binding::Array(element, self.allocate(length, name)?))
            }
            Declaration::Procedure(procedure) => {
                declarable::procedure(procedure, is_taken(name))?;
                procedure.parameter.iter().try_for_each(declarable::parameter)?;
                let closure = Binding::Procedure(self.state.height as u32, procedure);
                (rule::PROCEDURE, closure)
            }
        };
        self.by(rule);
        self.bind(name, binding);
        Ok(())
    }

    #[inline(never)]
    pub(super) fn local(&mut self, local: &'a Definition<'a>) -> Run<()> {
        let value = self.evaluate(local.value)?;
        let value = match (value.scalar, local.ty.simple()) {
            (Scalar::Unit, Some(Simple::Int)) => TypedValue::literal(Value::int(0)),
            (Scalar::Unit, Some(Simple::Bool)) => TypedValue::literal(Value::FALSE),
            _ => value,
        };
        match local.name.binding() {
            Binding::Variable(ty, location) if local.ty.simple() == Some(ty) => {
                declarable::initialised(rule::LOCAL_TYPE, local, value.ty())?;
                self.store(rule::ASSIGN_EMPTY, location, local.value, value)?;
                self.by(rule::LOCAL_ASSIGNS);
            }
            _ => {
                let ty = declarable::variable(local, is_taken(local.name), value.ty())?;
                let variable = self.new_variable(ty, local.name, value.payload)?;
                self.by(rule::LOCAL_DECLARES);
                self.bind(local.name, variable);
            }
        }
        Ok(())
    }

    /// An empty payload leaves the cell unwritten.
    fn new_variable(&mut self, ty: Simple, name: &Name, value: Value) -> Run<Binding<'a>> {
        let location = self.allocate(1, name)?.first;
        if value != Value::EMPTY {
            self.write(location, value);
        }
        Ok(Binding::Variable(ty, location))
    }
}
