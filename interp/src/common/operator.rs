//! The binary operators.

use small21_ingest::Term;

use super::fault::Fault;
use super::value::{Simple, Value, ValueType};
use crate::Rule;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Plus,
    Minus,
    Less,
    Greater,
    Equal,
    Or,
}

/// A language's rules for one operator.
pub(crate) struct OperatorRules {
    pub applies: &'static Rule,
    pub wrong_left: &'static Rule,
    pub wrong_right: &'static Rule,
}

impl Operator {
    pub fn named(constructor: &str) -> Option<Operator> {
        Some(match constructor {
            "Plus" => Operator::Plus,
            "Minus" => Operator::Minus,
            "LT" => Operator::Less,
            "GT" => Operator::Greater,
            "Eq" => Operator::Equal,
            "Or" => Operator::Or,
            _ => return None,
        })
    }

    pub fn symbol(self) -> &'static str {
        match self {
            Operator::Plus => "+",
            Operator::Minus => "-",
            Operator::Less => "<",
            Operator::Greater => ">",
            Operator::Equal => "==",
            Operator::Or => "or",
        }
    }

    /// The result, unless an operand has the wrong type.
    #[inline(always)]
    pub fn apply(self, left: Value, right: Value) -> Option<Value> {
        Some(match (self, left.doubled(right)) {
            (Operator::Plus, Some((a, b))) => Value::from_doubled(a.wrapping_add(b)),
            (Operator::Minus, Some((a, b))) => Value::from_doubled(a.wrapping_sub(b)),
            (Operator::Less, Some((a, b))) => Value::bool(a < b),
            (Operator::Greater, Some((a, b))) => Value::bool(a > b),
            (Operator::Equal, Some((a, b))) => Value::bool(a == b),
            (Operator::Equal, None) => Value::bool(left.as_bool()? == right.as_bool()?),
            (Operator::Or, _) => Value::bool(left.as_bool()? | right.as_bool()?),
            (_, None) => return None,
        })
    }

    /// The type of both operands, which for `==` that of one of them decides.
    pub fn operand_type(self, one: ValueType) -> ValueType {
        match self {
            Operator::Equal => one.simple().unwrap_or(Simple::Int).into(),
            Operator::Or => ValueType::BOOL,
            _ => ValueType::INT,
        }
    }

    /// The type of the result, for the checkers: `None` is a type that an earlier fault hides.
    pub fn result_type(
        self,
        operands: [Option<ValueType>; 2],
        fault: impl FnOnce(ValueType, ValueType) -> Fault,
    ) -> Result<Option<ValueType>, Fault> {
        let Some(known) = operands[0].or(operands[1]) else { return Ok(None) };
        let wanted = self.operand_type(known);
        let [left, right] = operands.map(|operand| operand.unwrap_or(wanted));
        if left != wanted || right != wanted {
            return Err(fault(left, right));
        }
        let is_arithmetic = matches!(self, Operator::Plus | Operator::Minus);
        let result = if is_arithmetic { ValueType::INT } else { ValueType::BOOL };
        Ok(operands[0].and(operands[1]).and(Some(result)))
    }

    /// The fault of `term`, whose operands do not suit this operator.
    #[cold]
    pub fn fault(self, rules: &OperatorRules, term: &Term, [left, right]: [ValueType; 2]) -> Fault {
        let wanted = self.operand_type(left);
        let (rule, side, index, found) = match left == wanted {
            true => (rules.wrong_right, "right", 1, right),
            false => (rules.wrong_left, "left", 0, left),
        };
        let symbol = self.symbol();
        let sentence = match self {
            Operator::Equal => format!("`==` takes two ints or two bools, not {left} and {right}"),
            _ => format!("the {side} operand of `{symbol}` is {found}, not {wanted}"),
        };
        Fault::new(rule, term, sentence).at_child(index)
    }
}
