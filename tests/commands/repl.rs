use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use crate::ENDLESS;
use crate::support::{Desk, Outcome};

#[test]
fn keeps_bindings_across_lines_and_errors() {
    let input = "let e =\n  Plus (N 1,\n  N 2);;\nRetrun e;;\ntoStringExp e;;\n#quit;;\nN 9;;\n";
    let outcome = Desk::new().pipe(&["repl"], input).exits(0).warns("`Return`");
    assert_eq!(outcome.stdout, "val e : exp = Plus (N 1, N 2)\n- : string = \"(1 + 2)\"\n");
}

#[test]
fn ctrl_c_stops_the_program_and_not_the_conversation() {
    let desk = Desk::new();
    let mut command = desk.command(&["repl", "--max-steps", "1000G"]);
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    writeln!(child.stdin.as_ref().unwrap(), "let k = 7;;\n{ENDLESS}\nk;;").unwrap();
    let mut first_reply = String::new();
    BufReader::with_capacity(1, child.stdout.as_mut().unwrap())
        .read_line(&mut first_reply)
        .unwrap();
    assert_eq!(first_reply, "val k : int = 7\n");
    // The endless program starts right after that reply.
    std::thread::sleep(std::time::Duration::from_millis(500));
    assert!(
        Command::new("sh")
            .args(["-c", &format!("kill -INT {}", child.id())])
            .status()
            .unwrap()
            .success()
    );
    Outcome::from(child.wait_with_output().unwrap())
        .exits(0)
        .warns("interrupted")
        .prints("- : int = 7");
}
