//! Files with the traits of students' files print what the real toplevel prints for them.

use crate::support::Desk;
use crate::{bundled, interpreter, program, runs, toplevel};

const COURSEWORK: &str = "Small21 (1).ml";

fn coursework_phrases() -> String {
    let declarations = r#"SeqD (Var (Abs (Int, [Bool]), "x", N (-1)), Var (Bool, "y", B True))"#;
    let statements = [
        r#"Multi ([("x", Val "y"); ("y", Plus (Val "x", N 3))], Some (Val "y"))"#,
        r#"Multi ([("x", Null)], None)"#,
        r#"Multi ([("x", N 1); ("però", N (-2))], Some (B False))"#,
        r#"Multi ([], None)"#,
        r#"Show (Plain, ("x", 9))"#,
        r#"Show (Loud, ("x", 9))"#,
        r#"Upd (Val "x", Plus (N 1, EE))"#,
        r#"Upd (Val "z", N 1)"#,
        r#"Goto ("end", 0)"#,
        r#"Goto ("end", 1)"#,
        "ES",
    ];
    let print_and_run = |statement| {
        let commands = format!("SeqC (UnL (Upd (Val \"x\", N 2)), UnL ({statement}))");
        let program = format!("Prog (\"p\", Block ({declarations}, {commands}))");
        format!("printProg ({program});;\nprintStm 3 ({statement});;\nprogSem ({program});;\n")
    };
    statements.map(print_and_run).concat()
        + r#"progSem (Prog ("p", Block (Var (Int, "x", EE), UnL (Upd (Val "x", Val "x")))));;"#
}

/// What the toplevel prints for the coursework, without the lines that it would stop at.
fn coursework_in_the_toplevel(tracer: &str) -> String {
    let text = interpreter("coursework.ml").replace("tracer = true", tracer);
    let lines = text.lines().map(|line| if line.ends_with("SPOILS *)") { "" } else { line });
    let desk = Desk::new();
    desk.write(COURSEWORK, lines.collect::<Vec<_>>().join("\n"));
    toplevel(&desk, COURSEWORK, &coursework_phrases())
}

#[test]
#[ignore = "needs OCaml"]
fn coursework_prints_as_in_the_toplevel_in_both_trace_modes() {
    let desk = Desk::new();
    desk.write(COURSEWORK, interpreter("coursework.ml")).write("case.ml", coursework_phrases());
    for (mode, tracer) in [("full", "tracer = true"), ("final", "tracer = false")] {
        let outcome = desk.run(&["run", "--ref", COURSEWORK, "--trace", mode, "case.ml"]).exits(1);
        assert_eq!(outcome.stdout, coursework_in_the_toplevel(tracer));
        outcome.prints("<fun>").prints("Loc 0").prints("Match_failure (\"Small21 (1).ml\"");
    }
}

#[test]
#[ignore = "needs OCaml"]
fn however_an_editor_saves_the_file_it_runs_the_same() {
    let expected = coursework_in_the_toplevel("tracer = true");
    let text = interpreter("coursework.ml");
    let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let latin1: Vec<u8> = text.chars().map(|letter| u8::try_from(letter).unwrap()).collect();
    let utf16 = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for saved in [latin1, utf16, windows.into_bytes()] {
        let desk = Desk::new();
        desk.write(COURSEWORK, saved).write("case.ml", coursework_phrases());
        assert_eq!(desk.run(&["run", "--ref", COURSEWORK, "case.ml"]).exits(1).stdout, expected);
    }
}

#[test]
#[ignore = "needs OCaml"]
fn the_liberties_of_the_toplevel_and_all_payloads_are_as_there() {
    let names = "twice shadowed scalars holders unseen inline pair long deep cycle local exit \
                 empty zero bounds assert table regexp format late unmatched";
    let phrases = runs(&names.split(' ').collect::<Vec<_>>())
        + &format!("printProg ({});;\n", program("printed"));
    let desk = Desk::new();
    for name in ["liberties.ml", "liberties_syntax.ml"] {
        desk.write(name, interpreter(name));
    }
    let outcome = desk.pipe(&["run", "--ref", "liberties.ml"], &phrases).exits(1);
    assert_eq!(outcome.stdout, toplevel(&desk, "liberties.ml", &phrases));
    desk.run(&["run", "--ref", "liberties.ml", "-e", "printStm 0 ES"]).prints("no indentation");
    desk.run(&["run", "--ref", "liberties.ml", "-e", "printDcl 0 ED"]).exits(2).warns("`printDcl`");
}

/// The bundled file with its constructors in reverse order, and two under unknown names.
fn without_constant_and_switch() -> String {
    let text = bundled().replace("Constant", "Frozen").replace("Switch", "Choice");
    let (syntax, rest) = text.split_once("and prog =").unwrap();
    let mut lines: Vec<&str> = syntax.split_inclusive('\n').collect();
    lines
        .chunk_by_mut(|a, b| a.starts_with("  | ") && b.starts_with("  | "))
        .for_each(<[_]>::reverse);
    assert_ne!(lines.concat(), syntax);
    format!("{}and prog ={rest}", lines.concat())
}

#[test]
#[ignore = "needs OCaml"]
fn a_file_that_lacks_constructors_only_causes_skips() {
    let desk = Desk::new();
    // Without the extension that `Constant` is part of, a whole array is no place.
    desk.write("older.ml", without_constant_and_switch()).edit(
        "older.ml",
        "| Place place -> place",
        "| Place (Cell _ as place) -> place",
    );
    let report = desk.run(&["diff", "--ref", "older.ml", "--all"]).exits(0);
    let report =
        report.prints("`Switch`, which older.ml lacks").prints("`Constant`, which older.ml");
    report.prints(" 0 differ").prints(" 0 inconclusive");
}

#[test]
#[ignore = "needs OCaml"]
fn a_small20_file_is_known_by_its_types() {
    let desk = Desk::new();
    let text = std::fs::read(crate::support::project("ocaml-ref/ocaml/small20.ml")).unwrap();
    desk.write("old.ml", text);
    let phrases = r#"run (Prog ("p", Seq [StmD (Var (Int, "x", Neg (N 4)))]));;"#;
    let outcome = desk.run(&["run", "--ref", "old.ml", "-e", phrases]).exits(0).prints("L0<--4");
    assert_eq!(outcome.stdout, toplevel(&desk, "old.ml", phrases));
}

#[test]
#[ignore = "needs OCaml"]
fn a_chain_of_100000_statements_reaches_the_worker() {
    let desk = Desk::new();
    let chain = "SeqS (ES, ".repeat(100_000) + "ES" + &")".repeat(100_000);
    desk.write("case.ml", format!("progSem (Prog (\"p\", Block (ED, UnL ({chain}))));;"));
    let outcome = desk.run(&["run", "--ref", "bundled", "case.ml"]).exits(0);
    assert_eq!(outcome.stdout.matches("Stack:").count(), 100_002);
}
