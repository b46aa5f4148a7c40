//! The real toplevel as the judge of our reader, our replies and our exception layout.

use std::fs;

use crate::support::{Desk, cases_under, feed, project};

/// What `ocaml` answers to `phrases` once it has loaded one of our interpreters.
fn toplevel(interpreter: &str, phrases: &str) -> String {
    let desk = Desk::new();
    desk.write("loaded.ml", fs::read(project("ocaml-ref/ocaml").join(interpreter)).unwrap());
    let mut ocaml = desk.program("ocaml");
    ocaml.args(["-noprompt", "-nopromptcont", "-noinit", "-w", "-a"]);
    let output = feed(ocaml, &format!("#use \"loaded.ml\";;\nlet loaded = 0;;\n{phrases}\n"))
        .exits(0)
        .stdout;
    let answers = output.split_once("val loaded : int = 0\n").unwrap().1;
    // The toplevel adds a line break as it leaves.
    answers.strip_suffix('\n').unwrap().to_owned()
}

#[track_caller]
fn assert_same_as_toplevel(interpreter: &str, phrases: &str) {
    let ours = Desk::new().pipe(&["run", "--echo"], phrases);
    let theirs = toplevel(interpreter, phrases);
    let diff = similar::TextDiff::from_lines(&theirs, &ours.stdout).unified_diff().to_string();
    assert!(
        theirs.len() > 1000 && diff.is_empty(),
        "{}\n{}",
        ours.stderr,
        diff.lines().take(60).collect::<Vec<_>>().join("\n")
    );
}

fn sources(folders: &[&str]) -> String {
    let cases = folders.iter().flat_map(|folder| cases_under(&format!("corpus/{folder}")));
    let texts = cases.map(|case| fs::read_to_string(case).unwrap());
    // Their first lines would set options for all the others.
    texts.filter(|text| !text.starts_with("(* small21:")).collect()
}

#[test]
#[ignore = "needs OCaml"]
fn the_corpus_gives_the_same_text_replies_included() {
    assert_same_as_toplevel(
        "small21.ml",
        &sources(&["course", "switch", "while", "control", "generated"]),
    );
    assert_same_as_toplevel("small20.ml", &sources(&["small20"]));
}

#[test]
#[ignore = "needs OCaml"]
fn random_terms_get_the_same_replies() {
    for (language, interpreter) in [("small21", "small21.ml"), ("small20", "small20.ml")] {
        let programs = Desk::new()
            .run(&["gen", "--seed", "4", "--count", "150", "--language", language])
            .exits(0)
            .stdout;
        let more_replies =
            "p;; [p; p];; let pair = (p, -3) and text = toStringProg (Prog (\"a\\tb\", body));;";
        let body = if language == "small21" { "Block (ED, UnL ES)" } else { "Seq []" };
        let phrases = programs.replace(
            "printProg p;;",
            &format!("printProg p;; {more_replies}").replace(";; ", ";;\n"),
        );
        assert_same_as_toplevel(interpreter, &format!("let body = {body};;\n{phrases}"));
    }
}
