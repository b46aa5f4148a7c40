//! Values as the OCaml toplevel shows them.
//!
//! ```
//! use small21_ingest::{Term, toplevel};
//!
//! let value = Term::new("Loc", [Term::int(-1)]);
//! assert_eq!(toplevel::reply(Some("l"), "loc", &value), b"val l : loc = Loc (-1)\n");
//! let raised = Term::new("UndefinedLoc", [Term::string("getStore"), value]);
//! assert_eq!(toplevel::exception(&raised), b"Exception: UndefinedLoc (\"getStore\", Loc (-1)).\n");
//! ```

mod boxes;
mod types;
mod value;

use self::boxes::Boxes;
use self::value::{Role, ValuePrinter};
use crate::{PrintLimits, Shape, Term};

/// `Exception: VALUE.` and a line break, for an uncaught exception.
///
/// A verbatim value is the text of a registered printer, which gets no full stop.
pub fn exception(value: &Term) -> Vec<u8> {
    exception_within(value, PrintLimits::default())
}

/// [`exception`], after `#print_depth` or `#print_length`.
pub fn exception_within(value: &Term, limits: PrintLimits) -> Vec<u8> {
    let mut boxes = Boxes::new();
    boxes.open(0);
    boxes.text("Exception:");
    boxes.space();
    ValuePrinter::print(&mut boxes, value, Role::Exception, limits);
    if !matches!(value.shape(), Shape::Verbatim(_)) {
        boxes.text(".");
    }
    boxes.finish()
}

/// `val NAME : TYPE = VALUE`, or `- : TYPE = VALUE` with no name, and a line break.
pub fn reply(name: Option<&str>, type_text: &str, value: &Term) -> Vec<u8> {
    replies(&[(name, type_text, Some(value))])
}

/// All the replies to one phrase, each a name, a type and a value as for [`reply`]. With no
/// value it is a function's, shown without its type.
///
/// They are laid out together because a value cut short by `...` can indent the next reply.
pub fn replies(replies: &[(Option<&str>, &str, Option<&Term>)]) -> Vec<u8> {
    replies_within(replies, PrintLimits::default())
}

/// [`replies`], after `#print_depth` or `#print_length`.
pub fn replies_within(
    replies: &[(Option<&str>, &str, Option<&Term>)],
    limits: PrintLimits,
) -> Vec<u8> {
    if replies.is_empty() {
        return Vec::new();
    }
    let mut boxes = Boxes::new();
    if replies.len() > 1 {
        boxes.open_lines();
    }
    for (index, &(name, type_text, value)) in replies.iter().enumerate() {
        if index > 0 {
            boxes.space();
        }
        match (name, value) {
            (_, Some(value)) => value_reply(&mut boxes, name, type_text, value, limits),
            (Some(name), None) => boxes.text(format!("val {name} = <fun>")),
            (None, None) => boxes.text("- = <fun>"),
        }
    }
    boxes.finish()
}

fn value_reply(
    boxes: &mut Boxes,
    name: Option<&str>,
    type_text: &str,
    value: &Term,
    limits: PrintLimits,
) {
    if let Some(name) = name {
        boxes.open(2);
        boxes.open(2);
        boxes.text(format!("val {name} :"));
        boxes.space();
        types::print(boxes, type_text);
        boxes.close();
        boxes.text(" =");
    } else {
        boxes.open(0);
        boxes.text("- : ");
        types::print(boxes, type_text);
        boxes.space();
        boxes.text("=");
    }
    boxes.space();
    let role = if types::mentions_names(type_text) { Role::Name } else { Role::Plain };
    ValuePrinter::print(boxes, value, role, limits);
    boxes.close();
}
