//! Checking declarations, procedures and locals.

use small21_ingest::with_stack;

use super::names::{Entry, Meaning, Skips};
use super::{Checker, Context, Flow};
use crate::common::fault::quoted;
use crate::common::value::ValueType;
use crate::small21::syntax::*;
use crate::small21::{declarable, rule};

impl<'a> Checker<'a> {
    /// Checks `inside` in the frame of `body`.
    pub(super) fn in_record(&mut self, body: &Body, inside: impl FnOnce(&mut Self)) {
        self.names.open_frame(body.slots);
        let repeats_since = self.names.repeats_since.take();
        with_stack(|| self.scoped(inside));
        self.names.repeats_since = repeats_since;
    }

    pub(super) fn declarations(&mut self, declarations: &Declarations<'a>) {
        for declaration in declarations.items {
            let name = declaration.name();
            let taken = self.names.in_frame(name).is_some();
            let (condition, meaning) = match *declaration {
                Declaration::Variable(ref variable) => {
                    let found = self.initial_type(variable);
                    let condition = declarable::variable(variable, taken, found).map(drop);
                    (condition, variable.ty.simple().map(Meaning::Variable))
                }
                Declaration::Constant(ref constant) => {
                    let found = self.initial_type(constant);
                    (
                        declarable::constant(constant, taken, found).map(drop),
                        constant.ty.simple().map(Meaning::Constant),
                    )
                }
                Declaration::Array(ty, _) => match declarable::array(ty, name, taken) {
                    Ok((element, length)) => (Ok(()), Some(Meaning::Array(element, length))),
                    Err(fault) => (Err(fault), None),
                },
                Declaration::Procedure(procedure) => {
                    let condition = declarable::procedure(procedure, taken);
                    let meaning = condition.is_ok().then_some(Meaning::Procedure(procedure));
                    (condition, meaning)
                }
            };
            self.diagnostics.accept(condition);
            if !taken {
                self.declare(name, meaning);
            }
            if let Declaration::Procedure(procedure) = declaration {
                self.procedure(procedure);
            }
        }
    }

    pub(super) fn declare(&mut self, name: &'a Name<'a>, meaning: Option<Meaning<'a>>) {
        self.bind(Entry {
            name,
            meaning: meaning.unwrap_or(Meaning::Faulty),
            skips: Skips::default(),
        });
    }

    /// A faulty value is taken to have the declared type.
    fn initial_type(&mut self, definition: &Definition<'a>) -> ValueType {
        self.type_of(definition.value)
            .or(definition.ty.simple().map(Into::into))
            .unwrap_or(ValueType::INT)
    }

    fn procedure(&mut self, procedure: &'a Procedure<'a>) {
        let Procedure { name, head, body, .. } = procedure;
        let outer_flow = std::mem::replace(&mut self.flow, Flow::ENTRY);
        self.names.level += 1;
        self.in_record(body, |this| {
            if let Some(parameter) = &procedure.parameter {
                this.names.open_frame(&[parameter.name.slot.get()]);
                let is_sound = this.diagnostics.accept(declarable::parameter(parameter));
                this.declare(parameter.name, is_sound.and(meaning_of(parameter)));
            }
            this.declarations(&body.declarations);
            let context =
                Context { procedure: Some(procedure), is_inner: true, ..Context::default() };
            this.statement(body.statement, context);
        });
        self.names.level -= 1;
        let flow = std::mem::replace(&mut self.flow, outer_flow);

        let own =
            Some(head.slot_number()).filter(|&slot| flow.returns && slot != name.slot_number());
        if let Some(local) = own.and_then(|slot| self.names.slots[slot].declared) {
            let outcome = match local.meaning {
                Meaning::Procedure(_) => "E65, or a result of another type than it claims",
                _ => "E65",
            };
            let why = format!(
                "this hides the procedure {}, which `return` looks up for its result type \
                 ({outcome})",
                quoted(name.term)
            );
            self.diagnostics.warn(local.name.term, why, "give it another name");
        }
        if flow.reaches_here && procedure.result.simple().is_some() {
            let why = format!(
                "{} can end without a return, which raises InvalidInvocationReturnedValue",
                quoted(name.term)
            );
            self.diagnostics.warn(name.term, why, "end its body with a `return`");
        }
    }

    pub(super) fn local(&mut self, local: &Definition<'a>, context: Context) {
        let (name, found) = (local.name, self.initial_type(local));
        let slot = name.slot_number();
        let facts = self.names.slots[slot];
        let is_alike = |entry: Entry| matches!(entry.meaning, Meaning::Variable(ty) if local.ty.simple() == Some(ty));
        match facts.in_scope {
            Some(Entry { meaning: Meaning::Faulty, .. }) => return,
            Some(entry) if is_alike(entry) => {
                if found != ValueType::Empty {
                    self.diagnostics.accept(declarable::initialised(
                        rule::LOCAL_TYPE,
                        local,
                        found,
                    ));
                }
                if self.skipped_by(entry.skips).is_none() {
                    return;
                }
            }
            Some(_) => {
                self.diagnostics.accept(declarable::variable(local, true, found));
                return;
            }
            None => {
                let is_sound =
                    self.diagnostics.accept(declarable::variable(local, false, found)).is_some();
                if is_sound && facts.declared.is_some_and(|earlier| !is_alike(earlier)) {
                    let why = format!(
                        "an earlier {} of another type may still be in this record (E6)",
                        quoted(name.term)
                    );
                    self.diagnostics.warn(
                        name.term,
                        why,
                        "give it another name, or a block of its own",
                    );
                }
            }
        }
        let search = context.searched_by.map(|switch| (switch, self.switches[switch].labels));
        let skips = Skips { landing: self.jumps.next_landing(), search, is_under_default: false };
        let meaning = local.ty.simple().map_or(Meaning::Faulty, Meaning::Variable);
        self.names.locals.push((slot, facts.in_scope));
        self.bind(Entry { name, meaning, skips });
    }
}

fn meaning_of<'a>(parameter: &Parameter) -> Option<Meaning<'a>> {
    match (parameter.mode, parameter.ty.of_values()?) {
        (Mode::Constant, ValueType::Array(element, length)) => {
            Some(Meaning::Array(element, length))
        }
        (Mode::Constant, ty) => ty.simple().map(Meaning::Constant),
        (Mode::Value | Mode::Ref, ty) => ty.simple().map(Meaning::Variable),
    }
}
