//! The checks that need neither a law nor a peer, and the verdicts.

use serde_json::json;

use crate::support::{INTERPRETER, edited, with_statement, with_unless};
use crate::{assert_covers, assert_has, desk_of, judged, only_finding, test};

const PRINTED: &str = r#"Twice body -> margin ^ "twice" ^ inline body"#;

fn with_twice(executed: &str) -> String {
    with_statement("Twice of stm", PRINTED, executed)
}

#[test]
#[ignore = "needs OCaml"]
fn a_pass_says_what_was_not_checked() {
    let desk = desk_of(with_unless());
    let report = judged(&desk, "", "pass");
    assert_eq!(report["constructors"][0]["name"], "Unless");
    assert_eq!(report["constructors"][0]["checked_by"], json!(["alone"]));
    assert!(report["constructors"][0]["programs"].as_u64().unwrap() > 40, "{report}");
    assert_eq!(report["notes"], json!([]));
    test(&desk, "mine.ml")
        .exits(0)
        .prints("what Unless computes was not checked")
        .prints("let law = function Unless (e, s) ->");
    assert!(!desk.path("findings").exists());
}

#[test]
#[ignore = "needs OCaml"]
fn a_missing_arm_names_its_match() {
    for (text, its_match) in [
        (with_twice(""), "| Switch (_, SeqS _)"),
        (with_statement("Twice of stm", "", "Twice _ -> ()"), "| Upd (target, source) -> sprintf"),
    ] {
        let finding = only_finding(&desk_of(&text), "", "missing-arm");
        assert_eq!(finding["term"], r#"Prog ("p", Block (ED, UnL (Twice ES)))"#);
        assert_eq!(finding["constructor"], "Twice");
        assert_covers(&finding["suspects"][0], &text, its_match);
    }
}

#[test]
#[ignore = "needs OCaml"]
fn an_exception_of_ocamls_is_a_crash_and_the_files_own_failure_is_not() {
    let first = |empty: &str| {
        with_statement(
            "First of stm list",
            r#"First all -> margin ^ "first" ^ String.concat "," (List.map inline all)"#,
            &format!("First all -> {empty} execute machine record (List.hd all)"),
        )
    };
    let finding = only_finding(&desk_of(first("")), "", "crash");
    assert_has(&finding["term"], "First []");
    judged(&desk_of(first(r#"if all = [] then failwith "no statement";"#)), "", "pass");
}

#[test]
#[ignore = "needs OCaml"]
fn a_misuse_of_the_stack_is_found() {
    let text = with_twice("Twice _ -> if record.height = 1 then raise EmptyStack");
    let text = edited(
        &text,
        &[("exception SystemError ", "exception EmptyStack\nexception SystemError ")],
    );
    assert_has(&only_finding(&desk_of(text), "", "stack")["summary"], "raises EmptyStack");
}

#[test]
#[ignore = "needs OCaml"]
fn an_effect_that_is_undone_is_found_unless_it_is_allowed() {
    let text = with_twice(
        "Twice body -> let used = machine.used in
           execute machine record (BlockS (ED, body)); machine.used <- used",
    );
    let desk = desk_of(&text);
    assert_covers(&only_finding(&desk, "", "state")["suspects"][0], &text, "machine.used <- used");
    assert_has(&judged(&desk, "--allow state", "pass")["notes"], "allowed by --allow state");
}

#[test]
#[ignore = "needs OCaml"]
fn a_printer_that_drops_an_operand_is_found() {
    let text = edited(&with_unless(), &[(r#""unless " ^ guard_text guard"#, r#""unless""#)]);
    assert_covers(
        &only_finding(&desk_of(&text), "", "printer")["suspects"][0],
        &text,
        "\"unless\"",
    );
}

#[test]
#[ignore = "needs OCaml"]
fn a_construct_that_never_ends_normally_is_untested() {
    let report = judged(&desk_of(with_twice(r#"Twice _ -> failwith "to do""#)), "", "untested");
    assert_has(&report["reasons"], "no program ran `Twice` to a normal end");
    assert_has(&report["reasons"], "to do");
}

#[test]
#[ignore = "needs OCaml"]
fn a_renamed_base_constructor_is_untested() {
    let report = judged(&desk_of(INTERPRETER.replace("Minus", "Sub")), "", "untested");
    assert_has(&report["reasons"], "Minus");
}

#[test]
#[ignore = "needs OCaml"]
fn an_extension_can_be_declared_the_files_own() {
    let desk = desk_of(edited(INTERPRETER, &[("then yes else no", "then no else yes")]));
    test(&desk, "mine.ml").exits(1).prints("pass --own IfE");
    assert_eq!(judged(&desk, "--own IfE", "pass")["constructors"][0]["name"], "IfE");
    assert_has(&judged(&desk, "--own Iff", "refused")["reasons"], "no constructor `Iff`");
}

#[test]
#[ignore = "needs OCaml"]
fn small20_is_judged_alike() {
    let small20 = include_str!("../../ocaml-ref/ocaml/small20.ml");
    let text = edited(
        small20,
        &[
            ("  | Cmd of exp\n", "  | Cmd of exp\n  | Unless of exp * cmd\n"),
            (
                "  | Cmd exp -> toS",
                "  | Unless (e, c) -> \"unless \" ^ command_text (IfT (e, c))\n  | Cmd exp -> toS",
            ),
            (
                "  | Cmd exp -> ignore",
                "  | Unless (e, c) -> if not (holds state \"E41\" e) then execute state c\n  | Cmd exp -> ignore",
            ),
        ],
    );
    let desk = desk_of(&text);
    desk.write("mine.laws", crate::support::UNLESS_LAW);
    assert_eq!(judged(&desk, "", "pass")["constructors"][0]["checked_by"], json!(["alone", "law"]));
    desk.edit("mine.ml", "if not (holds state", "if (holds state");
    assert_covers(&only_finding(&desk, "", "law")["suspects"][0], &text, "if not (holds state");
}
