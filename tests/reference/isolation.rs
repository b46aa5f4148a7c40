//! Whatever one program does costs that program alone, and no process is left behind.

use std::process::{Command, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

use crate::support::{Desk, Outcome};
use crate::{bundled, interpreter, program, runs};

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("mine.ml", bundled() + &interpreter("mishaps.ml"));
    desk
}

fn run(desk: &Desk, options: &[&str], names: &[&str]) -> Outcome {
    desk.pipe(&[&["run", "--ref", "mine.ml"], options].concat(), &runs(names))
}

/// What a program that meets no mishap prints.
fn usual_output(desk: &Desk) -> String {
    desk.pipe(&["run"], &runs(&["usual"])).exits(0).stdout
}

#[test]
#[ignore = "needs OCaml"]
fn each_mishap_costs_one_program() {
    let desk = desk();
    let mishaps = ["silent", "chatty", "overflow", "unmatched", "exit", "killed", "close", "read"];
    let names = mishaps.into_iter().flat_map(|mishap| [mishap, "usual"]);
    desk.write("case.ml", names.map(|name| program(name) + ";;\n").collect::<String>());
    let options = ["--ref", "mine.ml", "--timeout", "2", "--jobs", "1", "--format", "json"];
    let report = desk.run(&[&["diff", "case.ml"][..], &options].concat()).exits(1).json();
    let cases = report["cases"].as_array().unwrap();
    let verdicts: Vec<_> = cases.iter().map(|case| case["verdict"].as_str().unwrap()).collect();
    assert_eq!(verdicts, ["differ", "agree"].repeat(mishaps.len()));
}

#[test]
#[ignore = "needs OCaml"]
fn a_program_that_is_cut_short_is_told_why_and_keeps_its_output() {
    let desk = desk();
    for (name, options, printed, reason) in [
        ("busy", &["--timeout", "1"][..], "so far", "--timeout"),
        ("chatty", &["--max-output", "1000"], "more and more", "--max-output"),
        ("exit", &[], "so far", "status 7"),
        ("killed", &[], "", "SIGKILL"),
        ("hoard", &[], "", "out of memory"),
    ] {
        let outcome = run(&desk, options, &[name, "usual"]).exits(2).warns(reason);
        assert!(outcome.stdout.starts_with(printed), "{name}: {outcome:?}");
        assert!(outcome.stdout.ends_with(&usual_output(&desk)), "{name}: {outcome:?}");
    }
}

#[test]
#[ignore = "needs OCaml"]
fn what_a_program_does_to_its_channels_stays_with_it() {
    let desk = desk();
    let outcome = run(&desk, &[], &["noisy", "usual", "close", "usual", "read", "usual"]).exits(1);
    let usual = usual_output(&desk);
    let expected =
        format!("\u{fffd}\0unflushed{usual}so far{usual}Exception: End_of_file.\n{usual}");
    assert_eq!(outcome.stdout, expected);
}

#[test]
#[ignore = "needs OCaml"]
fn no_state_carries_over_however_many_programs_run() {
    let desk = desk();
    desk.write("case.ml", runs(&["runs"; 300]));
    let mut limited = desk.program("/bin/sh");
    limited.args([
        "-c",
        "ulimit -n 128; exec \"$0\" run --ref mine.ml case.ml",
        crate::support::BINARY,
    ]);
    let outcome = Outcome::from(limited.output().unwrap()).exits(0);
    let first = outcome.stdout.split_inclusive('\n').next().unwrap();
    assert!(first.starts_with("1 "));
    assert_eq!(outcome.stdout, first.repeat(300));
}

fn eventually(what: &str, holds: impl Fn() -> bool) {
    let start = Instant::now();
    while !holds() {
        assert!(start.elapsed() < Duration::from_secs(60), "never true: {what}");
        sleep(Duration::from_millis(20));
    }
}

/// An orphan may stay a zombie where nothing reaps it.
fn is_running(pid: &str) -> bool {
    let state = Command::new("ps").args(["-o", "stat=", "-p", pid]).output().unwrap().stdout;
    state.trim_ascii().first().is_some_and(|&letter| letter != b'Z')
}

#[test]
#[ignore = "needs OCaml"]
fn a_spinning_worker_and_its_child_end_with_us() {
    for (signal, timeout) in [(None, "3"), (Some("INT"), "600"), (Some("KILL"), "600")] {
        let desk = desk();
        let phrase = runs(&["spin"]);
        let mut command =
            desk.command(&["run", "--ref", "mine.ml", "--timeout", timeout, "-e", &phrase]);
        let mut tool = command.stderr(Stdio::null()).spawn().unwrap();
        eventually("the worker starts", || desk.path("pids").exists());
        let pids = desk.read("pids");
        if let Some(signal) = signal {
            assert!(pids.split_whitespace().all(is_running));
            let kill = format!("kill -s {signal} {}", tool.id());
            assert!(Command::new("/bin/sh").args(["-c", &kill]).status().unwrap().success());
        }
        assert!(!tool.wait().unwrap().success());
        eventually("both are gone", || !pids.split_whitespace().any(is_running));
    }
}
