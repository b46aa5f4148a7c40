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

pub struct Mutant {
    pub kind: Kind,
    pub file: &'static str,
    source: &'static str,
    range: Range<usize>,
    replacement: String,
}

impl Mutant {
    pub fn text(&self) -> String {
        [&self.source[..self.range.start], &self.replacement, &self.source[self.range.end..]]
            .concat()
    }

    pub fn line_number(&self) -> usize {
        self.source[..self.range.start].matches('\n').count() + 1
    }

    /// The changed line, which also names the mutant in `equivalent.txt`.
    pub fn line(&self) -> String {
        self.text().lines().nth(self.line_number() - 1).unwrap_or_default().trim().to_owned()
    }
}

pub fn mutants(file: &'static str, source: &'static str) -> Vec<Mutant> {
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
                found.push(Mutant { kind, file, source, range: token.start..end, replacement });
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
        (_, "state") => all(Kind::StaleState, &["{ state with cells = Array.copy state.cells }"]),
        (_, "machine") => {
            all(Kind::StaleState, &["{ machine with cells = Array.copy machine.cells }"])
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
