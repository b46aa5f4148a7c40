use small21_ingest::{Language, Signature, Type};

use crate::file::Outline;
use crate::interface::Interface;

fn signature(declarations: &str) -> Signature {
    let text = format!("{declarations} let progSem p = ()");
    Interface::of(&Outline::of_text("test.ml", &text)).unwrap().syntax.signature
}

/// The arguments of `Prog of ARGUMENTS`, after the other declarations.
fn arguments(others: &str, arguments: &str) -> Vec<Type> {
    let signature = signature(&format!("{others} type prog = Prog of {arguments}"));
    signature.find("prog", "Prog").unwrap().arguments.clone()
}

fn list(item: Type) -> Type {
    Type::List(item.into())
}

#[test]
fn the_bundled_files_declare_our_own_signatures() {
    for (language, text) in [
        (Language::Small21, include_str!("../../ocaml/small21.ml")),
        (Language::Small20, include_str!("../../ocaml/small20.ml")),
    ] {
        let read = Interface::of(&Outline::of_text("", text)).unwrap().syntax.signature;
        assert_eq!(read.language(), language);
        assert_eq!(read.constructors().len(), language.signature().constructors().len());
        for ours in language.signature().constructors() {
            assert_eq!(read.find(ours.owner, ours.name), Some(ours));
        }
    }
}

#[test]
fn aliases_are_expanded() {
    assert_eq!(
        arguments(
            "type ide = string type 'a two = 'a * 'a and ids = ide list",
            "int two * ids option"
        ),
        [Type::Tuple(vec![Type::Int, Type::Int]), Type::Option(list(Type::Str).into())]
    );
}

#[test]
fn a_lone_tuple_counts_as_several_arguments() {
    assert_eq!(arguments("", "(int * string)"), [Type::Int, Type::Str]);
    assert_eq!(arguments("type pair = int * string", "pair"), [Type::Int, Type::Str]);
}

#[test]
fn a_name_means_its_latest_declaration_so_far() {
    let others = "type num = string type old = num type num = int type nonrec list = num list";
    assert_eq!(arguments(others, "old * num * list"), [Type::Str, Type::Int, list(Type::Int)]);
}

#[test]
fn both_kinds_of_bool_can_be_in_one_program() {
    let signature =
        signature("type flag = bool type bool = True | False and prog = Prog of flag * bool");
    assert!(signature.find("bool", "True").is_some() && signature.find("bool/2", "true").is_some());
}

#[test]
fn types_take_our_names_for_their_roles() {
    let signature = signature(
        "type expr = N of int | Val of string and exp = Wrapped of expr \
         and program = Prog of exp and unrelated = Plus",
    );
    let owners: Vec<_> = signature.constructors().iter().map(|each| each.owner).collect();
    assert_eq!(owners, ["exp", "exp", "exp/2", "prog"]);
}

#[test]
fn each_instance_of_a_parameterised_variant_is_a_type() {
    let signature = signature(
        "type 'a seq = Nil | Cons of 'a * 'a seq and prog = Prog of int seq * string seq",
    );
    assert_eq!(signature.find("seq", "Cons").unwrap().arguments, [Type::Int, Type::Named("seq")]);
    assert_eq!(
        signature.find("seq/2", "Cons").unwrap().arguments,
        [Type::Str, Type::Named("seq/2")]
    );
}

#[test]
fn modules_and_attributes_are_seen_through() {
    let others = "module M = struct type t = int [@@immediate] module N = struct type u = t list end end open M.N";
    assert_eq!(arguments(others, "M.t * u [@warning \"-3\"]"), [Type::Int, list(Type::Int)]);
}

#[test]
fn the_rest_is_opaque() {
    let others = "type r = { a : int } type v = [ `A ] type o = < m : int > type x = .. type x += X \
                  type _ g = G : int g type abstract type loop = loop";
    let written = "r * v * o * x * int g * abstract * loop * (int -> int) * int Queue.t";
    assert_eq!(arguments(others, written), vec![Type::Opaque; 9]);
}

#[test]
fn a_type_with_endless_instances_is_cut_off() {
    let signature =
        signature("type 'a nest = Stop | More of 'a list nest and prog = Prog of int nest");
    assert_eq!(signature.named("More").next().unwrap().arguments, [Type::Opaque]);
}
