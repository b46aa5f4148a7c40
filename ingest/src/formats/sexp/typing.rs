//! From s-expressions to terms. Only the expected type tells a name from a
//! constructor or a number, and a list from a tuple or an option.

use crate::ocaml::literal::{self, INTEGER_RANGE};
use crate::ocaml::typing::{nearest, variant_noun};
use crate::term::excerpt::quote;
use crate::{Constructor, Diagnostic, Shape, Signature, Span, Term, Type, with_stack};

/// The term of whichever type has the root's constructor. Of several failed
/// readings, the one that got furthest is most likely the one meant.
pub(super) fn any_term(root: &Term, signatures: &[&Signature]) -> Result<Term, Diagnostic> {
    let name = constructor_name(root);
    let mut furthest: Option<Diagnostic> = None;
    for signature in signatures {
        for constructor in name.iter().flat_map(|name| signature.named(name)) {
            match Typing(signature).application(root, constructor) {
                Ok(term) => return Ok(term.at(root.span())),
                Err(error) if furthest.as_ref().is_some_and(|best| best.span >= error.span) => {}
                Err(error) => furthest = Some(error),
            }
        }
    }
    Err(furthest.unwrap_or_else(|| {
        let known = signatures.iter().flat_map(|signature| signature.constructors());
        match name {
            Some(name) => unknown(root, &name, known),
            None => mismatch(root, "a program").with_help("a program starts with `(Prog NAME`"),
        }
    }))
}

struct Typing<'a>(&'a Signature);

impl Typing<'_> {
    fn term(&self, node: &Term, expected: &Type) -> Result<Term, Diagnostic> {
        let wrong = || mismatch(node, &describe(expected)).with_help(spelling_of(expected));
        let term = match (expected, atom(node)) {
            (Type::Named(owner), _) => {
                let constructor = self.constructor(node, owner)?;
                with_stack(|| self.application(node, constructor))?
            }
            (Type::Str, Some(bytes)) => Term::string(bytes),
            (Type::Int, Some(bytes)) => Term::int(integer(bytes).ok_or_else(wrong)?),
            (Type::Float, Some(bytes)) => Term::verbatim(&float_literal(bytes).ok_or_else(wrong)?),
            (Type::Char, Some(bytes)) => {
                Term::verbatim(&character_literal(bytes).ok_or_else(wrong)?)
            }
            (Type::List(item), None) => {
                Term::list(self.terms(node.children(), std::iter::repeat(&**item))?)
            }
            (Type::Tuple(types), None) if node.children().len() == types.len() => {
                Term::tuple(self.terms(node.children(), types.iter())?)
            }
            (Type::Option(_), Some(b"None" | b"none")) => Term::new("None", []),
            (Type::Option(item), None) => match node.children() {
                [] => Term::new("None", []),
                [value] => Term::new("Some", [self.term(value, item)?]),
                [tag, value] if matches!(atom(tag), Some(b"Some" | b"some")) => {
                    Term::new("Some", [self.term(value, item)?])
                }
                _ => return Err(wrong()),
            },
            _ => return Err(wrong()),
        };
        Ok(term.at(node.span()))
    }

    fn terms<'t>(
        &self,
        nodes: &[Term],
        types: impl Iterator<Item = &'t Type>,
    ) -> Result<Vec<Term>, Diagnostic> {
        let mut terms = Vec::with_capacity(nodes.len());
        for (node, ty) in nodes.iter().zip(types) {
            terms.push(self.term(node, ty)?);
        }
        Ok(terms)
    }

    fn application(&self, node: &Term, constructor: &Constructor) -> Result<Term, Diagnostic> {
        let Constructor { name, arguments: types, .. } = constructor;
        let arguments = node.children().get(1..).unwrap_or_default();
        if arguments.len() == types.len() && types.is_empty() == atom(node).is_some() {
            return Ok(Term::new(name, self.terms(arguments, types.iter())?));
        }
        Err(miscounted(node, constructor, arguments.len()))
    }

    fn constructor(&self, node: &Term, owner: &'static str) -> Result<&Constructor, Diagnostic> {
        let name = constructor_name(node).unwrap_or_default();
        // OCaml's own `true` and `false` are the only constructors in lower case.
        let found =
            self.0.find(owner, &name).or_else(|| self.0.find(owner, &name.to_ascii_lowercase()));
        found.ok_or_else(|| self.misplaced(node, &name, owner))
    }

    /// Why `node` is no `owner`, with the constructor to wrap it in if there is one.
    fn misplaced(&self, node: &Term, name: &str, owner: &'static str) -> Diagnostic {
        let cases = || self.0.constructors().iter().filter(|case| case.owner == owner);
        let expected = variant_noun(owner);
        let found = match (self.0.named(name).next(), atom(node)) {
            (Some(other), _) => Type::Named(other.owner),
            (None, Some(atom)) if integer(atom).is_some() => Type::Int,
            (None, Some(atom)) if !atom.first().is_some_and(u8::is_ascii_uppercase) => Type::Str,
            _ if name.is_empty() => return mismatch(node, &expected).with_help(one_of(cases())),
            _ => return unknown(node, name, cases()),
        };
        let message = format!("expected {expected}, found {}", describe(&found));
        let help = match cases().find(|case| case.arguments == [found.clone()]) {
            Some(wrapper) => format!("wrap it: `({} …)`", wrapper.name),
            None => one_of(cases()),
        };
        Diagnostic::error(node.span(), message).with_help(help)
    }
}

