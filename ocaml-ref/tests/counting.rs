//! Counted builds: which arms there are, which an action reaches, and that nothing else changes.

#![cfg(unix)]

use std::os::unix::fs::symlink;
use std::path::PathBuf;
use std::process::Command;

use small21_ingest::notation::one_line;
use small21_ingest::{Action, Term, name};
use small21_ocaml_ref::{ArmKind, Ending, Interpreter, Options, Reach};
use tempfile::TempDir;

const FILE: &str = r#"type prog = Prog of string
type tree = Leaf | Node of tree * tree | Mark of int
exception Not_found
let storeSize = 6 * 7
let rec size = function
  | Leaf -> 0
  | Node (left, right) ->
      size left + size right
and sign ?(zero = 0) (Mark n) : int =
  if n > zero then 1
  else -1
let rec count n = match n with 0 -> () | _ -> if n > 0 then count (n - 1) else ()
let constant = function Leaf -> Mark 0 | Node _ -> Mark 0 | other -> other
let say word value = print_string word; value
let rec descend n = 1 + descend n
let progSem (Prog name) = match name with
  | "size" -> print_string "ab"; print_int (size (Node (Leaf, Leaf)))
  | "sign" -> print_int (sign (Mark 3))
  | "case" -> print_int (size (Mark 1))
  | "parameter" -> print_int (sign Leaf)
  | "tail" -> count 3_000_000
  | "same" -> Printf.printf "%b" (constant Leaf == constant (Node (Leaf, Leaf)))
  | "order" -> ignore ((say "f" max) (say "a" 1) (say "b" 2), [say "c" 3; say "d" 4])
  | "own" -> raise Not_found
  | "theirs" -> List.assoc 1 []
  | "loop" -> while true do try while true do () done with _ -> print_string "caught" done
  | "chatty" -> for _ = 1 to max_int do print_string "more" done
  | "deep" -> print_int (descend 0)
  | _ -> print_int (Unix.getpid ());;
size Leaf;;
"#;

fn saved(files: &[(&str, &[u8])]) -> (TempDir, PathBuf) {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
    let path = folder.path().join(files[0].0);
    (folder, path)
}

fn counted(files: &[(&str, &[u8])]) -> Interpreter {
    let interpreter = Interpreter::open_counted(&saved(files).1).unwrap();
    assert_eq!(interpreter.uncounted_reason(), None);
    interpreter
}

fn sample() -> Interpreter {
    counted(&[("mine.ml", FILE.as_bytes())])
}

fn run(interpreter: &Interpreter, program: &str, options: &Options) -> (String, Ending, Reach) {
    let (action, mut out) = (Action::Run(Term::new(name::Prog, [Term::string(program)])), vec![]);
    let (ending, reach) = interpreter.perform_counted(&action, options, &mut out).unwrap();
    (String::from_utf8(out).unwrap(), ending, reach)
}

#[test]
#[ignore = "needs OCaml"]
fn arms_have_their_lines_and_parents() {
    use ArmKind::*;
    let interpreter = sample();
    let arms = interpreter.arms()[..6].iter().map(|arm| {
        let names = [&arm.definition].into_iter().chain(&arm.constructors).cloned();
        let names = names.collect::<Vec<_>>().join(" ");
        (arm.kind, arm.line, arm.end_line, arm.parent, names, arm.match_lines)
    });
    let expected = [
        (Function, 5, 8, None, "size".into(), None),
        (Case, 6, 6, Some(0), "size Leaf".into(), Some((5, 8))),
        (Case, 7, 8, Some(0), "size Node".into(), Some((5, 8))),
        (Function, 9, 11, None, "sign Mark".into(), None),
        (Branch, 10, 10, Some(3), "sign".into(), None),
        (Branch, 11, 11, Some(3), "sign".to_owned(), None),
    ];
    assert_eq!(arms.collect::<Vec<_>>(), expected);
    let partial = interpreter.partial_matches();
    assert_eq!(partial.iter().map(|each| each.line).collect::<Vec<_>>(), [5, 9]);
    assert_eq!((partial[0].end_line, &*partial[0].example), (8, "Mark _"));
    assert_eq!(interpreter.store_size(), Some(42));
}

