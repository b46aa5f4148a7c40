//! A value's boxes, cut short by the toplevel's two budgets.

use super::boxes::Boxes;
use crate::{PrintLimits, Shape, Term, with_stack};

/// The toplevel's initial `#print_depth`.
const DEPTH: isize = 100;
/// The toplevel's initial `#print_length`: how many values it visits.
const LENGTH: isize = 300;

/// What is known of a value's type. It matters because the course declares names as
/// `type ide = string`, and the toplevel spends a visit on seeing through the alias.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    /// A string here is a `string`.
    Plain,
    /// A string here is an `ide`.
    Name,
    /// The first argument is a message, and later strings are names.
    Exception,
}

pub(super) struct ValuePrinter<'a> {
    boxes: &'a mut Boxes,
    visits_left: isize,
    /// A budget ran out. Nothing is written up to the end of the enclosing
    /// brackets, not even the ends of boxes, but the visits still count.
    eliding: bool,
}

impl ValuePrinter<'_> {
    pub(super) fn print(boxes: &mut Boxes, value: &Term, role: Role, limits: PrintLimits) {
        let depth = limits.depth.map_or(DEPTH, |depth| depth as isize);
        let visits_left = limits.length.map_or(LENGTH, |length| length as isize);
        let mut printer = ValuePrinter { boxes, visits_left, eliding: false };
        printer.up_to_ellipsis(|printer| printer.value(value, depth, role));
    }

    fn value(&mut self, term: &Term, depth: isize, role: Role) {
        if self.visit(term, depth, role) {
            self.contents(term, depth, role);
        }
    }

    /// The only argument of a constructor, which may need parentheses.
    fn argument(&mut self, term: &Term, depth: isize, role: Role) {
        if !self.visit(term, depth, role) {
            return;
        }
        let is_negative = match term.shape() {
            Shape::Constructor(_, [_, ..]) => {
                return self.bracket("(", ")", |printer| printer.contents(term, depth, role));
            }
            Shape::Int(number) => number < 0,
            Shape::Verbatim(text) => text.starts_with('-') || text == "neg_infinity",
            _ => false,
        };
        if is_negative {
            self.text("(");
            self.contents(term, depth, role);
            self.text(")");
        } else {
            self.contents(term, depth, role);
        }
    }

    /// Pays for `term`, and says whether the budgets allow it.
    fn visit(&mut self, term: &Term, depth: isize, role: Role) -> bool {
        let is_alias = role == Role::Name && matches!(term.shape(), Shape::Str(_));
        self.visits_left -= if is_alias && depth >= 0 { 2 } else { 1 };
        let allowed = self.visits_left >= 0 && depth >= 0;
        self.eliding |= !allowed;
        allowed
    }

    fn contents(&mut self, term: &Term, depth: isize, role: Role) {
        let depth = depth - 1;
        match term.shape() {
            Shape::Int(number) => self.text(itoa::Buffer::new().format(number)),
            Shape::Str(bytes) => self.string(bytes),
            Shape::Verbatim(text) | Shape::Constructor(text, []) => self.text(text),
            Shape::Constructor(name, arguments) => self.application(name, arguments, depth, role),
            Shape::Tuple([]) => self.text("()"),
            Shape::Tuple(items) => {
                self.bracket("(", ")", |printer| printer.components(items, depth, role, role));
            }
            Shape::List(items) => self.bracket("[", "]", |list| list.items(items, depth, role)),
            Shape::Array(items) => self.bracket("[|", "|]", |list| list.items(items, depth, role)),
            Shape::Record(names, values) => {
                self.bracket("{", "}", |printer| printer.fields(names, values, depth));
            }
        }
    }

    fn application(&mut self, name: &str, arguments: &[Term], depth: isize, role: Role) {
        let (first, later) = match role {
            Role::Exception => (Role::Plain, Role::Name),
            _ if name == "Some" => (role, role),
            _ => (Role::Name, Role::Name),
        };
        self.write(|boxes| {
            boxes.open(1);
            boxes.text(name);
            boxes.space();
        });
        if let [only] = arguments {
            self.argument(only, depth, first);
        } else {
            self.text("(");
            self.up_to_ellipsis(|printer| printer.components(arguments, depth, first, later));
            self.text(")");
        }
        self.write(Boxes::close);
    }

    fn components(&mut self, terms: &[Term], depth: isize, first: Role, later: Role) {
        for (index, term) in terms.iter().enumerate() {
            self.separate(index, ",");
            self.value(term, depth, if index == 0 { first } else { later });
        }
    }

    /// Once the visits are spent, a list ends in an ellipsis even after its last item.
    fn items(&mut self, terms: &[Term], depth: isize, role: Role) {
        for (index, term) in terms.iter().enumerate() {
            self.separate(index, ";");
            self.value(term, depth, role);
            if self.visits_left < 0 {
                self.separate(index + 1, ";");
                self.eliding = true;
                return;
            }
        }
    }

    fn fields(&mut self, names: &[&str], values: &[Term], depth: isize) {
        for (index, (name, value)) in names.iter().zip(values).enumerate() {
            self.separate(index, ";");
            self.write(|boxes| {
                boxes.open(1);
                boxes.text(name);
                boxes.space();
                boxes.text("=");
                boxes.space();
            });
            self.up_to_ellipsis(|printer| printer.value(value, depth, Role::Plain));
            self.write(Boxes::close);
        }
    }

    /// A string shows as many bytes as there are visits left.
    fn string(&mut self, bytes: &[u8]) {
        let shown = &bytes[..bytes.len().min(self.visits_left.unsigned_abs())];
        self.text("\"");
        for &byte in shown {
            match crate::formats::layout::escape(byte) {
                Some(escape) => self.text(&*escape),
                None => self.text([byte]),
            }
        }
        self.text("\"");
        if shown.len() < bytes.len() {
            self.text(format!("... (* string length {}; truncated *)", bytes.len()));
        }
    }

    fn bracket(&mut self, opening: &str, closing: &str, inside: impl FnOnce(&mut Self)) {
        self.write(|boxes| boxes.open(opening.len() as isize));
        self.text(opening);
        self.up_to_ellipsis(inside);
        self.text(closing);
        self.write(Boxes::close);
    }

    /// Runs `part`, and writes `...` in place of what it had to leave out.
    fn up_to_ellipsis(&mut self, part: impl FnOnce(&mut Self)) {
        let was_eliding = self.eliding;
        with_stack(|| part(self));
        if self.eliding && !was_eliding {
            self.eliding = false;
            self.text("...");
        }
    }

    fn separate(&mut self, index: usize, separator: &str) {
        if index > 0 {
            self.text(separator);
            self.write(Boxes::space);
        }
    }

    fn text(&mut self, text: impl AsRef<[u8]>) {
        self.write(|boxes| boxes.text(text));
    }

    fn write(&mut self, output: impl FnOnce(&mut Boxes)) {
        if !self.eliding {
            output(self.boxes);
        }
    }
}
