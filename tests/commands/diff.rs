use serde_json::json;

use crate::support::Desk;
use crate::{ENDLESS, RAISING, counting};

/// `cases/a.ml` with the programs one, two and three, recorded.
fn recorded(transform: fn(String) -> String) -> Desk {
    let desk = Desk::new();
    desk.write(
        "cases/a.ml",
        transform(counting("one", 10) + &counting("two", 20) + &counting("three", 30)),
    );
    desk.run(&["record", "cases"]).exits(0);
    desk
}

fn verdicts(desk: &Desk, options: &[&str]) -> Vec<String> {
    let report = desk.run(&[&["diff", "cases", "--format", "json"], options].concat()).json();
    report["cases"]
        .as_array()
        .unwrap()
        .iter()
        .map(|case| case["verdict"].as_str().unwrap().into())
        .collect()
}

fn without_printing(text: String) -> String {
    text.replace("printProg p;;", "")
}

#[test]
fn the_built_in_corpus_agrees_with_rust() {
    let report = Desk::new().run(&["diff", "--format", "json"]).exits(0).json();
    let programs = report["cases"].as_array().unwrap().len();
    assert!(programs > 500);
    assert_eq!(report["version"], 1);
    assert_eq!(
        report["summary"],
        json!({"agree": programs, "differ": 0, "skipped": 0, "inconclusive": 0, "refused": 0})
    );
}

#[test]
#[ignore = "needs OCaml"]
fn the_built_in_corpus_agrees_with_our_ocaml() {
    for against in ["recorded", "rust"] {
        Desk::new()
            .run(&["diff", "--ref", "bundled", "--against", against])
            .exits(0)
            .prints("0 differ, 0 skipped, 0 inconclusive");
    }
}

#[test]
fn one_changed_cell_is_named_and_its_neighbours_agree() {
    let desk = recorded(|text| text);
    let outcome = desk.edit("cases/a.out", "L0<-21", "L0<-2100").run(&["diff", "cases"]).exits(1);
    outcome
        .prints("cases/a.ml:5: program two\n  at step 2, `x = (x + 1);`: L0 is 2100 in recorded and 21 in Rust")
        .prints("-[L0<-2100]\n    +[L0<-21]")
        .prints("2 agree, 1 differ")
        .warns("small21 record cases --ref rust --force");
}

#[test]
fn a_damaged_recording_costs_one_program_where_it_can_be_cut() {
    let damages = [
        ("[L0<-21]\n\n\nSUCCESSFUL_TERMINATION\n", "[L0<-21]\n\n"),
        ("[L0<-21]\n\n\nSUCCESSFUL_TERMINATION\n", "[L0<-21]\n\nException: Not_found.\n"),
        ("Program two", "Program deux"),
        ("x = 20;", "x = 2;"),
    ];
    for (old, new) in damages {
        let desk = recorded(|text| text);
        assert_eq!(
            verdicts(desk.edit("cases/a.out", old, new), &[]),
            ["agree", "differ", "agree"],
            "{new}"
        );
    }
    let desk = recorded(without_printing);
    assert_eq!(
        verdicts(desk.edit("cases/a.out", "L0<-10", "L0<-9"), &[]),
        ["differ", "agree", "agree"]
    );
}

#[test]
fn where_it_cannot_be_cut_the_rest_is_inconclusive() {
    let desk = recorded(without_printing);
    desk.edit("cases/a.out", "SUCCESSFUL_TERMINATION", "");
    assert_eq!(verdicts(&desk, &[]), ["differ", "inconclusive", "inconclusive"]);
}

#[test]
fn a_program_added_since_the_recording_differs_alone() {
    let desk = recorded(|text| text);
    desk.write(
        "cases/a.ml",
        counting("one", 10) + &counting("new", 5) + &counting("two", 20) + &counting("three", 30),
    );
    assert_eq!(verdicts(&desk, &[]), ["agree", "differ", "agree", "agree"]);
}

#[test]
fn a_recording_of_megabytes_is_cut_like_a_small_one() {
    let desk = Desk::new();
    let long = "Program long { int i = 0; while (i < 40000) i = i + 1; }\n";
    desk.write("cases/a.s21", long.repeat(3)).run(&["record", "cases"]).exits(0);
    assert!(desk.read("cases/a.out").len() > 10 << 20);
    desk.edit("cases/a.out", "[L0<-19999]", "[L0<-7]");
    assert_eq!(verdicts(&desk, &[]), ["differ", "agree", "agree"]);
}

