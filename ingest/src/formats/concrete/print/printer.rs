//! Writes what both languages have: layout, names, types and expressions.

use crate::formats::concrete::grammar::{self, Operator, Precedence};
use crate::formats::layout::MAX_INDENT;
use crate::formats::notation;
use crate::{Diagnostic, Language, Shape, Span, Term, name, with_stack};
use rustc_hash::FxHashMap;

const STEP: usize = 2;

/// Where each part was written, by its address. No part may be shared.
pub(super) type Places = FxHashMap<*const Term, Span>;

pub(super) struct Printer {
    pub(super) text: String,
    /// The first part that has no concrete syntax.
    pub(super) refusal: Option<Diagnostic>,
    pub(super) places: Option<Places>,
    pub(super) language: Language,
    pub(super) depth: usize,
    /// Inside a statement that an exception may quote, where sequences must keep their shape.
    pub(super) quotable: bool,
}

impl Printer {
    pub(super) fn new(places: Option<Places>) -> Printer {
        let language = Language::Small21;
        Printer { text: String::new(), refusal: None, places, language, depth: 0, quotable: false }
    }

    pub(super) fn put(&mut self, text: &str) {
        self.text.push_str(text);
    }

    pub(super) fn new_line(&mut self) {
        self.text.push('\n');
        self.text.extend(std::iter::repeat_n(' ', MAX_INDENT.min(self.depth * STEP)));
    }

    pub(super) fn indented(&mut self, write: impl FnOnce(&mut Self)) {
        self.depth += 1;
        write(self);
        self.depth -= 1;
    }

    /// `write` starts each of its lines itself.
    pub(super) fn braces(&mut self, write: impl FnOnce(&mut Self)) {
        self.put("{");
        let start = self.text.len();
        with_stack(|| self.indented(write));
        if self.text.len() > start {
            self.new_line();
        }
        self.put("}");
    }

    /// `do { … }`, which joins its items and opens no block.
    pub(super) fn group(&mut self, write: impl FnOnce(&mut Self)) {
        self.put("do ");
        self.braces(write);
    }

    /// Runs `write`, and takes what it writes as the place of `term`.
    pub(super) fn placed(&mut self, term: &Term, write: impl FnOnce(&mut Self)) {
        let start = self.text.len();
        with_stack(|| write(self));
        if let Some(places) = &mut self.places {
            places.insert(term, Span::new(start, self.text.len()));
        }
    }

    pub(super) fn name(&mut self, name: &Term) {
        match self.language {
            Language::Small21 => self.word(name, grammar::is_name),
            Language::Small20 => {
                self.word(name, |text| grammar::is_name(text) && !matches!(text, "cond" | "var"));
            }
        }
    }

