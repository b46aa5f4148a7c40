//! What a construct computes, by a law or by a peer.

use serde_json::json;

use crate::support::{UNLESS_INVERTED, UNLESS_LAW, edited, with_unless};
use crate::{assert_covers, assert_has, desk_of, judged, only_finding, test};

/// Right, but for the guard's side effects.
const GUARD_TWICE: (&str, &str) =
    ("if not (holds machine", "ignore (evaluate machine record guard); if not (holds machine");

#[test]
#[ignore = "needs OCaml"]
fn a_law_beside_the_file_is_read_as_people_save_it() {
    let desk = desk_of(with_unless());
    desk.write("mine.laws", format!("\u{feff}(* perché *)\r\n{UNLESS_LAW};;\r\n"));
    let report = judged(&desk, "", "pass");
    assert_eq!(report["constructors"][0]["checked_by"], json!(["alone", "law"]));
}

#[test]
#[ignore = "needs OCaml"]
fn a_law_shows_a_wrong_result_and_a_repeated_effect() {
    for slip in [UNLESS_INVERTED, GUARD_TWICE] {
        let text = edited(&with_unless(), &[slip]);
        let desk = desk_of(&text);
        desk.write("it's.laws", UNLESS_LAW);
        let finding = only_finding(&desk, "--laws it's.laws", "law");
        assert_eq!(finding["constructor"], "Unless");
        assert_covers(&finding["suspects"][0], &text, slip.1);
    }
}

#[test]
#[ignore = "needs OCaml"]
fn a_finding_says_that_the_law_may_be_wrong() {
    let desk = desk_of(with_unless());
    desk.write("mine.laws", "let law = function Unless (e, s) -> IfT (e, s)");
    test(&desk, "mine.ml").exits(1).prints("Either the interpreter or the law is wrong.");
}

#[test]
#[ignore = "needs OCaml"]
fn a_case_that_never_applies_is_told_and_checks_nothing() {
    let desk = desk_of(with_unless());
    desk.write("mine.laws", "let law = function Unless (N 7, s) -> Unless (N 8, s)");
    let report = judged(&desk, "", "pass");
    assert_eq!(report["constructors"][0]["checked_by"], json!(["alone"]));
    assert_has(&report["notes"], "mine.laws:1 matched no program that ended normally");
}

#[test]
#[ignore = "needs OCaml"]
fn a_law_that_cannot_be_read_is_refused_at_its_place() {
    let desk = desk_of(with_unless());
    desk.write("mine.laws", "let law = function\n  | Unless (e, s) -> IfT (s, e)");
    test(&desk, "mine.ml").exits(2).prints("mine.laws:2:");
    test(&desk, "mine.ml --laws absent.laws").exits(2).prints("absent.laws");
}

#[test]
#[ignore = "needs OCaml"]
fn a_peer_checks_what_both_files_have() {
    let desk = desk_of(with_unless());
    desk.write("model.ml", with_unless().replace("\"unless \"", "\"if not \""));
    let report = judged(&desk, "--against model.ml", "pass");
    assert_eq!(report["constructors"][0]["checked_by"], json!(["alone", "peer"]));
    desk.edit("mine.ml", GUARD_TWICE.0, GUARD_TWICE.1);
    assert_has(&only_finding(&desk, "--against model.ml", "peer")["term"], "Apply");
}
