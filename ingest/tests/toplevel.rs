//! Our layout of values against the OCaml toplevel's.

mod support;

use std::process::Command;

use small21_ingest::{Language, Term, Type, notation, toplevel};
use support::{Generator, chain, ocaml_product, ocaml_types};

const DECLARATIONS: &str = "\
    exception Bare exception Message of string exception Named of string * ide
    exception TypeErrorS of string * stm exception Expression of exp
    type mixed = { ratio : float option; cells : exp array; a_rather_long_field_name : mixed list;
                   action : int -> int }
    exception Mixed of mixed;;\n";

fn text(bytes: Vec<u8>) -> String {
    String::from_utf8(bytes).unwrap()
}

#[test]
fn an_exception_that_fills_the_line_breaks() {
    let failure = |length| Term::new("Failure", [Term::string("x".repeat(length))]);
    let lines = |length| text(toplevel::exception(&failure(length))).lines().count();
    assert_eq!([55, 56, 67, 68].map(lines), [1, 2, 2, 3]);
}

#[test]
fn strings_keep_utf8_and_are_cut_by_the_length_budget() {
    let reply = |value: &str| text(toplevel::reply(None, "string", &Term::string(value)));
    assert_eq!(reply("però \"\\\n\x01"), "- : string = \"però \\\"\\\\\\n\\001\"\n");
    let kept = "x".repeat(299);
    let expected = format!("- : string =\n\"{kept}\"... (* string length 300; truncated *)\n");
    assert_eq!(reply(&"x".repeat(300)), expected);
}

#[test]
fn a_term_of_a_trillion_nodes_is_cut_short() {
    let double = |term: Term, _| Term::new("Plus", [term.clone(), term]);
    let huge = (0..40).fold(Term::new("EE", []), double);
    let shown = text(toplevel::reply(Some("e"), "exp", &huge));
    assert_eq!(shown.matches("Plus").count() + shown.matches("EE").count(), 300);
}

/// A statement of any size, sometimes at the end of a chain that passes the depth budget.
fn statement(generator: &mut Generator) -> Term {
    let size = *generator.pick(&[1, 3, 6, 12, 30, 100, 600]);
    let mut term = generator.term(&Type::Named("stm"), size);
    if generator.below(6) == 0 {
        for _ in 0..generator.below(110) {
            term = match generator.below(8) {
                0 => Term::new("SeqS", [term, Term::new("Goto", [Term::string("l")])]),
                1 => Term::new("SeqS", [Term::new("ES", []), term]),
                _ => Term::new("Default", [term]),
            };
        }
    }
    term
}

fn mixed(generator: &mut Generator, depth: usize) -> Term {
    let cells = generator.term(&Type::List(Box::new(Type::Named("exp"))), 20);
    let inner: Vec<_> =
        (0..generator.below(depth + 1)).map(|_| mixed(generator, depth - 1)).collect();
    Term::record([
        ("ratio", generator.term(&Type::Option(Box::new(Type::Float)), 1)),
        ("cells", Term::array(cells.children().to_vec())),
        ("a_rather_long_field_name", Term::list(inner)),
        ("action", Term::verbatim("<fun>")),
    ])
}

fn exception(generator: &mut Generator) -> Term {
    let message = generator.term(&Type::Str, 1);
    match generator.below(12) {
        0 => Term::new("Bare", []),
        1 => Term::new("Message", [Term::string("m".repeat(generator.below(90)))]),
        2 => Term::new("Named", [message, generator.term(&Type::Str, 1)]),
        3 => Term::new("Expression", [generator.term(&Type::Named("exp"), 10)]),
        4 => Term::new("Mixed", [mixed(generator, 4)]),
        _ => Term::new("TypeErrorS", [message, statement(generator)]),
    }
}