fn atom(node: &Term) -> Option<&[u8]> {
    if let Shape::Str(bytes) = node.shape() { Some(bytes) } else { None }
}

/// As OCaml's `int_of_string`, where only decimals must fit the signed range.
fn integer(atom: &[u8]) -> Option<i64> {
    let text = std::str::from_utf8(atom).ok()?;
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
    let (radix, digits) = match unsigned.split_at_checked(2) {
        Some(("0x" | "0X", digits)) => (16, digits),
        Some(("0o" | "0O", digits)) => (8, digits),
        Some(("0b" | "0B", digits)) => (2, digits),
        _ => (10, unsigned),
    };
    let is_digit = |character: char| character.is_digit(radix);
    if !digits.starts_with(is_digit) || !digits.chars().all(|c| is_digit(c) || c == '_') {
        return None;
    }
    match literal::integer(unsigned)? {
        magnitude if text.starts_with('-') => Some(literal::wrap(-magnitude)),
        value => (radix != 10 || value >= 0).then_some(value),
    }
}

/// The OCaml literal of a finite float.
fn float_literal(atom: &[u8]) -> Option<String> {
    let text = std::str::from_utf8(atom).ok()?;
    let value: f64 = text.replace('_', "").parse().ok()?;
    let sign = if value.is_sign_negative() { "-" } else { "" };
    value.is_finite().then(|| sign.to_owned() + &literal::float(text.trim_start_matches('-')))
}

/// The OCaml literal of an atom of one byte.
fn character_literal(atom: &[u8]) -> Option<String> {
    let [byte] = atom else { return None };
    literal::character(&format!("'\\{byte:03}'"))
}

/// The atom, or the list's first atom. sexplib also takes it with a small initial.
fn constructor_name(node: &Term) -> Option<String> {
    let head = atom(node).or_else(|| atom(node.children().first()?))?;
    let mut name = String::from_utf8_lossy(head).into_owned();
    name.get_mut(..1)?.make_ascii_uppercase();
    Some(name)
}

fn miscounted(node: &Term, constructor: &Constructor, found: usize) -> Diagnostic {
    let name = constructor.name;
    let message = match constructor.arguments.len() {
        0 => format!("`{name}` takes no arguments and no parentheses"),
        1 => format!("`{name}` takes 1 argument, found {found}"),
        wanted => format!("`{name}` takes {wanted} arguments, found {found}"),
    };
    Diagnostic::error(node.span(), message).with_help(format!("write `{}`", pattern(constructor)))
}

