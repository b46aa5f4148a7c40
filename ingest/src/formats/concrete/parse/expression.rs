//! Expressions of both languages, from the grammar's flat rows of operands and operators.

use super::builder::{Builder, Built, parts, wrap};
use super::{Rule, Syntax};
use crate::formats::concrete::operators::{Binding, Operator};
use crate::{Diagnostic, Language, Span, Term, with_stack};

/// A term and its place with any parentheses around it.
type Operand = (Term, Span);

impl Builder<'_> {
    /// An `expression`, or one of its operands.
    pub(super) fn expression(&self, syntax: &Syntax) -> Built {
        with_stack(|| match syntax.as_rule() {
            Rule::expression | Rule::effect => self.row(syntax, self.language == Language::Small20),
            _ => self.operand(syntax),
        })
    }

    /// The expression that may follow, or `EE`.
    pub(super) fn optional_expression(&self, owner: &Syntax, rest: &[Syntax]) -> Built {
        rest.first().map_or_else(|| Ok(self.node("EE", owner, [])), |value| self.expression(value))
    }

    pub(super) fn argument(&self, call: &Syntax, rest: &[Syntax]) -> Built {
        match rest {
            [value] => Ok(wrap("AP", self.expression(value)?)),
            _ => Ok(self.node("EAP", call, [])),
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
            if next.binding == Binding::Assignment {
                if !may_assign {
                    let message = "in Small21 an assignment is a statement, not an expression";
                    return Err(self.error(&sign, message, "to compare two values, write `==`"));
                }
                may_assign = self.language == Language::Small20;
            } else if waiting.last().is_some_and(|(_, earlier)| earlier.binding == next.binding) {
                let help = match right.0.constructor() {
                    Some(("Or", _)) => "`or` binds tighter than `==`: write `(a == b) or (c == d)`",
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
                Language::Small20 => Term::new("Neg", [term]),
                // printProg writes nothing for an empty left operand.
                _ if self.is_printed => Term::new("Minus", [self.node("EE", sign, []), term]),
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
            (Rule::number, _) => wrap("N", self.number(syntax)?),
            (Rule::truth, _) => {
                let value = if syntax.as_str() == "true" { "True" } else { "False" };
                wrap("B", self.node(value, syntax, []))
            }
            (Rule::name, _) => wrap("Val", self.name(syntax)),
            (Rule::parenthesised, [inside]) => self.expression(inside)?,
            (Rule::element, [array, index]) => {
                self.node("Arrow1", syntax, [self.name(array), self.expression(index)?])
            }
            (Rule::call, [callee, rest @ ..]) if !is_small20 => {
                self.node("Apply", syntax, [self.name(callee), self.argument(syntax, rest)?])
            }
            (Rule::nothing | Rule::gap_operand, _) if !is_small20 => self.node("EE", syntax, []),
            (Rule::elements, items) if is_small20 => {
                let items = items.iter().map(|item| self.expression(item));
                wrap("ArrayE", Term::list(items.collect::<Built<Vec<_>>>()?).at(self.span(syntax)))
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
}
