//! The binary operators.

use small21_ingest::{Term, name};

use super::fault::Fault;
use super::value::{Number, Simple, Value, ValueType};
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

/// Defines `of_operator`, from a language's rules of these names.
macro_rules! operator_rules {
    () => {
        use $crate::common::operator::{Operator, OperatorRules};

        pub(crate) fn of_operator(operator: Operator) -> OperatorRules {
            let [applies, wrong_left, wrong_right] = match operator {
                Operator::Plus => [PLUS, PLUS_LEFT, PLUS_RIGHT],
                Operator::Minus => [MINUS, MINUS_LEFT, MINUS_RIGHT],
                Operator::Less => [LESS, LESS_LEFT, LESS_RIGHT],
                Operator::Greater => [GREATER, GREATER_LEFT, GREATER_RIGHT],
                Operator::Equal => [EQUAL, EQUAL_LEFT, EQUAL_RIGHT],
                Operator::Or => [OR, OR_LEFT, OR_RIGHT],
            };
            OperatorRules { applies, wrong_left, wrong_right }
        }
    };
}
pub(crate) use operator_rules;

impl Operator {
    pub fn named(constructor: &str) -> Option<Operator> {
        Some(match constructor {
            name::Plus => Operator::Plus,
            name::Minus => Operator::Minus,
            name::LT => Operator::Less,
            name::GT => Operator::Greater,
            name::Eq => Operator::Equal,
            name::Or => Operator::Or,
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

    /// The result, if this is `+` or `-`.
    pub fn sum(self, left: Number, right: Number) -> Option<Number> {
        match self {
            Operator::Plus => Some(left.plus(right)),
            Operator::Minus => Some(left.minus(right)),
            _ => None,
        }
    }

    /// The result, if this is `<`, `>` or `==`.
    pub fn comparison(self, left: Number, right: Number) -> Option<bool> {
        match self {
            Operator::Less => Some(left < right),
            Operator::Greater => Some(left > right),
            Operator::Equal => Some(left == right),
            _ => None,
        }
    }

    /// The result, unless an operand has the wrong type.
    pub fn apply(self, left: Value, right: Value) -> Option<Value> {
        if let (Some(a), Some(b)) = (left.as_number(), right.as_number()) {
            return self.sum(a, b).map(Value::from).or(self.comparison(a, b).map(Value::bool));
        }
        match (self, left.as_bool()?, right.as_bool()?) {
            (Operator::Equal, a, b) => Some(Value::bool(a == b)),
            (Operator::Or, a, b) => Some(Value::bool(a || b)),
            _ => None,
        }
    }

    /// The type that both operands must have. For `==` it follows from the type of `one` of them.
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
