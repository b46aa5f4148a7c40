//! Our s-expressions against the real sexplib and parsexp.
//!
//! An OCaml program holds the terms as values and converts them with sexplib's own
//! converters, put together as `[@@deriving sexp]` does.

mod support;

use std::process::Command;

use small21_ingest::{Language, ReadOptions, Signature, Type, notation, sexp};
use support::{Generator, ocaml_types, read_with, signature_with_every_type};

const MAIN: &str = r#"
let expected = Stdlib.List.map of_prog programs
let text = let channel = open_in_bin "ours.sexp" in
  really_input_string channel (in_channel_length channel)
let () =
  assert (Sexplib.Sexp.load_sexps "ours.sexp" = expected);
  assert (Parsexp.Many.parse_string_exn text = expected);
  Sexplib.Sexp.save_sexps_mach "machine.sexp" expected;
  Sexplib.Sexp.save_sexps_hum "human.sexp" expected
"#;

/// The OCaml function from values of `ty` to s-expressions.
fn converter(ty: &Type) -> String {
    match ty {
        Type::Int => "Sexplib.Conv.sexp_of_int".into(),
        Type::Str => "Sexplib.Conv.sexp_of_string".into(),
        Type::Float => "Sexplib.Conv.sexp_of_float".into(),
        Type::Char => "Sexplib.Conv.sexp_of_char".into(),
        Type::Named(name) => format!("of_{name}"),
        Type::List(item) => format!("(Sexplib.Conv.sexp_of_list {})", converter(item)),
        Type::Option(item) => format!("(Sexplib.Conv.sexp_of_option {})", converter(item)),
        Type::Tuple(types) if types.is_empty() => "Sexplib.Conv.sexp_of_unit".into(),
        Type::Tuple(types) => format!("(fun {})", arm("", types)),
        other => panic!("no converter for {other:?}"),
    }
}

/// `(x0, x1) -> List [HEAD; f x0; g x1]`.
fn arm(head: &str, types: &[Type]) -> String {
    let names: Vec<_> = (0..types.len()).map(|index| format!("x{index}")).collect();
    let items: Vec<_> =
        types.iter().zip(&names).map(|(ty, name)| format!("{} {name}", converter(ty))).collect();
    format!("({}) -> Sexplib.Sexp.List [{head}{}]", names.join(", "), items.join("; "))
}

fn converters(signature: &Signature) -> String {
    let mut text = String::from("let rec unused () = ()");
    for cases in signature.constructors().chunk_by(|a, b| a.owner == b.owner) {
        text += &format!("\nand of_{} = function", cases[0].owner);
        for case in cases {
            let atom = format!("Sexplib.Sexp.Atom {:?}", case.name);
            text += &match &case.arguments[..] {
                [] => format!("\n  | {} -> {atom}", case.name),
                types => format!("\n  | {} {}", case.name, arm(&format!("{atom}; "), types)),
            };
        }
    }
    text + ";;\n"
}

#[test]
#[ignore = "needs sexplib"]
fn the_real_libraries_read_ours_and_we_read_theirs() {
    for signature in [signature_with_every_type(), Language::Small20.signature().clone()] {
        let mut generator = Generator::new(&signature, 4);
        let terms: Vec<_> =
            (0..200).map(|size| generator.term(&Type::Named("prog"), size)).collect();
        let ours: String = terms.iter().map(|term| sexp::write(term, &signature)).collect();
        let values: Vec<_> = terms.iter().map(notation::one_line).collect();
        let (types, functions) = (ocaml_types(&signature), converters(&signature));
        let main = format!("{types}{functions}let programs = [{}]{MAIN}", values.join(";\n"));

        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("ours.sexp"), ours).unwrap();
        std::fs::write(folder.path().join("main.ml"), main).unwrap();
        let script = "ocamlfind ocamlc -w -a -package sexplib,parsexp -linkpkg main.ml && ./a.out";
        let run = Command::new("sh").args(["-c", script]).current_dir(&folder).output().unwrap();
        assert!(run.status.success(), "{}", String::from_utf8_lossy(&run.stderr));

        let mut options = ReadOptions::default();
        options.signatures = vec![signature.clone()];
        for name in ["machine.sexp", "human.sexp"] {
            let theirs = std::fs::read_to_string(folder.path().join(name)).unwrap();
            assert!(read_with(&options, name, &theirs).unwrap() == terms, "{name}");
        }
    }
}
