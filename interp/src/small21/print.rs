//! Small21's printer.

use small21_ingest::{Term, with_stack};

use super::syntax::*;
use crate::Ending;
use crate::common::text::{Append, BoundedText};
use crate::common::value::Value;

/// The number in the `SyntaxError` that a type with no text raises.
#[derive(Clone, Copy)]
enum Unprintable {
    Element = 1,
    Type = 2,
}

pub(super) struct Printer<'p> {
    page: &'p mut BoundedText,
    /// OCaml evaluates the operands of `^` from the right, so the last one written is raised.
    unprintable: Option<Unprintable>,
}

impl Append for Printer<'_> {
    fn put(&mut self, bytes: impl AsRef<[u8]>) -> &mut Self {
        self.page.put(bytes);
        self
    }
}

impl Printer<'_> {
    pub fn text(
        limit: u64,
        print: impl for<'x, 'y> Fn(&'x mut Printer<'y>) -> &'x mut Printer<'y>,
    ) -> Result<Vec<u8>, Ending> {
        BoundedText::fill(limit, |page| {
            match print(&mut Printer { page, unprintable: None }).unprintable {
                None => Ok(()),
                Some(why) => Err(Ending::Raised(Term::new(
                    "SyntaxError",
                    [Term::int(why as i64), Term::string("toStringTye: AST Hidden types")],
                ))),
            }
        })
    }

    pub fn program(&mut self, program: &Program) -> &mut Self {
        self.put("Program ").put(program.name.text).put("{\n");
        self.declarations_then(&program.declarations, 5, |this| this.commands(program.commands, 5));
        self.indent(5).put("}")
    }

    /// A program's or a procedure's body, where an unprintable declaration is met first.
    fn declarations_then(
        &mut self,
        declarations: &Declarations,
        t: i64,
        rest: impl FnOnce(&mut Self) -> &mut Self,
    ) -> &mut Self {
        let earlier = self.unprintable.take();
        let declared = with_stack(|| self.declarations(declarations, t).unprintable);
        self.unprintable = declared.or(rest(self).unprintable).or(earlier);
        self
    }

    pub fn declarations(&mut self, declarations: &Declarations, t: i64) -> &mut Self {
        for declaration in declarations.items {
            self.indent(t);
            match declaration {
                Declaration::Variable(variable) => self.variable(variable),
                Declaration::Constant(Definition { ty, name, value }) => {
                    self.put("const ").typed(*ty, name).put(" = ").expression(value).put(";")
                }
                Declaration::Array(ty, name) => self.typed(*ty, name).put(";"),
                Declaration::Procedure(procedure) => self.procedure(procedure, deeper(t, 7)),
            };
            if declarations.is_sequence {
                self.put("\n");
            }
        }
        self
    }

    fn variable(&mut self, Definition { ty, name, value }: &Definition) -> &mut Self {
        self.typed(*ty, name);
        if !value.is_literal(Value::EMPTY) {
            self.put(" = ").expression(value);
        }
        self.put(";")
    }

    fn procedure(&mut self, procedure: &Procedure, t: i64) -> &mut Self {
        self.typed(procedure.result, procedure.name).put("(");
        if let Some(Parameter { mode, ty, name }) = procedure.parameter {
            let mode = match mode {
                Mode::Value => "value ",
                Mode::Ref => "ref ",
                Mode::Constant => "constant ",
            };
            self.put(mode).typed(ty, name);
        }
        let Body { declarations, statement, .. } = &procedure.body;
        self.put("){\n").declarations_then(declarations, t, |this| this.statement(statement, t));
        self.put("\n").indent(t).put("}")
    }

    fn typed(&mut self, ty: Type, name: &Name) -> &mut Self {
        let (mut element, mut lengths) = (ty, Vec::new());
        while let Type::Array(inner, length) = element {
            lengths.push(length);
            element = *inner;
        }
        match element {
            Type::Simple(simple) => _ = self.put(simple.name()),
            _ if !lengths.is_empty() => self.unprintable = Some(Unprintable::Element),
            Type::Lab => _ = self.put("lab"),
            Type::Void => _ = self.put("void"),
            _ => self.unprintable = Some(Unprintable::Type),
        }
        for length in lengths {
            self.put("[").number(length).put("]");
        }
        self.put(" ").put(name.text)
    }

    pub fn commands(&mut self, commands: &[Command], t: i64) -> &mut Self {
        for (position, command) in commands.iter().enumerate() {
            self.put(if position == 0 { "" } else { "\n" }).statement(command.statement, t);
        }
        self
    }

    pub fn statement(&mut self, statement: &Statement, t: i64) -> &mut Self {
        with_stack(|| _ = self.form(&statement.form, t));
        self
    }

    fn form(&mut self, form: &Stm, t: i64) -> &mut Self {
        if !matches!(form, Stm::Empty | Stm::Sequence(_) | Stm::Block(_)) {
            self.indent(t);
        }
        match *form {
            Stm::Empty => self,
            Stm::Sequence(leaves) => leaves
                .iter()
                .filter(|leaf| !matches!(leaf.form, Stm::Empty))
                .fold(self, |this, leaf| this.statement(leaf, t).put("\n")),
            Stm::Assign { place, value } => {
                self.expression(place).put(" = ").expression(value).put(";")
            }
            Stm::If { guard, then, otherwise } => {
                self.put("if ").guard(guard).statement(then, 1);
                otherwise.into_iter().fold(self, |this, otherwise| {
                    this.put("\n").indent(t).put("else").statement(otherwise, 1)
                })
            }
            Stm::Block(body) => self.block(body, t),
            Stm::Call(ref call) => self.call(call).put(";"),
            Stm::Return(value) => self.put("return ").expression(value).put(";"),
            Stm::Labelled { label, inner, .. } => {
                self.put(label.text).put(": ").statement(inner, 0)
            }
            Stm::Goto { label, .. } => self.put("goto ").put(label.text).put(";"),
            Stm::Switch { subject, body, has_braces } => {
                self.put("switch ").guard(subject);
                if has_braces { self.block(body, 1) } else { self.statement(body.statement, 1) }
            }
            Stm::Case(label, inner) => self.put("case : ").expression(label).statement(inner, 1),
            Stm::Default(inner) => self.put("default :").statement(inner, 1),
            Stm::Break => self.put("break;"),
            Stm::Continue => self.put("continue;"),
            Stm::Loop(Loop { guard, body, .. }) => {
                self.put("while ").guard(guard).put(" do {\n");
                self.statement(body.statement, deeper(t, 1)).indent(t).put("}\n")
            }
            Stm::For { start, rest: Loop { guard, body, update } } => {
                self.put("for (").clause(Some(start)).put("; ").expression(guard).put("; ");
                self.clause(update.get()).put(")").statement(body.statement, 1)
            }
            Stm::Select { subject, arms, otherwise } => {
                self.put("select ").guard(subject).put(" {\n");
                for (label, arm) in arms {
                    self.indent(deeper(t, 2)).put("case ").expression(label).put(":");
                    self.statement(arm, 1).put("\n");
                }
                self.indent(deeper(t, 2)).put("default:").statement(otherwise, 1);
                self.put("\n").indent(t).put("}")
            }
            Stm::Local(local) => self.put("local ").variable(local),
            Stm::Send { target, method } => self.put(target).put(".").call(method).put(";"),
        }
    }

    fn block(&mut self, body: &Body, t: i64) -> &mut Self {
        let (braces, inside) = (deeper(t, 3), deeper(t, 4));
        self.indent(braces).put("{\n").declarations(&body.declarations, inside).put("\n");
        self.statement(body.statement, inside).put("\n").indent(braces).put("}")
    }

    /// A `For`'s start or update, without its last `;`.
    fn clause(&mut self, statement: Option<&Statement>) -> &mut Self {
        if let Some(statement) = statement {
            self.statement(statement, 0).page.strip(b';');
        }
        self
    }

    fn guard(&mut self, guard: &Expression) -> &mut Self {
        match guard.form {
            Exp::Binary(..) | Exp::Literal(Value::EMPTY) => self.expression(guard),
            _ => self.put("(").expression(guard).put(")"),
        }
    }

    pub fn expression(&mut self, expression: &Expression) -> &mut Self {
        with_stack(|| {
            match expression.form {
                Exp::Name(name) => self.put(name.text),
                Exp::Literal(Value::EMPTY) => self.put(""),
                Exp::Literal(value) => self.value(value),
                Exp::Binary(operator, left, right) => {
                    self.put("(").expression(left).put(" ").put(operator.symbol()).put(" ");
                    self.expression(right).put(")")
                }
                Exp::Element(name, index) => {
                    self.put(name.text).put("[").expression(index).put("]")
                }
                Exp::Apply(ref call) => self.call(call),
            };
        });
        self
    }

    fn call(&mut self, call: &Call) -> &mut Self {
        self.put(call.name.text).put("(");
        call.argument.into_iter().fold(self, Self::expression).put(")")
    }

    fn indent(&mut self, t: i64) -> &mut Self {
        self.page.spaces(t);
        self
    }
}

fn deeper(t: i64, more: i64) -> i64 {
    t.saturating_add(more)
}
