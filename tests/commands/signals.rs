//! After a signal a command reports what it has, and ends by that signal.

use std::io::{Read, Write};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use crate::support::{BINARY, Desk, Outcome};
use crate::{ENDLESS, bundled, counting};

const SIGNALS: [(&str, i32); 3] = [("HUP", 1), ("INT", 2), ("TERM", 15)];
const NO_LIMIT: [&str; 4] = ["--trace", "final", "--max-steps", "1000G"];

/// A process that is killed if its test fails.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
    }
}

impl Running {
    fn start(mut command: Command) -> Running {
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        Running(command.spawn().unwrap())
    }

    /// Waits until it has used a second of processor time, and so is past starting up.
    fn once_busy(self) -> Running {
        let is_busy =
            |time: String| time.split('.').next().unwrap().contains(|c| ('1'..='9').contains(&c));
        eventually("it is busy", || is_busy(ps("time=", self.0.id())));
        self
    }

    fn send(&self, signal: &str) {
        let kill = format!("kill -s {signal} {}", self.0.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    }

    #[track_caller]
    fn ends_by(mut self, signal: i32) -> Outcome {
        eventually("it ends", || self.0.try_wait().unwrap().is_some());
        let text = |pipe: &mut dyn Read| std::io::read_to_string(pipe).unwrap();
        let stdout = text(self.0.stdout.as_mut().unwrap());
        let stderr = text(self.0.stderr.as_mut().unwrap());
        assert_eq!(self.0.wait().unwrap().signal(), Some(signal), "{stderr}");
        Outcome { status: None, stdout, stderr }
    }
}

fn ps(field: &str, process: u32) -> String {
    let output = Command::new("ps").args(["-o", field, "-p", &process.to_string()]).output();
    Outcome::from(output.unwrap()).stdout.trim().to_owned()
}

fn eventually(what: &str, mut holds: impl FnMut() -> bool) {
    let start = Instant::now();
    while !holds() {
        assert!(start.elapsed() < Duration::from_secs(60), "never true: {what}");
        std::thread::sleep(Duration::from_millis(20));
    }
}

#[test]
fn fuzz_reports_and_ends_by_each_signal() {
    let desk = Desk::new();
    for (name, number) in SIGNALS {
        let fuzz = desk.command(&["fuzz", "--ref", "rust", "--time", "600", "--jobs", "1"]);
        let fuzz = Running::start(fuzz).once_busy();
        // Twice, as `timeout` sends it.
        fuzz.send(name);
        fuzz.send(name);
        fuzz.ends_by(number).prints("Stopped early: interrupted");
    }
}

#[test]
fn run_diff_and_record_report_what_they_have() {
    let desk = Desk::new();
    desk.write("a.ml", counting("p", 1)).write("b.ml", ENDLESS);
    for (command, report) in [
        (&["run"][..], "SUCCESSFUL_TERMINATION"),
        (&["diff", "--ref", "rust", "--jobs", "1"], "1 agree"),
        (&["record", "--jobs", "1"], "1 new"),
    ] {
        let running =
            Running::start(desk.command(&[command, &["."], &NO_LIMIT].concat())).once_busy();
        running.send("TERM");
        running.ends_by(15).prints(report).warns("interrupted");
    }
    assert!(desk.path("a.out").exists() && !desk.path("b.out").exists());
}

#[test]
fn a_signal_ends_a_wait_for_input_or_for_a_reader() {
    let desk = Desk::new();
    for (command, (name, number)) in
        [(&["repl"][..], SIGNALS[1]), (&["gen", "--count", "9999999"], SIGNALS[2])]
    {
        let mut running = Running::start(desk.command(command));
        writeln!(running.0.stdin.as_ref().unwrap(), "1;;").unwrap();
        running.0.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
        eventually("it waits", || ps("stat=", running.0.id()).starts_with('S'));
        running.send(name);
        running.ends_by(number);
    }
}

#[test]
fn a_signal_that_was_ignored_stays_ignored() {
    let desk = Desk::new();
    let mut shell = desk.program("sh");
    shell.args(["-c", "trap '' HUP INT; exec \"$0\" fuzz --ref rust --time 600 --jobs 1", BINARY]);
    let mut fuzz = Running::start(shell).once_busy();
    fuzz.send("HUP");
    fuzz.send("INT");
    std::thread::sleep(Duration::from_secs(1));
    assert_eq!(fuzz.0.try_wait().unwrap(), None);
    fuzz.send("TERM");
    fuzz.ends_by(15);
}

#[test]
#[ignore = "needs OCaml"]
fn ctrl_z_stops_a_looping_worker_too() {
    let spin = r#"
        let progSem (Prog _) =
          ignore (Sys.command "echo $PPID > pid.new; mv pid.new pid");
          while true do () done"#;
    let desk = Desk::new();
    desk.write("mine.ml", bundled() + spin);
    let run = Running::start(desk.command(&[
        "run",
        "--ref",
        "mine.ml",
        "--timeout",
        "600",
        "-e",
        ENDLESS,
    ]));
    eventually("the worker starts", || desk.path("pid").exists());
    let processes = [run.0.id(), desk.read("pid").trim().parse().unwrap()];
    let stopped = || processes.map(|process| ps("stat=", process).starts_with('T'));
    run.send("TSTP");
    eventually("both stop", || stopped() == [true; 2]);
    run.send("CONT");
    eventually("both go on", || stopped() == [false; 2]);
    run.send("INT");
    run.ends_by(2);
}
