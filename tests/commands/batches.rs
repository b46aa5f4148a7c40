//! Nothing drops out of a batch unseen, and nothing sound is called a fault.

use std::collections::BTreeSet;

use crate::support::{Desk, Outcome};
use crate::{bundled, counting};

const CONSTANT: &str = r#"let p = Prog ("constant", Block (Pcd (Void, "f", FP (Constant, Int, "n"),
  BlockP (ED, ES)), UnL ES));;
printProg p;; progSem p;;
"#;

/// `cases/a.ml` and `cases/b.ml`, recorded.
fn recorded() -> Desk {
    let desk = Desk::new();
    desk.write("cases/a.ml", counting("one", 1)).write("cases/b.ml", counting("two", 2));
    desk.run(&["record", "cases"]).exits(0);
    desk
}

/// The files that a JSON report has a verdict on, without their folders.
fn files(outcome: Outcome) -> Vec<String> {
    let name = |case: &serde_json::Value| case["file"].as_str()?.rsplit('/').next().map(Into::into);
    outcome.json()["cases"].as_array().unwrap().iter().map(|case| name(case).unwrap()).collect()
}

#[test]
fn a_case_that_no_longer_yields_its_recording_differs() {
    let desk = recorded();
    for text in [String::new(), format!("(* {} *)", counting("two", 2)), "let n = 1;;".into()] {
        for reference in ["recorded", "rust"] {
            let outcome =
                desk.write("cases/b.ml", &text).run(&["diff", "cases", "--ref", reference]);
            outcome.exits(1).prints("cases/b.ml:1").prints("no longer yields").prints("1 agree");
        }
    }
    desk.write("cases/b.out", "").run(&["diff", "cases"]).exits(0).warns("b.ml: warning");
}

#[test]
fn a_skipped_program_does_not_hide_a_deleted_neighbour() {
    let desk = recorded();
    let [before, gone, after] = ["before", "gone", "after"].map(|name| counting(name, 1));
    let diff = || desk.run(&["diff", "cases", "--without", "Constant"]);
    for parts in [[&before, CONSTANT, &gone, ""], [&before, &gone, CONSTANT, &after]] {
        desk.write("cases/b.ml", parts.concat()).run(&["record", "cases", "--force"]).exits(0);
        diff().exits(0).prints("1 skipped");
        desk.edit("cases/b.ml", &gone, "");
        diff().exits(1).prints("no longer yields");
    }
}

#[test]
fn a_deleted_program_shows_whichever_parts_count() {
    let desk = recorded();
    desk.write("cases/b.out", desk.read("cases/b.out") + &desk.read("cases/a.out"));
    desk.run(&["diff", "cases", "--compare", "ending"]).exits(1).prints("no longer yields");
}

#[test]
fn a_case_with_only_replies_is_compared() {
    let desk = recorded();
    desk.write("cases/c.ml", "(* small21: --echo *)\nlet n = 1;;")
        .run(&["record", "cases"])
        .exits(0);
    desk.run(&["diff", "cases"]).exits(0).prints("3 agree");
    desk.edit("cases/c.ml", "n = 1", "n = 2").run(&["diff", "cases"]).exits(1);
}

#[test]
fn a_recording_with_no_case_is_named() {
    let desk = recorded();
    std::fs::rename(desk.path("cases/b.ml"), desk.path("cases/c.ml")).unwrap();
    for command in ["diff", "record"] {
        assert!(!desk.run(&[command, "cases"]).warns("cases/b.out").stderr.contains("a.out"));
    }
}

#[test]
#[cfg(unix)]
fn a_linked_folder_is_followed_once() {
    let desk = recorded();
    desk.write("elsewhere/c.ml", counting("three", 3)).run(&["record", "elsewhere"]).exits(0);
    let link = |name, target| std::os::unix::fs::symlink(target, desk.path(name)).unwrap();
    link("cases/more", "../elsewhere");
    link("cases/same", "../elsewhere");
    link("cases/loop", ".");
    link("cases/gone", "../nowhere");
    let absolute = desk.path("cases");
    let outcome = desk.run(&["diff", "cases", absolute.to_str().unwrap(), "--format", "json"]);
    assert_eq!(files(outcome.exits(0).warns("cases/gone")), ["a.ml", "b.ml", "c.ml"]);
    link("cases/d.ml", "../nowhere.ml");
    desk.run(&["diff", "cases"]).exits(2).warns("cases/d.ml");
}

