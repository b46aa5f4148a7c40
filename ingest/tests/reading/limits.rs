//! Huge texts are read, or refused with the limit and its flag. The tests'
//! threads have small stacks, as workers do.

use super::*;

#[test]
fn long_chains_are_read_however_they_nest() {
    const LENGTH: usize = 100_000;
    let around = |open: &str, middle: &str, close: &str| {
        open.repeat(LENGTH) + middle + &close.repeat(LENGTH)
    };
    for (text, size) in [
        (around("SeqS (ES, ", "ES", ")"), 2 * LENGTH + 1),
        (around("SeqS (", "ES", ", ES)"), 2 * LENGTH + 1),
        (format!("let f x = {} in f ES", around("SeqS (x, ", "x", ")")), 2 * LENGTH + 1),
        (format!("let t = Int in {}", around("let t = Mut t in ", "t", "")), LENGTH + 1),
        (around("ES :: ", "[]", ""), LENGTH + 1),
        (around("ES :: (", "[]", ")"), LENGTH + 1),
    ] {
        let (phrases, _) = accepted(&text, &strict());
        assert!(matches!(&phrases[0].replies[0].value, Shown::Value(term) if term.size() == size));
    }
}

#[test]
fn a_chain_of_helpers_is_called_and_dropped() {
    let text = "let f x = x;;".to_owned() + &"let f x = f x;;".repeat(20_000) + "printExp (f EE)";
    assert_eq!(actions(&text), ["print Small21 0 EE"]);
}

fn small_limits() -> ReadOptions {
    let mut options = ReadOptions::default();
    (options.limits.file_bytes, options.limits.nesting, options.limits.term_size) =
        (9000, 100, 1000);
    options
}

#[test]
fn doubling_anything_passes_a_limit() {
    for (start, double, finish) in [
        ("let e = N 1;;", "let e = Plus (e, e);;", ""),
        ("let e = N 1 in ", "let e = Plus (e, e) in ", "e"),
        ("let s = \"a\";;", "let s = s ^ s;;", ""),
        ("let s = toStringExp EE;;", "let s = s ^ s;;", ""),
        ("let l = [ES];;", "let l = l @ l;;", ""),
        ("let t = 1;;", "let t = t, t;;", ""),
        ("let f x = x, x;;", "let f x = f (f x);;", ""),
        ("let f x = x;;", "let f x = f (f x);;", "f 1"),
        ("let f x = printExp x;;", "let f x = f x; f x;;", "f EE"),
        ("type t = A;; let e = N 1;;", "let e = Plus (e, e);;", ""),
    ] {
        let fault = refusal(&format!("{start}{}{finish}", double.repeat(40)), &small_limits());
        assert!(
            fault.contains("limit of 1000 nodes") && fault.contains("--max-term-size"),
            "{fault}"
        );
    }
}

#[test]
fn endless_work_is_refused_with_its_limit() {
    for (text, flag) in [
        ("let rec f x = f x;; f 1", "--max-term-size"),
        ("let rec f x = 1 + f x;; f 1", "--max-nesting"),
        ("let rec f s = f (s ^ s);; f \"a\"", "--max-term-size"),
        ("List.init max_int (fun _ -> ES)", "--max-term-size"),
        ("for _ = 0 to max_int do () done", "--max-term-size"),
        ("String.make max_int 'a'", "--max-term-size"),
        ("sprintf \"%99999999999999999999d\" 1", "--max-term-size"),
    ] {
        let fault = refusal(text, &small_limits());
        assert!(fault.contains("limit of 100") && fault.contains(flag), "{text}: {fault}");
    }
}

#[test]
fn long_chains_are_computed() {
    let text = "let rec seq = function [] -> ES | s :: rest -> SeqS (s, seq rest) in
        seq (List.init 100_000 (fun i -> Return (N i)))";
    let (phrases, _) = accepted(text, &strict());
    assert!(matches!(&phrases[0].replies[0].value, Shown::Value(term) if term.size() == 400_001));
}

#[test]
fn every_kind_of_nesting_counts() {
    let depth = 101;
    for text in [
        "(".repeat(depth) + "ES",
        "[".repeat(depth),
        "begin ".repeat(depth),
        "- ".repeat(depth) + "1",
        "let x = 1 in ".repeat(2 * depth) + "x",
        "ES".to_owned() + &" |> ignore".repeat(depth),
        "([] : int".to_owned() + &" list".repeat(depth),
        "let f ".to_owned() + &"_ ".repeat(depth),
        "let t = Int;;".to_owned() + &"let t = Mut t;;".repeat(depth),
    ] {
        let fault = refusal(&text, &small_limits());
        assert!(
            fault.contains("limit of 100 levels") && fault.contains("--max-nesting"),
            "{fault}"
        );
    }
    accepted(&("(".repeat(100) + "ES" + &")".repeat(100)), &small_limits());
}

#[test]
fn the_limits_are_exact() {
    accepted(&" ".repeat(9000), &small_limits());
    assert!(refusal(&" ".repeat(9001), &small_limits()).contains("--max-file-size"));
    let list = |length| format!("[{}]", "ES;".repeat(length));
    accepted(&list(999), &small_limits());
    assert!(refusal(&list(1000), &small_limits()).contains("--max-term-size"));
}

#[test]
fn a_large_text_is_checked_whole_and_then_read_again() {
    const COUNT: usize = 3000;
    let padding = " ".repeat(1500);
    let definitions =
        (0..COUNT).map(|n| format!("let p{n} = {};;{padding}\n", program(&n.to_string())));
    let text = definitions.collect::<String>() + "progSem p0;;";
    let (source, options) = (Source::new("a.ml", &text), strict());
    let script = read(&source, &options).unwrap();
    assert_eq!(
        describe_actions(&script.phrases().collect::<Vec<_>>()),
        [format!("run {}", program("0"))]
    );
    assert!(
        script.programs().map(|it| one_line(&it)).eq((0..COUNT).map(|n| program(&n.to_string())))
    );
    assert!(refusal(&(text + "progSem ES"), &options).starts_with(&format!("a.ml:{}:", COUNT + 1)));
}

#[test]
fn large_texts_in_the_other_notations_are_checked_whole_and_then_read_again() {
    const COUNT: usize = 300;
    let padding = " ".repeat(15_000);
    for pattern in ["(Prog p# (Block ED (UnL ES)))", "Program p# {}"] {
        let each = (0..COUNT).map(|n| pattern.replace('#', &n.to_string()) + &padding + "\n");
        let text: String = each.collect();
        let programs = Vec::from_iter((0..COUNT).map(|n| program(&format!("p{n}"))));
        assert_eq!(actions(&text), printed_and_run(&programs));
        assert!(refusal(&(text + ")"), &strict()).starts_with(&format!("a.ml:{}:", COUNT + 1)));
    }
}

#[test]
fn names_that_together_hold_too_much_are_refused() {
    let doublings = "let l = l @ l;;".repeat(19);
    // The list of numbers earns the steps that the next copy takes.
    let copy = |name: usize| format!("let l{name} = l @ [];; [{}];;", "1;".repeat(20_000));
    let fault = refusal(
        &format!("let l = [ES];;{doublings}{}", String::from_iter((0..14).map(copy))),
        &strict(),
    );
    assert!(fault.contains("nodes at once") && fault.contains("--max-term-size"), "{fault:.300}");
}

#[test]
fn comments_nest_a_million_deep_and_no_deeper() {
    let nested = |depth| "(*".repeat(depth) + &" *)".repeat(depth);
    accepted(&nested(1_000_000), &strict());
    assert!(refusal(&nested(1_000_002), &strict()).contains("never closed"));
}
