//! Small20's machine. It has no loops, so it simply walks the program.

use small21_ingest::with_stack;

use super::state::{Binding, State};
use super::syntax::*;
use super::{rule, typing};
use crate::common::budget::{Steps, extra_steps};
use crate::common::fault::Fault;
use crate::common::stop::Run;
use crate::common::store::Location;
use crate::common::value::{Simple, Value, ValueType};
use crate::{Coverage, Options, Rule};

/// The value of an expression.
enum Datum {
    Scalar(Value),
    Array(Simple, Vec<Value>),
}

impl Datum {
    fn ty(&self) -> ValueType {
        match self {
            Datum::Scalar(value) => value.ty(),
            Datum::Array(element, items) => ValueType::Array(*element, items.len() as i64),
        }
    }

    fn values(&self) -> &[Value] {
        match self {
            Datum::Scalar(value) => std::slice::from_ref(value),
            Datum::Array(_, items) => items,
        }
    }
}

pub(super) struct Machine<'a> {
    pub state: State<'a>,
    pub rules: Coverage,
    steps: Steps<'a>,
}

impl<'a> Machine<'a> {
    pub fn new(program: &Program<'a>, options: &'a Options) -> Machine<'a> {
        let (state, steps) = (State::new(program.name), Steps::new(options));
        Machine { state, rules: Coverage::default(), steps }
    }

    pub fn execute(&mut self, statement: &Statement<'a>) -> Run<()> {
        match statement {
            Statement::Declaration(declaration) => self.declare(declaration),
            Statement::Command(command) => {
                let mut pending = Some(*command);
                while let Some(command) = pending {
                    pending = self.command(command)?;
                }
                Ok(())
            }
        }
    }

    fn declare(&mut self, declaration: &Declaration<'a>) -> Run<()> {
        self.steps.spend(1)?;
        let &Declaration { ty, name, form, .. } = declaration;
        let (found, value) = match form {
            Dcl::Variable(Some(value)) | Dcl::Constant(value) => {
                self.scalar(value).map(|(found, value)| (Some(found), value))?
            }
            Dcl::Variable(None) | Dcl::Array(_) => (None, Value::UNSET),
        };
        typing::declaration(declaration, self.state.is_taken(name), found)?;
        let store = &mut self.state.store;
        let (rule, binding) = match form {
            Dcl::Constant(_) => (rule::CONSTANT, Binding::Constant(ty, value)),
            Dcl::Array(length) => (
                rule::ARRAY,
                Binding::Array(ty, store.allocate(length, rule::STORE_FULL, name.term)?),
            ),
            Dcl::Variable(initial) => {
                let cells = store.allocate(1, rule::STORE_FULL, name.term)?;
                store.write(cells.first, value);
                let rule = initial.map_or(rule::VARIABLE_UNWRITTEN, |_| rule::VARIABLE);
                (rule, Binding::Variable(ty, cells))
            }
        };
        self.rules.insert(rule);
        self.state.bind(name, binding);
        Ok(())
    }

    /// Does the command's own part, and gives the inner command that it chose.
    fn command(&mut self, command: &Command<'a>) -> Run<Option<&'a Command<'a>>> {
        self.steps.spend(1)?;
        let (rule, chosen) = match *command {
            Command::Evaluate(expression) => return self.evaluate(expression).map(|_| None),
            Command::If((guard, then), otherwise) => {
                match (self.test(rule::IF_GUARD, guard)?, otherwise) {
                    (true, None) => (rule::IF_TRUE, Some(then)),
                    (false, None) => (rule::IF_FALSE, None),
                    (true, Some(_)) => (rule::IF_ELSE_TRUE, Some(then)),
                    (false, Some(_)) => (rule::IF_ELSE_FALSE, otherwise),
                }
            }
            Command::Cond(arms) => {
                let mut chosen = None;
                // Every guard is evaluated, even after a true one.
                for &(guard, arm) in arms {
                    let holds = self.test(rule::COND_GUARD, guard)?;
                    match chosen {
                        Some(_) => self.rules.insert(rule::COND_LATER),
                        None => chosen = holds.then_some(arm),
                    }
                }
                (chosen.map_or(rule::COND_NONE, |_| rule::COND_ARM), chosen)
            }
        };
        self.rules.insert(rule);
        Ok(chosen)
    }

    fn test(&mut self, if_mistyped: &'static Rule, guard: &Expression) -> Run<bool> {
        let (found, value) = self.scalar(guard)?;
        typing::guard(if_mistyped, guard, found)?;
        Ok(value == Value::TRUE)
    }

    /// For where an array would be a fault: of one, only the type is kept.
    fn scalar(&mut self, expression: &Expression) -> Run<(ValueType, Value)> {
        Ok(match self.evaluate(expression)? {
            Datum::Scalar(value) => (value.ty(), value),
            array => (array.ty(), Value::EMPTY),
        })
    }

    fn evaluate(&mut self, expression: &Expression) -> Run<Datum> {
        let (rule, datum) = with_stack(|| self.apply_rule(expression))?;
        self.steps.spend(extra_steps(datum.values().len()))?;
        rule.into_iter().for_each(|rule| self.rules.insert(rule));
        Ok(datum)
    }

    fn apply_rule(&mut self, whole: &Expression) -> Run<(Option<&'static Rule>, Datum)> {
        let (rule, datum) = match whole.form {
            Exp::Literal(value) => return Ok((None, Datum::Scalar(value))),
            Exp::Name(name) => match self.state.look_up(name)? {
                Binding::Constant(_, value) => (rule::NAME_CONSTANT, Datum::Scalar(value)),
                Binding::Variable(_, cells) => {
                    (rule::NAME_VARIABLE, self.read(whole, cells.first)?)
                }
                Binding::Array(element, cells) => {
                    let read = |cell| self.state.store.read(cell).ok_or_else(|| hole(whole, cell));
                    let items = cells.iter().map(read).collect::<Result<_, _>>()?;
                    (rule::NAME_ARRAY, Datum::Array(element, items))
                }
            },
            Exp::Negate(operand) => {
                let (found, value) = self.scalar(operand)?;
                typing::negated(whole, operand, found)?;
                (rule::NEGATE, Datum::Scalar(value.as_int().map_or(value, |n| Value::int(-n))))
            }
            Exp::Binary(operator, left, right) => {
                let (left, right) = (self.scalar(left)?, self.scalar(right)?);
                let rules = rule::of_operator(operator);
                let fault = || operator.fault(&rules, whole.term, [left.0, right.0]);
                (rules.applies, Datum::Scalar(operator.apply(left.1, right.1).ok_or_else(fault)?))
            }
            Exp::Element(array, index) => {
                let (_, cell) = self.element(whole, array, index)?;
                (rule::READ, self.read(whole, cell)?)
            }
            Exp::Array(items) => {
                let (mut element, mut values) = (None, Vec::with_capacity(items.len()));
                for item in items {
                    let (found, value) = self.scalar(item)?;
                    element = Some(typing::item(item, element, found)?);
                    values.push(value);
                }
                (
                    rule::LITERAL,
                    Datum::Array(element.ok_or_else(|| typing::no_items(whole))?, values),
                )
            }
            Exp::Assign { place, value } => {
                let datum = self.evaluate(value)?;
                (self.assign(whole, place, &datum)?, datum)
            }
        };
        Ok((Some(rule), datum))
    }

    fn assign(
        &mut self,
        whole: &Expression,
        place: &Expression,
        datum: &Datum,
    ) -> Run<&'static Rule> {
        let (rule, ty, first) = match place.form {
            Exp::Name(name) => match self.state.look_up(name)? {
                Binding::Variable(ty, cells) => (rule::ASSIGN_VARIABLE, ty.into(), cells.first),
                Binding::Array(element, cells) => {
                    (rule::ASSIGN_ARRAY, ValueType::Array(element, cells.length()), cells.first)
                }
                Binding::Constant(..) => return Err(typing::not_a_place(place).into()),
            },
            Exp::Element(array, index) => {
                let (element, cell) = self.element(place, array, index)?;
                (rule::ASSIGN_ELEMENT, element.into(), cell)
            }
            _ => return Err(typing::not_a_place(place).into()),
        };
        typing::assignment(whole, ty, datum.ty())?;
        for (&value, cell) in datum.values().iter().zip(first.onwards()) {
            self.state.store.write(cell, value);
        }
        Ok(rule)
    }

    fn element(
        &mut self,
        whole: &Expression,
        array: Name,
        index: &Expression,
    ) -> Run<(Simple, Location)> {
        let Binding::Array(element, cells) = self.state.look_up(array)? else {
            return Err(typing::not_an_array(whole, array).into());
        };
        let (found, value) = self.scalar(index)?;
        typing::index(whole, index, found)?;
        let number = value.as_int().unwrap_or_default();
        let fault = || Fault::new(rule::INDEX_RANGE, whole.term, cells.out_of_range(number));
        Ok((element, cells.get(number).ok_or_else(|| fault().at(index.term))?))
    }

    fn read(&self, whole: &Expression, cell: Location) -> Result<Datum, Fault> {
        let value = self.state.store.read(cell).map(Datum::Scalar);
        value.ok_or_else(|| cell.unwritten(rule::STORE_UNWRITTEN, whole.term))
    }
}

/// A whole array is read, and this cell of it is unwritten.
fn hole(array: &Expression, cell: Location) -> Fault {
    cell.unwritten(rule::NAME_ARRAY_UNWRITTEN, array.term).with_detail(format!("L{}", cell.index()))
}
