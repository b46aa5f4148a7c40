//! Writes Small21's commands, declarations and statements.

use rustc_hash::FxHashSet;

use super::printer::{Printer, items, kind};
use crate::{Term, name};

/// A forward `goto` fails on a label that lies in the first half of this many `SeqC`s.
const UNREACHABLE_DEPTH: usize = 3;

impl Printer {
    /// Each on a new line, and flat unless that would change where a `goto` can reach.
    pub(super) fn commands(&mut self, chain: &Term, program: &Term) {
        self.command_lines(chain, has_deep_target(chain, program));
    }

    fn command_lines(&mut self, chain: &Term, keep_shape: bool) {
        for command in items(chain, name::SeqC, keep_shape) {
            if let Some((name::UnL, [statement])) = command.constructor() {
                self.statement_lines(&items(statement, name::SeqS, false));
                continue;
            }
            self.new_line();
            self.placed(command, |printer| match command.constructor().unwrap_or_default() {
                (name::SeqC, [_, _]) => printer.group(|inside| inside.command_lines(command, true)),
                (name::LabC, [label, statement]) => {
                    printer.name(label);
                    printer.put(": ");
                    let statements = if keep_shape {
                        vec![statement]
                    } else {
                        items(statement, name::SeqS, false)
                    };
                    printer.statement(statements[0]);
                    printer.statement_lines(&statements[1..]);
                }
                _ => {
                    printer.unknown(command);
                    printer.put(";");
                }
            });
        }
    }

    /// Each on a new line.
    pub(super) fn declarations(&mut self, chain: &Term) {
        for declaration in self.declaration_items(chain) {
            self.new_line();
            self.placed(declaration, |printer| printer.declaration(declaration));
        }
    }

