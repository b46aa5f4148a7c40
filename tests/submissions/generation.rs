//! Programs for constructs that we have never seen, from their types and the file's answers.

use serde_json::Value;

use crate::support::{Desk, INTERPRETER, edited, with_statement};
use crate::{assert_has, desk_of, judged, only_finding};

/// Several value parameters, as `SeqFP` and `SeqAP`, which work only if their lengths agree.
fn with_sequences() -> String {
    edited(
        INTERPRETER,
        &[
            ("and fpars = EFP", "and fpars = SeqFP of fpars * fpars | EFP"),
            ("and apars = EAP", "and apars = SeqAP of apars * apars | EAP"),
            (
                "  | EAP -> name ^",
                "  | SeqAP (a, b) -> call_text name a ^ call_text \",\" b\n  | EAP -> name ^",
            ),
            ("let parameter_text", "let rec parameter_text"),
            (
                "  | EFP -> \"\"",
                "  | SeqFP (a, b) -> parameter_text a ^ \", \" ^ parameter_text b\n  | EFP -> \"\"",
            ),
            ("    | EFP -> (signature", "    | EFP | SeqFP _ -> (signature"),
            ("  | EFP -> ()", "  | EFP | SeqFP _ -> ()"),
            ("  (match (procedure.parameter, argument) with", "  let rec pass = function"),
            (
                "bind callee formal (transmit machine caller mode tye exp));",
                "bind callee formal (transmit machine caller mode tye exp)
                 | SeqFP (p, q), SeqAP (a, b) -> pass (p, a); pass (q, b)
                 | _ -> call_fault \"E64\" \"Other Params\" in
                 pass (procedure.parameter, argument);",
            ),
            ("        | EAP -> \"\"", "        | EAP | SeqAP _ -> \"\""),
        ],
    )
}

fn fuzz(desk: &Desk, status: i32) -> Value {
    let words = "fuzz --ref mine.ml --against model.ml --count 400 --format json";
    desk.run(&Vec::from_iter(words.split(' '))).exits(status).json()
}

#[test]
#[ignore = "needs OCaml"]
fn constructors_that_only_work_together_are_made_to_fit() {
    let backwards = ("pass (p, a); pass (q, b)", "pass (q, b); pass (p, a)");
    let desk = desk_of(edited(&with_sequences(), &[backwards]));
    desk.write("model.ml", with_sequences());
    assert_has(&only_finding(&desk, "--against model.ml --count 400", "peer")["term"], "SeqAP");
    assert_has(&fuzz(&desk, 1)["findings"][0]["term"], "SeqFP");
}

#[test]
#[ignore = "needs OCaml"]
fn lists_are_filled_in_a_file_without_if_or_sequences() {
    let text = with_statement(
        "Repeat of num * stm list",
        r#"Repeat (n, all) -> string_of_int n ^ String.concat ";" (List.map inline all)"#,
        "Repeat (n, all) -> for _ = 1 to n do List.iter (execute machine record) all done",
    );
    let text = text.replace("IfT", "When").replace("SeqS", "Then");
    let desk = desk_of(edited(&text, &[("record) all done", "record) (List.rev all) done")]));
    desk.write("model.ml", text);
    assert_has(&fuzz(&desk, 1)["findings"][0]["term"], "Repeat (1, [");
}

#[test]
#[ignore = "needs OCaml"]
fn a_changed_root_still_gets_varied_programs() {
    let text = edited(
        &INTERPRETER.replace("Prog (name, Block", "Prog (name, year, Block"),
        &[
            ("Prog of ide * block", "Prog of ide * num * block"),
            ("%s%s%s}\" name", "%s%s%s} %d\" name"),
            ("body) (spaces tab)", "body) (spaces tab) year"),
        ],
    );
    let desk = desk_of(&text);
    desk.write("model.ml", text);
    assert!(fuzz(&desk, 0)["constructors"][0]["programs"].as_u64().unwrap() > 100);
    assert_has(&judged(&desk, "", "untested")["reasons"], "Prog");
    desk.edit("mine.ml", "arithmetic exp ( + )", "arithmetic exp ( - )");
    assert_has(&fuzz(&desk, 1)["findings"][0]["term"], "Plus");
}

#[test]
#[ignore = "needs OCaml"]
fn fuzz_does_not_agree_about_a_construct_that_never_ran() {
    let text = with_statement("Halt", "Halt -> \"halt\"", "Halt -> failwith \"to do\"");
    let desk = desk_of(&text);
    desk.write("model.ml", text);
    assert_eq!(fuzz(&desk, 2)["constructors"][0]["programs"], 0);
}
