//! Type expressions, with their names resolved.

use small21_ingest::with_stack;

use crate::file::token::{Kind, Token, outermost, split};

/// An index into [`super::Declarations::types`].
pub(crate) type TypeId = usize;

/// Deeper than people write; it bounds every recursion over a [`TypeExpression`].
const MAX_TOKENS: usize = 512;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum TypeExpression {
    /// A type of the standard library, by the name of its reader and view in the runtime.
    Builtin(&'static str, Vec<TypeExpression>),
    Declared(TypeId, Vec<TypeExpression>),
    /// The declaration's parameter at this position.
    Parameter(usize),
    Tuple(Vec<TypeExpression>),
    Function,
    /// Abstract, or beyond what we read.
    Opaque,
}

/// The built-in types that the runtime knows, with their modules and numbers of parameters.
const BUILTINS: [(&str, &str, usize); 11] = [
    ("int", "Int", 0),
    ("string", "String", 0),
    ("float", "Float", 0),
    ("char", "Char", 0),
    ("bool", "Bool", 0),
    ("unit", "Unit", 0),
    ("exn", "Printexc", 0),
    ("list", "List", 1),
    ("option", "Option", 1),
    ("array", "Array", 1),
    ("ref", "", 1),
];

/// What the names in a type expression stand for.
pub(super) struct Scope<'a> {
    /// The file's own type at a dotted path, with its number of parameters.
    pub find: &'a dyn Fn(&str) -> Option<(TypeId, usize)>,
    pub parameters: &'a [&'a str],
}

impl Scope<'_> {
    pub fn parse(&self, tokens: &[Token]) -> TypeExpression {
        if outermost(tokens).any(|(_, token)| token.is("->")) {
            return TypeExpression::Function;
        }
        if tokens.len() > MAX_TOKENS {
            return TypeExpression::Opaque;
        }
        with_stack(|| match &split(tokens, "*")[..] {
            [single] => self.application(single).unwrap_or(TypeExpression::Opaque),
            factors => TypeExpression::Tuple(self.parse_each(factors)),
        })
    }

    pub fn parse_each(&self, parts: &[&[Token]]) -> Vec<TypeExpression> {
        parts.iter().map(|part| self.parse(part)).collect()
    }

    /// `'a`, `(t)`, or a name after its arguments.
    fn application(&self, tokens: &[Token]) -> Option<TypeExpression> {
        match tokens {
            [variable] if variable.kind == Kind::TypeVariable => {
                let position = self.parameters.iter().position(|name| variable.is(name));
                position.map(TypeExpression::Parameter)
            }
            [before @ .., name] if name.kind == Kind::Lower => {
                let (mut before, mut path) = (before, name.text.clone());
                while let [earlier @ .., module, dot] = before
                    && dot.is(".")
                {
                    path = format!("{}.{path}", module.text);
                    before = earlier;
                }
                let arguments = match parenthesised(before) {
                    Some(inner) => split(inner, ","),
                    None if before.is_empty() => vec![],
                    None => vec![before],
                };
                self.resolve(&path, self.parse_each(&arguments))
            }
            _ => parenthesised(tokens).map(|inner| self.parse(inner)),
        }
    }

    fn resolve(&self, path: &str, arguments: Vec<TypeExpression>) -> Option<TypeExpression> {
        if let Some((id, arity)) = (self.find)(path) {
            return (arity == arguments.len()).then_some(TypeExpression::Declared(id, arguments));
        }
        let path = path.strip_prefix("Stdlib.").unwrap_or(path);
        let (name, ..) = BUILTINS.into_iter().find(|&(name, module, arity)| {
            arity == arguments.len() && (path == name || path.strip_suffix(".t") == Some(module))
        })?;
        Some(TypeExpression::Builtin(name, arguments))
    }
}

fn parenthesised(tokens: &[Token]) -> Option<&[Token]> {
    match tokens {
        [open, inner @ .., close] if open.is("(") && close.is(")") => {
            (outermost(tokens).count() == 2).then_some(inner)
        }
        _ => None,
    }
}

impl TypeExpression {
    /// Adds the declared types that this one names.
    pub fn collect_declared(&self, found: &mut Vec<TypeId>) {
        if let Self::Declared(id, _) = self {
            found.push(*id);
        }
        if let Self::Builtin(_, parts) | Self::Declared(_, parts) | Self::Tuple(parts) = self {
            parts.iter().for_each(|part| part.collect_declared(found));
        }
    }
}