    /// An empty declaration does nothing, so it is written only where it may be quoted.
    fn declaration_items<'t>(&self, chain: &'t Term) -> Vec<&'t Term> {
        let mut items = items(chain, name::SeqD, self.quotable);
        if !self.quotable || items.len() == 1 {
            items.retain(|item| kind(item) != name::ED);
        }
        items
    }

    fn declaration(&mut self, term: &Term) {
        match term.constructor().unwrap_or_default() {
            (name::SeqD, [_, _]) | (name::ED, []) => {
                return self.group(|printer| printer.declarations(term));
            }
            (name::Pcd, [result, name, parameter, body]) => {
                return self.procedure(result, name, parameter, body);
            }
            // With no value, a variable of an array type would read back as an array.
            (name::Var, [ty, name, value]) if kind(value) != name::EE || kind(ty) == name::Arr => {
                self.declared("", ty, name, Some(value));
            }
            (name::Var, [ty, name, _]) => self.declared("", ty, name, None),
            (name::Const, [ty, name, value]) => self.declared("const ", ty, name, Some(value)),
            (name::Array, [ty, name]) if kind(ty) == name::Arr => self.declared("", ty, name, None),
            (name::Array, [_, _]) => {
                self.refuse(
                    term,
                    "an `Array` whose type is no `Arr` would read back as a variable",
                );
            }
            _ => self.unknown(term),
        }
        self.put(";");
    }

    fn procedure(&mut self, result: &Term, name: &Term, parameter: &Term, body: &Term) {
        self.declared("", result, name, None);
        self.put("(");
        self.placed(parameter, |printer| match parameter.constructor().unwrap_or_default() {
            (name::EFP, []) => {}
            (name::FP, [mode, ty, name]) => match kind(mode) {
                name::Value => printer.declared("", ty, name, None),
                name::Ref => printer.declared("ref ", ty, name, None),
                name::Constant => printer.declared("constant ", ty, name, None),
                _ => {
                    printer.unknown(mode);
                    printer.declared(" ", ty, name, None);
                }
            },
            _ => printer.unknown(parameter),
        });
        self.put(") ");
        self.placed(body, |printer| match body.constructor() {
            Some((name::BlockP, [declarations, statement])) => {
                printer.block(declarations, statement)
            }
            _ => printer.unknown(body),
        });
    }

    /// Each on a new line; those after a `case` or `default` are indented under it.
    fn statement_lines(&mut self, statements: &[&Term]) {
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

    fn block(&mut self, declarations: &Term, statement: &Term) {
        self.braces(|printer| {
            printer.declarations(declarations);
            printer.contents(statement);
        });
    }

    /// What stands between braces, where a lone empty statement needs no `;`.
    fn contents(&mut self, statement: &Term) {
        if kind(statement) != name::ES {
            self.statement_lines(&items(statement, name::SeqS, self.quotable));
        }
    }

    fn statement(&mut self, term: &Term) {
        let was_quotable = self.quotable;
        self.quotable |= may_be_quoted(term);
        self.placed(term, |printer| printer.any_statement(term));
        self.quotable = was_quotable;
    }

    fn any_statement(&mut self, term: &Term) {
        match term.constructor().unwrap_or_default() {
            (name::SeqS, [_, _]) => self.grouped(term),
            (name::BlockS, [declarations, statement]) => self.block(declarations, statement),
            (name::IfT, [guard, body]) => self.guarded("if ", guard, body),
            (name::IfE, [guard, then, otherwise]) => self.if_else(guard, then, otherwise),
            (name::Switch, [subject, body]) => self.guarded("switch ", subject, body),
            (name::Case, [label, body]) => {
                self.case_label(label);
                self.body(body);
            }
            (name::Default, [body]) => {
                self.put("default:");
                self.body(body);
            }
            (name::WhileDo, [guard, body]) => self.while_loop(guard, body),
            (name::For, [start, guard, update, body]) => {
                self.put("for (");
                self.clause(start);
                self.put("; ");
                self.expression(guard);
                self.put("; ");
                self.clause(update);
                self.put(")");
                self.body(body);
            }
            (name::Select, [subject, arms, default]) => self.select(subject, arms, default),
            _ => {
                self.simple(term);
                self.put(";");
            }
        }
    }

    /// A statement that holds no other, without its `;`.
    fn simple(&mut self, term: &Term) {
        match term.constructor().unwrap_or_default() {
            (name::ES, []) => {}
            (name::Break, []) => self.put("break"),
            (name::Continue, []) => self.put("continue"),
            (name::Upd, [place, value]) => self.assignment(place, value),
            (name::Call, [callee, argument]) => self.call(callee, argument),
            (name::Goto, [label]) => {
                self.put("goto ");
                self.name(label);
            }
            (name::Return, [value]) if kind(value) == name::EE => self.put("return"),
            (name::Return, [value]) => {
                self.put("return ");
                self.expression(value);
            }
            (name::Local, [ty, name, value]) => {
                self.declared("local ", ty, name, (kind(value) != name::EE).then_some(value));
            }
            (name::Send, [target, method, argument]) => {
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
            Some((name::BlockS, [declared, _])) if !self.declaration_items(declared).is_empty() => {
                self.put("do");
                self.body(body);
            }
            _ => self.grouped(body),
        }
    }

    /// The start or the update of a `for`.
    fn clause(&mut self, term: &Term) {
        match kind(term) {
            name::SeqS | name::BlockS => self.statement(term),
            name::IfT
            | name::IfE
            | name::Switch
            | name::Case
            | name::Default
            | name::WhileDo
            | name::For
            | name::Select => {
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
            if kind(default) != name::ES {
                printer.new_line();
                printer.put("default:");
                printer.arm_body(default);
            }
        });
    }

    fn arm_body(&mut self, body: &Term) {
        match &items(body, name::SeqS, true)[..] {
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

fn has_deep_target(chain: &Term, program: &Term) -> bool {
    let mut deep_labels = FxHashSet::default();
    let mut pending = vec![(chain, 0)];
    while let Some((command, depth)) = pending.pop() {
        match command.constructor() {
            Some((name::SeqC, [first, second])) => {
                pending.extend([(first, depth + 1), (second, depth)])
            }
            Some((name::LabC, [label, _])) if depth >= UNREACHABLE_DEPTH => {
                deep_labels.insert(label);
            }
            _ => {}
        }
    }
    let is_deep_jump = |term: &Term| matches!(term.constructor(), Some((name::Goto, [to])) if deep_labels.contains(to));
    !deep_labels.is_empty() && program.descendants().any(is_deep_jump)
}

fn is_label(statement: &Term) -> bool {
    matches!(kind(statement), name::Case | name::Default)
}

/// Whether the machine can raise an exception that holds a statement inside this one.
fn may_be_quoted(statement: &Term) -> bool {
    match statement.constructor().unwrap_or_default() {
        (name::IfT | name::IfE | name::WhileDo, [guard, ..]) | (name::For, [_, guard, ..]) => {
            !matches!(kind(guard), name::B | name::LT | name::GT | name::Eq | name::Or)
        }
        (name::Switch, [subject, body]) => kind(subject) == name::EE || kind(body) == name::SeqS,
        (name, _) => matches!(name, name::Case | name::Default | name::Select),
    }
}

/// Whether the statement's text ends in an `if` that has no `else`.
fn would_take_else(mut statement: &Term) -> bool {
    while let Some((
        name::IfE | name::For | name::Switch | name::Case | name::Default,
        [.., last],
    )) = statement.constructor()
    {
        statement = last;
    }
    kind(statement) == name::IfT
}
