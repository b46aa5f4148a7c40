//! The faults of expressions and statements that both the machine and the checker can meet: what
//! the exception carries, where to point, and how to say it.

use small21_ingest::{Term, name};

use super::rule;
use super::syntax::{Call, Expression, Mode, Name, Parameter, Procedure, Statement, Stm, Type};
use super::typed::{Scalar, TypedValue};
use crate::Rule;
use crate::common::fault::{Fault, quoted};
use crate::common::operator::Operator;
use crate::common::store::Cells;
use crate::common::value::{Simple, Value, ValueType};

/// What a name stands for, with an article, for use in a sentence.
pub(super) mod kind {
    pub const VARIABLE: &str = "a variable";
    pub const CONSTANT: &str = "a constant";
    pub const ARRAY: &str = "an array";
    pub const LABEL: &str = "a label";
    pub const FUNCTION: &str = "a function with a result";
    pub const PROCEDURE: &str = "a void procedure";
}

/// What a construct wants of a name.
#[derive(Clone, Copy)]
pub(super) enum Role {
    Value,
    Place,
    Function,
    Procedure,
    Label,
}

impl Role {
    pub fn suits(self, callee: &Procedure) -> bool {
        match self {
            Role::Function => callee.returns != Scalar::Unit,
            _ => callee.returns == Scalar::Unit,
        }
    }
}

/// `whole` uses `name` in a role that something of its `kind` cannot have.
#[cold]
pub(super) fn wrong_kind(role: Role, whole: &Term, name: &Name, kind: &str) -> Fault {
    let (rule, consequence) = match role {
        Role::Value => (rule::NAME_NO_VALUE, "has no value"),
        Role::Place => (rule::PLACE_IMMUTABLE, "cannot be assigned or passed as a place"),
        Role::Function if kind == kind::PROCEDURE => (rule::APPLY_VOID, "gives no value"),
        Role::Function => (rule::APPLY_OTHER, "cannot be called"),
        Role::Procedure => (rule::CALL_OTHER, "cannot be called as a statement"),
        Role::Label => (rule::GOTO_NOT_LABEL, "cannot be jumped to"),
    };
    Fault::new(rule, whole, format!("{} is {kind}, so it {consequence}", quoted(name.term)))
}

#[cold]
pub(super) fn operands(
    operator: Operator,
    term: &Term,
    left: ValueType,
    right: ValueType,
) -> Fault {
    // Unlike the other operators, these two blame the right operand when both are wrong.
    let is_arithmetic = matches!(operator, Operator::Plus | Operator::Minus);
    let left = if is_arithmetic && right != ValueType::INT { ValueType::INT } else { left };
    operator.fault(&rule::of_operator(operator), term, [left, right])
}

/// As [`operands`], for values. With a disguised one, the course's rule can blame either side.
#[cold]
pub(super) fn operand_values(
    operator: Operator,
    term: &Term,
    left: TypedValue,
    right: TypedValue,
) -> Fault {
    if !left.is_disguised() && !right.is_disguised() {
        return operands(operator, term, left.ty(), right.ty());
    }
    let blames_left = match operator {
        Operator::Plus => right.has_type(Simple::Int) && !right.is_disguised(),
        Operator::Minus => right.has_type(Simple::Int),
        _ => left.ty() != operator.operand_type(left.ty()),
    };
    let rules = rule::of_operator(operator);
    let sentence = format!("`{}` cannot take {left} and {right}", operator.symbol());
    Fault::new(if blames_left { rules.wrong_left } else { rules.wrong_right }, term, sentence)
}

/// `source` has the type of a cell, but nothing to put in it.
#[cold]
pub(super) fn empty_payload(rule: &'static Rule, source: &Expression, found: TypedValue) -> Fault {
    Fault::new(rule, source.term, format!("this is {found}, which no cell can be given"))
}

/// One use of `a[i]`. Its faults carry the index alone when it is read, and the whole of it when
/// it is a place.
#[derive(Clone, Copy)]
pub(super) struct Indexing<'a> {
    pub whole: &'a Expression<'a>,
    pub array: &'a Name<'a>,
    pub index: &'a Expression<'a>,
    pub is_place: bool,
}

