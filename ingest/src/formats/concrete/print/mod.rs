//! From programs to source text. A part with no concrete syntax is written in
//! OCaml notation and noted, so one pass serves both `write` and `listing`.

mod commands;
mod declarations;
mod expression;
mod places;
mod small20;
mod statements;

pub(super) use self::places::Places;
use super::parse;
use crate::formats::notation::{self, MAX_INDENT};
use crate::{Diagnostic, Language, Shape, Span, Term, with_stack};

const STEP: usize = 2;

pub(super) struct Printer<'a> {
    pub(super) text: String,
    /// The first part that has no concrete syntax.
    pub(super) refusal: Option<Diagnostic>,
    places: Option<&'a mut Places>,
    language: Language,
    depth: usize,
    /// Inside a statement that an exception may quote, where sequences must keep their shape.
    quotable: bool,
}

impl<'a> Printer<'a> {
    pub(super) fn new(places: Option<&'a mut Places>) -> Printer<'a> {
        let language = Language::Small21;
        Printer { text: String::new(), refusal: None, places, language, depth: 0, quotable: false }
    }

    pub(super) fn program(&mut self, program: &Term) {
        self.language = Language::of_program(program);
        self.placed(program, |printer| {
            let Some(("Prog", [name, body])) = program.constructor() else {
                return printer.refuse(program, "only a whole program can be written as source");
            };
            printer.put("Program ");
            printer.word(name, parse::is_title);
            match body.constructor() {
                Some(("Block", [declarations, command])) => {
                    printer.put(" ");
                    printer.braces(|printer| {
                        printer.declarations(declarations);
                        printer.commands(command, program);
                    });
                }
                Some(("Seq", [statements])) => printer.body20(statements.children()),
                _ => {
                    printer.put(" ");
                    printer.unknown(body);
                }
            }
        });
        self.put("\n");
    }

    fn put(&mut self, text: &str) {
        self.text.push_str(text);
    }

    fn new_line(&mut self) {
        self.text.push('\n');
        self.text.extend(std::iter::repeat_n(' ', MAX_INDENT.min(self.depth * STEP)));
    }

    fn indented(&mut self, write: impl FnOnce(&mut Self)) {
        self.depth += 1;
        write(self);
        self.depth -= 1;
    }

    /// `write` starts each of its lines itself.
    fn braces(&mut self, write: impl FnOnce(&mut Self)) {
        self.put("{");
        let start = self.text.len();
        with_stack(|| self.indented(write));
        if self.text.len() > start {
            self.new_line();
        }
        self.put("}");
    }

    /// `do { … }`, which joins its items and opens no block.
    fn group(&mut self, write: impl FnOnce(&mut Self)) {
        self.put("do ");
        self.braces(write);
    }

    /// Runs `write`, and takes what it writes as the place of `term`.
    fn placed(&mut self, term: &Term, write: impl FnOnce(&mut Self)) {
        let start = self.text.len();
        with_stack(|| write(self));
        if let Some(places) = &mut self.places {
            places.record(term, Span::new(start, self.text.len()));
        }
    }

    fn name(&mut self, name: &Term) {
        match self.language {
            Language::Small21 => self.word(name, parse::is_name),
            Language::Small20 => {
                self.word(name, |text| parse::is_name(text) && !matches!(text, "cond" | "var"));
            }
        }
    }

    fn word(&mut self, name: &Term, reads_back: impl Fn(&str) -> bool) {
        self.placed(name, |printer| {
            let Shape::Str(bytes) = name.shape() else { return printer.unknown(name) };
            match std::str::from_utf8(bytes) {
                Ok(text) if reads_back(text) => printer.put(text),
                _ => {
                    let name_text: String = notation::one_line(name).chars().take(40).collect();
                    let reason = format!(
                        "the name {name_text} cannot be written as source: \
                         it is a keyword, or not a word of letters, digits and `_`"
                    );
                    printer.refuse(name, &reason);
                }
            }
        });
    }

    fn number(&mut self, number: &Term) {
        match number.shape() {
            Shape::Int(value) => self.put(itoa::Buffer::new().format(value)),
            _ => self.unknown(number),
        }
    }

    fn unknown(&mut self, term: &Term) {
        let what = term.constructor().map_or("this value".into(), |(name, _)| format!("`{name}`"));
        self.refuse(term, &format!("{what} has no concrete syntax in {:?}", self.language));
    }

    fn refuse(&mut self, term: &Term, reason: &str) {
        self.refusal.get_or_insert_with(|| {
            Diagnostic::error(term.span(), reason)
                .with_help("OCaml notation and s-expressions can hold any term")
        });
        self.placed(term, |printer| printer.put(&notation::one_line(term)));
    }
}

/// The constructor's name, or nothing.
fn kind(term: &Term) -> &'static str {
    term.constructor().map_or("", |(name, _)| name)
}

/// The items of a chain of `link`s, from left to right. With `keep_shape` a first
/// half stays whole, so that nesting the items to the right gives the chain back.
fn items<'t>(chain: &'t Term, link: &str, keep_shape: bool) -> Vec<&'t Term> {
    let (mut items, mut pending) = (Vec::new(), vec![chain]);
    while let Some(term) = pending.pop() {
        match term.constructor() {
            Some((name, [first, second])) if name == link => {
                pending.push(second);
                if keep_shape { &mut items } else { &mut pending }.push(first);
            }
            _ => items.push(term),
        }
    }
    items
}
