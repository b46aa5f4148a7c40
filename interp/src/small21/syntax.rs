//! Small21's typed syntax. It lives in an arena, and each part keeps the term that it came from.

use std::cell::Cell;

use small21_ingest::Term;

use super::typed::Scalar;
use crate::common::operator::Operator;
use crate::common::store::{Cells, Location};
use crate::common::value::{Number, Simple, Value, ValueType};

/// One name of one frame of the program's text. See [`super::scopes`].
pub(super) struct Slot<'a> {
    /// What the name means in the newest record of that frame. Only the machine sets it.
    pub binding: Cell<Binding<'a>>,
    /// Where the name is looked for while it is unbound here. Every chain ends in the slot
    /// numbered [`NOWHERE`], which has no outer one.
    pub outer: Option<Cell<&'a Slot<'a>>>,
    pub number: usize,
}

/// The number of the slot that is never bound, and of those that hold literals.
pub(super) const NOWHERE: usize = 0;

impl<'a> Slot<'a> {
    pub fn outer(&self) -> Option<&'a Slot<'a>> {
        self.outer.as_ref().map(Cell::get)
    }
}

#[derive(Clone, Copy)]
#[repr(u8)]
pub(super) enum Binding<'a> {
    Variable(Simple, Location),
    Constant(Simple, Value),
    /// A constant that is an undisguised int, which one test can then tell.
    Number(Number),
    Array(Simple, Cells),
    /// The saved command, given by the label's position.
    Label(usize),
    /// With the stack's height at its declaration.
    Procedure(u32, &'a Procedure<'a>),
    Unbound,
}

impl Binding<'_> {
    pub fn constant(ty: Simple, payload: Value) -> Self {
        match payload.as_number() {
            Some(number) if ty == Simple::Int => Binding::Number(number),
            _ => Binding::Constant(ty, payload),
        }
    }
}

pub(super) struct Name<'a> {
    pub text: &'a [u8],
    /// In the innermost enclosing frame that may ever bind this name.
    pub slot: Cell<&'a Slot<'a>>,
    pub term: &'a Term,
}

impl<'a> Name<'a> {
    /// What its own slot holds. If that is unbound, an outer one may not be.
    pub fn binding(&self) -> Binding<'a> {
        self.slot.get().binding.get()
    }

    pub fn slot_number(&self) -> usize {
        self.slot.get().number
    }
}

#[derive(Clone, Copy)]
pub(super) enum Type<'a> {
    Simple(Simple),
    Lab,
    Void,
    Array(&'a Type<'a>, i64),
    /// `Mut`, `Terr`, `Abs` and `Unit`, which can be neither printed nor declared.
    Hidden,
}

impl Type<'_> {
    pub fn simple(self) -> Option<Simple> {
        match self {
            Type::Simple(simple) => Some(simple),
            _ => None,
        }
    }

    /// The type of its values, if it has any.
    pub fn of_values(self) -> Option<ValueType> {
        match self {
            Type::Simple(simple) => Some(simple.into()),
            Type::Void => Some(ValueType::Empty),
            Type::Array(element, length) => Some(ValueType::Array(element.simple()?, length)),
            Type::Lab | Type::Hidden => None,
        }
    }
}

pub(super) struct Expression<'a> {
    pub form: Exp<'a>,
    pub shortcut: Shortcut,
    /// What the shortcut reads, or the slot of an `Apply`'s name. A literal has a slot of its own,
    /// which holds it as a constant.
    pub slots: [Cell<&'a Slot<'a>>; 2],
    pub term: &'a Term,
}

/// The commonest expressions, which the machine can evaluate from their slots alone.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shortcut {
    None,
    /// A name or a literal.
    Leaf,
    /// This and the following have two leaves.
    Plus,
    Minus,
    /// Also `>`, with the slots swapped.
    Less,
    Equal,
    Or,
}

#[repr(u8)]
pub(super) enum Exp<'a> {
    Name(&'a Name<'a>),
    /// `N`, `B` and `EE`.
    Literal(Value),
    Binary(Operator, &'a Expression<'a>, &'a Expression<'a>),
    Element(&'a Name<'a>, &'a Expression<'a>),
    Apply(Call<'a>),
}

impl Expression<'_> {
    pub fn is_literal(&self, value: Value) -> bool {
        matches!(self.form, Exp::Literal(literal) if literal == value)
    }
}

pub(super) struct Call<'a> {
    pub name: &'a Name<'a>,
    pub argument: Option<&'a Expression<'a>>,
    pub term: &'a Term,
}

/// `SeqD` is flattened away, and `ED` with it.
pub(super) struct Declarations<'a> {
    pub items: &'a [Declaration<'a>],
    pub is_sequence: bool,
}

