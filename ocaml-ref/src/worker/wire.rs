//! Requests and answers as s-expressions; `runtime/small21_sexp.ml` is the other side.

use sexp::{Atom, Sexp};
use small21_ingest::{Shape, Term, Trace, intern};

use crate::call::{Ending, Options, Reach, Visit};
use crate::file::Outline;
use crate::lines::{Arm, ArmKind};

/// The worker cuts a payload before this depth.
const MAX_DEPTH: usize = 1024;
/// More than parsing and converting take for a level, even unoptimised.
const STACK_PER_LEVEL: usize = 8 << 10;
/// The largest of OCaml's integers.
const UNLIMITED: u64 = (1 << (usize::BITS - 2)) - 1;

/// A call of one of the file's functions.
pub(crate) struct Request<'a> {
    pub function: &'a str,
    pub indent: i64,
    pub term: &'a Term,
}

impl Request<'_> {
    /// Replaces the content of `bytes` by the request and its length.
    pub(super) fn encode(&self, options: &Options, bytes: &mut Vec<u8>) {
        bytes.clear();
        bytes.extend([0; 4]);
        open(self.function, bytes);
        let flags = [options.trace == Trace::Full, options.trail].map(u64::from);
        for number in
            flags.into_iter().chain([options.fuel.unwrap_or(UNLIMITED), options.max_output])
        {
            atom(itoa::Buffer::new().format(number.min(UNLIMITED)).as_bytes(), bytes);
        }
        atom(itoa::Buffer::new().format(self.indent).as_bytes(), bytes);
        let mut unfinished = vec![std::slice::from_ref(self.term).iter()];
        while let Some(siblings) = unfinished.last_mut() {
            let Some(term) = siblings.next() else {
                unfinished.pop();
                bytes.push(b')');
                continue;
            };
            match term.shape() {
                Shape::Int(value) => atom(itoa::Buffer::new().format(value).as_bytes(), bytes),
                Shape::Str(text) => atom(text, bytes),
                Shape::Verbatim(text) => atom(text.as_bytes(), bytes),
                _ => {
                    open(term.constructor().map_or("", |(name, _)| name), bytes);
                    unfinished.push(term.children().iter());
                }
            }
        }
        let length = u32::try_from(bytes.len() - 4).unwrap_or(u32::MAX);
        bytes[..4].copy_from_slice(&length.to_be_bytes());
    }
}

fn atom(text: &[u8], bytes: &mut Vec<u8>) {
    bytes.extend_from_slice(itoa::Buffer::new().format(text.len()).as_bytes());
    bytes.push(b':');
    bytes.extend_from_slice(text);
}

fn open(head: &str, bytes: &mut Vec<u8>) {
    bytes.push(b'(');
    atom(head.as_bytes(), bytes);
}

/// What a worker reports for a call of `function`, unless the parts are garbled.
pub(super) fn decode_answer(
    [summary, reached, trail]: [&[u8]; 3],
    function: &str,
) -> Option<(Ending, Reach)> {
    let word = |flags: &[u8]| flags.iter().rfold(0, |word, &flag| word << 1 | u64::from(flag));
    let number = |bytes: &[u8]| bytes.iter().fold(0, |sum, &byte| sum << 8 | usize::from(byte));
    let visit = |bytes: &[u8]| Visit { arm: number(&bytes[..4]), printed: number(&bytes[4..]) };
    let mut reach = Reach {
        bits: reached.chunks(64).map(word).collect(),
        trail: trail.chunks_exact(8).map(visit).collect(),
        ..Reach::default()
    };
    let ending = decode_each(summary, |answer| {
        let ("answer", [ending, fuel]) = node(answer)? else { return None };
        reach.fuel_used = integer(fuel)?;
        Some(match node(ending)? {
            ("finished", []) => Ending::Finished,
            ("rendered", [result]) => Ending::Rendered(bytes(result)?),
            ("raised", [exception, is_own]) => {
                reach.raised_own_exception = integer(is_own) == Some(1);
                Ending::Raised(value(exception)?)
            }
            ("overflow", []) => Ending::StackOverflow,
            ("stopped", []) => Ending::OutOfFuel,
            ("late", []) => Ending::TimedOut,
            ("memory", []) => Ending::Crashed("ran out of memory".into()),
            ("missing", []) => Ending::Unsupported(function.into()),
            ("untraced", []) => Ending::Unsupported("let tracer = true".into()),
            ("partial", []) => Ending::Unsupported(format!("{function} with these arguments")),
            ("unreadable", [part]) => Ending::Unsupported(text(part)?),
            _ => return None,
        })
    });
    Some((ending?.pop()?, reach))
}

/// The course of a watched load: each phrase as it starts, and again if it raises.
pub(crate) fn decode_phrases(list: &[u8]) -> Option<Vec<(usize, Option<Term>)>> {
    decode_each(list, |entry| match node(entry)? {
        ("phrase", [index]) => Some((integer(index)?, None)),
        ("phrase", [index, exception]) => Some((integer(index)?, Some(value(exception)?))),
        _ => None,
    })
}

/// The list that `runtime/small21_rewriter.ml` writes.
pub(crate) fn decode_arms(list: &[u8], outline: &Outline) -> Option<Vec<Arm>> {
    decode_each(list, |entry| {
        let (kind, [label, line, end_line, first, last, parent, definition, constructors @ ..]) =
            node(entry)?
        else {
            return None;
        };
        let (kind, match_lines) = match kind {
            "case" => (ArmKind::Case, Some((integer(first)?, integer(last)?))),
            "function" => (ArmKind::Function, None),
            _ => (ArmKind::Branch, None),
        };
        Some(Arm {
            file: outline.labelled(&text(label)?)?.path.clone(),
            line: integer(line)?,
            end_line: integer(end_line)?,
            kind,
            parent: integer(parent),
            definition: text(definition)?,
            constructors: constructors.iter().map(text).collect::<Option<_>>()?,
            match_lines,
        })
    })
}