#[test]
fn cases_that_would_share_a_recording_are_refused() {
    let desk = recorded();
    let before = desk.read("cases/a.out");
    desk.write("cases/a.s21", "Program other { int y = 1; }");
    desk.run(&["diff", "cases"]).exits(2).warns("share cases/a.out").prints("1 agree, 0 differ");
    desk.run(&["record", "cases", "--force"]).exits(2).warns("cases/a.ml and cases/a.s21");
    assert_eq!(desk.read("cases/a.out"), before);
    desk.run(&["diff", "cases", "--ref", "rust"]).exits(0).prints("3 agree");
}

#[test]
#[ignore = "needs OCaml"]
fn an_interpreter_given_as_a_case_is_refused() {
    let desk = recorded();
    let tested = bundled() + ";;\n" + &counting("own", 1);
    desk.write("a.ml", &tested).write("b.ml", &tested).write("bare.ml", bundled());
    for command in ["diff", "record"] {
        let outcome = desk.run(&[command, "--ref", "a.ml", "b.ml", "bare.ml", "cases"]).exits(2);
        outcome.warns("b.ml: error: this is an interpreter").warns("bare.ml").warns("small21 test");
    }
    assert!(!desk.path("b.out").exists());
    desk.run(&["diff", "cases", "bare.ml"]).exits(2).warns("small21 test").prints("2 agree");
    // The tests at the end of an interpreter can still be meant as a case.
    for reference in ["a.ml", "bundled"] {
        desk.run(&["diff", "a.ml", "--ref", reference]).exits(0).prints("1 agree");
    }
}

#[test]
fn an_unreadable_test_in_an_interpreter_is_trouble_and_the_others_run() {
    let desk = Desk::new();
    let broken = "type t = A;;\nprogSem (Prog (\"bad\", Block (ED, UnL Nothing)));;\n";
    desk.write("a.ml", broken.to_owned() + &counting("good", 1));
    for (command, printed) in [
        (&["run"][..], "Program good"),
        (&["diff", "--ref", "rust"], "1 agree"),
        (&["check"], "1 program"),
        (&["convert", "--to", "source"], "good"),
        (&["record"], "1 not written"),
    ] {
        desk.run(&[command, &["a.ml"]].concat()).exits(2).warns("a.ml:2:").prints(printed);
    }
}

#[test]
fn a_shard_does_not_depend_on_spelling_and_may_be_empty() {
    let desk = recorded();
    let (absolute, mut all) = (desk.path("cases"), Vec::new());
    for shard in ["1/5", "2/5", "3/5", "4/5", "5/5"] {
        let part =
            |path| files(desk.run(&["diff", path, "--shard", shard, "--format", "json"]).exits(0));
        for spelling in [absolute.to_str().unwrap(), "./cases/", "cases/../cases"] {
            assert_eq!(part(spelling), part("cases"));
        }
        all.extend(part("cases"));
    }
    assert_eq!(all.len(), 2);
    desk.write("none/notes.txt", "").run(&["diff", "none", "--shard", "1/2"]).exits(2);
}

#[test]
fn skipped_programs_take_one_line_unless_all_are_asked_for() {
    let desk = Desk::new();
    let diff = ["diff", "--filter", "switch", "--without", "Break,Default,Goto"];
    let brief = desk.run(&diff).exits(0).prints("which --without leaves out");
    assert_eq!(brief.stdout.lines().count(), 2, "{brief:?}");
    desk.run(&[&diff[..], &["--all"]].concat()).prints("`Break`").prints("`Default`");
    desk.run(&["diff", "--without", "Brake"]).exits(2).warns("no constructor `Brake`");
}

