//! A signature's types as OCaml declares them.

use small21_ingest::{Signature, Type};

/// The signature as an OCaml type definition, with the course's alias for names.
pub fn ocaml_types(signature: &Signature) -> String {
    let mut text = String::from("type ide = string and num = int");
    for cases in signature.constructors().chunk_by(|a, b| a.owner == b.owner) {
        text += &format!("\nand {} =", cases[0].owner);
        for case in cases {
            text += &format!(" | {}", case.name);
            if !case.arguments.is_empty() {
                text += &format!(" of {}", ocaml_product(&case.arguments, "ide"));
            }
        }
    }
    text + ";;\n"
}

/// The types joined by `*`, with `string` as the name of the string type.
pub fn ocaml_product(types: &[Type], string: &str) -> String {
    let one = |ty: &Type| ocaml_product(std::slice::from_ref(ty), string);
    let factor = |ty: &Type| match ty {
        Type::Int => "int".to_owned(),
        Type::Str => string.to_owned(),
        Type::Float => "float".to_owned(),
        Type::Char => "char".to_owned(),
        Type::Named(name) => (*name).to_owned(),
        Type::List(item) => format!("{} list", one(item)),
        Type::Option(item) => format!("{} option", one(item)),
        Type::Tuple(types) if types.is_empty() => "unit".to_owned(),
        Type::Tuple(types) => format!("({})", ocaml_product(types, string)),
        other => panic!("no name for {other:?}"),
    };
    types.iter().map(factor).collect::<Vec<_>>().join(" * ")
}
