//! Describes differences in plain text: each as it is, and as a kind.

use std::fmt;

use small21_ingest::{Shape, Term};

use super::aspects::{Part, same_but_for_layout};
use crate::case::{Program, first_dump};
use crate::engine::transcript::{Dump, Record};
use crate::terminal::one_line;

/// The kind of a difference, free of the program's names and numbers, so that
/// one slip gives the same cause in many programs.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Cause {
    pub part: Part,
    /// "a cell's value differs".
    pub what: String,
    /// The constructor of the statement just executed, where that matters.
    pub after: Option<&'static str>,
}

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.what)?;
        self.after.map_or(Ok(()), |statement| write!(f, " after `{statement}`"))
    }
}

/// A difference in words: as a kind, and with its particulars.
pub(crate) struct Description {
    /// Without the program's names and numbers.
    pub cause: String,
    pub summary: String,
    /// The two values of the summary, if it has such.
    pub values: String,
    /// Whether the same observation after another kind of statement suggests another slip.
    pub depends_on_statement: bool,
}

impl Description {
    pub fn new(cause: impl Into<String>, summary: impl Into<String>) -> Description {
        Description {
            cause: cause.into(),
            summary: summary.into(),
            values: String::new(),
            depends_on_statement: false,
        }
    }
}

/// The words of `text` with one space between them.
pub(super) fn squeezed(text: &[u8]) -> String {
    String::from_utf8_lossy(text).split_whitespace().collect::<Vec<_>>().join(" ")
}

/// A closing line or an exception. Both wordings read on from "the program".
pub(super) fn ending(text: &[u8]) -> Description {
    let text = squeezed(text);
    let Some(value) = text.strip_prefix("Exception: ") else {
        return Description::new("ends", "ends");
    };
    let value = value.split(". ").next().unwrap_or(value).trim_end_matches('.');
    let constructor = value.split(' ').next().unwrap_or(value);
    let message = value.split('"').nth(1).unwrap_or_default();
    let code = message.split([':', ' ']).next().filter(|code| {
        code.strip_prefix('E').is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
    });
    let kind = one_line(
        [constructor].into_iter().chain(code).collect::<Vec<_>>().join(" ").as_bytes(),
        60,
    );
    Description::new(
        format!("raises {kind}"),
        format!("raises {}", one_line(value.as_bytes(), 100)),
    )
}

/// A difference in what two steps print ahead of their dumps, such as a user's debugging line.
pub(super) fn besides_dumps(texts: [&[u8]; 2], names: &[String; 2]) -> Option<Description> {
    let extras = texts.map(|text| squeezed(&text[..first_dump(text).unwrap_or(text.len())]));
    (extras[0] != extras[1]).then_some(())?;
    let [first, second] = extras.each_ref().map(|extra| match extra.as_str() {
        "" => "nothing".to_owned(),
        extra => format!("`{}`", one_line(extra.as_bytes(), 40)),
    });
    let summary = format!(
        "outside the dumps, {} prints {first} and {} prints {second} (--compare chooses what counts)",
        names[0], names[1]
    );
    Some(Description {
        depends_on_statement: true,
        ..Description::new("text outside the dumps differs", summary)
    })
}

/// The first thing that differs between two states.
pub(super) fn in_states([first, second]: [&Dump; 2], names: &[String; 2]) -> Option<Description> {
    in_stacks(names, &first.records, &second.records).or_else(|| in_stores(names, first, second))
}

fn in_stores(names: &[String; 2], first: &Dump, second: &Dump) -> Option<Description> {
    let (old, new) = first_unequal(&first.cells, &second.cells)?;
    let cell = old.or(new)?.0;
    let cause = match (old, new) {
        (Some(old), Some(new)) if old.0 != new.0 => return None,
        (Some(_), Some(_)) => "a cell's value differs",
        _ => "the number of cells differs",
    };
    Some(contrast(
        names,
        cause,
        cell,
        [old, new].map(|cell| cell.map_or("not allocated", |cell| cell.1)),
    ))
}