#[test]
fn junit_has_what_servers_read() {
    let desk = recorded();
    desk.write("cases/v1.2.ml", counting("one", 1).replace('\n', " ").repeat(2));
    let xml =
        desk.write("cases/empty.ml", "").run(&["diff", "cases", "--format", "junit"]).exits(0);
    let xml = xml.prints(r#"skipped="2""#).prints(r#"classname="cases.v1_2""#).stdout;
    assert!(!xml.contains("disabled=") && !xml.contains(r#"tests="0""#), "{xml}");
    let names = xml.split("<testcase name=\"").skip(1).map(|rest| rest.split('"').next());
    assert_eq!(names.collect::<BTreeSet<_>>().len(), 4);
}

#[test]
#[ignore = "needs OCaml"]
fn junit_has_an_error_when_the_reference_does_not_compile() {
    let desk = Desk::new();
    desk.write("mine.ml", format!("let broken = 1 + \"\";;\n{}", bundled()));
    let outcome = desk.run(&["diff", "--ref", "mine.ml", "--format", "junit"]).exits(2);
    outcome.prints(r#"errors="1""#).prints("does not compile").warns("does not compile");
}

#[test]
fn a_small_default_stack_changes_nothing() {
    let desk = recorded();
    for command in
        [&["diff", "cases"][..], &["record", "cases"], &["fuzz", "--ref", "rust", "--count", "50"]]
    {
        Outcome::from(desk.command(command).env("RUST_MIN_STACK", "16384").output().unwrap())
            .exits(0);
    }
}

#[test]
#[ignore = "needs OCaml"]
fn a_renamed_base_constructor_is_named_and_is_trouble() {
    let desk = recorded();
    desk.write("cases/c.ml", r#"Prog ("idle", Block (ED, UnL ES))"#);
    desk.write("mine.ml", bundled().replace("Upd", "Assign"));
    let outcome = desk.run(&["diff", "cases", "--ref", "mine.ml"]).exits(2);
    outcome.prints("1 agree").warns("mine.ml lacks the base language's `Upd`");
    desk.run(&["fuzz", "--ref", "mine.ml", "--count", "20"]).exits(2).warns("`Upd`");
    desk.run(&["diff", "cases", "--ref", "mine.ml", "--without", "Upd"]).exits(0);
}

/// An interpreter from before `Constant`, in which a whole array is no place.
fn older(desk: &Desk) {
    desk.write("older.ml", bundled().replace("Constant", "Frozen"));
    desk.edit("older.ml", "| Place place -> place", "| Place (Cell _ as place) -> place");
}

#[test]
#[ignore = "needs OCaml"]
fn a_file_without_constant_raises_no_false_alarm_on_either_side() {
    let desk = Desk::new();
    older(&desk);
    let diff =
        |one, other| desk.run(&["diff", "--filter", "array", "--ref", one, "--against", other]);
    for other in ["recorded", "bundled", "rust"] {
        diff("older.ml", other).exits(0);
        diff(other, "older.ml").exits(0);
    }
    for [one, other] in [["older.ml", "bundled"], ["bundled", "older.ml"]] {
        desk.run(&["fuzz", "--ref", one, "--against", other, "--count", "1500"]).exits(0);
    }
    // The same programs still show a slip.
    desk.edit("older.ml", "E17", "E71");
    let program =
        ["diff", "--filter", "assign-array-e38", "--ref", "older.ml", "--against", "recorded"];
    desk.run(&program).exits(1).prints("E71");
}

#[test]
#[ignore = "needs OCaml"]
fn own_constructors_are_said_to_be_unchecked_unless_both_sides_have_them() {
    let desk = recorded();
    older(&desk);
    let diff =
        |against| desk.run(&["diff", "cases", "--ref", "older.ml", "--against", against]).exits(0);
    let told = diff("rust").warns("Not checked: `Frozen`").warns("small21 test older.ml");
    assert_eq!(told.stderr.lines().count(), 1);
    assert_eq!(diff("older.ml").stderr, "");
    assert_eq!(desk.run(&["diff", "cases", "--ref", "bundled"]).exits(0).stderr, "");
}
