//! Builds what both languages have: names, numbers, types and expressions.

use std::cell::Cell;

use crate::formats::concrete::grammar::{Operator, Precedence, Rule, Syntax, parts};
use crate::formats::concrete::outline::Outline;
use crate::ocaml::literal;
use crate::{Diagnostic, Language, Span, Term, name, with_stack};

pub(super) type Built<T = Term> = Result<T, Diagnostic>;

/// A term and its place with any parentheses around it.
type Operand = (Term, Span);

/// Builds one program from its parse tree.
pub(super) struct Builder<'a> {
    /// The program's own text.
    pub(super) text: &'a str,
    offset: usize,
    pub(super) language: Language,
    /// Whether the text starts and ends as printProg's does. Only then may empty forms be left out.
    pub(super) is_printed: bool,
    /// A cache for [`Builder::span`], from an end to the trimmed end. Nested statements end
    /// at one place, and trimming it for each would take quadratic time.
    trimmed: Cell<(usize, usize)>,
}

impl<'a> Builder<'a> {
    pub(super) fn new(text: &'a str, outline: &Outline, language: Language) -> Builder<'a> {
        let (offset, text) = (outline.range.start, &text[outline.range.clone()]);
        let is_printed =
            language == Language::Small21 && outline.has_printed_header && text.ends_with("     }");
        Builder { text, offset, language, is_printed, trimmed: Cell::default() }
    }

    /// The place in the whole source of a range of [`Builder::text`].
    pub(super) fn place(&self, start: usize, end: usize) -> Span {
        Span::new(self.offset + start, self.offset + end)
    }

    /// The node's place, less the white space that pest takes after it.
    pub(super) fn span(&self, syntax: &Syntax) -> Span {
        let (start, end) = (syntax.as_span().start(), syntax.as_span().end());
        if self.trimmed.get().0 != end {
            self.trimmed.set((end, self.text[..end].trim_ascii_end().len()));
        }
        self.place(start, self.trimmed.get().1)
    }

    pub(super) fn node(
        &self,
        name: &'static str,
        syntax: &Syntax,
        arguments: impl IntoIterator<Item = Term>,
    ) -> Term {
        Term::new(name, arguments).at(self.span(syntax))
    }

    pub(super) fn name(&self, syntax: &Syntax) -> Term {
        Term::string(syntax.as_str()).at(self.span(syntax))
    }

    pub(super) fn number(&self, syntax: &Syntax) -> Built {
        let digits = syntax.as_str();
        let value = digits.parse::<i64>().ok().filter(|&value| literal::wrap(value) == value);
        value.map(|value| Term::int(value).at(self.span(syntax))).ok_or_else(|| {
            if digits.bytes().skip(1).all(|digit| digit.is_ascii_digit()) {
                self.error(syntax, "this number does not fit in 63 bits", literal::INTEGER_RANGE)
            } else {
                let help = "a number has only digits, and a name starts with a letter";
                self.error(syntax, "this is neither a number nor a name", help)
            }
        })
    }

    /// A `base_type`, or a `type_name` with the outermost size first.
    pub(super) fn type_name(&self, syntax: &Syntax) -> Built {
        let parts = parts(syntax);
        let (base, sizes) = parts.split_first().unwrap_or((syntax, &[]));
        let name = match base.as_str() {
            "int" => name::Int,
            "bool" => name::Bool,
            "lab" => name::Lab,
            _ => name::Void,
        };
        sizes.iter().try_rfold(self.node(name, base, []), |element, size| {
            Ok(self.node(name::Arr, syntax, [element, self.number(size)?]))
        })
    }

    /// An `expression`, or one of its operands.
    pub(super) fn expression(&self, syntax: &Syntax) -> Built {
        with_stack(|| match syntax.as_rule() {
            Rule::expression | Rule::effect => self.row(syntax, self.language == Language::Small20),
            _ => self.operand(syntax),
        })
    }

    /// The expression that may follow, or `EE`.
    pub(super) fn optional_expression(&self, owner: &Syntax, rest: &[Syntax]) -> Built {
        rest.first()
            .map_or_else(|| Ok(self.node(name::EE, owner, [])), |value| self.expression(value))
    }

    pub(super) fn argument(&self, call: &Syntax, rest: &[Syntax]) -> Built {
        match rest {
            [value] => Ok(wrap(name::AP, self.expression(value)?)),
            _ => Ok(self.node(name::EAP, call, [])),
        }
    }

    /// Joins a row by precedence. Small21 may assign once, as a whole statement.
    pub(super) fn row(&self, syntax: &Syntax, mut may_assign: bool) -> Built {
        let mut waiting: Vec<(Operand, Operator)> = Vec::new();
        let mut row = syntax.clone().into_inner();
        loop {
            let mut right = self.signed(&mut row, syntax)?;
            let sign = row.next();
            let next = sign.as_ref().and_then(|sign| Operator::written(sign.as_str()));
            while let Some(((left, start), operator)) =
                waiting.pop_if(|(_, earlier)| next.is_none_or(|next| earlier.goes_before(next)))
            {
                let span = start.to(right.1);
                right = (Term::new(operator.constructor, [left, right.0]).at(span), span);
            }
            let (Some(sign), Some(next)) = (sign, next) else { return Ok(right.0) };
            if next.precedence == Precedence::Assignment {
                if !may_assign {
                    let message = "in Small21 an assignment is a statement, not an expression";
                    return Err(self.error(&sign, message, "to compare two values, write `==`"));
                }
                may_assign = self.language == Language::Small20;
            } else if waiting
                .last()
                .is_some_and(|(_, earlier)| earlier.precedence == next.precedence)
            {
                let help = match right.0.constructor() {
                    Some((name::Or, _)) => {
                        "`or` binds tighter than `==`: write `(a == b) or (c == d)`"
                    }
                    _ => "put one of the comparisons in parentheses",
                };
                return Err(self.error(&sign, "comparisons cannot be chained", help));
            }
            waiting.push((right, next));
        }
    }

    /// The row's next operand, under its minus signs.
    fn signed<'i>(
        &self,
        row: &mut impl Iterator<Item = Syntax<'i>>,
        whole: &Syntax,
    ) -> Built<Operand> {
        let mut signs = Vec::new();
        let operand = loop {
            match row.next().ok_or_else(|| self.unreadable(whole))? {
                sign if sign.as_rule() == Rule::negation => signs.push(sign),
                operand => break (self.operand(&operand)?, self.span(&operand)),
            }
        };
        signs.iter().try_rfold(operand, |(term, end), sign| {
            let span = self.span(sign).to(end);
            let negated = match self.language {
                Language::Small20 => Term::new(name::Neg, [term]),
                // printProg writes nothing for an empty left operand.
                _ if self.is_printed => {
                    Term::new(name::Minus, [self.node(name::EE, sign, []), term])
                }
                _ => {
                    let help = "write `0 - x`; the sign of a number touches its digits, as in `-3`";
                    return Err(self.error(sign, "Small21 has no unary minus", help));
                }
            };
            Ok((negated.at(span), span))
        })
    }

