//! The text of records and bindings.

use super::state::{Head, State};
use super::syntax::{Binding, Procedure, Type};
use crate::common::text::{Append, lossy};
use crate::common::value::Value;

/// One line of a dump's stack.
pub(super) fn record(text: &mut Vec<u8>, state: &State, level: usize) {
    let (record, frame) = state.record(level);
    text.put("{").put(head(record.head)).put(",").number(record.link).put(",[");
    for (index, &(name, bound)) in frame.iter().rev().enumerate() {
        // The course interpreter takes such a name for the end of the list.
        if index > 0 && !name.text.starts_with(b"]") {
            text.put(";\n ");
        }
        binding(text.put(name.text).put("/"), bound);
    }
    result(text.put("],:cmdNext:,"), state.result_at(level));
    text.put("}\n");
}

/// The same, as data.
pub(super) fn view(state: &State, level: usize) -> crate::Record {
    let (record, frame) = state.record(level);
    let bindings = frame.iter().rev().map(|&(name, bound)| crate::Binding {
        name: String::from_utf8_lossy(name.text).into_owned(),
        text: lossy(|text| binding(text, bound)),
        cells: bound.cells(),
    });
    crate::Record {
        head: String::from_utf8_lossy(head(record.head)).into_owned(),
        link: record.link as usize,
        result: lossy(|text| result(text, state.result_at(level))),
        bindings: bindings.collect(),
    }
}

fn head(head: Head<'_>) -> &[u8] {
    match head {
        Head::Named(name) => name.text,
        Head::Block => b"[IB]",
        Head::Searching { .. } => b"[SW]",
        Head::Running { .. } => b"[S]",
        Head::Loop { .. } => b"[WD]",
        Head::Unnamed => b"[N]",
    }
}

fn result(text: &mut Vec<u8>, result: Value) {
    match result {
        Value::UNSET => text.put("[N]"),
        value => text.value(value),
    };
}

fn binding(text: &mut Vec<u8>, binding: Binding) {
    text.put("(");
    match binding {
        Binding::Variable(ty, cell) => text.put("M").put(ty.name()).put(",L").number(cell.index()),
        Binding::Constant(ty, value) => text.put(ty.name()).put(",").value(value),
        Binding::Number(number) => text.put("int,").value(number.into()),
        Binding::Array(element, cells) => {
            text.put(":M").put(element.name()).put("[").number(cells.length());
            text.put("],L").number(cells.first.index())
        }
        Binding::Label(_) => text.put("lab,:cmd:"),
        Binding::Procedure(height, procedure) => {
            signature(text, procedure).put(",$").put(procedure.name.text).put(",");
            match procedure.parameter {
                Some(_) => signature(text, procedure),
                None => ty(text, procedure.result),
            };
            text.put(",:fpar:,:cmd:,").number(height).put("$")
        }
        Binding::Unbound => text,
    }
    .put(")");
}

fn signature<'t>(text: &'t mut Vec<u8>, procedure: &Procedure) -> &'t mut Vec<u8> {
    ty(text.put("["), procedure.result).put("::");
    procedure.parameter.iter().fold(text, |text, parameter| ty(text, parameter.ty)).put("]")
}

/// The type of a declared procedure's result or parameter.
fn ty<'t>(text: &'t mut Vec<u8>, declared: Type) -> &'t mut Vec<u8> {
    match declared {
        Type::Simple(simple) => text.put(simple.name()),
        Type::Array(element, length) => {
            ty(text.put(":"), *element).put("[").number(length).put("]")
        }
        _ => text.put("void"),
    }
}
