//! What callers of one long-lived interpreter rely on. It is a single test because
//! `stop_all_workers` reaches the whole process.

#![cfg(unix)]

use std::io::{self, Write};
use std::process::Command;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::thread::sleep;
use std::time::Duration;

use small21_ingest::{Action, Term};
use small21_ocaml_ref::{Ending, Interpreter, Options, stop_all_workers};

const FILE: &str = r#"
type prog = Prog of string * float * char * bool * unit
let progSem (Prog (name, x, c, b, ())) = match name with
  | "pid" -> print_int (Unix.getpid ())
  | "spin" -> print_endline "spinning"; while true do () done
  | _ -> Printf.printf "%g %C %b" x c b
"#;

fn action(name: &str) -> Action {
    let scalars = [Term::verbatim("-1.5"), Term::verbatim(r"'\n'"), Term::new("true", [])];
    let arguments = [Term::string(name)].into_iter().chain(scalars).chain([Term::tuple([])]);
    Action::Run(Term::new("Prog", arguments))
}

fn output(interpreter: &Interpreter, name: &str) -> String {
    let mut out = Vec::new();
    let ending = interpreter.perform(&action(name), &Options::default(), &mut out).unwrap();
    assert_eq!(ending, Ending::Finished);
    String::from_utf8(out).unwrap()
}

/// Calls its function at each write.
struct OnWrite(fn() -> io::Result<()>);

impl Write for OnWrite {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0().map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn shell(command: &str) -> bool {
    Command::new("/bin/sh").args(["-c", command]).output().unwrap().status.success()
}

#[test]
#[ignore = "needs OCaml"]
fn workers_are_kept_replaced_and_killed() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("mine.ml");
    std::fs::write(&file, FILE).unwrap();
    let interpreter = Interpreter::open(&file).unwrap();
    assert_eq!(output(&interpreter, "scalars"), r"-1.5 '\n' true");

    let first = output(&interpreter, "pid");
    assert_eq!(output(&interpreter, "pid"), first, "a worker is kept");
    assert!(shell(&format!("kill -s KILL {first}")));
    while !shell(&format!("ps -o stat= -p {first} | grep -q Z")) {
        sleep(Duration::from_millis(10));
    }
    assert_ne!(output(&interpreter, "pid"), first, "an idle worker's death costs no program");

    let mut options = Options::default();
    let spin =
        |options: &Options, out: &mut dyn Write| interpreter.perform(&action("spin"), options, out);
    let closed = spin(&options, &mut OnWrite(|| Err(io::ErrorKind::BrokenPipe.into())));
    assert_eq!(closed.unwrap_err().kind(), io::ErrorKind::BrokenPipe);
    let mut stopper = OnWrite(|| {
        stop_all_workers();
        Ok(())
    });
    assert_eq!(spin(&options, &mut stopper).unwrap(), Ending::Interrupted);
    options.interrupt = Some(Arc::new(AtomicBool::new(true)));
    assert_eq!(spin(&options, &mut io::sink()).unwrap(), Ending::Interrupted);

    let last = output(&interpreter, "pid");
    drop(interpreter);
    assert!(!shell(&format!("kill -0 {last}")), "dropping kills and reaps the workers");
}
