//! `gen`, `fuzz` and `shrink`, on copies of our interpreter with slips planted in them.

mod support;

use serde_json::Value;
use support::{Desk, INTERPRETER, Outcome, edited};

const WRONG_SUM: (&str, &str) = ("arithmetic exp ( + )", "arithmetic exp ( - )");

/// A desk with `mine.ml`, which is our interpreter with each old text replaced.
fn desk_with(edits: &[(&str, &str)]) -> Desk {
    let desk = Desk::new();
    desk.write("mine.ml", edited(INTERPRETER, edits));
    desk
}

fn fuzz(desk: &Desk, options: &str) -> Outcome {
    let words = format!("fuzz --ref mine.ml --format json {options}");
    desk.run(&Vec::from_iter(words.split_whitespace()))
}

fn terms(report: &Value) -> Vec<&str> {
    report["findings"].as_array().unwrap().iter().map(|it| it["term"].as_str().unwrap()).collect()
}

/// Our interpreter with its later constructs under other names, which hides them from Rust.
fn with_foreign_constructs() -> String {
    let later = "Constant Switch Case Default Break WhileDo Continue IfE For Select Local Send";
    let words = INTERPRETER.split_inclusive(|character: char| !character.is_alphanumeric());
    let renamed = words.map(|word| {
        let name = word.trim_end_matches(|character: char| !character.is_alphanumeric());
        if later.split(' ').any(|it| it == name) { format!("My{word}") } else { word.to_owned() }
    });
    renamed.collect()
}

#[test]
fn generated_programs_are_reproducible_and_can_be_run() {
    let desk = Desk::new();
    for (language, run) in [("small21", "progSem p;;"), ("small20", "run p;;")] {
        let generate = |seed, count| {
            desk.run(&["gen", "--language", language, "--seed", seed, "--count", count])
                .exits(0)
                .stdout
        };
        let text = generate("4", "60");
        assert_eq!(text.matches(run).count(), 60);
        assert!(text.starts_with(&generate("4", "20")) && !text.starts_with(&generate("5", "20")));
        desk.write("cases/random.ml", text);
        let report =
            desk.run(&["diff", "cases", "--ref", "rust", "--format", "json"]).exits(0).json();
        assert_eq!(report["summary"]["agree"], 60);
    }
}

#[test]
fn a_short_run_names_the_rules_that_it_missed_and_an_empty_one_is_refused() {
    let desk = Desk::new();
    desk.run(&["fuzz", "--ref", "rust", "--count", "5"]).exits(0).prints("Not exercised: ");
    desk.run(&["fuzz", "--ref", "rust", "--count", "0"]).exits(2).warns("nothing was compared");
    assert!(!desk.path("findings").exists());
}

#[test]
fn constructors_can_be_left_out() {
    let desk = Desk::new();
    let generate = |without| desk.run(&["gen", "--count", "100", "--without", without]);
    let text = generate("IfE,For").exits(0).prints("WhileDo (").stdout;
    assert!(!text.contains("IfE (") && !text.contains("For ("));
    generate("Fro").exits(2).warns("no constructor `Fro`");
    generate("Block").exits(2).warns("no program can be built");
}

#[test]
#[ignore = "needs OCaml"]
fn rust_and_the_bundled_interpreters_agree() {
    for language in ["small21", "small20"] {
        let words = ["fuzz", "--ref", "bundled", "--language", language, "--count", "3000"];
        Desk::new().run(&words).exits(0).prints("3000 agree");
    }
}