#[test]
#[ignore = "needs OCaml"]
fn an_action_reaches_its_own_arms_only() {
    let (interpreter, mut options) = (sample(), Options::default());
    let line = |arm: usize| interpreter.arms()[arm].line;
    let (.., reach) = run(&interpreter, "sign", &options);
    assert_eq!(reach.arms().map(line).collect::<Vec<_>>(), [9, 10, 16, 18]);
    assert_eq!((reach.fuel_used, reach.trail), (4, vec![]));
    options.trail = true;
    let trail = run(&interpreter, "size", &options).2.trail;
    let visits: Vec<_> = trail.iter().map(|visit| (line(visit.arm), visit.printed)).collect();
    assert_eq!(visits, [(16, 0), (17, 0), (5, 2), (7, 2), (5, 2), (6, 2), (5, 2), (6, 2)]);
    // Two arms lead to the loop, and each turn has a function, a case and a branch.
    options.fuel = Some(2 + 3 * 100_000);
    let trail = run(&interpreter, "tail", &options).2.trail;
    let ends = [0, 199_999].map(|at| interpreter.arms()[trail[at].arm].kind);
    assert_eq!((trail.len(), ends), (200_000, [ArmKind::Case, ArmKind::Branch]));
}

#[test]
#[ignore = "needs OCaml"]
fn counting_changes_nothing() {
    let plain = Interpreter::open(&saved(&[("mine.ml", FILE.as_bytes())]).1).unwrap();
    let (counted, options) = (sample(), Options::default());
    for (program, expected) in [
        ("size", "ab0"),
        ("case", "Match_failure (\"mine.ml\", 5, 15)"),
        ("parameter", "Match_failure (\"mine.ml\", 9, 21)"),
        ("tail", ""),
        ("same", "false"),
        ("order", "dcbaf"),
    ] {
        for interpreter in [&plain, &counted] {
            let seen = match run(interpreter, program, &options) {
                (output, Ending::Finished, _) => output,
                (_, Ending::Raised(exception), _) => one_line(&exception),
                other => panic!("{program}: {other:?}"),
            };
            assert_eq!(seen, expected);
        }
    }
}

#[test]
#[ignore = "needs OCaml"]
fn a_limit_cannot_be_caught_and_keeps_the_worker() {
    let (interpreter, mut options) = (sample(), Options::default());
    let worker = run(&interpreter, "pid", &options).0;
    options.max_output = 10;
    let (output, ending, reach) = run(&interpreter, "chatty", &options);
    assert_eq!((&*output, ending, reach.arms().count()), ("moremoremo", Ending::TooMuchOutput, 2));
    assert_eq!(run(&interpreter, "deep", &options).1, Ending::StackOverflow);
    options.fuel = Some(1000);
    let (output, ending, reach) = run(&interpreter, "loop", &options);
    assert_eq!((&*output, ending, reach.fuel_used), ("", Ending::OutOfFuel, 1000));
    for (fuel, ending) in [(3, Ending::OutOfFuel), (4, Ending::Finished)] {
        options.fuel = Some(fuel);
        assert_eq!(run(&interpreter, "sign", &options).1, ending);
    }
    assert_eq!(run(&interpreter, "pid", &options).0, worker);
}

#[test]
#[ignore = "needs OCaml"]
fn the_files_exception_is_told_from_ocamls_of_the_same_name() {
    let interpreter = sample();
    for (program, is_own) in [("own", true), ("theirs", false)] {
        let (_, ending, reach) = run(&interpreter, program, &Options::default());
        assert_eq!(ending, Ending::Raised(Term::new("Not_found", [])));
        assert_eq!(reach.raised_own_exception, is_own);
    }
}

