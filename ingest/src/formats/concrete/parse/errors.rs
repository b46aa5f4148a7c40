//! Syntax errors in plain words: what was expected, what was found, and what to do.

use super::builder::{Builder, Built};
use super::sequence::misplaced_label;
use crate::formats::concrete::grammar::{Rule, Syntax, is_name};
use crate::formats::concrete::outline::{is_letter, likely_unclosed, tokens};
use crate::term::excerpt::quote;
use crate::{Diagnostic, Language, Span};

const KEYWORDS: [&str; 15] = [
    "bool", "break", "case", "const", "continue", "default", "else", "for", "goto", "if", "int",
    "return", "switch", "void", "while",
];

/// Operators of other languages, and what to write in their place.
const FOREIGN_OPERATORS: [(&str, &str); 16] = [
    ("<=", "write `a < b + 1`"),
    (">=", "write `a + 1 > b`"),
    ("!=", "write `(a == b) == false`"),
    ("<>", "write `(a == b) == false`"),
    ("||", "write `or`"),
    ("&&", "nest one `if` in another"),
    ("and", "nest one `if` in another"),
    ("++", "write `x = x + 1`"),
    ("--", "write `x = x - 1`"),
    ("+=", "write `x = x + …`"),
    ("-=", "write `x = x - …`"),
    (":=", "write `=`"),
    ("!", "write `b == false`"),
    ("*", "the only arithmetic is `+` and `-`"),
    ("/", "the only arithmetic is `+` and `-`"),
    ("%", "the only arithmetic is `+` and `-`"),
];

/// Refuses a tree that holds a syntax error, naming the first.
pub(super) fn check(builder: &Builder, program: &Syntax) -> Built<()> {
    let mut statement_start = 0;
    for syntax in program.clone().into_inner().flatten() {
        let (rule, at) = (syntax.as_rule(), syntax.as_span().start());
        if matches!(rule, Rule::action | Rule::labelled) {
            statement_start = at;
        }
        let is_gap = matches!(rule, Rule::gap_guard | Rule::gap_operand | Rule::gap_statement);
        if let Some((expected, help)) = expectation(rule, builder.language)
            && !(is_gap && builder.is_printed)
        {
            let error = SyntaxError::new(builder, rule, at, statement_start);
            return Err(error.known_slip().unwrap_or_else(|| error.plain(expected, help)));
        }
    }
    Ok(())
}

/// For a rule that marks a syntax error: what was expected there, and the help.
fn expectation(rule: Rule, language: Language) -> Option<(&'static str, &'static str)> {
    Some(match rule {
        Rule::gap_guard => ("`(`", "put the condition in parentheses, as in `if (x > 0)`"),
        Rule::gap_operand => ("an expression", "write a value, such as `1`, `true` or `x + 1`"),
        Rule::gap_statement => ("a statement", "write one, or `;` to do nothing"),
        Rule::no_arm => ("`case`, `default` or `}`", "write `select (x) { case 1: … default: … }`"),
        Rule::no_array_word => {
            ("`array`", "this program is Small20, which declares `var int x` and `int array a[3]`")
        }
        Rule::no_brace => ("`}`", "in Small20 `do { … }` holds one command"),
        Rule::no_close_bracket => ("`]`", "close the `[`"),
        Rule::no_close_parenthesis => ("`)`", "close the `(`"),
        Rule::no_colon => ("`:`", "put a `:` between the label or guard and its statement"),
        Rule::no_do_while => ("a loop with its test first", "write `while (…) do { … }`"),
        Rule::no_element => ("`,` or `}`", "braces here are an array value, such as `{1, 2, 3}`"),
        Rule::no_equals => ("`=`", "a constant needs a value, as in `const int k = 1;`"),
        Rule::no_language => ("`Small20`", "write `Program NAME {`, or `Program NAME : Small20 {`"),
        Rule::no_name => ("a name", "a name starts with a letter or `_`"),
        Rule::no_open_brace => ("`{`", "the body stands between `{` and `}`"),
        Rule::no_open_parenthesis => ("`(`", "add the parentheses"),
        Rule::no_program => ("`Program`", "everything stands inside a `Program NAME { … }`"),
        Rule::no_semicolon => ("`;`", "end each declaration and statement with `;`"),
        Rule::no_size => ("the array's size", "write a number in brackets, such as `[3]`"),
        Rule::no_statement if language == Language::Small20 => (
            "a declaration, a command or `}`",
            "this program is Small20: it has `if`, `cond` and `=`",
        ),
        Rule::no_statement => ("a statement or `}`", "a statement looks like `x = 1;` or `f(x);`"),
        Rule::no_type => ("a type", "write `int` or `bool` before the name"),
        _ => return None,
    })
}

