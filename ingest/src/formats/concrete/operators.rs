//! The binary operators, for reading and for writing.

/// How tightly a form holds its operands, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Binding {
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
    pub(super) binding: Binding,
}

const OPERATORS: [Operator; 7] = [
    Operator { sign: "=", constructor: "Upd", binding: Binding::Assignment },
    Operator { sign: "==", constructor: "Eq", binding: Binding::Equality },
    Operator { sign: "or", constructor: "Or", binding: Binding::Disjunction },
    Operator { sign: "<", constructor: "LT", binding: Binding::Comparison },
    Operator { sign: ">", constructor: "GT", binding: Binding::Comparison },
    Operator { sign: "+", constructor: "Plus", binding: Binding::Sum },
    Operator { sign: "-", constructor: "Minus", binding: Binding::Sum },
];

impl Operator {
    pub(super) fn written(sign: &str) -> Option<Operator> {
        OPERATORS.into_iter().find(|operator| operator.sign == sign)
    }

    pub(super) fn of(constructor: &str) -> Option<Operator> {
        OPERATORS.into_iter().find(|operator| operator.constructor == constructor)
    }

    pub(super) fn groups_to_the_left(self) -> bool {
        matches!(self.binding, Binding::Disjunction | Binding::Sum)
    }

    /// Whether in `a self b later c` this operator takes `b`.
    pub(super) fn goes_before(self, later: Operator) -> bool {
        self.binding > later.binding || self.binding == later.binding && self.groups_to_the_left()
    }
}
