//! Expressions of both languages, with only the parentheses that a reader needs.

use super::{Printer, kind};
use crate::formats::concrete::operators::{Binding, Operator};
use crate::{Language, Shape, Term};

impl Printer<'_> {
    /// An expression that stands alone: between brackets, or after `=`.
    pub(super) fn expression(&mut self, term: &Term) {
        self.operand(term, Binding::Equality);
    }

    pub(super) fn guard(&mut self, keyword: &str, guard: &Term) {
        self.put(keyword);
        self.put("(");
        self.expression(guard);
        self.put(")");
    }

    /// `NAME(ARGUMENT)`.
    pub(super) fn call(&mut self, name: &Term, argument: &Term) {
        self.name(name);
        self.put("(");
        match argument.constructor() {
            Some(("EAP", [])) => {}
            Some(("AP", [value])) => self.expression(value),
            _ => self.unknown(argument),
        }
        self.put(")");
    }

    pub(super) fn assignment(&mut self, place: &Term, value: &Term) {
        self.operand(place, Binding::Operand);
        self.put(" = ");
        self.expression(value);
    }

    /// Writes `term`, in parentheses if it is looser than `loosest`.
    fn operand(&mut self, term: &Term, loosest: Binding) {
        let binding = Operator::of(kind(term)).map_or(Binding::Operand, |found| found.binding);
        let (opening, closing) = if binding < loosest { ("(", ")") } else { ("", "") };
        self.put(opening);
        self.placed(term, |printer| printer.bare(term));
        self.put(closing);
    }

    fn bare(&mut self, term: &Term) {
        let Shape::Constructor(name, arguments) = term.shape() else { return self.unknown(term) };
        match (name, arguments, self.language) {
            ("N", [number], _) => self.number(number),
            ("B", [value], _) if kind(value) == "True" => self.put("true"),
            ("B", [value], _) if kind(value) == "False" => self.put("false"),
            ("Val", [variable], _) => self.name(variable),
            ("Arrow1", [array, index], _) => {
                self.name(array);
                self.put("[");
                self.expression(index);
                self.put("]");
            }
            ("Apply", [callee, argument], Language::Small21) => self.call(callee, argument),
            ("EE", [], Language::Small21) => self.put("()"),
            ("Upd", [place, value], Language::Small20) => self.assignment(place, value),
            ("Upd", _, Language::Small21) => self.unknown(term),
            // `-3` would be a number, and `--x` looks like a decrement.
            ("Neg", [inside], Language::Small20) if matches!(kind(inside), "N" | "Neg") => {
                self.guard("-", inside);
            }
            ("Neg", [inside], Language::Small20) => {
                self.put("-");
                self.operand(inside, Binding::Operand);
            }
            ("ArrayE", [list], Language::Small20) => {
                self.put("{");
                for (index, element) in list.children().iter().enumerate() {
                    self.put(if index > 0 { ", " } else { "" });
                    self.expression(element);
                }
                self.put("}");
            }
            _ => match (Operator::of(name), arguments) {
                (Some(operator), [left, right]) => self.binary(operator, left, right),
                _ => self.unknown(term),
            },
        }
    }

    fn binary(&mut self, operator: Operator, left: &Term, right: &Term) {
        // `a == b or c` means `a == (b or c)`, which nobody expects, so it is spelt out.
        let tighter = match operator.binding {
            Binding::Sum => Binding::Operand,
            Binding::Disjunction => Binding::Comparison,
            _ => Binding::Sum,
        };
        self.operand(left, if operator.groups_to_the_left() { operator.binding } else { tighter });
        self.text.extend([" ", operator.sign, " "]);
        self.operand(right, tighter);
    }
}
