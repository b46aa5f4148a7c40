//! What reading and writing share: the grammar, which words are names, and the operators.

use pest::Parser;
use pest::iterators::Pair;
use smallvec::SmallVec;

use super::outline::blanked;
use crate::name;

#[derive(pest_derive::Parser)]
#[grammar = "formats/concrete/grammar.pest"]
pub(super) struct Grammar;

/// A node of the parse tree.
pub(super) type Syntax<'a> = Pair<'a, Rule>;

/// The node's children.
pub(super) fn parts<'a>(syntax: &Syntax<'a>) -> SmallVec<[Syntax<'a>; 3]> {
    syntax.clone().into_inner().filter(|part| part.as_rule() != Rule::EOI).collect()
}

/// Whether `text` reads back as a name.
pub(super) fn is_name(text: &str) -> bool {
    matches_whole(Rule::name, text)
}

/// Whether `text` reads back as the name of a program, which may hold spaces and dots.
pub(super) fn is_title(text: &str) -> bool {
    text.is_empty()
        || text.split(' ').all(|word| !word.is_empty() && matches_whole(Rule::program_name, word))
            && !text.contains(char::is_control)
            && blanked(text).is_ok_and(|blanked| blanked == text)
}

fn matches_whole(rule: Rule, text: &str) -> bool {
    Grammar::parse(rule, text).is_ok_and(|syntax| syntax.as_str().len() == text.len())
}

/// How tightly a form holds its operands, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Precedence {
    Assignment,
    Equality,
    Disjunction,
    Comparison,
    Sum,
    Operand,
}

#[derive(Clone, Copy)]
pub(super) struct Operator {
    pub(super) sign: &'static str,
    pub(super) constructor: &'static str,
    pub(super) precedence: Precedence,
}

const OPERATORS: [Operator; 7] = [
    Operator { sign: "=", constructor: name::Upd, precedence: Precedence::Assignment },
    Operator { sign: "==", constructor: name::Eq, precedence: Precedence::Equality },
    Operator { sign: "or", constructor: name::Or, precedence: Precedence::Disjunction },
    Operator { sign: "<", constructor: name::LT, precedence: Precedence::Comparison },
    Operator { sign: ">", constructor: name::GT, precedence: Precedence::Comparison },
    Operator { sign: "+", constructor: name::Plus, precedence: Precedence::Sum },
    Operator { sign: "-", constructor: name::Minus, precedence: Precedence::Sum },
];

impl Operator {
    pub(super) fn written(sign: &str) -> Option<Operator> {
        OPERATORS.into_iter().find(|operator| operator.sign == sign)
    }

    pub(super) fn of(constructor: &str) -> Option<Operator> {
        OPERATORS.into_iter().find(|operator| operator.constructor == constructor)
    }

    pub(super) fn groups_to_the_left(self) -> bool {
        matches!(self.precedence, Precedence::Disjunction | Precedence::Sum)
    }

    /// Whether in `a self b later c` this operator takes `b`.
    pub(super) fn goes_before(self, later: Operator) -> bool {
        self.precedence > later.precedence
            || self.precedence == later.precedence && self.groups_to_the_left()
    }
}
