use std::io::Read;
use std::process::Stdio;

use crate::support::{Desk, Outcome, cases_under};
use crate::{ENDLESS, RAISING, counting};

#[test]
fn prints_every_recording_of_the_corpus() {
    let desk = Desk::new();
    for case in cases_under("corpus") {
        let output = desk.command(&["run"]).arg(&case).output().unwrap();
        let expected = std::fs::read(case.with_extension("out")).unwrap();
        assert!(output.stdout == expected, "{} differs", case.display());
        let raises = String::from_utf8_lossy(&expected).contains("Exception:");
        assert_eq!(output.status.code(), Some(i32::from(raises)), "{}", case.display());
    }
}

#[test]
fn a_file_a_pipe_and_an_argument_give_the_same() {
    let (desk, text) = (Desk::new(), counting("p", 41));
    let from_file = desk.write("a.ml", &text).run(&["run", "a.ml"]).exits(0).prints("[L0<-42]");
    assert_eq!(desk.pipe(&["run"], &text).stdout, from_file.stdout);
    assert_eq!(desk.pipe(&["run", "-"], &text).stdout, from_file.stdout);
    assert_eq!(desk.run(&["run", "-e", &text]).stdout, from_file.stdout);
}

#[test]
fn an_exception_ends_its_phrase_only() {
    let text = RAISING.to_owned() + &counting("p", 1);
    Desk::new().run(&["run", "-e", &text]).exits(1).prints("E43").prints("SUCCESSFUL_TERMINATION");
}

#[test]
fn a_refused_file_runs_nothing_and_the_rest_still_run() {
    let desk = Desk::new();
    desk.write("bad.ml", counting("early", 1) + "Retrun (N 1);;").write("good.ml", RAISING);
    let outcome = desk.run(&["run", "bad.ml", "missing.ml", "good.ml"]).exits(2);
    let outcome = outcome.warns("bad.ml:5:1").warns("missing.ml").prints("E43");
    assert!(!outcome.stdout.contains("early"));
}

#[test]
fn a_limit_is_named_and_later_programs_run() {
    let text = ENDLESS.to_owned() + &counting("p", 1);
    let outcome = Desk::new().run(&["run", "--max-steps", "1000", "-e", &text]);
    outcome
        .exits(2)
        .warns("1000 executed statements (--max-steps)")
        .prints("SUCCESSFUL_TERMINATION");
}

#[test]
fn the_first_line_sets_options_and_the_command_line_wins() {
    let desk = Desk::new();
    desk.write("a.ml", "(* small21: --trace final *)\n".to_owned() + &counting("p", 1));
    let dumps = |arguments| desk.run(arguments).exits(0).stdout.matches("Stack:").count();
    assert_eq!(dumps(&["run", "a.ml"]), 1);
    assert_eq!(dumps(&["run", "a.ml", "--trace", "full"]), 3);
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let noisy = r#"Prog ("p", Block (ED, UnL (WhileDo (B True, ES))))"#;
    let mut command = Desk::new().command(&["run", "-e", noisy]);
    let mut child =
        command.current_dir("/").stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 100]).unwrap();
    assert_eq!(Outcome::from(child.wait_with_output().unwrap()).exits(0).stderr, "");
}

#[test]
fn every_command_s_help_has_an_example_and_every_shell_has_completions() {
    let desk = Desk::new();
    let help = desk.run(&["--help"]).exits(0).stdout;
    let listed =
        help.split("Commands:\n").nth(1).unwrap().lines().take_while(|line| !line.is_empty());
    let commands: Vec<_> =
        listed.filter_map(|line| line.strip_prefix("  ")?.split(' ').next()).collect();
    assert!(commands.contains(&"diff"));
    for command in commands.into_iter().filter(|name| !["help", ""].contains(name)) {
        desk.run(&[command, "--help"])
            .exits(0)
            .prints("Example")
            .prints(&format!("  small21 {command} "));
    }
    for shell in ["bash", "zsh", "fish", "powershell"] {
        desk.run(&["completions", shell]).exits(0).prints("ignore-layout");
    }
}
