//! A converted program runs as the original does.

mod support;

use small21_ingest::{ReadOptions, Source, concrete};
use support::{Desk, cases_under};

fn convert(desk: &Desk, file: &str, notation: &str) -> String {
    desk.run(&["convert", file, "--to", notation]).exits(0).stdout
}

/// Each program of a file as it is printed, and each run with all its dumps.
fn run(desk: &Desk, file: &str) -> (Vec<String>, Vec<String>) {
    let output = desk.run(&["run", file, "--trace", "full"]).stdout;
    let split = |transcript: &str| {
        let starts = ["\nStack:", "\nException:", "\n=====", "\nSend:"];
        let end = starts.iter().filter_map(|start| transcript.find(start)).min().unwrap();
        let (printed, ran) = transcript.split_at(end);
        (format!("Program {}\n", printed.trim_end()), ran.to_owned())
    };
    output.split("\nProgram ").skip(1).map(split).unzip()
}

/// Writes `original.sexp`: those of the programs that source can hold, which is nearly all.
fn keep_expressible(desk: &Desk, programs: &str) {
    let is_expressible = |text: &&str| {
        let (source, options) = (Source::new("one.sexp", *text), ReadOptions::default());
        let program = small21_ingest::read(&source, &options).unwrap().programs().next().unwrap();
        let Err(refusal) = concrete::write(&program) else { return true };
        let reasons = ["hidden type", "the name", "read back as a variable"];
        assert!(reasons.iter().any(|reason| refusal.message.contains(reason)), "{refusal}");
        false
    };
    let (kept, refused): (Vec<_>, Vec<_>) = programs.split("\n\n").partition(is_expressible);
    assert!(kept.len() > 400 && refused.len() * 10 < kept.len(), "{} refused", refused.len());
    desk.write("original.sexp", kept.join("\n"));
}

fn assert_terms_come_back_identical(desk: &Desk) {
    desk.write("converted.ml", convert(desk, "original.sexp", "ocaml"));
    let words = |text: String| text.split_whitespace().map(str::to_owned).collect::<Vec<_>>();
    assert!(words(convert(desk, "converted.ml", "sexp")) == words(desk.read("original.sexp")));
}

fn assert_source_keeps_every_dump_and_the_ending(desk: &Desk) {
    desk.write("converted.s21", convert(desk, "original.sexp", "source"));
    let ((_, expected), (_, actual)) = (run(desk, "original.sexp"), run(desk, "converted.s21"));
    assert!(actual.len() == expected.len() && expected.len() > 250);
    for (actual, expected) in actual.iter().zip(&expected) {
        assert_eq!(actual, expected);
    }
}

fn assert_printed_text_reads_back_with_the_same_words(desk: &Desk) {
    let (printed, _) = run(desk, "original.sexp");
    desk.write("printed.s21", printed.concat());
    // What the printer lost can make a program endless, so these are not run.
    let phrases = convert(desk, "printed.s21", "ocaml");
    desk.write("again.ml", phrases.replace("progSem p;;", "").replace("run p;;", ""));
    let again = desk.run(&["run", "again.ml"]).exits(0).stdout;
    // A vanished `ES` at the end of a `for`'s head decides whether a `;` is printed there.
    let words =
        |text: &str| text.replace(char::is_whitespace, "").replace(";)", ")").replace(";;", ";");
    let again: Vec<_> = again.split("\nProgram ").skip(1).collect();
    assert!(again.len() == printed.len() && printed.len() > 250);
    // In a `select`, the text does not tell an arm from a `case` or `default` statement.
    for (again, printed) in again.iter().zip(&printed).filter(|(_, text)| !text.contains("select"))
    {
        assert_eq!(format!("Program{}", words(again)), words(printed));
    }
}

fn assert_survive_every_notation(desk: &Desk, programs: &str) {
    keep_expressible(desk, programs);
    assert_terms_come_back_identical(desk);
    assert_source_keeps_every_dump_and_the_ending(desk);
    assert_printed_text_reads_back_with_the_same_words(desk);
}

#[test]
fn the_corpus_survives_every_notation() {
    let desk = Desk::new();
    let cases = cases_under("corpus");
    let mut arguments = vec!["convert", "--to", "sexp"];
    arguments.extend(cases.iter().map(|case| case.to_str().unwrap()));
    assert_survive_every_notation(&desk, &desk.run(&arguments).stdout);
}

#[test]
fn generated_programs_survive_every_notation() {
    let desk = Desk::new();
    desk.write("generated.ml", desk.run(&["gen", "--seed", "1", "--count", "600"]).exits(0).stdout);
    assert_survive_every_notation(&desk, &convert(&desk, "generated.ml", "sexp"));
}

#[test]
fn a_program_that_source_cannot_hold_is_refused_with_its_place() {
    let desk = Desk::new();
    desk.write("odd.ml", "Prog (\"p\",\n  Block (ED, UnL (Goto \"a b\")))");
    let outcome = desk.run(&["convert", "odd.ml", "--to", "source"]).exits(2);
    assert_eq!(outcome.warns("odd.ml:2:24").warns("the name \"a b\"").stdout, "");
}
