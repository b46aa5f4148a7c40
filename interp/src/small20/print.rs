//! Small20's printer.

use small21_ingest::with_stack;

use super::syntax::{Command, Dcl, Declaration, Exp, Expression, Program, Statement};
use crate::common::text::{Append, BoundedText};

pub(super) fn program(page: &mut BoundedText, program: &Program) {
    page.put("Program ").put(program.name).put("{\n");
    for (item, _) in program.statements {
        statement(page.put("  "), item);
        page.put(";\n");
    }
    page.put("}");
}

pub(super) fn statement(page: &mut BoundedText, statement: &Statement) {
    match statement {
        Statement::Declaration(inner) => declaration(page, inner),
        Statement::Command(inner) => command(page, inner),
    }
}

pub(super) fn declaration(
    page: &mut BoundedText,
    &Declaration { ty, name, form, .. }: &Declaration,
) {
    let (keyword, value) = match form {
        Dcl::Variable(value) => ("var ", value),
        Dcl::Constant(value) => ("const ", Some(value)),
        Dcl::Array(length) => {
            page.put(ty.name()).put(" array ").put(name.text).put("[").number(length).put("]");
            return;
        }
    };
    page.put(keyword).put(ty.name()).put(" ").put(name.text);
    if let Some(value) = value {
        expression(page.put(" = "), value);
    }
}

pub(super) fn command(page: &mut BoundedText, whole: &Command) {
    with_stack(|| match *whole {
        Command::Evaluate(&Expression { form: Exp::Assign { place, value }, .. }) => {
            infix(page, place, "=", value);
        }
        Command::Evaluate(other) => expression(page, other),
        Command::If((test, then), otherwise) => {
            command(guard(page.put("if "), test).put(" "), then);
            if let Some(otherwise) = otherwise {
                command(page.put(";\n  else "), otherwise);
            }
        }
        Command::Cond(arms) => joined(page.put("cond "), arms, |page, &(test, arm)| {
            command(guard(page, test).put(": "), arm);
        }),
    });
}

fn guard<'p>(page: &'p mut BoundedText, guard: &Expression) -> &'p mut BoundedText {
    let has_parentheses = matches!(guard.form, Exp::Binary(..) | Exp::Assign { .. });
    let (open, close) = if has_parentheses { ("", "") } else { ("(", ")") };
    expression(page.put(open), guard);
    page.put(close)
}

pub(super) fn expression(page: &mut BoundedText, whole: &Expression) {
    with_stack(|| match whole.form {
        Exp::Name(name) => _ = page.put(name.text),
        Exp::Literal(value) => _ = page.value(value),
        Exp::Negate(operand) => expression(page.put("-"), operand),
        Exp::Binary(operator, left, right) => {
            infix(page.put("("), left, operator.symbol(), right).put(")");
        }
        Exp::Assign { place, value } => _ = infix(page.put("("), place, "=", value).put(")"),
        Exp::Array(items) => {
            joined(page.put("{"), items, |page, item| expression(page, item));
            page.put("}");
        }
        Exp::Element(array, index) => {
            expression(page.put(array.text).put("["), index);
            page.put("]");
        }
    });
}

fn infix<'p>(
    page: &'p mut BoundedText,
    left: &Expression,
    symbol: &str,
    right: &Expression,
) -> &'p mut BoundedText {
    expression(page, left);
    expression(page.put(" ").put(symbol).put(" "), right);
    page
}

fn joined<T>(page: &mut BoundedText, items: &[T], print: impl Fn(&mut BoundedText, &T)) {
    for (index, item) in items.iter().enumerate() {
        print(page.put(if index == 0 { "" } else { ", " }), item);
    }
}