fn in_stacks(names: &[String; 2], first: &[Record], second: &[Record]) -> Option<Description> {
    if first.len() != second.len() {
        let heights = [first, second].map(|stack| stack.len().to_string());
        return Some(contrast(
            names,
            "the stack's height differs",
            "the stack's height",
            [&heights[0], &heights[1]],
        ));
    }
    let (old, new) = first.iter().zip(second).find(|(old, new)| old != new)?;
    let fields = [
        ("head", [old.head, new.head]),
        ("static link", [old.link, new.link]),
        ("result", [old.result, new.result]),
    ];
    if let Some((field, values)) = fields.into_iter().find(|(_, values)| values[0] != values[1]) {
        let subject = format!("the {field} of record {}", old.head);
        return Some(contrast(names, &format!("a record's {field} differs"), &subject, values));
    }
    let meaning = |record: &Record, name| {
        let binding = record.bindings.iter().find(|binding| binding.0 == name);
        binding.map_or("unbound".to_owned(), |binding| binding.1.to_owned())
    };
    // Only the newest few: the search is quadratic.
    let candidates = [old, new].into_iter().flat_map(|record| record.bindings.iter().take(1000));
    let (name, values) = candidates
        .map(|&(name, _)| (name, [meaning(old, name), meaning(new, name)]))
        .find(|(_, values)| values[0] != values[1])?;
    let description =
        contrast(names, "a binding differs", &format!("`{name}`"), [&values[0], &values[1]]);
    Some(Description { depends_on_statement: false, ..description })
}

pub(super) fn contrast(
    names: &[String; 2],
    cause: &str,
    subject: &str,
    values: [&str; 2],
) -> Description {
    let [reference, against] = names;
    let [subject, first, second] =
        [subject, values[0], values[1]].map(|text| one_line(text.as_bytes(), 70));
    let summary = format!("{subject} is {first} in {reference} and {second} in {against}");
    Description {
        cause: cause.to_owned(),
        summary,
        values: values.join(" "),
        depends_on_statement: true,
    }
}

fn first_unequal<'a, T: PartialEq>(
    first: &'a [T],
    second: &'a [T],
) -> Option<(Option<&'a T>, Option<&'a T>)> {
    (0..first.len().max(second.len()))
        .map(|at| (first.get(at), second.get(at)))
        .find(|(old, new)| old != new)
}

/// The first words at which two texts differ. `subject` is what the texts are.
pub(super) fn in_text(
    subject: &str,
    texts: [&[u8]; 2],
    names: &[String; 2],
    program: &Program,
) -> Description {
    if same_but_for_layout(texts[0], texts[1]) {
        let cause = format!("{subject} differs in layout only");
        return Description::new(&cause, format!("{cause} (--ignore-layout accepts that)"));
    }
    let [mut first, mut second] = texts.map(words);
    let pairs = std::iter::from_fn(|| {
        Some([first.next(), second.next()]).filter(|pair| *pair != [None, None])
    });
    let words = { pairs }.find(|[first, second]| first != second).unwrap_or_default();
    let sentence = |[first, second]: [String; 2]| {
        format!("{subject} has {first} in {} and {second} in {}", names[0], names[1])
    };
    let kinds = words.map(|word| kind_of(word, program.term.as_ref()));
    Description::new(sentence(kinds), sentence(words.map(quoted)))
}

/// Runs of letters and digits, runs of operator signs, and single other marks.
pub(super) fn words(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    let is_letter = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_' || !byte.is_ascii();
    let is_sign = |byte: &u8| b"=<>|&".contains(byte);
    text.chunk_by(move |left, right| {
        is_letter(left) && is_letter(right) || is_sign(left) && is_sign(right)
    })
    .filter(|word| !word.iter().all(u8::is_ascii_whitespace))
}

fn quoted(word: Option<&[u8]>) -> String {
    word.map_or_else(|| "nothing more".to_owned(), |word| format!("`{}`", one_line(word, 40)))
}

fn kind_of(word: Option<&[u8]>, program: Option<&Term>) -> String {
    let is_number = |word: &[u8]| !word.is_empty() && word.iter().all(u8::is_ascii_digit);
    let is_name = |word| {
        program.is_some_and(|program| {
            program.descendants().any(|term| term.shape() == Shape::Str(word))
        })
    };
    match word {
        Some(word) if is_number(word) => "a number".to_owned(),
        Some([b'L', digits @ ..]) if is_number(digits) => "a cell".to_owned(),
        Some(word) if is_name(word) => "a name".to_owned(),
        _ => quoted(word),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_exception_s_kind_is_its_constructor_and_code() {
        let description = ending(b"Exception:\nTypeErrorE (\"E31.1: dexpSem - \",\n N 3).\n");
        assert_eq!(description.cause, "raises TypeErrorE E31.1");
        assert_eq!(description.summary, "raises TypeErrorE (\"E31.1: dexpSem - \", N 3)");
        assert_eq!(
            ending(b"Exception: UnboundIde (\"staticGetS\", \"x\").\n").cause,
            "raises UnboundIde"
        );
    }

    #[test]
    fn numbers_do_not_split_a_cause() {
        let names = ["A", "B"].map(String::from);
        let description =
            in_text("it", [b"x = 12 or y", b"x = 13 || y"], &names, &Program::default());
        assert_eq!(description.cause, "it has a number in A and a number in B");
        assert_eq!(description.summary, "it has `12` in A and `13` in B");
    }
}