    pub(super) fn word(&mut self, name: &Term, reads_back: impl Fn(&str) -> bool) {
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

    pub(super) fn number(&mut self, number: &Term) {
        match number.shape() {
            Shape::Int(value) => self.put(itoa::Buffer::new().format(value)),
            _ => self.unknown(number),
        }
    }

    pub(super) fn unknown(&mut self, term: &Term) {
        let what = term.constructor().map_or("this value".into(), |(name, _)| format!("`{name}`"));
        self.refuse(term, &format!("{what} has no concrete syntax in {:?}", self.language));
    }

    pub(super) fn refuse(&mut self, term: &Term, reason: &str) {
        self.refusal.get_or_insert_with(|| {
            Diagnostic::error(term.span(), reason)
                .with_help("OCaml notation and s-expressions can hold any term")
        });
        self.placed(term, |printer| printer.put(&notation::one_line(term)));
    }

    /// `KEYWORD TYPE NAME = VALUE`.
    pub(super) fn declared(&mut self, keyword: &str, ty: &Term, name: &Term, value: Option<&Term>) {
        self.put(keyword);
        self.type_name(ty);
        self.put(" ");
        self.name(name);
        if let Some(value) = value {
            self.put(" = ");
            self.expression(value);
        }
    }

    pub(super) fn type_name(&mut self, ty: &Term) {
        let (mut element, mut sizes) = (ty, Vec::new());
        while let Some((name::Arr, [inner, size])) = element.constructor() {
            sizes.push(size);
            element = inner;
        }
        self.placed(ty, |printer| {
            match element.constructor().unwrap_or_default() {
                (name @ (name::Int | name::Bool | name::Void | name::Lab), []) => {
                    printer.put(&name.to_lowercase())
                }
                (name @ (name::Mut | name::Terr | name::Abs | name::Unit), _) => {
                    let reason = format!("`{name}` is a hidden type, which source cannot name");
                    printer.refuse(element, &reason);
                }
                _ => printer.unknown(element),
            }
            for size in sizes {
                printer.put("[");
                printer.number(size);
                printer.put("]");
            }
        });
    }

    /// An expression that stands alone: between brackets, or after `=`.
    pub(super) fn expression(&mut self, term: &Term) {
        self.operand(term, Precedence::Equality);
    }

    pub(super) fn guard(&mut self, keyword: &str, guard: &Term) {
        self.put(keyword);
        self.put("(");
        self.expression(guard);
        self.put(")");
    }

    /// `NAME(ARGUMENT)`.
    pub(super) fn call(&mut self, name: &Term, argument: &Term) {
        self.name(name);
        self.put("(");
        match argument.constructor() {
            Some((name::EAP, [])) => {}
            Some((name::AP, [value])) => self.expression(value),
            _ => self.unknown(argument),
        }
        self.put(")");
    }

    pub(super) fn assignment(&mut self, place: &Term, value: &Term) {
        self.operand(place, Precedence::Operand);
        self.put(" = ");
        self.expression(value);
    }

    /// Writes `term`, in parentheses if it is looser than `loosest`.
    fn operand(&mut self, term: &Term, loosest: Precedence) {
        let precedence =
            Operator::of(kind(term)).map_or(Precedence::Operand, |found| found.precedence);
        let (opening, closing) = if precedence < loosest { ("(", ")") } else { ("", "") };
        self.put(opening);
        self.placed(term, |printer| printer.bare(term));
        self.put(closing);
    }

    fn bare(&mut self, term: &Term) {
        let Shape::Constructor(name, arguments) = term.shape() else { return self.unknown(term) };
        match (name, arguments, self.language) {
            (name::N, [number], _) => self.number(number),
            (name::B, [value], _) if kind(value) == name::True => self.put("true"),
            (name::B, [value], _) if kind(value) == name::False => self.put("false"),
            (name::Val, [variable], _) => self.name(variable),
            (name::Arrow1, [array, index], _) => {
                self.name(array);
                self.put("[");
                self.expression(index);
                self.put("]");
            }
            (name::Apply, [callee, argument], Language::Small21) => self.call(callee, argument),
            (name::EE, [], Language::Small21) => self.put("()"),
            (name::Upd, [place, value], Language::Small20) => self.assignment(place, value),
            (name::Upd, _, Language::Small21) => self.unknown(term),
            // `-3` would be a number, and `--x` looks like a decrement.
            (name::Neg, [inside], Language::Small20)
                if matches!(kind(inside), name::N | name::Neg) =>
            {
                self.guard("-", inside);
            }
            (name::Neg, [inside], Language::Small20) => {
                self.put("-");
                self.operand(inside, Precedence::Operand);
            }
            (name::ArrayE, [list], Language::Small20) => {
                self.put("{");
                for (index, element) in list.children().iter().enumerate() {
                    self.put(if index > 0 { ", " } else { "" });
                    self.expression(element);
                }
                self.put("}");
            }
            _ => match (Operator::of(name), arguments) {
                (Some(operator), [left, right]) => self.binary(operator, left, right),
                _ => self.unknown(term),
            },
        }
    }

    fn binary(&mut self, operator: Operator, left: &Term, right: &Term) {
        // `a == b or c` means `a == (b or c)`, which nobody expects, so it is spelt out.
        let tighter = match operator.precedence {
            Precedence::Sum => Precedence::Operand,
            Precedence::Disjunction => Precedence::Comparison,
            _ => Precedence::Sum,
        };
        self.operand(
            left,
            if operator.groups_to_the_left() { operator.precedence } else { tighter },
        );
        self.text.extend([" ", operator.sign, " "]);
        self.operand(right, tighter);
    }
}

/// The constructor's name, or nothing.
pub(super) fn kind(term: &Term) -> &'static str {
    term.constructor().map_or("", |(name, _)| name)
}

/// The items of a chain of `link`s, from left to right. With `keep_shape` a first
/// half stays whole, so that nesting the items to the right gives the chain back.
pub(super) fn items<'t>(chain: &'t Term, link: &str, keep_shape: bool) -> Vec<&'t Term> {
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
