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

/// `script` gives the command a terminal, where the line editor is in charge.
#[test]
#[cfg(target_os = "linux")]
#[ignore = "needs script, from util-linux"]
fn on_a_terminal_pastes_ctrl_c_and_history_work() {
    let desk = Desk::new();
    let repl = format!("exec '{}' repl --trace final --max-steps 2G", crate::support::BINARY);
    let mut command = desk.program("timeout");
    command
        .args(["60", "script", "-qec", &repl, "/dev/null"])
        .env("TERM", "xterm")
        .env("SHELL", "/bin/sh");
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let (mut keys, mut screen) =
        (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()));
    let mut await_text = |text: &str| {
        let mut seen = Vec::new();
        while !seen.ends_with(text.as_bytes()) {
            let read = screen.read_until(*text.as_bytes().last().unwrap(), &mut seen).unwrap();
            assert!(read > 0, "no {text:?} in {}", String::from_utf8_lossy(&seen));
        }
    };
    await_text("# ");
    write!(keys, "let k =\r  7;;\rk;;\r{ENDLESS}\r").unwrap();
    await_text("- : int = 7");
    await_text("Goto \"l\"))));;");
    std::thread::sleep(std::time::Duration::from_millis(500));
    write!(keys, "\x03").unwrap();
    await_text("interrupted");
    await_text("# ");
    write!(keys, "\x1b[A\x1b[A\r#quit;;\r").unwrap();
    await_text("- : int = 7");
    assert!(child.wait().unwrap().success());
    assert!(desk.read(".state/small21/history").contains("let k =\\n  7;;"));
}
