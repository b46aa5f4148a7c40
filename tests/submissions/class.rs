//! Many files at once. A bad one costs its own row only.

use crate::support::{Desk, INTERPRETER, UNLESS_LAW, edited, with_statement, with_unless};
use crate::{LESS_OR_EQUAL, assert_has, test};

fn with_skip(executed: &str) -> String {
    with_statement("Skip", "Skip -> margin ^ \"skip;\"", &format!("Skip -> {executed}"))
}

#[test]
#[ignore = "needs OCaml"]
fn each_misbehaving_file_gets_its_row() {
    let breaking = |new: &str| {
        edited(INTERPRETER, &[("| Break -> break record", &format!("| Break -> {new}"))])
    };
    let rows = [
        ("loops.ml", breaking("while true do () done"), "fail"),
        ("floods.ml", breaking("while true do print_string \"again\" done"), "fail"),
        ("exits.ml", breaking("exit 3"), "fail"),
        ("killed.ml", breaking("Unix.kill (Unix.getpid ()) Sys.sigkill"), "fail"),
        ("recurses.ml", with_skip("execute machine record stm; finish record"), "untested"),
        ("broken.ml", INTERPRETER.replace("let dump ", "let dump dump "), "refused"),
        ("cases.ml", "progSem (Prog (\"p\", Block (ED, UnL ES)))".to_owned(), "refused"),
        ("empty.ml", String::new(), "refused"),
        ("right.ml", INTERPRETER.to_owned(), "pass"),
    ];
    let desk = Desk::new();
    for (name, text, _) in &rows {
        desk.write(name, text);
    }
    desk.write("folder.ml/inside", "");
    let names = rows.each_ref().map(|row| row.0).join(" ");
    let arguments = format!("{names} folder.ml absent.ml --count 40 --timeout 1 --format json");
    let report = test(&desk, &arguments).exits(2).json();
    let verdicts = report["files"].as_array().unwrap().iter().map(|it| it["verdict"].as_str());
    let expected = rows.iter().map(|row| row.2).chain(["refused"; 2]).map(Some);
    assert!(verdicts.eq(expected), "{report:#}");
    assert_has(&report["files"][5]["reasons"], "line");
}

#[test]
#[ignore = "needs OCaml"]
fn a_class_ends_with_a_table_and_groups_identical_findings() {
    let (desk, slipped) = (Desk::new(), edited(INTERPRETER, &[LESS_OR_EQUAL]));
    desk.write("ada/small21.ml", &slipped).write("bo/small21.ml", format!("(* Bo *)\n{slipped}"));
    desk.write("cy.ml", with_unless()).write("cy.laws", UNLESS_LAW);
    let files = "ada/small21.ml bo/small21.ml cy.ml";
    let report = test(&desk, &format!("{files} --jobs 1"))
        .exits(1)
        .prints("The same finding is in bo/small21.ml.")
        .prints("3 files: 1 pass, 2 fail, 0 untested, 0 refused");
    assert!(desk.read("findings/bo-small21/ours-lt.ml").contains("LT (N 0, N 0)"));
    assert_eq!(test(&desk, &format!("{files} --jobs 5")).stdout, report.stdout);

    desk.write("findings/ada-small21/ours-lt.ml", "mine");
    test(&desk, "ada/small21.ml bo/small21.ml").prints("findings/ada-small21/ours-lt-2.ml");
    assert_eq!(desk.read("findings/ada-small21/ours-lt.ml"), "mine");
}

#[test]
#[ignore = "needs OCaml"]
fn a_files_text_stays_text_on_the_terminal_and_in_xml() {
    let desk = Desk::new();
    desk.write("a<b>.ml", with_skip(r#"invalid_arg "\027[2J]]></testcase>\000""#));
    desk.write("unless.ml", with_unless()).write("broken.ml", "let \u{1b}[2J <");
    let files = "a<b>.ml unless.ml broken.ml --count 40";
    let text = test(&desk, &format!("{files} --color never")).exits(2).stdout;
    assert!(!text.contains(['\u{1b}', '\0']), "{text}");
    let xml = test(&desk, &format!("{files} --format junit")).exits(2).stdout;
    assert!(!xml.contains(['\u{1b}', '\0']) && !xml.contains("]]></") && !xml.contains("<b>"));
    let count = |element| xml.matches(element).count();
    assert_eq!(["<testsuite ", "<failure", "<error", "<skipped"].map(count), [3, 1, 1, 1], "{xml}");
}

#[test]
fn a_page_that_would_replace_another_file_is_refused_before_any_work() {
    let desk = Desk::new();
    desk.write("mine.ml", INTERPRETER);
    test(&desk, "mine.ml --html mine.ml").exits(2).warns("pass --force");
    assert_eq!(desk.read("mine.ml"), INTERPRETER);
}
