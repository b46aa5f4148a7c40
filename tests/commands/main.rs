//! The commands, through the binary.

mod batches;
mod check;
mod diff;
mod limits;
mod manual;
mod record;
mod repl;
mod run;
#[cfg(unix)]
mod signals;
#[path = "../support/mod.rs"]
mod support;
mod toplevel;

/// A program that sets `x` to `value` and then adds one, with its actions.
fn counting(name: &str, value: i64) -> String {
    format!(
        "let p = Prog (\"{name}\", Block (Var (Int, \"x\", N 0), SeqC (UnL (Upd (Val \"x\", N {value})),\n  \
         UnL (Upd (Val \"x\", Plus (Val \"x\", N 1))))));;\nprintProg p;;\nprogSem p;;\n"
    )
}

/// The text of our own interpreter, which stands in for a user's.
fn bundled() -> String {
    std::fs::read_to_string(support::project("ocaml-ref/ocaml/small21.ml")).unwrap()
}

const ENDLESS: &str = r#"progSem (Prog ("spin", Block (ED, LabC ("l", Goto "l"))));;"#;
const RAISING: &str = r#"progSem (Prog ("lost", Block (ED, UnL (Goto "l"))));;"#;
