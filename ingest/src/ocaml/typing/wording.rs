//! Types in words: as the toplevel writes them, and as a message names them.

use rustc_hash::FxHashMap;

use super::types::{Former, TypeId, Types};
use crate::term::limits::{Budget, Refusal};

/// How tightly the place where a type is written binds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Place {
    Anywhere,
    Parameter,
    Factor,
}

enum Pending {
    Text(&'static str),
    Type(TypeId, Place),
}

impl Types {
    /// `ty` as the toplevel writes it once the interpreter has hidden `bool` and `unit`.
    pub fn text(&self, ty: TypeId, budget: &mut Budget) -> Result<String, Refusal> {
        let mut text = String::new();
        let mut variables = FxHashMap::default();
        let mut pending = vec![Pending::Type(ty, Place::Anywhere)];
        let mut ends_of_bool = Vec::new();
        while let Some(next) = pending.pop() {
            budget.spend(1)?;
            match next {
                Pending::Text(word) => {
                    text.push_str(word);
                    ends_of_bool.extend((word == "bool").then_some(text.len()));
                }
                Pending::Type(ty, place) => match (self.identity(ty), self.view(ty)) {
                    (Ok(alias), _) => text.push_str(alias),
                    (_, Some((former, parts))) => expand(former, parts, place, &mut pending),
                    (Err(variable), None) => {
                        let count = variables.len();
                        text.push_str(&variable_name(*variables.entry(variable).or_insert(count)));
                    }
                },
            }
        }
        if !text.contains("bool/2") {
            return Ok(text);
        }
        // Beside the hidden `bool`, the visible one is numbered too.
        let starts = std::iter::once(0).chain(ends_of_bool.iter().copied());
        let ends = ends_of_bool.iter().copied().chain([text.len()]);
        Ok(starts.zip(ends).map(|(start, end)| &text[start..end]).collect::<Vec<_>>().join("/1"))
    }

    /// `ty` with its article: "a statement", "a list of expressions".
    pub fn noun(&self, ty: TypeId) -> String {
        let Some((former, parts)) = self.view(ty) else { return "a term".to_owned() };
        let noun = match former {
            Former::Tuple if !parts.is_empty() => return format!("a tuple of {}", parts.len()),
            Former::List => {
                match parts.first().and_then(|&item| self.former(item)).and_then(noun) {
                    Some(item) => return format!("a list of {item}s"),
                    None => "list",
                }
            }
            Former::Variant(name) => return variant_noun(name),
            Former::Tuple => return "`()`, the result of an action".to_owned(),
            Former::Truth => return "OCaml's own `true` or `false`".to_owned(),
            Former::Opaque => return "a value that cannot be written as a term".to_owned(),
            _ => noun(former).unwrap_or("term"),
        };
        with_article(noun)
    }
}

/// A term of the variant type `name`, in words.
pub(crate) fn variant_noun(name: &'static str) -> String {
    match noun(Former::Variant(name)) {
        Some(noun) => with_article(noun),
        None if name == "bool" => "`True` or `False`".to_owned(),
        None => format!("a term of type `{name}`"),
    }
}

fn with_article(noun: &str) -> String {
    let article = if noun.starts_with(['a', 'e', 'i', 'o']) { "an" } else { "a" };
    format!("{article} {noun}")
}

fn noun(former: Former) -> Option<&'static str> {
    Some(match former {
        Former::Int => "integer",
        Former::String => "string",
        Former::Float => "float",
        Former::Char => "character",
        Former::Option => "option",
        Former::Arrow => "function",
        Former::Format => "format in quotes",
        Former::Variant("exn") => "exception",
        Former::Variant("prog") => "program",
        Former::Variant("exp") => "expression",
        Former::Variant("dcl") => "declaration",
        Former::Variant("stm") => "statement",
        Former::Variant("cmd") => "command",
        Former::Variant("cmd2") => "guarded command",
        Former::Variant("stms") => "statement sequence",
        Former::Variant("tye") => "type",
        Former::Variant("block") => "program block",
        Former::Variant("blockP") => "procedure block",
        Former::Variant("fpars") => "formal parameter",
        Former::Variant("apars") => "actual parameter",
        Former::Variant("ppf") => "passing mode",
        _ => return None,
    })
}

/// Queues the pieces of one type, last first.
fn expand(former: Former, parts: &[TypeId], place: Place, pending: &mut Vec<Pending>) {
    let word = match (former, parts) {
        (Former::Arrow, &[parameter, result]) => {
            let pieces = [
                Pending::Type(result, Place::Anywhere),
                Pending::Text(" -> "),
                Pending::Type(parameter, Place::Parameter),
            ];
            return enclose(place >= Place::Parameter, pieces.into_iter(), pending);
        }
        (Former::Tuple, [_, ..]) => {
            let factor = |&part| [Pending::Text(" * "), Pending::Type(part, Place::Factor)];
            let pieces = parts.iter().rev().flat_map(factor).skip(1);
            return enclose(place >= Place::Factor, pieces, pending);
        }
        (Former::Format, _) => return pending.push(Pending::Text("format")),
        (Former::Tuple, _) => "unit/2",
        (Former::Int, _) => "int",
        (Former::String, _) => "string",
        (Former::Float, _) => "float",
        (Former::Char, _) => "char",
        (Former::Truth, _) => "bool/2",
        (Former::Variant(name), _) => name,
        (Former::List, _) => " list",
        (Former::Option, _) => " option",
        (Former::Opaque | Former::Arrow, _) => "_",
    };
    pending.push(Pending::Text(word));
    pending.extend(parts.iter().map(|&part| Pending::Type(part, Place::Factor)));
}

fn enclose(in_parens: bool, pieces: impl Iterator<Item = Pending>, pending: &mut Vec<Pending>) {
    pending.extend(in_parens.then_some(Pending::Text(")")));
    pending.extend(pieces);
    pending.extend(in_parens.then_some(Pending::Text("(")));
}

/// `'a` to `'z`, then `'a1`.
fn variable_name(index: usize) -> String {
    let letter = char::from(b'a' + (index % 26) as u8);
    if index < 26 { format!("'{letter}") } else { format!("'{letter}{}", index / 26) }
}