pub(super) enum Declaration<'a> {
    Variable(Definition<'a>),
    Constant(Definition<'a>),
    Array(Type<'a>, &'a Name<'a>),
    Procedure(&'a Procedure<'a>),
}

impl<'a> Declaration<'a> {
    pub fn name(&self) -> &'a Name<'a> {
        match *self {
            Declaration::Variable(Definition { name, .. })
            | Declaration::Constant(Definition { name, .. })
            | Declaration::Array(_, name)
            | Declaration::Procedure(&Procedure { name, .. }) => name,
        }
    }
}

pub(super) struct Definition<'a> {
    pub ty: Type<'a>,
    pub name: &'a Name<'a>,
    pub value: &'a Expression<'a>,
}

pub(super) struct Procedure<'a> {
    pub result: Type<'a>,
    /// `result`, for a procedure that can be declared.
    pub returns: Scalar,
    pub name: &'a Name<'a>,
    /// The name as its own record sees it, where a local can hide it.
    pub head: &'a Name<'a>,
    /// Whether it is a function whose frame holds only a `Constant` int, under another name than
    /// its own. Its calls can take a shortcut.
    pub is_plain: bool,
    pub parameter: Option<Parameter<'a>>,
    /// With no parameter, the slot that is never bound.
    pub parameter_slot: &'a Slot<'a>,
    pub body: Body<'a>,
}

pub(super) struct Parameter<'a> {
    pub mode: Mode,
    pub ty: Type<'a>,
    pub name: &'a Name<'a>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mode {
    Value,
    Ref,
    Constant,
}

/// What runs in a record of its own.
pub(super) struct Body<'a> {
    pub declarations: Declarations<'a>,
    pub statement: &'a Statement<'a>,
    /// Where the statement starts: itself, or a sequence's first leaf.
    pub first_leaf: &'a Statement<'a>,
    /// Those of its frame, apart from a parameter's.
    pub slots: &'a [&'a Slot<'a>],
    /// The steps that entering it costs: none, unless it declares a lot.
    pub cost: u32,
}

/// The items that a record has still to run. What follows a statement depends only on where it
/// stands, so all these lists are linked once, through [`Statement::next`], and shared.
pub(super) type Continuation<'a> = Option<&'a Statement<'a>>;

pub(super) struct Statement<'a> {
    pub form: Stm<'a>,
    /// The continuation while this statement executes.
    pub next: Continuation<'a>,
    /// The steps that it costs, apart from the statements in it.
    pub cost: u32,
    pub term: &'a Term,
}

#[repr(u8)]
pub(super) enum Stm<'a> {
    Empty,
    /// The leaves of a tree of `SeqS`.
    Sequence(&'a [&'a Statement<'a>]),
    Assign {
        place: &'a Expression<'a>,
        value: &'a Expression<'a>,
    },
    If {
        guard: &'a Expression<'a>,
        then: &'a Statement<'a>,
        otherwise: Option<&'a Statement<'a>>,
    },
    Block(&'a Body<'a>),
    Call(Call<'a>),
    Return(&'a Expression<'a>),
    /// A `LabC`. Its position, like that of a `Goto`, is an index into [`Program::commands`].
    Labelled {
        label: &'a Name<'a>,
        position: usize,
        inner: &'a Statement<'a>,
    },
    Goto {
        label: &'a Name<'a>,
        position: usize,
    },
    Switch {
        subject: &'a Expression<'a>,
        body: &'a Body<'a>,
        has_braces: bool,
    },
    Case(&'a Expression<'a>, &'a Statement<'a>),
    Default(&'a Statement<'a>),
    Break,
    Continue,
    /// A `WhileDo`, or a `For` once it has started.
    Loop(&'a Loop<'a>),
    For {
        start: &'a Statement<'a>,
        rest: &'a Loop<'a>,
    },
    Select {
        subject: &'a Expression<'a>,
        arms: &'a [Arm<'a>],
        otherwise: &'a Statement<'a>,
    },
    Local(&'a Definition<'a>),
    Send {
        target: &'a [u8],
        method: &'a Call<'a>,
    },
}

pub(super) struct Loop<'a> {
    pub guard: &'a Expression<'a>,
    pub body: Body<'a>,
    /// A `For`'s update, which leads back to the loop.
    pub update: Cell<Continuation<'a>>,
}

pub(super) type Arm<'a> = (&'a Expression<'a>, &'a Statement<'a>);

/// A leaf of the program's tree of `SeqC`.
#[derive(Clone, Copy)]
pub(super) struct Command<'a> {
    pub statement: &'a Statement<'a>,
    /// How many `SeqC` have it in their first half: the length of its continuation.
    pub left_depth: usize,
}

impl<'a> Command<'a> {
    /// The label, and the statement under it.
    pub fn labelled(&self) -> Option<(&'a Name<'a>, &'a Statement<'a>)> {
        match self.statement.form {
            Stm::Labelled { label, inner, .. } => Some((label, inner)),
            _ => None,
        }
    }
}

pub(super) struct Program<'a> {
    pub name: &'a Name<'a>,
    pub declarations: Declarations<'a>,
    pub commands: &'a [Command<'a>],
    pub slot_count: usize,
}
