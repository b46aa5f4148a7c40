//! Writes Small20's declarations and commands.

use super::printer::{Printer, kind};
use crate::{Term, name};

impl Printer {
    pub(super) fn body20(&mut self, statements: &[Term]) {
        // Constants and commands alone could pass for Small21.
        let is_telling =
            |inside: &Term| matches!(kind(inside), name::Var | name::VarN | name::Array);
        let is_evident = statements.iter().flat_map(Term::children).any(is_telling);
        self.put(if is_evident { " " } else { " : Small20 " });
        self.braces(|printer| {
            for statement in statements {
                printer.new_line();
                printer.placed(statement, |printer| {
                    match statement.constructor().unwrap_or_default() {
                        (name::StmD, [inside]) => {
                            printer.placed(inside, |p| p.declaration20(inside))
                        }
                        (name::StmC, [command]) => printer.command20(command),
                        _ => printer.unknown(statement),
                    }
                    printer.put(";");
                });
            }
        });
    }

    fn declaration20(&mut self, term: &Term) {
        match term.constructor().unwrap_or_default() {
            (name::Const, [ty, name, value]) => self.declared("const ", ty, name, Some(value)),
            (name::Var, [ty, name, value]) => self.declared("var ", ty, name, Some(value)),
            (name::VarN, [ty, name]) => self.declared("var ", ty, name, None),
            (name::Array, [ty, name, length]) => {
                self.type_name(ty);
                self.put(" array ");
                self.name(name);
                self.put("[");
                self.number(length);
                self.put("]");
            }
            _ => self.unknown(term),
        }
    }

    fn command20(&mut self, term: &Term) {
        self.placed(term, |printer| match term.constructor().unwrap_or_default() {
            (name::Cmd, [effect]) => match effect.constructor() {
                Some((name::Upd, [place, value])) => {
                    printer.placed(effect, |printer| printer.assignment(place, value));
                }
                _ => printer.expression(effect),
            },
            (name::IfT, [guard, then]) => {
                printer.guard("if ", guard);
                printer.branch(then, false);
            }
            (name::IfE, [guard, then, otherwise]) => {
                printer.guard("if ", guard);
                printer.branch(then, ends_in(name::IfT, then));
                printer.put(";");
                printer.new_line();
                printer.put("else");
                printer.branch(otherwise, false);
            }
            (name::Cond, [choices]) => printer.cond(choices.children()),
            _ => printer.unknown(term),
        });
    }

    fn cond(&mut self, choices: &[Term]) {
        self.put("cond");
        self.indented(|printer| {
            for (index, choice) in choices.iter().enumerate() {
                let is_last = index + 1 == choices.len();
                printer.new_line();
                printer.placed(choice, |printer| match choice.constructor() {
                    Some((name::Com, [guard, command])) => {
                        printer.guard("", guard);
                        printer.put(":");
                        printer.branch(command, !is_last && ends_in(name::Cond, command));
                    }
                    _ => printer.unknown(choice),
                });
                printer.put(if is_last { "" } else { "," });
            }
        });
    }

    fn branch(&mut self, command: &Term, needs_group: bool) {
        self.put(" ");
        if !needs_group {
            return self.command20(command);
        }
        self.group(|printer| {
            printer.new_line();
            printer.command20(command);
            printer.put(";");
        });
    }
}

/// Whether the command's text ends inside an `open`, which would take the `else` or `,` after it.
fn ends_in<'t>(open: &str, command: &'t Term) -> bool {
    let last_part = |term: &&'t Term| term.children().last().filter(|_| kind(term) != name::Cmd);
    std::iter::successors(Some(command), last_part).any(|term| kind(term) == open)
}