#[test]
fn surplus_output_at_the_end_is_a_difference() {
    let desk = recorded(|text| text);
    desk.write("cases/a.out", desk.read("cases/a.out") + "more\n");
    assert_eq!(verdicts(&desk, &[]), ["agree", "agree", "differ"]);
}

#[test]
fn names_that_look_like_marks_do_not_mislead_the_cut() {
    let desk =
        recorded(|text| text.replace("\"x\"", r#""\nSUCCESSFUL_TERMINATION\nException: X.\n""#));
    assert_eq!(verdicts(&desk, &[]), ["agree"; 3]);
}

#[test]
fn a_recording_saved_on_windows_still_agrees() {
    let desk = recorded(|text| text);
    let crlf = desk.read("cases/a.out").replace('\n', "\r\n");
    let utf16: Vec<u8> =
        format!("\u{feff}{crlf}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for saved in [
        crlf.clone().into_bytes(),
        format!("\u{feff}{crlf}").into_bytes(),
        crlf.trim_end().into(),
        utf16,
    ] {
        assert_eq!(verdicts(desk.write("cases/a.out", saved), &[]), ["agree"; 3]);
    }
}

#[test]
fn only_the_chosen_parts_count() {
    let changes = [
        ("x = 10", "x = 9", "program"),
        ("L0<-10", "L0<-9", "trace"),
        ("SUCCESSFUL", "HAPPY", "ending"),
    ];
    for (old, new, changed) in changes {
        let desk = recorded(|text| text);
        desk.edit("cases/a.out", old, new);
        for part in ["program", "trace", "final", "ending"] {
            let expected = if part == changed { "differ" } else { "agree" };
            assert_eq!(
                verdicts(&desk, &["--compare", part])[0],
                expected,
                "{changed} under {part}"
            );
        }
    }
    let desk = recorded(|text| text);
    assert_eq!(
        verdicts(desk.edit("cases/a.out", "L0<-11", "L0<-9"), &["--compare", "final,ending"])[0],
        "differ"
    );
}

#[test]
fn a_debugging_line_is_named_at_its_step_and_counts_only_in_the_trace() {
    let desk = recorded(|text| text);
    desk.edit("cases/a.out", "[L0<-10]\n\n", "[L0<-10]\n\nadding\n");
    desk.edit("cases/a.out", "[L0<-21]\n\n", "[L0<-21]\n\ndone\n");
    let outcome = desk
        .run(&["diff", "cases"])
        .exits(1)
        .prints("recorded prints `done` and Rust prints nothing");
    outcome.prints("at step 2, `x = (x + 1);`: outside the dumps, recorded prints `adding`");
    assert_eq!(verdicts(&desk, &["--compare", "program,final,ending"]), ["agree"; 3]);
}

#[test]
fn a_fault_inside_an_expression_names_its_statement() {
    let desk = recorded(without_printing);
    desk.edit("cases/a.ml", r#"Plus (Val "x", N 1)"#, r#"Plus (Val "y", N 1)"#);
    desk.run(&["diff", "cases"])
        .exits(1)
        .prints("at step 2, `x = (y + 1);`: the program goes on in recorded and raises UnboundIde");
}

#[test]
fn layout_can_be_ignored() {
    let desk = recorded(|text| text + r#"run (Prog ("old", Seq []));;"#);
    desk.edit("cases/a.out", "     int x", "int  x").edit(
        "cases/a.out",
        "===== Traccia:",
        "=== Traccia:",
    );
    assert_eq!(verdicts(&desk, &[]), ["differ", "agree", "agree", "differ"]);
    assert_eq!(verdicts(&desk, &["--ignore-layout"]), ["agree"; 4]);
}

#[test]
fn a_refused_file_is_reported_at_its_line_and_the_rest_run() {
    let desk = recorded(|text| text);
    desk.write("cases/0.ml", "let d = ED;;\nlet s = Upd (;;");
    desk.run(&["diff", "cases"])
        .exits(2)
        .warns("cases/0.ml:2:")
        .prints("3 agree")
        .prints("1 file refused");
}

#[test]
fn comparing_nothing_is_trouble() {
    let desk = Desk::new();
    desk.write("cases/notes.txt", "").run(&["diff", "cases"]).exits(2).warns("no cases");
    desk.write("cases/a.ml", RAISING)
        .run(&["diff", "cases"])
        .exits(2)
        .prints("1 needs an .out file");
    desk.run(&["diff", "nowhere"]).exits(2).warns("nowhere");
    desk.run(&["diff", "--against", "recorded"]).exits(2).warns("--ref");
}

#[test]
fn a_limit_on_both_sides_is_inconclusive_and_on_one_a_difference() {
    let desk = Desk::new();
    desk.write("cases/a.ml", RAISING).run(&["record", "cases"]).exits(0);
    desk.write("cases/a.ml", ENDLESS);
    assert_eq!(verdicts(&desk, &["--ref", "rust", "--max-steps", "99"]), ["inconclusive"]);
    // The figure of this limit can be lowered during a batch, at a moment that varies with --jobs.
    let flood = "Program flood { int i = 0; while (true) i = 0; }";
    let outcome =
        desk.write("b.s21", flood).run(&["diff", "b.s21", "--ref", "rust", "--max-output", "9999"]);
    assert!(!outcome.prints("passed the limit on output").stdout.contains("9999"));
    assert_eq!(verdicts(&desk, &["--compare", "program", "--max-steps", "99"]), ["differ"]);
}

/// Twelve files, all with the same slip in their recording.
fn many_differences() -> Desk {
    let desk = Desk::new();
    for index in 0..12 {
        desk.write(&format!("cases/{index:02}.ml"), counting("p", 1) + &counting("q", 2));
    }
    desk.run(&["record", "cases"]).exits(0);
    for index in 0..12 {
        desk.edit(&format!("cases/{index:02}.out"), "L0<-3", "L0<-4");
    }
    desk
}

#[test]
fn one_slip_is_shown_once_unless_all_are_asked_for() {
    let desk = many_differences();
    let grouped = desk
        .run(&["diff", "cases"])
        .exits(1)
        .prints("12 programs: a cell's value differs after `Upd`");
    assert_eq!(grouped.stdout.matches("program q").count(), 1);
    assert_eq!(desk.run(&["diff", "cases", "--all"]).stdout.matches("program q").count(), 12);
}

#[test]
fn the_report_is_the_same_for_any_number_of_jobs() {
    let desk = many_differences();
    for option in ["--all", "--fail-fast"] {
        let report = |jobs| desk.run(&["diff", "cases", option, "--jobs", jobs]).exits(1).stdout;
        assert_eq!(report("1"), report("7"));
    }
    assert_eq!(verdicts(&desk, &["--fail-fast"]), ["agree", "differ"]);
}

#[test]
fn shards_divide_the_files_and_a_filter_picks_programs() {
    let desk = many_differences();
    let sizes = ["1/3", "2/3", "3/3"].map(|shard| verdicts(&desk, &["--shard", shard]).len());
    assert_eq!(sizes.iter().sum::<usize>(), 24);
    assert!(!sizes.contains(&24));
    assert_eq!(verdicts(&desk, &["--filter", "q"]), ["differ"; 12]);
    assert_eq!(verdicts(&desk, &["--filter", "07.ml"]), ["agree", "differ"]);
    desk.run(&["diff", "cases", "--shard", "0/3"]).exits(2);
}

#[test]
fn junit_keeps_names_as_text() {
    let desk = recorded(|text| text.replace("one", r"</script><img src=x>\001"));
    let xml = desk
        .edit("cases/a.out", "L0<-10", "L0<-9")
        .run(&["diff", "cases", "--format", "junit"])
        .exits(1);
    let xml = xml
        .prints(r#"tests="3""#)
        .prints(r#"failures="1""#)
        .prints("&lt;/script&gt;&lt;img src=x&gt;")
        .stdout;
    assert!(!xml.contains("<img") && !xml.contains('\u{1}'));
}

#[test]
fn colour_appears_only_when_asked_for() {
    let desk = recorded(|text| text);
    assert!(!desk.run(&["diff", "cases"]).stdout.contains('\u{1b}'));
    desk.run(&["diff", "cases", "--color", "always"]).prints("\u{1b}[");
}
