//! Huge and endless inputs, each under a cap on memory.

use crate::support::{BINARY, Desk, Outcome};

fn capped(content: impl AsRef<[u8]>, arguments: &[&str]) -> Outcome {
    let desk = Desk::new();
    let mut command = desk.write("a.ml", content).program("sh");
    // Not every system can cap the address space.
    command
        .args(["-c", "ulimit -v 2097152 2>/dev/null; exec \"$@\" a.ml", "sh", BINARY])
        .args(arguments);
    command.output().unwrap().into()
}

/// `count` copies of `item`, joined by the constructor `joint` to the left and to the right.
fn chains(joint: &str, item: impl Fn(usize) -> String, count: usize) -> [String; 2] {
    let open = format!("{joint} (");
    let left = open.repeat(count - 1)
        + &item(0)
        + &(1..count).map(|at| format!(", {})", item(at))).collect::<String>();
    let right = (0..count - 1).map(|at| format!("{open}{}, ", item(at))).collect::<String>();
    [left, right + &item(count - 1) + &")".repeat(count - 1)]
}

#[test]
fn a_hundred_thousand_statements_nested_either_way_run_and_convert() {
    let increment = r#"Upd (Val "x", Plus (Val "x", N 1))"#;
    let statements =
        chains("SeqS", |_| increment.into(), 100_000).map(|chain| format!("UnL ({chain})"));
    let commands = chains("SeqC", |_| format!("UnL ({increment})"), 100_000);
    for (body, notation) in
        statements.into_iter().chain(commands).zip(["ocaml", "sexp", "source", "source"])
    {
        let program = format!(r#"Prog ("p", Block (Var (Int, "x", N 0), {body}))"#);
        let converted = capped(&program, &["convert", "--to", notation]).exits(0).stdout;
        assert_eq!(converted.matches('1').count(), 100_000);
        capped(&program, &["run", "--trace", "final"]).exits(0).prints("[L0<-100000]");
    }
}

#[test]
fn a_hundred_thousand_declarations_compare_on_worker_threads() {
    for chain in chains("SeqD", |at| format!("Const (Int, \"k{at}\", N {at})"), 100_000) {
        let program = format!(r#"Prog ("p", Block ({chain}, UnL ES))"#);
        capped(program, &["diff", "--ref", "rust"]).exits(0).prints("1 agree");
    }
}

#[test]
fn what_is_too_large_is_refused_with_the_flag_of_its_limit() {
    let parentheses = "(".repeat(3_000_000) + "ES" + &")".repeat(3_000_000);
    capped(parentheses, &["run"]).exits(2).warns("--max-nesting");
    let doublings =
        "let e = N 1;;\n".to_owned() + &"let e = Plus (e, e);;\n".repeat(40) + "printExp e;;";
    capped(doublings, &["run"]).exits(2).warns("--max-term-size");
    capped("ES;; ES;;", &["run", "--max-file-size", "4"]).exits(2).warns("--max-file-size");
    capped((0..=255).cycle().take(9999).collect::<Vec<u8>>(), &["run"]).exits(2).warns("binary");
}

#[test]
fn endless_recursion_and_endless_output_end_with_their_limit() {
    let recursion = r#"Prog ("p", Block (Pcd (Void, "f", EFP, BlockP (ED, Call ("f", EAP))), UnL (Call ("f", EAP))))"#;
    capped(recursion, &["run"]).exits(2).warns("--max-depth");
    let noisy = r#"Prog ("p", Block (ED, UnL (WhileDo (B True, ES))))"#;
    assert!(
        capped(noisy, &["run", "--max-output", "1M"]).exits(2).warns("--max-output").stdout.len()
            < 1_100_000
    );
}