#[test]
#[ignore = "needs OCaml"]
fn one_slip_gives_one_small_finding_that_diff_replays() {
    let desk = desk_with(&[WRONG_SUM]);
    desk.write("findings/finding-1.ml", "Prog (\"kept\", Block (ED, UnL ES))");
    let report = fuzz(&desk, "--count 600 --jobs 1").exits(1).json();
    assert_eq!(terms(&report), [r#"Prog ("p", Block (Var (Int, "x", Plus (N 0, N 1)), UnL ES))"#]);
    assert_eq!(report["findings"][0]["nodes"], 9);
    assert_eq!(fuzz(&desk, "--count 600 --jobs 3").json(), report);
    assert!(desk.read("findings/finding-1.ml").contains("kept"));
    assert!(!desk.path("findings/finding-3.ml").exists());
    let file = report["findings"][0]["file"].as_str().unwrap();
    desk.run(&["diff", file, "--ref", "mine.ml"])
        .exits(1)
        .prints("L0 is -1 in mine.ml and 1 in Rust");
}

#[test]
#[ignore = "needs OCaml"]
fn separate_slips_stay_separate_and_compare_narrows_them() {
    let desk =
        desk_with(&[("exp ( < )", "exp ( <= )"), ("\"E8\"", "\"E80\""), ("\"or\"", "\"||\"")]);
    assert_eq!(terms(&fuzz(&desk, "--count 2000").exits(1).json()).len(), 3);
    let report = fuzz(&desk, "--count 500 --compare program").exits(1).json();
    assert!(matches!(terms(&report)[..], [only] if only.contains("Or")), "{report}");
}

#[test]
#[ignore = "needs OCaml"]
fn a_file_with_only_the_base_language_gives_no_finding_and_no_skip() {
    let desk = Desk::new();
    // Without `Constant`, a whole array is not a place.
    desk.write("mine.ml", with_foreign_constructs());
    desk.edit("mine.ml", "| Place place -> place", "| Place (Cell _ as place) -> place");
    let report = fuzz(&desk, "--count 2000").exits(0).json();
    assert_eq!(report["summary"]["agree"], 2000);
    assert_eq!(report["rules"]["missed"], serde_json::json!([]));
    assert_eq!(report["not_generated"][0], "MyBreak");
}

#[test]
#[ignore = "needs OCaml"]
fn two_files_are_compared_on_the_constructs_that_only_they_have() {
    let desk = Desk::new();
    desk.write("mine.ml", with_foreign_constructs()).write("theirs.ml", with_foreign_constructs());
    let summary =
        fuzz(&desk, "--against theirs.ml --count 1500").exits(0).json()["summary"].clone();
    // The rest are loops whose guard was guessed so that they do not end.
    assert!(summary["agree"].as_u64().unwrap() >= 1450, "{summary}");
    desk.edit("mine.ml", "then yes else no", "then no else no");
    let report = fuzz(&desk, "--against theirs.ml --count 1500").exits(1).json();
    assert!(terms(&report).iter().all(|term| term.contains("MyIfE")), "{report}");
    assert!(report["findings"][0]["nodes"].as_u64().unwrap() <= 12, "{report}");
}

#[test]
#[ignore = "needs OCaml"]
fn a_foreign_construct_that_needs_distinct_variables_gets_them() {
    let swap = "  | ES -> ()\n  | Swap (Val a, Val b) ->
        let old = literal (evaluate machine record (Val a)) in
        List.iter (execute machine record) [ Upd (Val a, Val b); Upd (Val b, old) ]\n";
    let desk = desk_with(&[
        ("  | Continue\n", "  | Continue\n  | Swap of exp * exp\n"),
        ("  | ES -> \"\"\n", "  | ES | Swap _ -> \"\"\n"),
        ("  | ES -> ()\n", swap),
    ]);
    desk.write("theirs.ml", desk.read("mine.ml")).edit("mine.ml", "Val b, old", "Val b, Val a");
    let report = fuzz(&desk, "--against theirs.ml --count 300").exits(1).json();
    assert!(matches!(terms(&report)[..], [only] if only.contains("Swap")), "{report}");
}

#[test]
#[ignore = "needs OCaml"]
fn an_interpreter_that_hangs_ends_the_run_early_with_a_shrunk_finding() {
    // A loop of the file's own would run out of fuel within milliseconds.
    let desk = desk_with(&[("  | Break -> break record", "  | Break -> Unix.sleep 1000")]);
    let report = fuzz(&desk, "--timeout 0.5").exits(1).json();
    assert_eq!(report["stopped"], "hanging");
    assert_eq!(terms(&report), [r#"Prog ("p", Block (ED, UnL Break))"#]);
    desk.run(&["diff", "findings", "--ref", "mine.ml"]).exits(1).prints("time limit");
    assert!(desk.read("findings/finding-1.ml").starts_with("(* small21: --timeout 0.5 "));
}

#[cfg(unix)]
#[test]
#[ignore = "needs OCaml"]
fn ctrl_c_keeps_what_was_found() {
    use std::process::Stdio;
    // A late program leaves a mark, which tells the test that there is something to keep.
    let mark = "if name = \"p2500\" then close_out (open_out (Sys.getenv \"MARK\"));\n  declare machine record globals;";
    let desk = desk_with(&[("exp ( > )", "exp ( >= )"), ("declare machine record globals;", mark)]);
    let mut command = desk.command(&["fuzz", "--ref", "mine.ml", "--time", "600"]);
    let mut child = command.env("MARK", desk.path("mark")).stdout(Stdio::piped()).spawn().unwrap();
    while !desk.path("mark").exists() && child.try_wait().unwrap().is_none() {
        std::thread::sleep(std::time::Duration::from_millis(20));
    }
    assert!(
        desk.program("kill").args(["-INT", &child.id().to_string()]).status().unwrap().success()
    );
    let output = child.wait_with_output().unwrap();
    assert_eq!(std::os::unix::process::ExitStatusExt::signal(&output.status), Some(2));
    Outcome::from(output).prints("Stopped early: interrupted");
    assert!(desk.read("findings/finding-1.ml").contains("GT"));
}

#[test]
#[ignore = "needs OCaml"]
fn shrink_writes_a_case_with_the_same_kind_of_difference() {
    let desk = desk_with(&[WRONG_SUM]);
    desk.write(
        "big.s21",
        "Program big { int[3] cells; int total = 40; total = total - 2; cells[1 + 1] = total; }",
    );
    let small =
        desk.run(&["shrink", "big.s21", "--ref", "mine.ml"]).exits(1).warns("shrunk from").stdout;
    assert!(small.contains("Plus (N 0, N 1)") && !small.contains("total"), "{small}");
    desk.write("small.ml", small)
        .run(&["diff", "small.ml", "--ref", "mine.ml"])
        .exits(1)
        .prints("L0 is");
    desk.run(&["shrink", "big.s21", "--ref", "bundled"]).exits(0).warns("nothing to shrink");
}

/// The slips of the seminars' code: an old text, a new one, and what the finding must hold.
const SEMINAR_SLIPS: [(&str, &str, &str); 9] = [
    // `break` in a nested switch leaves both.
    (
        "| InSwitch _ -> finish record",
        "| InSwitch _ -> (match record.below with
           | Some { head = InSwitch _; _ } -> relay record Break | _ -> finish record)",
        "Switch Break",
    ),
    // `break` leaves only the block that holds the matching case.
    (
        "| Unnamed | InSwitch { is_inner_block = true; _ } ->",
        "| InSwitch _ when Option.fold ~none:false ~some:is_searching record.below -> finish record
         | Unnamed | InSwitch { is_inner_block = true; _ } ->",
        "BlockS Break",
    ),
    // A `default` in an inner block runs twice.
    ("AfterDefault (Default ES)", "AfterDefault (Default body)", "BlockS Default"),
    // A `default` after a match runs, and its state is thrown away.
    (
        "  | InSwitch _ -> ()\n",
        "  | InSwitch _ -> execute { machine with cells = Array.copy machine.cells }
             { record with result = None } body\n",
        "Default",
    ),
    // A skipped switch with no braces checks its subject.
    (
        "  | _ when is_searching record -> ()",
        "  | Switch (exp, (Case _ | Default _ | ES)) when is_searching record -> (
             match record.head with
             | InSwitch { subject; _ } -> check_label stm ~subject (evaluate machine record exp)
             | _ -> ())
           | _ when is_searching record -> ()",
        "Switch",
    ),
    // A label that does not match loses its side effects.
    (
        "let label = evaluate machine record exp in\n      if label = Empty",
        "let cells = Array.copy machine.cells and used = machine.used in
         let label = evaluate machine record exp in
         if label <> subject then (Array.blit cells 0 machine.cells 0 storeSize; machine.used <- used);
         if label = Empty",
        "Case Apply",
    ),
    // `continue` inside a block pops a record too many.
    (
        "| Unnamed | InnerBlock | InSwitch _ -> relay record Continue",
        "| Unnamed -> failwith \"InvalidUseOfStack\" | _ -> relay record Continue",
        "BlockS Continue",
    ),
    // `continue` in a procedure unwinds into the caller's loop.
    (
        "| Named _ -> raise (StaticErrorS (\"Wrong Use of Continue",
        "| Named _ when record.height > 1 -> relay record Continue
         | Named _ -> raise (StaticErrorS (\"Wrong Use of Continue",
        "Pcd Continue",
    ),
    // `return` is refused inside a switch or a loop.
    (
        "| _ -> relay record (Return",
        "| InSwitch _ | LoopBody -> failwith \"Wrong Use of Return\" | _ -> relay record (Return",
        "Return",
    ),
];

#[test]
#[ignore = "needs OCaml"]
fn each_slip_of_the_seminars_is_found_and_shrunk() {
    for (old, new, constructors) in SEMINAR_SLIPS {
        let report = fuzz(&desk_with(&[(old, new)]), "--fail-fast").exits(1).json();
        let [term] = terms(&report)[..] else { panic!("{report}") };
        println!("{} programs: {term}", report["programs"]);
        assert!(constructors.split(' ').all(|name| term.contains(name)), "{new}: {term}");
        assert!(report["findings"][0]["nodes"].as_u64().unwrap() <= 25, "{new}: {term}");
    }
}
