//! Every one-token change of an interpreter, found by rule. Many will not compile.

use std::ops::Range;

use crate::tokens::{Class, Token, tokens};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Comparison,
    Operator,
    Constant,
    Message,
    StaleState,
    SwappedOperands,
}

impl Kind {
    pub const ALL: [Kind; 6] = [
        Kind::Comparison,
        Kind::Operator,
        Kind::Constant,
        Kind::Message,
        Kind::StaleState,
        Kind::SwappedOperands,
    ];
}

/// The names under which the interpreters pass records around.
const RECORDS: [&str; 6] = ["record", "caller", "callee", "inner", "below", "enclosing"];
const KEYWORDS: [&str; 17] = [
    "and", "as", "else", "fun", "function", "if", "in", "let", "match", "mutable", "not", "of",
    "raise", "rec", "then", "when", "with",
];

/// New text for a part of a source.
pub struct Edit {
    pub range: Range<usize>,
    pub replacement: String,
}

impl Edit {
    pub fn overlaps(&self, other: &Edit) -> bool {
        self.range.start < other.range.end && other.range.start < self.range.end
    }
}

pub struct Mutant<'a> {
    pub kind: Kind,
    file: &'a str,
    pub source: &'a str,
    /// Where the changed definition starts.
    definition: usize,
    pub edit: Edit,
}

impl Mutant<'_> {
    pub fn name(&self) -> String {
        let column = self.source[..self.edit.range.start].rsplit('\n').next().map_or(0, str::len);
        // Several can start at one token.
        let variant = self.edit.replacement.bytes().fold(0, u8::wrapping_add);
        format!("{}-{}-{column}-{variant}", self.file.trim_end_matches(".ml"), self.line_number())
    }

    pub fn text(&self) -> String {
        self.edited(vec![&self.edit])
    }

    /// With one more edit, which must not overlap its own.
    pub fn text_with(&self, other: &Edit) -> String {
        self.edited(vec![&self.edit, other])
    }

    fn edited(&self, mut edits: Vec<&Edit>) -> String {
        let mut text = self.source.to_owned();
        edits.sort_by_key(|edit| edit.range.start);
        edits.iter().rev().for_each(|it| text.replace_range(it.range.clone(), &it.replacement));
        text
    }

    pub fn is_apart_from(&self, other: &Mutant) -> bool {
        self.file == other.file && self.definition != other.definition
    }

    pub fn line_number(&self) -> usize {
        self.source[..self.edit.range.start].matches('\n').count() + 1
    }

    /// The changed line, which also names the mutant in `equivalent.txt`.
    pub fn line(&self) -> String {
        self.text().lines().nth(self.line_number() - 1).unwrap_or_default().trim().to_owned()
    }
}

pub fn mutants<'a>(file: &'a str, source: &'a str) -> Vec<Mutant<'a>> {
    let tokens = tokens(source);
    let is_at_margin = |token: &Token| source[..token.start].ends_with('\n');
    let mut found = Vec::new();
    let (mut families, mut is_code) = (Vec::new(), false);
    for definition in tokens.chunk_by(|_, next| !is_at_margin(next)) {
        is_code = definition[0].text == "let" || definition[0].text == "and" && is_code;
        if !is_code {
            families.push(bare_constructors(definition));
            continue;
        }
        // What precedes the first `=` only names and types the parameters.
        let body = definition.iter().position(|token| token.text == "=").map_or(0, |at| at + 1);
        for (at, token) in definition.iter().enumerate().skip(body) {
            let mut add = |kind, end, replacement| {
                let edit = Edit { range: token.start..end, replacement };
                found.push(Mutant { kind, file, source, definition: definition[0].start, edit });
            };
            for (kind, replacement) in replacements(definition, at, &families) {
                add(kind, token.end(), replacement);
            }
            if let Some(other) = second_operand(&definition[at..]) {
                let between = &source[token.end()..other.start];
                add(Kind::SwappedOperands, other.end(), [other.text, between, token.text].concat());
            }
        }
    }
    found
}

/// The constructors of a type's declaration that take no argument.
fn bare_constructors<'a>(declaration: &[Token<'a>]) -> Vec<&'a str> {
    let text = |at: usize| declaration.get(at).map_or("|", |token| token.text);
    let is_bare = |&at: &usize| ["=", "|"].contains(&text(at - 1)) && text(at + 1) == "|";
    let upper = (1..declaration.len()).filter(|&at| declaration[at].class == Class::Upper);
    upper.filter(is_bare).map(text).collect()
}