fn any_type(generator: &mut Generator, depth: usize) -> Type {
    match generator.below(if depth == 0 { 5 } else { 10 }) {
        0 => generator.pick(&[Type::Int, Type::Char, Type::Float, Type::Tuple(vec![])]).clone(),
        1 => Type::Str,
        2..5 => Type::Named(generator.pick(&["prog", "exp", "tye", "blockP", "dcl"]) as &&str),
        5 | 6 => Type::List(Box::new(any_type(generator, depth - 1))),
        7 => Type::Option(Box::new(any_type(generator, depth - 1))),
        _ => {
            let length = 2 + generator.below(6);
            Type::Tuple((0..length).map(|_| any_type(generator, depth - 1)).collect())
        }
    }
}

/// Several definitions in one phrase, where a value that is cut short shifts the next.
fn definitions(generator: &mut Generator) -> (String, Vec<u8>) {
    let values = ["a", "b", "c"].map(|name| (name, statement(generator)));
    let source = values
        .each_ref()
        .map(|(name, value)| format!("let {name} = {}", notation::one_line(value)));
    let replies = values.each_ref().map(|(name, value)| (Some(*name), "stm", Some(value)));
    (source.join("\n") + ";;\n", toplevel::replies(&replies))
}

/// A phrase, and what we expect the toplevel to answer.
fn case(generator: &mut Generator) -> (String, Vec<u8>) {
    if generator.below(2) == 0 {
        let value = exception(generator);
        let source = notation::one_line(&value).replace("<fun>", "succ");
        return (format!("raise ({source});;\n"), toplevel::exception(&value));
    }
    if generator.below(8) == 0 {
        return definitions(generator);
    }
    let ty = any_type(generator, 3);
    let size = *generator.pick(&[0, 3, 10, 40, 500]);
    let value = generator.term(&ty, size);
    let string = *generator.pick(&["string", "ide"]);
    let type_text = match ty {
        Type::Tuple(types) if !types.is_empty() => ocaml_product(&types, string),
        other => ocaml_product(&[other], string),
    };
    let length = *generator.pick(&[0, 0, 1, 5, 90]);
    let name = (length > 0).then(|| "v".repeat(1 + generator.below(length)));
    let definition = notation::phrase("it", &value).replace(";;\n", "");
    let binder = name.as_ref().map_or(String::new(), |name| format!("let {name} = "));
    let source = format!("{binder}({definition} in it : {type_text});;\n");
    (source, toplevel::reply(name.as_deref(), &type_text, &value))
}

#[test]
#[ignore = "needs OCaml"]
fn random_values_look_as_in_the_real_toplevel() {
    let signature = Language::Small21.signature();
    let mut generator = Generator::new(signature, 1);
    let mut cases: Vec<_> = (0..2500).map(|_| case(&mut generator)).collect();
    for to_the_left in [false, true] {
        let long = chain("SeqS", &Term::new("ES", []), 1000, to_the_left);
        cases.push((notation::phrase("s", &long), toplevel::reply(Some("s"), "stm", &long)));
    }
    let mut script = ocaml_types(signature) + DECLARATIONS;
    cases.iter().for_each(|(source, _)| script.extend(["'@';;\n", source]));

    let mut file = tempfile::NamedTempFile::new().unwrap();
    std::io::Write::write_all(&mut file, script.as_bytes()).unwrap();
    let output = Command::new("ocaml")
        .args(["-noinit", "-noprompt", "-w", "-a"])
        .stdin(file.reopen().unwrap())
        .output()
        .expect("ocaml is installed");

    let visible = |bytes: &[u8]| bytes.trim_ascii_end().escape_ascii().to_string();
    let transcript = visible(&output.stdout);
    let answers: Vec<_> = transcript.split("\\n- : char = \\'@\\'\\n").skip(1).collect();
    assert_eq!(answers.len(), cases.len());
    for ((source, ours), theirs) in cases.iter().zip(answers) {
        let (ours, theirs) = (visible(ours).replace("\\n", "\n"), theirs.replace("\\n", "\n"));
        assert!(ours == theirs, "for {source}\nwe print\n{ours}\nand OCaml prints\n{theirs}");
    }
    let count = |mark: &str| transcript.matches(mark).count();
    assert!(count("...") > 300 && count("truncated") > 30 && count("<fun>") > 30);
}
