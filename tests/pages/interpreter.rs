//! `view --ref`, on users' interpreters.

use crate::browser::Browser;
use crate::support::Desk;
use crate::{TRIANGLE, assert_adapts, assert_shows_dumps, opened};

const BUNDLED: &str = include_str!("../../ocaml-ref/ocaml/small21.ml");

fn viewing_on(interpreter: &str, program: &str, options: &[&str]) -> (Desk, Browser) {
    let desk = Desk::new();
    desk.write("mine.ml", interpreter).write("p.ml", program);
    let command = ["view", "p.ml", "--html", "page.html", "--ref", "mine.ml"];
    desk.run(&[&command, options].concat()).exits(0);
    let browser = opened(&desk);
    (desk, browser)
}

/// An interpreter that prints `output` whatever the program, and then evaluates `ending`.
fn scripted(output: &str, ending: &str) -> String {
    format!(
        "type prog = Prog of string * block and block = Block of dcl * cmd
         and dcl = ED and cmd = UnL of stm and stm = ES | Mine
         let progSem (_ : prog) : unit = print_string {{|{output}|}}; {ending}"
    )
}

const MINE: &str = r#"Prog ("p", Block (ED, UnL Mine))"#;

fn dump(record: &str, store: &str) -> String {
    format!("\nStack:\n>{{{record},:cmdNext:,[N]}}\n]\nStore:\n[{store}]\n\n")
}

#[test]
#[ignore = "needs chromium and OCaml"]
fn a_program_with_an_own_construct_shows_the_interpreter_s_dumps() {
    let program = r#"Prog ("p", Block (SeqD (Var (Int, "i", N 0), Array (Arr (Int, 2), "a")),
        UnL (Loop (LT (Val "i", N 2),
          SeqS (Upd (Arrow1 ("a", Val "i"), N 7), Upd (Val "i", Plus (Val "i", N 1)))))))"#;
    let (desk, mut page) = viewing_on(&BUNDLED.replace("WhileDo", "Loop"), program, &[]);
    page.shows("#about", "run on mine.ml");
    page.shows("#listing", "while");
    page.shows("#notes", "No statement is marked");
    assert_shows_dumps(&mut page, &desk.run(&["run", "p.ml", "--ref", "mine.ml"]).stdout);
    page.shows("#event", "ended normally");
    assert_eq!(page.texts(".cell .owner"), ["i", "a[0]", "a[1]"]);
    assert_eq!(page.texts("#event .output"), [""; 0]);
    assert_adapts(&mut page);
    page.is_quiet();
}

#[test]
#[ignore = "needs chromium and OCaml"]
fn statements_are_marked_while_our_machine_agrees() {
    let (desk, mut page) = viewing_on(BUNDLED, TRIANGLE, &[]);
    page.press("End");
    assert_eq!(page.texts("#listing mark"), ["total = sum(top);"]);
    assert_eq!(page.texts("#notes .note"), [""; 0]);

    desk.edit("mine.ml", "arithmetic exp ( + )", "arithmetic exp ( - )");
    desk.write("p.s21", "Program p { int x; x = 1; x = x + 1; }");
    desk.run(&["view", "p.s21", "--html", "slip.html", "--ref", "mine.ml"]).exits(0);
    page.open(&desk.path("slip.html"), "#step=1");
    assert_eq!(page.texts("#listing mark"), ["x = 1;"]);
    page.shows("#notes", "from step 2 on");
    page.press("ArrowRight");
    assert_eq!(page.texts("#listing mark"), [""; 0]);
    assert_eq!(page.texts(".cell.changed"), ["L0 x 1 0"]);
    page.is_quiet();
}

#[test]
#[ignore = "needs chromium and OCaml"]
fn prints_odd_heads_and_odd_dumps_stay_text() {
    let markup = "</script><img src=x>";
    let output = [
        format!("Program {markup}}}\n\n\nStack: is empty\n"),
        dump(&format!("[{markup},2],0,[x/(Mint,L0);\n y/(Mint,L1)]"), "L0<-1,L1<-<b>"),
        "Exception: None.\n".into(),
        dump("p,0,[x/(Mint,L0)]", "L0<-2"),
        format!("\nStack:\n{markup}\nStore:\n[]\n\n"),
        "last words".into(),
    ];
    let interpreter = scripted(&output.concat(), &format!("failwith {markup:?}"));
    let (_desk, mut page) = viewing_on(&interpreter, MINE, &[]);
    assert_eq!(page.texts("#position"), ["Step 0 of 2"]);
    page.shows("#listing", "Mine");
    page.shows(".output pre", markup);
    page.shows(".output pre", "Stack: is empty");
    assert_eq!(page.texts(".record .head"), [format!("[{markup},2]")]);
    assert_eq!(page.texts(".cell"), ["L0 x 1", "L1 y <b>"]);
    page.press("ArrowRight");
    assert_eq!(page.texts(".output pre"), ["Exception: None."]);
    assert_eq!(page.texts(".cell"), ["L0 x 1 2"]);
    page.press("ArrowRight");
    page.shows("#event", "could not be read");
    page.shows(".output pre", markup);
    page.press("End");
    page.shows(".box.raised", markup);
    assert_eq!(page.texts(".output pre"), ["last words"]);
    assert_eq!(page.evaluate("[document.images.length, document.scripts.length].join()"), "0,2");
    page.is_quiet();
}

#[test]
#[ignore = "needs chromium and OCaml"]
fn a_run_that_floods_loops_or_exits_keeps_its_steps() {
    for (ending, options, words) in [
        (r#"while true do print_string "x" done"#, ["--max-output", "100K"], "--max-output"),
        ("flush stdout; while true do () done", ["--timeout", "1"], "--timeout"),
        ("exit 3", ["--timeout", "60"], "exit with status 3"),
    ] {
        let interpreter = scripted(&dump("p,0,[]", "L0<-1"), ending);
        let (_desk, mut page) = viewing_on(&interpreter, MINE, &options);
        assert_eq!(page.texts(".cell .value"), ["1"]);
        page.press("End");
        page.shows(".box.stopped", words);
        assert!(page.texts("#event")[0].len() < 5_000);
        page.is_quiet();
    }
}

#[test]
#[ignore = "needs chromium and OCaml"]
fn small20_has_one_step() {
    let program = "Program p { var int x = 1; int array a[2]; x = 5; }";
    let (_desk, mut page) =
        viewing_on(include_str!("../../ocaml-ref/ocaml/small20.ml"), program, &[]);
    assert_eq!(page.texts("#position"), ["Step 1 of 1"]);
    assert_eq!(page.texts(".cell .owner"), ["x", "a[0]", "a[1]"]);
    assert_eq!(page.texts(".output"), [""; 0]);
    page.is_quiet();
}

#[test]
#[ignore = "needs OCaml"]
fn a_program_that_the_interpreter_cannot_run_is_named_and_left_out() {
    let desk = Desk::new();
    desk.write("mine.ml", scripted("", "()"));
    desk.write("p.ml", format!("{MINE};;\nProg (\"q\", Block (ED, UnL Break))"));
    desk.run(&["view", "p.ml", "--html", "page.html", "--ref", "mine.ml"])
        .exits(2)
        .warns("p.ml:2:1: error: the program needs `Break`, which mine.ml lacks")
        .warns("with 1 program");
}
