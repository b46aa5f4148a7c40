//! What version 0.1.0 (commit d3bb440) wrote still opens, and what it offered is still there.
//!
//! Never write `stored/` again with a later build. That release made it:
//!
//! | Path | Made by |
//! |---|---|
//! | `ocaml`, `sexp`, `source` | `gen`, `convert` and `record`; a program has one `.out` for all notations |
//! | `findings` | `fuzz` on faulty interpreters, then `record` |
//! | `help.txt` | each `--help` page, cut down to its commands, flags and their values |
//! | `diff.json` | `diff verdicts`, whose cases are written to get one verdict each |
//! | `fuzz.json` | `fuzz --count 1`, with the list of missed rules cut short |

#[path = "../support/mod.rs"]
mod support;

use std::fs;

use serde_json::Value;
use support::{Desk, project};

/// A copy of `stored/`.
fn stored() -> Desk {
    let (desk, root) = (Desk::new(), project("tests/release/stored"));
    for entry in walkdir::WalkDir::new(&root) {
        let path = entry.unwrap().into_path();
        if path.is_file() {
            let name = path.strip_prefix(&root).unwrap().to_str().unwrap();
            desk.write(name, fs::read(&path).unwrap());
        }
    }
    desk
}

/// Asserts that `new` has every field of `old`, with a value of the same kind.
#[track_caller]
fn assert_has_fields(new: &Value, old: &Value, path: &str) {
    assert_eq!(std::mem::discriminant(new), std::mem::discriminant(old), "{path}: {new}");
    for (key, old) in old.as_object().into_iter().flatten() {
        let new = new.get(key).unwrap_or_else(|| panic!("{path}.{key} is gone"));
        assert_has_fields(new, old, &format!("{path}.{key}"));
    }
    if let (Some(new), Some(old)) = (new.as_array(), old.as_array()) {
        assert!(old.is_empty() || !new.is_empty(), "{path} is empty");
        for (index, (new, old)) in new.iter().zip(old).enumerate() {
            assert_has_fields(new, old, &format!("{path}[{index}]"));
        }
    }
}

#[test]
fn cases_and_findings_agree_with_their_recordings() {
    let report = stored().run(&["diff", "ocaml", "findings", "--format", "json"]).exits(0).json();
    assert_eq!(report["summary"]["agree"], 10);
    assert_eq!(report["cases"].as_array().unwrap().len(), 10);
}

#[test]
fn the_other_notations_hold_the_same_programs() {
    let desk = stored();
    for name in ["small21", "small20", "odd-names"] {
        let sexp = format!("sexp/{name}.sexp");
        let terms = desk.run(&["convert", &sexp, "--to", "ocaml"]).exits(0).stdout;
        let original = desk.run(&["convert", &format!("ocaml/{name}.ml"), "--to", "ocaml"]);
        assert_eq!(terms, original.exits(0).stdout);
        let source = (name != "odd-names").then(|| format!("source/{name}.s21"));
        for file in source.into_iter().chain([sexp]) {
            let output = desk.run(&["run", &file]);
            assert_eq!(output.stderr, "", "{file}");
            assert_eq!(output.stdout, desk.read(&format!("ocaml/{name}.out")), "{file}");
        }
    }
}

#[test]
fn every_command_flag_and_value_is_still_offered() {
    let desk = stored();
    for line in desk.read("help.txt").lines() {
        let (command, words) = line.split_once(':').unwrap();
        let arguments = Vec::from_iter(command.split_whitespace().chain(["--help"]));
        let help = desk.run(&arguments).exits(0).stdout;
        // A flag that only a description or an example mentions does not count.
        let lists_it = |line: &&str| line.starts_with("  -") || line.starts_with("      -");
        let flags = help.lines().filter(|line| lists_it(line) || line.contains("[alias"));
        let flags = flags.collect::<Vec<_>>().join(" ");
        for word in words.split_whitespace() {
            let text = if word.starts_with('-') { &flags } else { &help };
            let mut offered = text.split(|c: char| !c.is_alphanumeric() && c != '-');
            assert!(offered.any(|it| it == word), "`small21 {command}` has lost {word}");
        }
    }
}

#[test]
fn the_json_of_diff_keeps_its_fields_and_verdicts() {
    let desk = stored();
    let old: Value = serde_json::from_str(&desk.read("diff.json")).unwrap();
    let new = desk.run(&["diff", "verdicts", "--format", "json"]).exits(2).json();
    assert_has_fields(&new, &old, "diff");
    assert_eq!(new["version"], old["version"]);
    for (index, case) in old["cases"].as_array().unwrap().iter().enumerate() {
        assert_eq!(new["cases"][index]["verdict"], case["verdict"]);
    }
}

#[test]
#[ignore = "needs OCaml"]
fn the_json_of_fuzz_keeps_its_fields() {
    let desk = stored();
    let interpreter = fs::read_to_string(project("ocaml-ref/ocaml/small21.ml")).unwrap();
    desk.write("mine.ml", interpreter + ";; let progSem (_ : prog) = failwith \"slip\"");
    let old: Value = serde_json::from_str(&desk.read("fuzz.json")).unwrap();
    let new = desk.run(&["fuzz", "--ref", "mine.ml", "--count", "1", "--format", "json"]);
    let new = new.exits(1).json();
    assert_has_fields(&new, &old, "fuzz");
    assert_eq!(new["version"], old["version"]);
}