impl Indexing<'_> {
    pub fn not_an_array(self, kind: &str) -> Fault {
        let sentence = format!("{} is {kind}, not an array", quoted(self.array.term));
        self.fault(rule::READ_NOT_ARRAY, rule::PLACE_NOT_ARRAY, sentence).at(self.whole.term)
    }

    pub fn index_type(self, found: ValueType) -> Fault {
        self.fault(rule::READ_INDEX, rule::PLACE_INDEX, format!("the index is {found}, not an int"))
    }

    /// `index` picks none of `cells`.
    #[cold]
    pub fn bad_index(self, index: TypedValue, cells: Cells) -> Fault {
        let sentence = match index.payload.as_int() {
            _ if !index.has_type(Simple::Int) => return self.index_type(index.ty()),
            Some(number) => cells.out_of_range(number),
            None => format!("the index is {index}"),
        };
        self.fault(rule::READ_RANGE, rule::PLACE_RANGE, sentence)
    }

    #[cold]
    fn fault(self, read: &'static Rule, place: &'static Rule, sentence: String) -> Fault {
        let (rule, subject) = if self.is_place { (place, self.whole) } else { (read, self.index) };
        Fault::new(rule, subject.term, sentence).at(self.index.term)
    }
}

#[cold]
pub(super) fn not_a_place(expression: &Expression) -> Fault {
    let sentence = "a variable or an array's element is needed here, not a computed value";
    Fault::new(rule::PLACE_EXPRESSION, expression.term, sentence)
}

#[cold]
pub(super) fn argument_type(
    parameter: &Parameter,
    argument: &Expression,
    found: ValueType,
) -> Fault {
    let rule = match (parameter.mode, parameter.ty) {
        (Mode::Value, _) => rule::PASS_VALUE_TYPE,
        (Mode::Ref, _) => rule::PASS_REF_TYPE,
        (Mode::Constant, Type::Array(..)) => rule::PASS_ARRAY_TYPE,
        (Mode::Constant, _) => rule::PASS_CONSTANT_TYPE,
    };
    let (name, wanted) = (quoted(parameter.name.term), parameter.ty.of_values());
    let wanted = wanted.unwrap_or(ValueType::Empty);
    Fault::new(
        rule,
        argument.term,
        format!("the parameter {name} is {wanted}, but is given {found}"),
    )
}

#[cold]
pub(super) fn argument_count(call: &Call) -> Fault {
    let (rule, takes) = match call.argument.is_some() {
        true => (rule::PASS_TOO_MANY, "takes no argument"),
        false => (rule::PASS_TOO_FEW, "needs an argument"),
    };
    Fault::new(rule, call.term, format!("{} {takes}", quoted(call.name.term)))
}

#[cold]
pub(super) fn no_return(call: &Call) -> Fault {
    let sentence = format!("{} ended without returning a value", quoted(call.name.term));
    Fault::new(rule::APPLY_NO_RETURN, call.term, sentence)
}

#[cold]
pub(super) fn return_type(statement: &Term, name: &Name, result: Type, found: ValueType) -> Fault {
    let wanted = result.simple().map_or("nothing".to_owned(), |ty| ValueType::from(ty).to_string());
    let sentence = format!("{} returns {wanted}, but this is {found}", quoted(name.term));
    Fault::new(rule::RETURN_TYPE, statement, sentence)
}

#[cold]
pub(super) fn assignment(statement: &Statement, place: ValueType, found: ValueType) -> Fault {
    let (rule, sentence) = match place {
        ValueType::Array(..) => (rule::ASSIGN_ARRAY, "a whole array cannot be assigned".to_owned()),
        _ => (rule::ASSIGN_TYPE, format!("the place holds {place}, but is given {found}")),
    };
    Fault::new(rule, statement.term, sentence)
}

#[cold]
pub(super) fn guard(statement: &Statement, guard: &Expression, found: ValueType) -> Fault {
    let (rule, subject) = match statement.form {
        // The course interpreter's payload is the guarded statement alone.
        Stm::If { then, otherwise: None, .. } => (rule::IF_GUARD, then),
        Stm::If { .. } => (rule::IF_ELSE_GUARD, statement),
        Stm::Loop(repetition) if repetition.update.get().is_none() => {
            (rule::WHILE_GUARD, statement)
        }
        _ => (rule::FOR_GUARD, statement),
    };
    Fault::new(rule, subject.term, format!("the guard is {found}, not a bool")).at(guard.term)
}

