//! The types that annotations name.

use super::Checker;
use super::fault::{Stop, worded};
use super::types::{Former, TypeId};
use crate::ocaml::parse::{Form, NodeId};
use crate::with_stack;

impl Checker<'_> {
    pub(super) fn annotation(&mut self, node: NodeId) -> Result<TypeId, Stop> {
        let parts = self.tree.children(node).iter();
        let parts: Vec<TypeId> =
            with_stack(|| parts.map(|&part| self.annotation(part)).collect::<Result<_, _>>())?;
        Ok(match self.tree.form(node) {
            Form::TypeTuple => self.types.formed(Former::Tuple, &parts),
            Form::TypeArrow => self.types.formed(Former::Arrow, &parts),
            Form::TypeName => self.named_type(node, &parts)?,
            Form::TypeVariable => {
                // It stands for one type in the whole item, so no inner `let` may generalise it.
                let variable = self.type_variables.entry(self.written(node));
                *variable.or_insert_with(|| self.types.variable(1))
            }
            _ => self.fresh(),
        })
    }

    #[inline(never)]
    fn named_type(&mut self, node: NodeId, parts: &[TypeId]) -> Result<TypeId, Stop> {
        let name = self.word(node);
        let (alias, former) = match (&*name, parts) {
            ("list", [_]) => (None, Former::List),
            ("option", [_]) => (None, Former::Option),
            ("int", []) => (None, Former::Int),
            ("string", []) => (None, Former::String),
            ("float", []) => (None, Former::Float),
            ("char", []) => (None, Former::Char),
            ("unit" | "unit/2", []) => (None, Former::Tuple),
            ("bool/2", []) => (None, Former::Truth),
            ("ide", []) => (Some("ide"), Former::String),
            ("lab", []) => (Some("lab"), Former::String),
            ("num", []) => (Some("num"), Former::Int),
            ("tyeSeq", []) => {
                let item = self.types.atom(Former::Variant("tye"));
                let list = self.types.formed(Former::List, &[item]);
                return Ok(self.types.alias("tyeSeq", list));
            }
            // A reply numbers a type that the interpreter, loaded twice, has declared twice.
            _ => {
                return self.declared_type(node, name.split('/').next().unwrap_or_default(), parts);
            }
        };
        let ty = self.types.formed(former, parts);
        Ok(alias.map_or(ty, |alias| self.types.alias(alias, ty)))
    }

    fn declared_type(
        &mut self,
        node: NodeId,
        name: &str,
        parts: &[TypeId],
    ) -> Result<TypeId, Stop> {
        let mut owners = self.cases.all.iter().map(|case| case.owner);
        match owners.find(
            |&owner| matches!(self.types.former(owner), Some(Former::Variant(own)) if own == name),
        ) {
            Some(owner) if parts.is_empty() => Ok(owner),
            None if self.subject.has_other_types => Ok(self.fresh()),
            _ => {
                let help = "write a type such as `prog`, `stm` or `exp list`, or leave it out";
                Err(worded(self.tree.span(node), format!("unknown type `{name}`"), help))
            }
        }
    }
}
