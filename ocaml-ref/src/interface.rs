//! What a file offers: its language, its syntax and the functions that can be called.

use small21_ingest::{Language, Sort};

use crate::declarations::{Declarations, TypeId};
use crate::error::Error;
use crate::file::Outline;
use crate::signature::Syntax;

/// The number of cells that programs may use.
pub(crate) const STORE_SIZE: &str = "storeSize";

/// A function that the driver may call.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Function {
    Run,
    Print(Sort),
    Render(Sort),
}

impl Function {
    /// The name that requests call it by.
    pub fn name(self) -> String {
        let (prefix, sort) = match self {
            Function::Run => return "progSem".into(),
            Function::Print(sort) => ("print", sort),
            Function::Render(sort) => ("toString", sort),
        };
        let (initial, rest) = sort.type_name().split_at(1);
        format!("{prefix}{}{rest}", initial.to_uppercase())
    }

    pub fn sort(self) -> Sort {
        match self {
            Function::Run => Sort::Program,
            Function::Print(sort) | Function::Render(sort) => sort,
        }
    }
}

pub(crate) struct Interface {
    pub declarations: Declarations,
    pub syntax: Syntax,
    /// The functions that the file defines, each with the type of the term that it takes.
    pub functions: Vec<(Function, TypeId)>,
    /// The function that runs programs: `progSem` or `run`.
    pub runner: &'static str,
    /// The phrases that define it; never empty.
    pub runner_phrases: Vec<usize>,
}

impl Interface {
    pub fn of(outline: &Outline) -> Result<Interface, Error> {
        let declarations = Declarations::read(&outline.phrases);
        let defining = |name: &str| -> Vec<usize> {
            let all = 0..outline.phrases.len();
            all.filter(|&at| outline.phrases[at].named(name).next().is_some()).collect()
        };
        let runner_named = |name: &'static str| {
            let phrases = defining(name);
            let top_level = phrases.iter().rfind(|&&at| outline.phrases[at].is_let());
            let program = declarations.program_type(*top_level.or(phrases.last())?)?;
            Some((name, phrases, program, declarations.language(program)))
        };
        // In a Small21 file, `run` is some helper.
        let small20 = runner_named("run").filter(|(.., language)| *language == Language::Small20);
        let Some((runner, mut runner_phrases, program, language)) =
            small20.or_else(|| runner_named("progSem"))
        else {
            let file = outline.name().to_owned();
            return Err(match defining("progSem")[..] {
                [] => Error::NoRunner { file },
                _ => Error::NoProgramType { file },
            });
        };
        runner_phrases.retain(|&at| at >= declarations.types[program].item);
        let syntax = declarations.syntax(program, language);
        let printers =
            [Sort::Program, Sort::Expression, Sort::Declaration, Sort::Statement, Sort::Command]
                .into_iter()
                .flat_map(|sort| [Function::Print(sort), Function::Render(sort)])
                .filter(|function| !defining(&function.name()).is_empty());
        let functions = [Function::Run].into_iter().chain(printers);
        let functions = functions
            .filter_map(|each| Some((each, *syntax.roles.get(each.sort().type_name())?)))
            .collect();
        Ok(Interface { declarations, syntax, functions, runner, runner_phrases })
    }

    pub fn language(&self) -> Language {
        self.syntax.signature.language()
    }

    /// Whether a compile error in this phrase leaves no interpreter to speak of.
    pub fn must_compile(&self, phrase: usize) -> bool {
        self.runner_phrases.first().is_some_and(|&first| phrase < first)
            || self.runner_phrases.contains(&phrase)
    }
}

#[cfg(test)]
mod tests {
    use small21_ingest::{Language, Signature, Type};

    use super::Interface;
    use crate::file::Outline;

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
            (Language::Small21, include_str!("../ocaml/small21.ml")),
            (Language::Small20, include_str!("../ocaml/small20.ml")),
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
        assert!(
            signature.find("bool", "True").is_some() && signature.find("bool/2", "true").is_some()
        );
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
        assert_eq!(
            signature.find("seq", "Cons").unwrap().arguments,
            [Type::Int, Type::Named("seq")]
        );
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
}