#[cold]
pub(super) fn subject(statement: &Statement, subject: &Expression) -> Fault {
    let (rule, shown) = match (&statement.form, statement.term.children()) {
        (Stm::Switch { has_braces: false, .. }, [subject, body]) => {
            let block = Term::new(name::BlockS, [Term::new(name::ED, []), body.clone()]);
            (rule::SWITCH_SUBJECT, statement.term.with_children([subject.clone(), block]))
        }
        (Stm::Switch { .. }, _) => (rule::SWITCH_SUBJECT, statement.term.clone()),
        _ => (rule::SELECT_SUBJECT, statement.term.clone()),
    };
    Fault::new(rule, &shown, "the subject must be an int or a bool").at(subject.term)
}

/// The label of a `Case`, or of an arm of a `Select`, is not of the subject's type.
#[cold]
pub(super) fn label_type(
    rule: &'static Rule,
    statement: &Statement,
    label: &Expression,
    subject: ValueType,
    found: ValueType,
) -> Fault {
    let sentence = format!("the subject is {subject}, but this label is {found}");
    let expected = subject.simple().map_or("", Simple::name).to_owned();
    Fault::new(rule, statement.term, sentence).at(label.term).with_detail(expected)
}

/// A match in an inner block reaches the record below as a `Case` on a literal of the payload,
/// which does not have the type of a disguised subject.
#[cold]
pub(super) fn disguised_match(block: &Statement, subject: TypedValue) -> Fault {
    let rule = if subject.payload == Value::EMPTY { rule::CASE_EMPTY } else { rule::CASE_TYPE };
    let case = Term::new(name::Case, [subject.payload.literal(), Term::new(name::ES, [])]);
    let sentence = format!("the subject is {subject}, so a match cannot leave this block");
    let expected = subject.ty().simple().map_or("", Simple::name).to_owned();
    Fault::new(rule, &case, sentence).at(block.term).with_detail(expected)
}

/// A sequence may not stand directly under `Switch`, `Case` or `Default`.
pub(super) fn require_braces(statement: &Statement) -> Result<(), Fault> {
    let inner = match statement.form {
        Stm::Switch { body, has_braces: false, .. } => body.statement,
        Stm::Case(_, inner) | Stm::Default(inner) => inner,
        _ => return Ok(()),
    };
    match inner.form {
        Stm::Sequence(_) => {
            let sentence = "a sequence here must be put in a block, with `BlockS (ED, …)`";
            Err(Fault::new(rule::SWITCH_SEQUENCE, statement.term, sentence).at(inner.term))
        }
        _ => Ok(()),
    }
}

/// A statement that cannot stand where it does.
#[cold]
pub(super) fn misplaced(statement: &Statement) -> Fault {
    let (rule, sentence) = match statement.form {
        Stm::Case(..) => {
            (rule::CASE_OUTSIDE, "`case` must stand directly in a switch or its blocks")
        }
        Stm::Default(_) => {
            (rule::DEFAULT_OUTSIDE, "`default` must stand directly in a switch or its blocks")
        }
        Stm::Break => (rule::BREAK_OUTSIDE, "`break` is not inside a switch or a loop's body"),
        Stm::Continue => (rule::CONTINUE_OUTSIDE, "`continue` is not inside a loop's body"),
        _ => (rule::GOTO_INNER, "`goto` cannot leave a block, a loop, a switch or a procedure"),
    };
    Fault::new(rule, statement.term, sentence)
}

#[cold]
pub(super) fn case_after_default(statement: &Statement) -> Fault {
    Fault::new(rule::CASE_LATE, statement.term, "no `case` may follow the switch's `default`")
}

#[cold]
pub(super) fn empty_message(statement: &Statement, argument: &Expression) -> Fault {
    Fault::new(rule::SEND_EMPTY, statement.term, "what is sent must be an int or a bool")
        .at(argument.term)
}
