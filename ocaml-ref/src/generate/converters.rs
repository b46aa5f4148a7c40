//! OCaml functions that read a declared type from an s-expression, or view it for an exception.
//!
//! Each stands right after its declaration, where the constructors mean what they say. Anything
//! else that it names is in the runtime or has a prime in its name, and it uses no operator, list
//! or option, so whatever the file redefines does not matter.

use crate::declarations::{
    Case, DeclaredException, DeclaredType, Definition, TypeExpression, TypeId,
};

const READABLE: [&str; 8] = ["int", "string", "float", "char", "bool", "unit", "list", "option"];
const REFUSE: &str = "Small21_read.refuse";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Direction {
    Read,
    View,
}

impl Direction {
    /// The name of the function for a declared type.
    pub fn function(self, id: TypeId) -> String {
        match self {
            Direction::Read => format!("small21'read{id}"),
            Direction::View => format!("small21'view{id}"),
        }
    }

    /// One member of a `let rec`. Unless `understood`, it treats the type as opaque.
    pub fn define(self, id: TypeId, declared: &DeclaredType, understood: bool) -> String {
        let name = self.function(id);
        let parameters = numbered("p", declared.arity).join(" ");
        if !understood {
            return format!("{name} {parameters} x = {} x", self.convert(&TypeExpression::Opaque));
        }
        let variables = numbered("'a", declared.arity);
        let subject = match declared.arity {
            0 => format!("{}{}", declared.path, declared.name),
            _ => format!("({}) {}{}", variables.join(", "), declared.path, declared.name),
        };
        let arrows = variables.iter().chain([&subject]).map(|converted| match self {
            Direction::Read => format!("(Small21_sexp.t -> {converted})"),
            Direction::View => format!("({converted} -> Small21_view.view)"),
        });
        let arrows = arrows.collect::<Vec<_>>().join(" -> ");
        let quantifier =
            if variables.is_empty() { String::new() } else { variables.join(" ") + "." };
        let body = self.body(declared);
        format!("{name} : {quantifier} {arrows} = fun {parameters} x -> {body}")
    }

    fn body(self, declared: &DeclaredType) -> String {
        let path = &declared.path;
        let shown_path = if declared.is_opened { "" } else { path };
        match (self, &declared.definition) {
            (_, Definition::Alias(other)) => format!("{} x", self.convert(other)),
            (Direction::Read, Definition::Record(..)) => format!("{REFUSE} x"),
            (Direction::Read, Definition::Variant(cases)) => {
                let arms: String = cases.iter().filter_map(|case| read_case(path, case)).collect();
                format!("match x with{arms}\n  | _ -> {REFUSE} x")
            }
            (Direction::View, Definition::Record(fields, types)) => {
                let (pattern, view) = view_record(path, shown_path, fields, types);
                format!("match x with {pattern} -> {view}")
            }
            (Direction::View, Definition::Variant(cases)) => {
                let arms = cases.iter().map(|case| view_case(path, shown_path, case));
                format!("match x with{}", arms.collect::<String>())
            }
        }
    }

    /// An expression for the function that converts this type.
    fn convert(self, expression: &TypeExpression) -> String {
        let apply = |function: String, arguments: &[TypeExpression]| {
            let applied = arguments.iter().map(|argument| format!(" {}", self.convert(argument)));
            format!("({function}{})", applied.collect::<String>())
        };
        match (self, expression) {
            (_, TypeExpression::Parameter(index)) => format!("p{index}"),
            (_, TypeExpression::Declared(id, arguments)) => apply(self.function(*id), arguments),
            (Direction::Read, TypeExpression::Builtin(name, arguments))
                if READABLE.contains(name) =>
            {
                apply(format!("Small21_read.{name}"), arguments)
            }
            (Direction::Read, TypeExpression::Tuple(items)) => {
                format!("(function {} | x -> {REFUSE} x)", read_node("", "", items))
            }
            (Direction::Read, _) => REFUSE.into(),
            (Direction::View, TypeExpression::Builtin(name, arguments)) => {
                apply(format!("Small21_view.{name}"), arguments)
            }
            (Direction::View, TypeExpression::Tuple(items)) => {
                let pattern = numbered("x", items.len()).join(", ");
                format!("(fun ({pattern}) -> Small21_view.tuple {})", view_parts(items))
            }
            (Direction::View, TypeExpression::Function) => "Small21_view.closure".into(),
            (Direction::View, TypeExpression::Opaque) => "Small21_view.abstract".into(),
        }
    }
}

/// An item that teaches the runtime an exception.
pub(super) fn declare_exception(
    DeclaredException { case, path, .. }: &DeclaredException,
) -> String {
    format!(
        "let _ = Small21_view.declare (function{} | x -> Small21_view.pass x)",
        view_case(path, path, case)
    )
}

fn numbered(prefix: &str, count: usize) -> Vec<String> {
    (0..count).map(|index| format!("{prefix}{index}")).collect()
}

fn read_case(path: &str, Case { name, arguments, fields }: &Case) -> Option<String> {
    let arm = match &arguments[..] {
        _ if fields.is_some() => return None,
        [] => format!("Small21_sexp.Node (\"{name}\", [||]) -> {path}{name}"),
        [only] => {
            let read = Direction::Read.convert(only);
            format!(
                "Small21_sexp.Node (\"{name}\", x) -> {path}{name} ({read} (Small21_read.single x))"
            )
        }
        _ => read_node(path, name, arguments),
    };
    Some(format!("\n  | {arm}"))
}

/// The arm for a constructor of several arguments, or for a tuple if `head` is empty.
fn read_node(path: &str, head: &str, items: &[TypeExpression]) -> String {
    let pattern = numbered("x", items.len()).join("; ");
    let values = items.iter().enumerate();
    let values: Vec<_> =
        values.map(|(index, item)| format!("{} x{index}", Direction::Read.convert(item))).collect();
    format!(
        "Small21_sexp.Node (\"{head}\", [| {pattern} |]) -> {path}{head} ({})",
        values.join(", ")
    )
}

fn view_case(path: &str, shown_path: &str, Case { name, arguments, fields }: &Case) -> String {
    let (pattern, parts) = match fields {
        Some(fields) => {
            let (pattern, view) = view_record("", "", fields, arguments);
            (pattern, format!("[| Small21_view.ready ({view}) |]"))
        }
        None if arguments.is_empty() => (String::new(), "[||]".into()),
        None => (format!("({})", numbered("x", arguments.len()).join(", ")), view_parts(arguments)),
    };
    format!(
        "\n  | {path}{name} {pattern} -> Small21_view.constructor \"{shown_path}{name}\" {parts}"
    )
}

/// A pattern for the record, and the view of what it binds.
fn view_record(
    path: &str,
    shown_path: &str,
    fields: &[String],
    types: &[TypeExpression],
) -> (String, String) {
    let bound =
        fields.iter().enumerate().map(|(index, field)| format!("{path}{field} = x{index}; "));
    let paths = [shown_path].into_iter().chain(std::iter::repeat(""));
    let names: String =
        paths.zip(fields).map(|(path, field)| format!("\"{path}{field}\"; ")).collect();
    let view = format!("Small21_view.record [| {names}|] {}", view_parts(types));
    (format!("{{ {}}}", bound.collect::<String>()), view)
}

fn view_parts(types: &[TypeExpression]) -> String {
    let parts = types.iter().enumerate().map(|(index, part)| {
        format!("Small21_view.Part ({}, x{index}); ", Direction::View.convert(part))
    });
    format!("[| {}|]", parts.collect::<String>())
}