fn replacements(definition: &[Token], at: usize, families: &[Vec<&str>]) -> Vec<(Kind, String)> {
    let token = definition[at];
    let all = |kind, texts: &[&str]| texts.iter().map(|&text| (kind, text.to_owned())).collect();
    match (token.class, token.text) {
        (_, "<") => all(Kind::Comparison, &["<=", ">"]),
        (_, ">") => all(Kind::Comparison, &[">=", "<"]),
        (_, "<=") => all(Kind::Comparison, &["<", "="]),
        (_, ">=") => all(Kind::Comparison, &[">", "="]),
        (_, "<>") => all(Kind::Comparison, &["="]),
        (_, "=") => all(Kind::Comparison, &["<>"]),
        (_, "+") => all(Kind::Operator, &["-", "*"]),
        (_, "-") => all(Kind::Operator, &["+"]),
        (_, "&&") => all(Kind::Operator, &["||"]),
        (_, "||") => all(Kind::Operator, &["&&"]),
        (_, "not") => all(Kind::Operator, &[""]),
        (_, "true") => all(Kind::Constant, &["false"]),
        (_, "false") => all(Kind::Constant, &["true"]),
        // The update is lost, so the old state is the one passed on.
        (_, "<-") => all(Kind::StaleState, &["|> (fun _ _ -> ()) @@"]),
        // A copy that is only read changes nothing.
        (_, name @ ("state" | "machine"))
            if definition.get(at + 1).is_none_or(|it| it.text != ".") =>
        {
            vec![(Kind::StaleState, format!("{{ {name} with cells = Array.copy {name}.cells }}"))]
        }
        // Where states are passed along, `mu1` for `mu2`.
        (Class::Lower, name) if name.ends_with(['1', '2', '3']) => {
            let (stem, number) = name.split_at(name.len() - 1);
            let earlier = if number == "1" {
                ""
            } else if number == "2" {
                "1"
            } else {
                "2"
            };
            vec![(Kind::StaleState, format!("{stem}{earlier}"))]
        }
        (_, name) if RECORDS.contains(&name) => {
            let is_near =
                |other: &&str| *other != name && definition.iter().any(|it| it.text == *other);
            all(Kind::StaleState, &Vec::from_iter(RECORDS.into_iter().filter(is_near)))
        }
        (Class::Number, digits) => {
            let number: i64 = digits.parse().unwrap_or_default();
            [number + 1, number - 1].map(|other| (Kind::Constant, format!("({other})"))).into()
        }
        (Class::Upper, name) => {
            let family = families.iter().find(|family| family.contains(&name));
            let next = family.and_then(|it| it.iter().cycle().skip_while(|it| **it != name).nth(1));
            all(Kind::Constant, &Vec::from_iter(next.copied().filter(|&next| next != name)))
        }
        (Class::Text, text) => vec![(Kind::Message, misspelt(text))],
        _ => Vec::new(),
    }
}

/// A literal with its last digit changed or, if it has none, a mark added.
fn misspelt(literal: &str) -> String {
    let mut text = literal.to_owned();
    match literal.rfind(|character: char| character.is_ascii_digit()) {
        _ if literal.starts_with('\'') => return "'.'".to_owned(),
        Some(at) => text.replace_range(at..=at, if &literal[at..=at] == "1" { "2" } else { "1" }),
        None => text.insert(literal.len() - 1, '.'),
    }
    text
}

/// The other of two variables side by side, or on each side of a comma or an operator.
fn second_operand<'a>(tokens: &[Token<'a>]) -> Option<Token<'a>> {
    let is_variable =
        |token: &Token| token.class == Class::Lower && !KEYWORDS.contains(&token.text);
    let is_joint = |token: &Token| {
        token.class == Class::Text || [",", "-", "<", ">", "<=", ">=", "^"].contains(&token.text)
    };
    match tokens {
        [first, second, ..] if is_variable(first) && is_variable(second) => Some(*second),
        [first, joint, second, ..] if is_variable(first) && is_joint(joint) => {
            Some(*second).filter(is_variable)
        }
        _ => None,
    }
    .filter(|second| second.text != tokens[0].text)
}
