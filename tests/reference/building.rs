//! Compiling, the cache, and what is said when a file cannot be used.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;
use std::process::Command;

use crate::runs;
use crate::support::{Desk, Outcome};

const TINY: &str = "type prog = Prog of string * block and block = Block of dcl * cmd
and dcl = ED and cmd = UnL of stm and stm = ES
let progSem (Prog (name, _)) = print_endline (\"ran \" ^ name)
";

/// A desk with `work/mine.ml`, a cache of its own, and compilers that log their calls.
struct Workshop(Desk);

impl Workshop {
    fn new(compilers: &[&str]) -> Workshop {
        let workshop = Workshop(Desk::new());
        workshop.0.write("work/mine.ml", TINY).write("calls", "");
        for compiler in compilers {
            let (path, calls) = (std::env::var("PATH").unwrap(), workshop.0.path("calls"));
            let log = format!("echo >> '{}'", calls.display());
            workshop.install(compiler, &format!("{log}; PATH='{path}' exec {compiler} \"$@\""));
        }
        workshop
    }

    fn install(&self, name: &str, script: &str) {
        let name = format!("bin/{name}");
        self.0.write(&name, format!("#!/bin/sh\n{script}\n"));
        fs::set_permissions(self.0.path(&name), fs::Permissions::from_mode(0o755)).unwrap();
    }

    fn command(&self, programs: &[&str]) -> Command {
        let mut command = self.0.command(&["run", "--ref", "work/mine.ml", "-e", &runs(programs)]);
        command.env("SMALL21_CACHE", "cache").env("PATH", self.0.path("bin"));
        command
    }

    fn run(&self) -> Outcome {
        self.command(&["p"]).output().unwrap().into()
    }

    /// Runs the file, and says whether that took a compiler.
    fn compiles_to_print(&self, text: &str) -> bool {
        self.0.write("calls", "");
        self.run().exits(0).prints(text);
        !self.0.read("calls").is_empty()
    }

    fn files_in(&self, folder: &str) -> Vec<PathBuf> {
        fs::read_dir(self.0.path(folder)).unwrap().map(|entry| entry.unwrap().path()).collect()
    }
}

#[test]
#[ignore = "needs OCaml"]
fn only_an_edit_a_new_compiler_or_damage_compiles_again() {
    let workshop = Workshop::new(&["ocamlc"]);
    assert!(workshop.compiles_to_print("ran p"));
    assert!(!workshop.compiles_to_print("ran p"));

    workshop.0.edit("work/mine.ml", "ran ", "did ");
    assert!(workshop.compiles_to_print("did p"));

    workshop.0.edit("bin/ocamlc", "echo", "echo upgraded");
    assert!(workshop.compiles_to_print("did p"));

    for entry in workshop.files_in("cache") {
        fs::write(entry.join("worker"), "damaged").unwrap();
    }
    assert!(workshop.compiles_to_print("did p"));
    assert!(!workshop.compiles_to_print("did p"));
    assert_eq!(workshop.files_in("work"), [workshop.0.path("work/mine.ml")]);
}

#[test]
#[ignore = "needs OCaml"]
fn the_cache_may_be_deleted_during_a_run() {
    let workshop = Workshop::new(&["ocamlc"]);
    let vandal = "if name = \"first\" then exit (Sys.command \"/bin/rm -r cache\"); print_endline";
    workshop.0.edit("work/mine.ml", "print_endline", vandal);
    let outcome = Outcome::from(workshop.command(&["first", "second"]).output().unwrap());
    outcome.warns("status 0").prints("ran second");
}

#[test]
#[ignore = "needs OCaml"]
fn runs_started_together_all_succeed() {
    let workshop = Workshop::new(&["ocamlc"]);
    std::thread::scope(|scope| {
        for _ in 0..4 {
            scope.spawn(|| workshop.run().exits(0).prints("ran p"));
        }
    });
    assert_eq!(workshop.files_in("cache").len(), 2, "one runtime and one worker");
}

#[test]
#[ignore = "needs OCaml"]
fn either_compiler_stands_in_for_the_other() {
    let workshop = Workshop::new(&["ocamlc"]);
    workshop.install("ocamlopt", "echo 'as: not found' >&2; exit 2");
    let mut bundled = workshop.0.command(&["run", "--ref", "bundled", "-e", &runs(&["p"])]);
    bundled.env("SMALL21_CACHE", "cache").env("PATH", workshop.0.path("bin"));
    Outcome::from(bundled.output().unwrap()).exits(0).prints("SUCCESSFUL_TERMINATION");
    Workshop::new(&["ocamlopt"]).run().exits(0).prints("ran p").warns("native code");
}

#[test]
fn without_ocaml_the_message_says_how_to_get_it() {
    Workshop::new(&[]).run().exits(2).warns("apt install ocaml-nox");
}

fn refusal(name: &str, text: &str) -> Outcome {
    let desk = Desk::new();
    desk.write(name, text).run(&["diff", "--ref", name]).exits(2)
}

#[test]
#[ignore = "needs OCaml"]
fn a_compile_error_is_at_the_users_own_name_line_and_column() {
    let name = "l'\"ultimo\" \\ più.ml";
    // Nothing needs `unused`, but `#use` would stop at it.
    let text =
        TINY.replace("let progSem", "let tracer = true;; let unused = 1 + \"a\"\nlet progSem");
    refusal(name, &text)
        .warns(&format!("File \"{name}\", line 3, characters 37-40"))
        .warns("an expression was expected of type");
    refusal("mine.ml", &TINY.replace("^ name)", "^ name"))
        .warns("\"mine.ml\", line 3")
        .warns("Syntax error");
    refusal("mine.ml", &format!("\n(* open {TINY}"))
        .warns("line 2")
        .warns("Comment not terminated");
}

#[test]
#[ignore = "needs OCaml"]
fn a_file_that_cannot_run_programs_is_told_what_it_needs() {
    refusal("mine.ml", &(TINY.replace("progSem", "sem") + ";; progSem 1")).warns("no `progSem`");
    refusal("mine.ml", "let progSem p = ()").warns("constructor `Prog`");
    refusal("mine.ml", &TINY.replace("progSem", "progSem ()")).warns("must take a program");
    let raising = TINY.replace("let progSem", "let first = failwith \"todo\" let progSem");
    refusal("mine.ml", &raising.replace("\"ran \"", "first")).warns("raises Failure \"todo\"");
}

#[test]
fn a_path_that_is_no_source_file_is_refused() {
    refusal("mine.ml", "\x7fELF\x02\0\0").warns("binary file");
    Desk::new().run(&["diff", "--ref", "absent.ml"]).exits(2).warns("absent.ml");
}