#[test]
#[ignore = "needs OCaml"]
fn lines_are_those_of_the_editor() {
    let main = b"type prog = Prog of string;;\r\n#use \"part.ml\";;\r\n(* pi\xF9 *)\r\n\
                 # 70 \"other.ml\"\r\nlet progSem (Prog name) =\r\n  match name with \"\" -> f ()\r\n";
    let interpreter = counted(&[("mine.ml", main), ("part.ml", b"\n\nlet f () = ()")]);
    let [mine, part] = interpreter.files().collect::<Vec<_>>()[..] else { panic!() };
    let places: Vec<_> = interpreter.arms().iter().map(|arm| (&*arm.file, arm.line)).collect();
    assert_eq!(places, [(part, 3), (mine, 5), (mine, 6)]);
    assert_eq!(interpreter.partial_matches()[0].line, 6);
    assert_eq!(interpreter.source_lines(mine).unwrap()[2], "(* più *)");
    let Ending::Raised(failure) = run(&interpreter, "x", &Options::default()).1 else { panic!() };
    assert_eq!(one_line(&failure), "Match_failure (\"other.ml\", 71, 2)");
}

#[test]
#[ignore = "needs OCaml"]
fn a_file_that_counters_would_break_is_built_without_them() {
    let text = format!("module Small21_count = struct end\n{FILE}");
    let (_folder, path) = saved(&[("mine.ml", text.as_bytes())]);
    for _cold_then_cached in 0..2 {
        let interpreter = Interpreter::open_counted(&path).unwrap();
        assert!(interpreter.uncounted_reason().unwrap().contains("does not compile with counters"));
        assert!(interpreter.arms().is_empty() && interpreter.warnings().is_empty());
        assert_eq!(run(&interpreter, "size", &Options::default()).0, "ab0");
    }
}

#[test]
#[ignore = "needs OCaml"]
fn files_open_side_by_side_and_a_refusal_has_a_summary() {
    std::thread::scope(|scope| {
        for size in 0..3 {
            scope.spawn(move || {
                let text = FILE.replace("6 * 7", &size.to_string());
                assert_eq!(counted(&[("mine.ml", text.as_bytes())]).store_size(), Some(size));
            });
        }
    });
    let (_folder, path) = saved(&[("mine.ml", FILE.replace("6 * 7", "six").as_bytes())]);
    let error = Interpreter::open_counted(&path).err().unwrap();
    let summary = error.summary().replace('"', "");
    assert!(summary.contains("mine.ml does not compile: line 4: Unbound value six"), "{summary}");
    assert!(error.to_string().contains("let storeSize = six"), "{error}");
}

/// The environment belongs to the whole process, so this test runs itself again in another.
#[test]
#[ignore = "needs OCaml"]
fn without_compiler_libs_the_file_still_runs() {
    if std::env::var_os("WITHOUT_COMPILER_LIBS").is_some() {
        let plain = Interpreter::open_counted(&saved(&[("mine.ml", FILE.as_bytes())]).1).unwrap();
        assert!(plain.uncounted_reason().unwrap().contains("compiler-libs"));
        assert_eq!(run(&plain, "size", &Options::default()).0, "ab0");
        return assert_eq!(plain.partial_matches().len(), 2);
    }
    let real = Command::new("ocamlc").arg("-where").output().unwrap().stdout;
    let library = tempfile::tempdir().unwrap();
    for entry in std::fs::read_dir(str::from_utf8(&real).unwrap().trim()).unwrap().flatten() {
        if entry.file_name() != "compiler-libs" {
            symlink(entry.path(), library.path().join(entry.file_name())).unwrap();
        }
    }
    let mut again = Command::new(std::env::current_exe().unwrap());
    again.args(["--ignored", "without_compiler_libs"]).env("WITHOUT_COMPILER_LIBS", "1");
    let output = again.env("OCAMLLIB", library.path()).output().unwrap();
    assert!(String::from_utf8_lossy(&output.stdout).contains("ok. 1 passed"), "{output:?}");
}
