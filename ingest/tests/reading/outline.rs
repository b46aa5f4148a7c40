//! The outline of files that are not in the notation.

use small21_ingest::outline::{Definition, ItemKind, TypeExpression, items, line_directives};

/// Each item in a few words.
fn described(text: &str) -> Vec<String> {
    items(text.as_bytes()).iter().map(|item| describe(text, &item.kind)).collect()
}

fn describe(text: &str, kind: &ItemKind) -> String {
    fn list<T>(items: &[T], each: impl Fn(&T) -> String) -> String {
        Vec::from_iter(items.iter().map(each)).join(" ")
    }
    fn ty(it: &TypeExpression) -> String {
        match it {
            TypeExpression::Variable(name) => name.clone(),
            TypeExpression::Named(name, arguments) if arguments.is_empty() => name.clone(),
            TypeExpression::Named(name, arguments) => format!("{name}<{}>", list(arguments, ty)),
            TypeExpression::Tuple(parts) => format!("({})", list(parts, ty)),
            other => format!("{other:?}"),
        }
    }
    let case =
        |it: &small21_ingest::outline::Case| format!("{}({})", it.name, list(&it.arguments, ty));
    match kind {
        ItemKind::Let { bindings, .. } => {
            format!(
                "let {}",
                list(bindings, |it| list(&it.names, |name| text[name.range()].into()))
            )
        }
        ItemKind::Types { declarations, .. } => list(declarations, |it| {
            let definition = match &it.definition {
                Definition::Variant(cases) => list(cases, case),
                Definition::Record(names, types) => format!("{names:?} {}", list(types, ty)),
                Definition::Alias(other) => ty(other),
                other => panic!("{other:?}"),
            };
            format!("{}{}={definition}", it.parameters.concat(), it.name)
        }),
        ItemKind::Exceptions(cases) => format!("exception {}", list(cases, case)),
        ItemKind::Module { name, is_functor, items } => {
            format!("{name} {is_functor} [{}]", list(items, |it| describe(text, &it.kind)))
        }
        ItemKind::Directive { name, argument } => {
            format!("#{name} {}", argument.clone().unwrap_or_default().escape_ascii())
        }
        other => format!("{other:?}"),
    }
}

#[test]
fn items_end_where_ocaml_ends_them() {
    for (text, expected) in [
        (
            "open List type t = A let f x = let y = x in y exception E",
            &[r#"Open("List")"#, "t=A()", "let f", "exception E()"][..],
        ),
        (
            "let f : type a. a -> a = fun x -> let open M in let exception E in let module N = M in match x with exception E -> o#m; let y = x and z = x in y",
            &["let f"],
        ),
        (
            "module M : S with type t = int = struct let a = begin 1 end;; type t end",
            &["M false [let a t=Opaque]"],
        ),
        (
            "module F (X : sig type t end) = struct let x = 1 end module type S = sig end",
            &["F true [let x]", "Other"],
        ),
        ("let p = 1 in f p;; #use \"a\\x41\" #rectypes", &["Expression", "#use aA", "#rectypes "]),
        ("f (1;; let x = 2 let y = 3", &["Expression", "let x", "let y"]),
        (
            "let rec ( ++ ) a b = a and[@inline] g = 1 let (a : t), { f = b; c } = x let () = ()",
            &["let ++ g", "let a b c", "let "],
        ),
    ] {
        assert_eq!(described(text), expected, "{text}");
    }
}

#[test]
fn declarations_are_parsed_and_the_rest_is_opaque() {
    for (text, expected) in [
        (
            "type ('a, _) t = A | B of 'a * (int * M.t) list [@a] and u = (int, t) H.t [@@b]",
            "'a_t=A() B('a list<(int M.t)>) u=H.t<int t>",
        ),
        ("type r = { mutable a : int; f : 'a. x:'a -> 'a; }", r#"r=["a", "f"] int Function"#),
        (
            "type t = M.t = private | A : int * t -> t | B : t | C of { n : int }",
            "t=A(int t) B() C(int)",
        ),
        (
            "type t = A of [ `X | `Y of int ] * < m : int -> int > * (module S)",
            "t=A(Opaque Opaque Opaque)",
        ),
        ("type _ g = G : int g and x = .. and y = A of", "_g=Opaque x=Opaque y=Opaque"),
        ("type exn += A | B of string", "exception A() B(string)"),
    ] {
        assert_eq!(described(text), [expected], "{text}");
    }
    let deep = format!("type t = int{}", " list".repeat(1000));
    assert_eq!(described(&deep), ["t=Opaque"]);
}

#[test]
fn offsets_count_bytes_in_any_encoding() {
    let text = b"(* \xe8 # 1 \"no\" *)\n# 12 \"f.ml\"\nlet citt\xe0 x = 1";
    let ItemKind::Let { bindings, .. } = &items(text)[0].kind else { panic!() };
    assert_eq!(&text[bindings[0].names[0].range()], b"citt\xe0");
    assert!(bindings[0].has_parameters && text[bindings[0].value_start..] == *b" 1");
    let directives = line_directives(text);
    assert!(matches!(&directives[..], [only] if only.line == 12 && only.file == "f.ml"));
}
