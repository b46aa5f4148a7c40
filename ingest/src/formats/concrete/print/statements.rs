//! Small21's statements.

use super::{Printer, items, kind};
use crate::Term;

impl Printer<'_> {
    /// Each on a new line; those after a `case` or `default` are indented under it.
    pub(super) fn statement_lines(&mut self, statements: &[&Term]) {
        let mut under_label = false;
        for statement in statements {
            let extra = usize::from(under_label && !is_label(statement));
            under_label |= is_label(statement);
            self.depth += extra;
            self.new_line();
            self.statement(statement);
            self.depth -= extra;
        }
    }

    pub(super) fn block(&mut self, declarations: &Term, statement: &Term) {
        self.braces(|printer| {
            printer.declarations(declarations);
            printer.contents(statement);
        });
    }

    /// What stands between braces, where a lone empty statement needs no `;`.
    fn contents(&mut self, statement: &Term) {
        if kind(statement) != "ES" {
            self.statement_lines(&items(statement, "SeqS", self.quotable));
        }
    }

    pub(super) fn statement(&mut self, term: &Term) {
        let was_quotable = self.quotable;
        self.quotable |= may_be_quoted(term);
        self.placed(term, |printer| printer.any_statement(term));
        self.quotable = was_quotable;
    }

    fn any_statement(&mut self, term: &Term) {
        match term.constructor().unwrap_or_default() {
            ("SeqS", [_, _]) => self.grouped(term),
            ("BlockS", [declarations, statement]) => self.block(declarations, statement),
            ("IfT", [guard, body]) => self.guarded("if ", guard, body),
            ("IfE", [guard, then, otherwise]) => self.if_else(guard, then, otherwise),
            ("Switch", [subject, body]) => self.guarded("switch ", subject, body),
            ("Case", [label, body]) => {
                self.case_label(label);
                self.body(body);
            }
            ("Default", [body]) => {
                self.put("default:");
                self.body(body);
            }
            ("WhileDo", [guard, body]) => self.while_loop(guard, body),
            ("For", [start, guard, update, body]) => {
                self.put("for (");
                self.clause(start);
                self.put("; ");
                self.expression(guard);
                self.put("; ");
                self.clause(update);
                self.put(")");
                self.body(body);
            }
            ("Select", [subject, arms, default]) => self.select(subject, arms, default),
            _ => {
                self.simple(term);
                self.put(";");
            }
        }
    }

    /// A statement that holds no other, without its `;`.
    fn simple(&mut self, term: &Term) {
        match term.constructor().unwrap_or_default() {
            ("ES", []) => {}
            ("Break", []) => self.put("break"),
            ("Continue", []) => self.put("continue"),
            ("Upd", [place, value]) => self.assignment(place, value),
            ("Call", [callee, argument]) => self.call(callee, argument),
            ("Goto", [label]) => {
                self.put("goto ");
                self.name(label);
            }
            ("Return", [value]) if kind(value) == "EE" => self.put("return"),
            ("Return", [value]) => {
                self.put("return ");
                self.expression(value);
            }
            ("Local", [ty, name, value]) => {
                self.declared("local ", ty, name, (kind(value) != "EE").then_some(value));
            }
            ("Send", [target, method, argument]) => {
                self.name(target);
                self.put(".");
                self.call(method, argument);
            }
            _ => self.unknown(term),
        }
    }

    fn body(&mut self, body: &Term) {
        self.put(" ");
        self.statement(body);
    }

    fn guarded(&mut self, keyword: &str, guard: &Term, body: &Term) {
        self.guard(keyword, guard);
        self.body(body);
    }

    fn grouped(&mut self, statement: &Term) {
        self.group(|printer| printer.contents(statement));
    }

    fn case_label(&mut self, label: &Term) {
        self.put("case ");
        self.expression(label);
        self.put(":");
    }

    fn if_else(&mut self, guard: &Term, then: &Term, otherwise: &Term) {
        self.guard("if ", guard);
        self.put(" ");
        if would_take_else(then) {
            self.grouped(then);
        } else {
            self.statement(then);
        }
        if self.text.ends_with('}') {
            self.put(" ");
        } else {
            self.new_line();
        }
        self.put("else");
        self.body(otherwise);
    }

    /// The loop's braces read back as a block only if they declare something.
    fn while_loop(&mut self, guard: &Term, body: &Term) {
        self.guard("while ", guard);
        self.put(" ");
        match body.constructor() {
            Some(("BlockS", [declared, _])) if !self.declaration_items(declared).is_empty() => {
                self.put("do");
                self.body(body);
            }
            _ => self.grouped(body),
        }
    }

    /// The start or the update of a `for`.
    fn clause(&mut self, term: &Term) {
        match kind(term) {
            "SeqS" | "BlockS" => self.statement(term),
            "IfT" | "IfE" | "Switch" | "Case" | "Default" | "WhileDo" | "For" | "Select" => {
                self.grouped(term);
            }
            _ => self.placed(term, |printer| printer.simple(term)),
        }
    }

    fn select(&mut self, subject: &Term, arms: &Term, default: &Term) {
        self.guard("select ", subject);
        self.put(" ");
        self.braces(|printer| {
            for arm in arms.children() {
                printer.new_line();
                let [label, body] = arm.children() else { return printer.unknown(arms) };
                printer.case_label(label);
                printer.arm_body(body);
            }
            if kind(default) != "ES" {
                printer.new_line();
                printer.put("default:");
                printer.arm_body(default);
            }
        });
    }

    fn arm_body(&mut self, body: &Term) {
        match &items(body, "SeqS", true)[..] {
            // A `case` statement would read back as the next arm.
            statements if statements.iter().any(|statement| is_label(statement)) => {
                self.put(" ");
                self.grouped(body);
            }
            [only] => self.body(only),
            statements => self.indented(|printer| printer.statement_lines(statements)),
        }
    }
}

fn is_label(statement: &Term) -> bool {
    matches!(kind(statement), "Case" | "Default")
}

/// Whether the machine can raise an exception that holds a statement inside this one.
fn may_be_quoted(statement: &Term) -> bool {
    match statement.constructor().unwrap_or_default() {
        ("IfT" | "IfE" | "WhileDo", [guard, ..]) | ("For", [_, guard, ..]) => {
            !matches!(kind(guard), "B" | "LT" | "GT" | "Eq" | "Or")
        }
        ("Switch", [subject, body]) => kind(subject) == "EE" || kind(body) == "SeqS",
        (name, _) => matches!(name, "Case" | "Default" | "Select"),
    }
}

/// Whether the statement's text ends in an `if` that has no `else`.
fn would_take_else(mut statement: &Term) -> bool {
    while let Some(("IfE" | "For" | "Switch" | "Case" | "Default", [.., last])) =
        statement.constructor()
    {
        statement = last;
    }
    kind(statement) == "IfT"
}