/// Parses a run of s-expressions, and converts each.
///
/// The `sexp` crate wants UTF-8, so each byte becomes one character. It recurses without limit,
/// so the depth is checked and the stack made to fit.
fn decode_each<T>(bytes: &[u8], convert: impl FnMut(&Sexp) -> Option<T>) -> Option<Vec<T>> {
    let room = (depth(bytes).filter(|&depth| depth <= MAX_DEPTH)? + 8) * STACK_PER_LEVEL;
    let text: String = b"(".iter().chain(bytes).chain(b")").copied().map(char::from).collect();
    stacker::maybe_grow(room, 2 * room, || match sexp::parse(&text).ok()? {
        Sexp::List(items) => items.iter().map(convert).collect(),
        Sexp::Atom(_) => None,
    })
}

/// How deeply the lists nest. There is no telling if `sexp` would see a comment, or a quote
/// inside a bare atom; the worker writes neither.
fn depth(bytes: &[u8]) -> Option<usize> {
    let (mut depth, mut deepest, mut is_quoted, mut previous) = (0_usize, 0, false, b' ');
    let mut bytes = bytes.iter();
    while let Some(&byte) = bytes.next() {
        match (is_quoted, byte) {
            (true, b'\\') => drop(bytes.next()),
            (true, b'"') => is_quoted = false,
            (false, b'"') if previous == b' ' => is_quoted = true,
            (false, b'"' | b';') => return None,
            (false, b'(') => depth += 1,
            (false, b')') => depth = depth.checked_sub(1)?,
            _ => {}
        }
        (deepest, previous) = (deepest.max(depth), byte);
    }
    Some(deepest)
}

fn node(sexp: &Sexp) -> Option<(&str, &[Sexp])> {
    let Sexp::List(items) = sexp else { return None };
    let (Sexp::Atom(Atom::S(head)), rest) = items.split_first()? else { return None };
    Some((head, rest))
}

fn integer<T: TryFrom<i64>>(sexp: &Sexp) -> Option<T> {
    let Sexp::Atom(Atom::I(number)) = sexp else { return None };
    T::try_from(*number).ok()
}

fn bytes(sexp: &Sexp) -> Option<Vec<u8>> {
    let Sexp::Atom(Atom::S(text)) = sexp else { return None };
    text.chars().map(|each| u8::try_from(each).ok()).collect()
}

fn text(sexp: &Sexp) -> Option<String> {
    bytes(sexp).map(|bytes| String::from_utf8_lossy(&bytes).into())
}

fn value(sexp: &Sexp) -> Option<Term> {
    let Some((kind, [first, parts @ ..])) = node(sexp) else {
        return integer(sexp).map(Term::int).or_else(|| bytes(sexp).map(Term::string));
    };
    if kind == "verbatim" {
        return Some(Term::verbatim(&text(first)?));
    }
    let names = node(first)?.1.iter().map(|name| Some(intern(&text(name)?)));
    let names: Vec<_> = names.collect::<Option<_>>()?;
    let parts: Vec<Term> = parts.iter().map(value).collect::<Option<_>>()?;
    Some(match (kind, &names[..]) {
        ("constructor", [name]) => Term::new(name, parts),
        ("tuple", []) => Term::tuple(parts),
        ("list", []) => Term::list(parts),
        ("array", []) => Term::array(parts),
        ("record", _) => Term::record(names.into_iter().zip(parts)),
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn raised(exception: &[u8]) -> Option<Ending> {
        let summary = [b"(answer (raised ", exception, b" 1) 0)"].concat();
        decode_answer([&summary, b"", b""], "f").map(|(ending, _)| ending)
    }

    #[test]
    fn strings_travel_as_they_are() {
        let term = Term::new("Val", [Term::string(")1:\""), Term::list([Term::int(-5)])]);
        let options = Options { fuel: Some(9), max_output: 8, ..Options::default() };
        let mut bytes = vec![1, 2, 3];
        Request { function: "f", indent: 7, term: &term }.encode(&options, &mut bytes);
        assert_eq!(bytes, b"\0\0\0\x29(1:f1:11:01:91:81:7(3:Val4:)1:\"(0:2:-5)))");
    }

    #[test]
    fn only_a_whole_exception_is_decoded() {
        let whole = b"(constructor (names \"E\") (record (names \"a\") -1) \"007\" \"\" \");\xE8\\\\\\\"\")";
        let strings = [&b"007"[..], b"", b");\xE8\\\""].map(Term::string);
        let arguments = [Term::record([("a", Term::int(-1))])].into_iter().chain(strings);
        assert_eq!(raised(whole), Some(Ending::Raised(Term::new("E", arguments))));
        for length in 0..whole.len() {
            assert_eq!(raised(&whole[..length]), None);
        }
    }

    #[test]
    fn a_deep_payload_needs_no_stack_of_the_callers() {
        let nested =
            |depth| ["(tuple (names) ".repeat(depth), "0".into(), ")".repeat(depth)].concat();
        let decode =
            move || [1000, 1_000_000].map(|depth| raised(nested(depth).as_bytes()).is_some());
        let thread = std::thread::Builder::new().stack_size(64 << 10).spawn(decode).unwrap();
        assert_eq!(thread.join().unwrap(), [true, false]);
    }
}