struct SyntaxError<'a> {
    builder: &'a Builder<'a>,
    rule: Rule,
    /// Where the text before the error ends.
    previous_end: usize,
    /// Where `found` starts.
    at: usize,
    /// Empty at the end of the program.
    found: &'a str,
    /// Where the latest assignment, call or label starts.
    statement_start: usize,
}

impl<'a> SyntaxError<'a> {
    fn new(builder: &'a Builder, rule: Rule, at: usize, statement_start: usize) -> SyntaxError<'a> {
        let (before, after) = builder.text.split_at(at);
        let (skipped, found) = tokens(after).next().unwrap_or((0, ""));
        let previous_end = before.trim_ascii_end().len();
        SyntaxError { builder, rule, previous_end, at: at + skipped, found, statement_start }
    }

    fn plain(&self, expected: &str, help: &str) -> Diagnostic {
        let found = match self.found {
            "" => "the end of the program".to_owned(),
            token if token.starts_with(char::is_control) => "a control character".to_owned(),
            token => format!("`{}`", quote(token, Span::new(0, token.len()))),
        };
        // What is missing at the end of a line is shown there, not on the next line.
        let starts_line = self.builder.text[self.previous_end..self.at].contains(['\n', '\r']);
        let is_a_start = matches!(self.rule, Rule::no_statement | Rule::no_program | Rule::no_arm);
        let span = if self.found.is_empty() || starts_line && !is_a_start {
            self.builder.place(self.previous_end, self.previous_end)
        } else {
            self.builder.place(self.at, self.at + self.found.len())
        };
        Diagnostic::error(span, format!("expected {expected}, found {found}")).with_help(help)
    }

    /// A better message for a mistake that people often make.
    fn known_slip(&self) -> Option<Diagnostic> {
        let here = self.builder.place(self.at, self.at + self.found.len());
        let second = tokens(&self.builder.text[self.at..]).nth(1).map(|(_, token)| token);
        let previous =
            self.builder.text.get(self.previous_end.saturating_sub(1)..self.previous_end);
        let previous = previous.unwrap_or_default();
        let is_keyword = self.found.starts_with(char::is_alphabetic) && !is_name(self.found);
        let (message, help) = match (self.rule, self.found) {
            (Rule::no_statement | Rule::no_arm, "") => {
                let at = likely_unclosed(self.builder.text)?;
                let error = Diagnostic::error(
                    self.builder.place(at, at + 1),
                    "a `}` is missing: this `{` seems never to be closed",
                );
                return Some(error.with_help("add `}` where its block ends"));
            }
            (Rule::gap_operand, "\"") => (
                "there are no strings".into(),
                "a program prints nothing itself: its dumps show each variable",
            ),
            (Rule::no_statement, ")" | "]") | (Rule::no_program, "}") => {
                (format!("this `{}` closes nothing", self.found), "remove it, or add its partner")
            }
            (Rule::no_name, "*") | (Rule::gap_operand, "&") if second != Some("&") => (
                "there are no pointers".into(),
                "declare the parameter as `ref int x`, and pass `x`",
            ),
            (Rule::no_name, ")") if self.builder.text[..self.previous_end].ends_with("void") => {
                return Some(self.plain("a name", "for no parameter, write `f()`"));
            }
            (_, "?") => ("there is no operator `?`".into(), "write `if (…) … else …`"),
            (Rule::no_do_while, _) => {
                ("there is no `do … while` loop".into(), "write `while (…) do { … }`")
            }
            (Rule::no_name, word) if is_keyword => {
                (format!("`{word}` is a keyword, not a name"), "choose another name")
            }
            (Rule::gap_statement, "int" | "bool" | "void" | "const") => {
                ("expected a statement, found a declaration".into(), "put it in a block `{ … }`")
            }
            (Rule::gap_statement, word) if second == Some(":") && is_name(word) => {
                return Some(misplaced_label(here));
            }
            (Rule::gap_operand, ";") if previous == ";" => {
                return Some(self.plain("a condition", "to loop for ever, write `true`"));
            }
            (_, ".") if previous.starts_with(|last: char| last.is_ascii_digit()) => {
                ("there are only whole numbers".into(), "remove the `.` and what follows it")
            }
            (Rule::no_close_parenthesis, ",") => {
                return Some(self.plain("`)`", "a procedure has at most one parameter"));
            }
            _ if self.builder.text[..self.previous_end].ends_with(" not") => {
                let word = self.builder.place(self.previous_end - "not".len(), self.previous_end);
                return Some(no_operator(word, "not", "write `b == false`"));
            }
            (Rule::no_semicolon, "[") if self.builder.language == Language::Small21 => {
                return Some(
                    self.plain("`;`", "an array has one index, and is declared `int[3] a;`"),
                );
            }
            _ => return self.foreign_operator().or_else(|| self.misspelt_keyword()),
        };
        Some(Diagnostic::error(here, message).with_help(help))
    }

    /// The grammar may have taken the operator's first characters for operators of its own.
    fn foreign_operator(&self) -> Option<Diagnostic> {
        FOREIGN_OPERATORS.iter().find_map(|&(sign, help)| {
            let is_at = |start: &usize| {
                self.builder.text.get(*start..).is_some_and(|rest| rest.starts_with(sign))
                    && (!sign.starts_with(is_letter) || self.found == sign)
            };
            let start = (self.at.saturating_sub(sign.len())..=self.at).find(is_at)?;
            let span = self.builder.place(start, start + sign.len());
            Some(no_operator(span, sign, help))
        })
    }

    /// `retrun x;` and `whlie (x) {` read as a name or a call that lacks its `;`.
    fn misspelt_keyword(&self) -> Option<Diagnostic> {
        let statement = self.builder.text.get(self.statement_start..self.at)?;
        let mut words = tokens(statement).map(|(_, token)| token);
        let word = words.next().filter(|word| word.starts_with(is_letter) && word.len() < 40)?;
        let is_alone = words.next().is_none();
        let is_call =
            statement[word.len()..].trim_start().starts_with('(') && !statement.contains(';');
        if word == "local" && is_alone {
            return Some(self.plain("a type", "write `local int x = 1;`"));
        }
        if self.rule != Rule::no_semicolon || !(is_alone || is_call) {
            return None;
        }
        let distance = |keyword: &str| strsim::damerau_levenshtein(keyword, &word.to_lowercase());
        let is_near = |keyword: &&str| {
            word.len() > 1
                && distance(keyword) <= 1
                && (is_alone || keyword.len() > 3 || self.found == "{")
        };
        let help = match KEYWORDS.into_iter().find(is_near) {
            Some(keyword) => format!("did you mean `{keyword}`?"),
            None if word == "then" => "remove it: the statement follows the `)`".to_owned(),
            None if is_alone && is_name(self.found) => "the types are `int` and `bool`".to_owned(),
            None => return None,
        };
        let span = self.builder.place(self.statement_start, self.statement_start + word.len());
        Some(
            Diagnostic::error(span, format!("`{word}` is neither a keyword nor a type"))
                .with_help(help),
        )
    }
}

fn no_operator(span: Span, sign: &str, help: &str) -> Diagnostic {
    Diagnostic::error(span, format!("there is no operator `{sign}`")).with_help(help)
}
