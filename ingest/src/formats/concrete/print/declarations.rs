//! Types, and Small21's declarations.

use super::{Printer, items, kind};
use crate::Term;

impl Printer<'_> {
    /// Each on a new line.
    pub(super) fn declarations(&mut self, chain: &Term) {
        for declaration in self.declaration_items(chain) {
            self.new_line();
            self.placed(declaration, |printer| printer.declaration(declaration));
        }
    }

    /// An empty declaration does nothing, so it is written only where it may be quoted.
    pub(super) fn declaration_items<'t>(&self, chain: &'t Term) -> Vec<&'t Term> {
        let mut items = items(chain, "SeqD", self.quotable);
        if !self.quotable || items.len() == 1 {
            items.retain(|item| kind(item) != "ED");
        }
        items
    }

    fn declaration(&mut self, term: &Term) {
        match term.constructor().unwrap_or_default() {
            ("SeqD", [_, _]) | ("ED", []) => {
                return self.group(|printer| printer.declarations(term));
            }
            ("Pcd", [result, name, parameter, body]) => {
                return self.procedure(result, name, parameter, body);
            }
            // With no value, a variable of an array type would read back as an array.
            ("Var", [ty, name, value]) if kind(value) != "EE" || kind(ty) == "Arr" => {
                self.declared("", ty, name, Some(value));
            }
            ("Var", [ty, name, _]) => self.declared("", ty, name, None),
            ("Const", [ty, name, value]) => self.declared("const ", ty, name, Some(value)),
            ("Array", [ty, name]) if kind(ty) == "Arr" => self.declared("", ty, name, None),
            ("Array", [_, _]) => {
                self.refuse(
                    term,
                    "an `Array` whose type is no `Arr` would read back as a variable",
                );
            }
            _ => self.unknown(term),
        }
        self.put(";");
    }

    /// `KEYWORD TYPE NAME = VALUE`.
    pub(super) fn declared(&mut self, keyword: &str, ty: &Term, name: &Term, value: Option<&Term>) {
        self.put(keyword);
        self.type_name(ty);
        self.put(" ");
        self.name(name);
        if let Some(value) = value {
            self.put(" = ");
            self.expression(value);
        }
    }

    fn procedure(&mut self, result: &Term, name: &Term, parameter: &Term, body: &Term) {
        self.declared("", result, name, None);
        self.put("(");
        self.placed(parameter, |printer| match parameter.constructor().unwrap_or_default() {
            ("EFP", []) => {}
            ("FP", [mode, ty, name]) => match kind(mode) {
                "Value" => printer.declared("", ty, name, None),
                "Ref" => printer.declared("ref ", ty, name, None),
                "Constant" => printer.declared("constant ", ty, name, None),
                _ => {
                    printer.unknown(mode);
                    printer.declared(" ", ty, name, None);
                }
            },
            _ => printer.unknown(parameter),
        });
        self.put(") ");
        self.placed(body, |printer| match body.constructor() {
            Some(("BlockP", [declarations, statement])) => printer.block(declarations, statement),
            _ => printer.unknown(body),
        });
    }

    pub(super) fn type_name(&mut self, ty: &Term) {
        let (mut element, mut sizes) = (ty, Vec::new());
        while let Some(("Arr", [inner, size])) = element.constructor() {
            sizes.push(size);
            element = inner;
        }
        self.placed(ty, |printer| {
            match element.constructor().unwrap_or_default() {
                (name @ ("Int" | "Bool" | "Void" | "Lab"), []) => printer.put(&name.to_lowercase()),
                (name @ ("Mut" | "Terr" | "Abs" | "Unit"), _) => {
                    let reason = format!("`{name}` is a hidden type, which source cannot name");
                    printer.refuse(element, &reason);
                }
                _ => printer.unknown(element),
            }
            for size in sizes {
                printer.put("[");
                printer.number(size);
                printer.put("]");
            }
        });
    }
}