    fn operand(&self, syntax: &Syntax) -> Built {
        let is_small20 = self.language == Language::Small20;
        Ok(match (syntax.as_rule(), &parts(syntax)[..]) {
            (Rule::number, _) => wrap(name::N, self.number(syntax)?),
            (Rule::truth, _) => {
                let value = if syntax.as_str() == "true" { name::True } else { name::False };
                wrap(name::B, self.node(value, syntax, []))
            }
            (Rule::name, _) => wrap(name::Val, self.name(syntax)),
            (Rule::parenthesised, [inside]) => self.expression(inside)?,
            (Rule::element, [array, index]) => {
                self.node(name::Arrow1, syntax, [self.name(array), self.expression(index)?])
            }
            (Rule::call, [callee, rest @ ..]) if !is_small20 => {
                self.node(name::Apply, syntax, [self.name(callee), self.argument(syntax, rest)?])
            }
            (Rule::nothing | Rule::gap_operand, _) if !is_small20 => {
                self.node(name::EE, syntax, [])
            }
            (Rule::elements, items) if is_small20 => {
                let items = items.iter().map(|item| self.expression(item));
                wrap(
                    name::ArrayE,
                    Term::list(items.collect::<Built<Vec<_>>>()?).at(self.span(syntax)),
                )
            }
            _ => return Err(self.in_the_other_language(syntax)),
        })
    }

    fn in_the_other_language(&self, syntax: &Syntax) -> Diagnostic {
        let (message, help) = match syntax.as_rule() {
            Rule::elements => ("Small21 has no array values", "assign the elements one by one"),
            Rule::call => ("Small20 has no procedures", "for an array's element, write `a[i]`"),
            _ => ("Small20 has no empty expression", "put a value between the parentheses"),
        };
        self.error(syntax, message, help)
    }

    pub(super) fn error(&self, syntax: &Syntax, message: &str, help: &str) -> Diagnostic {
        Diagnostic::error(self.span(syntax), message).with_help(help)
    }

    /// For a parse tree of a shape that the check for syntax errors should have refused.
    pub(super) fn unreadable(&self, syntax: &Syntax) -> Diagnostic {
        Diagnostic::error(self.span(syntax), "this cannot stand here")
    }
}

/// `name (term)`, in the term's place.
pub(super) fn wrap(name: &'static str, term: Term) -> Term {
    let span = term.span();
    Term::new(name, [term]).at(span)
}
