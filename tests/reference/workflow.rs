//! Recording and comparing with a construct that only users' files have.

use crate::support::Desk;
use crate::{interpreter, program};

const SWAP: &str = r#"Prog ("swap", Block (SeqD (Var (Int, "x", N 1), Var (Int, "y", N 2)),
  UnL (Multi ([("x", Val "y"); ("y", Val "x")], None))));;"#;

/// Two copies of an interpreter, and a case that needs their extension.
fn desk() -> Desk {
    let desk = Desk::new();
    let text = interpreter("coursework.ml");
    desk.write("mine.ml", &text).write("theirs.ml", &text).write("cases/swap.ml", SWAP);
    desk
}

/// Makes the assignments of `Multi` see one another.
fn slip(desk: &Desk) {
    desk.edit("mine.ml", "(expSem e (sk, mu))) mu pairs", "(expSem e (sk, m))) mu pairs");
}

#[test]
#[ignore = "needs OCaml"]
fn an_edit_shows_against_the_recording() {
    let desk = desk();
    desk.run(&["record", "cases", "--ref", "mine.ml"]).exits(0);
    assert!(desk.read("cases/swap.out").contains("y=1 x=2"));
    let compare = ["diff", "cases", "--ref", "mine.ml", "--against", "recorded"];
    desk.run(&compare).exits(0).prints("1 agree");
    slip(&desk);
    desk.run(&compare).exits(1).prints("y=2 x=2");
}

#[test]
#[ignore = "needs OCaml"]
fn two_files_are_compared_on_their_own_construct() {
    let desk = desk();
    let compare = ["diff", "cases", "--ref", "mine.ml", "--against", "theirs.ml"];
    desk.run(&compare).exits(0).prints("1 agree");
    slip(&desk);
    desk.run(&compare).exits(1).prints("1 differ");
}

#[test]
#[ignore = "needs OCaml"]
fn a_skip_is_no_agreement() {
    desk()
        .run(&["diff", "cases", "--ref", "mine.ml"])
        .exits(2)
        .prints("`Multi`")
        .prints("1 skipped");
}

#[test]
#[ignore = "needs OCaml"]
fn a_limit_passed_on_both_sides_is_inconclusive() {
    let desk = Desk::new();
    let endless = r#"Prog ("endless", Block (ED, LabC ("l", Goto "l")));;"#;
    desk.write("case.ml", format!("{endless} {};;", program("brief")));
    let options = ["--ref", "bundled", "--timeout", "1", "--max-steps", "1000"];
    let report = desk.run(&[&["diff", "case.ml"][..], &options].concat());
    report.prints("1 agree, 0 differ").prints("1 inconclusive");
}
