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
use crate::Term;

/// `Exception: VALUE.` and a line break, for an uncaught exception.
pub fn exception(value: &Term) -> Vec<u8> {
    let mut boxes = Boxes::new();
    boxes.open(0);
    boxes.text("Exception:");
    boxes.space();
    ValuePrinter::print(&mut boxes, value, Role::Exception);
    boxes.text(".");
    boxes.finish()
}

/// `val NAME : TYPE = VALUE`, or `- : TYPE = VALUE` with no name, and a line break.
pub fn reply(name: Option<&str>, type_text: &str, value: &Term) -> Vec<u8> {
    let mut boxes = Boxes::new();
    if let Some(name) = name {
        boxes.open(2);
        boxes.open(2);
        boxes.text(format!("val {name} :"));
        boxes.space();
        types::print(&mut boxes, type_text);
        boxes.close();
    } else {
        boxes.open(0);
        boxes.text("- : ");
        types::print(&mut boxes, type_text);
        boxes.space();
    }
    boxes.text(if name.is_some() { " =" } else { "=" });
    boxes.space();
    let role = if types::mentions_names(type_text) { Role::Name } else { Role::Plain };
    ValuePrinter::print(&mut boxes, value, role);
    boxes.finish()
}