fn unknown<'a>(
    node: &Term,
    name: &str,
    known: impl Iterator<Item = &'a Constructor> + Clone,
) -> Diagnostic {
    let name = shorten(name);
    let help = match nearest(&name, known.clone().map(|case| case.name)) {
        Some(meant) => format!("did you mean `{meant}`?"),
        None => one_of(known),
    };
    let span = node.children().first().unwrap_or(node).span();
    Diagnostic::error(span, format!("unknown constructor `{name}`")).with_help(help)
}

fn one_of<'a>(cases: impl Iterator<Item = &'a Constructor> + Clone) -> String {
    match cases.clone().find(|case| case.owner == "prog") {
        Some(program) => format!("a program is `{}`", pattern(program)),
        None => {
            format!("use one of {}", cases.map(|case| case.name).collect::<Vec<_>>().join(", "))
        }
    }
}

fn mismatch(node: &Term, expected: &str) -> Diagnostic {
    let found = match atom(node) {
        Some(atom) => format!("`{}`", shorten(&String::from_utf8_lossy(atom))),
        None => format!("a list of {}", node.children().len()),
    };
    Diagnostic::error(node.span(), format!("expected {expected}, found {found}"))
}

fn shorten(word: &str) -> String {
    quote(word, Span::new(0, word.len()))
}

/// How the constructor is written, such as `(Upd EXP EXP)`.
fn pattern(constructor: &Constructor) -> String {
    match &constructor.arguments[..] {
        [] => constructor.name.to_owned(),
        types => format!("({} {})", constructor.name, placeholders(types)),
    }
}

fn placeholders(types: &[Type]) -> String {
    let placeholder = |ty: &Type| match ty {
        Type::Named(name) => name.to_uppercase(),
        Type::Str => "NAME".to_owned(),
        Type::Int | Type::Float => "NUMBER".to_owned(),
        Type::Char | Type::Opaque => "VALUE".to_owned(),
        Type::List(item) => format!("({} …)", placeholders(std::slice::from_ref(item))),
        Type::Option(item) => format!("({})", placeholders(std::slice::from_ref(item))),
        Type::Tuple(types) => format!("({})", placeholders(types)),
    };
    types.iter().map(placeholder).collect::<Vec<_>>().join(" ")
}

fn describe(ty: &Type) -> String {
    let shape = placeholders(std::slice::from_ref(ty));
    match ty {
        Type::Int => "an integer".to_owned(),
        Type::Str => "a name".to_owned(),
        Type::Float => "a finite number".to_owned(),
        Type::Char => "one character".to_owned(),
        Type::Opaque => "a value that no text can stand for".to_owned(),
        Type::Named(name) => variant_noun(name),
        Type::List(_) => format!("a list `{shape}`"),
        Type::Option(_) => format!("`()` or `{shape}`"),
        Type::Tuple(_) => format!("`{shape}`"),
    }
}

fn spelling_of(ty: &Type) -> &'static str {
    match ty {
        Type::Int => INTEGER_RANGE,
        Type::Str | Type::Char => "write one atom, in quotes if it holds spaces or parentheses",
        Type::Float => "write a number such as `1.5`",
        Type::Opaque => "this constructor cannot be used in a term that is read",
        _ => "put the parts in one pair of parentheses, with spaces between them",
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn integers_have_63_bits_and_every_spelling() {
        let read = |text: &str| integer(text.as_bytes());
        assert_eq!(read("-4611686018427387904"), Some(-(1 << 62)));
        assert_eq!(read("0x7fff_ffff_ffff_ffff"), Some(-1));
        assert_eq!(["007", "+0b11", "-0o17"].map(read), [Some(7), Some(3), Some(-15)]);
        assert_eq!(["4611686018427387904", "", "-", "--1", "_1", "1.", "0x"].map(read), [None; 7]);
    }

    #[test]
    fn floats_come_out_as_ocaml_literals() {
        let read = |text: &str| float_literal(text.as_bytes());
        assert_eq!(["-2", "1E+100", "0.5"].map(read).map(Option::unwrap), ["-2.", "1e+100", "0.5"]);
        assert_eq!(["inf", "nan", "x"].map(read), [None, None, None]);
    }
}
