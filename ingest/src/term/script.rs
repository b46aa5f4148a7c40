//! What a text asks for once its names are resolved. No action depends on the
//! result of a run, so any engine can carry the same phrases out.

use std::ops::Range;

use crate::{Language, Span, Term};

/// Which dumps a run writes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Trace {
    /// One after every step.
    #[default]
    Full,
    /// Only the last.
    Final,
}

/// The kinds of term that have a printer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sort {
    /// `printProg`, `toStringProg`.
    Program,
    /// `printExp`, `toStringExp`.
    Expression,
    /// `printDcl`, `toStringDcl`.
    Declaration,
    /// `printStm`, `toStringStm`.
    Statement,
    /// `printCmd`, `toStringCmd`.
    Command,
}

impl Sort {
    pub(crate) const ALL: [Sort; 5] =
        [Sort::Program, Sort::Expression, Sort::Declaration, Sort::Statement, Sort::Command];

    /// The OCaml type, which in title case also ends the printers' names.
    pub fn type_name(self) -> &'static str {
        match self {
            Sort::Program => "prog",
            Sort::Expression => "exp",
            Sort::Declaration => "dcl",
            Sort::Statement => "stm",
            Sort::Command => "cmd",
        }
    }
}

/// The arguments of a printer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fragment {
    /// Whose printer.
    pub language: Language,
    /// Which printer.
    pub sort: Sort,
    /// The indentation; 0 for programs and expressions, which take none.
    pub indent: i64,
    /// What to print.
    pub term: Term,
}

impl Fragment {
    /// A whole program.
    pub fn program(term: Term) -> Fragment {
        Fragment { language: Language::of_program(&term), sort: Sort::Program, indent: 0, term }
    }
}

/// Part of a string.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Piece {
    /// These bytes.
    Literal(Vec<u8>),
    /// What a `toString…` function returns, which only an engine knows.
    Rendered(Fragment),
}

/// One effect of a phrase.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Action {
    /// `printProg` and its kin.
    Print(Fragment),
    /// `toStringProg` and its kin, where they are called: they write nothing but may raise.
    Render(Fragment),
    /// `progSem` or `run`.
    Run(Term),
    /// `printf`, `print_string` and their kin. [`Phrase::pad`] completes the pieces.
    Write(Vec<Piece>),
}

/// The value in a [`Reply`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Shown {
    /// A term, `()` included.
    Value(Term),
    /// A string with parts that an engine renders.
    Text(Vec<Piece>),
    /// A function, shown without its type.
    Function,
}

/// One answer of the toplevel: `val p : prog = …` or `- : unit/2 = ()`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reply {
    /// The name defined, if any.
    pub name: Option<String>,
    /// The type as the toplevel writes it, on one line.
    pub type_text: String,
    /// The value.
    pub value: Shown,
}

/// Where the toplevel cuts a value short. `None` leaves a limit as it was.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct PrintLimits {
    /// `#print_depth`.
    pub depth: Option<i64>,
    /// `#print_length`.
    pub length: Option<i64>,
}

impl PrintLimits {
    /// These limits.
    pub fn new(depth: Option<i64>, length: Option<i64>) -> PrintLimits {
        PrintLimits { depth, length }
    }

    /// These limits, and those of `earlier` where these set none.
    #[must_use]
    pub fn or(self, earlier: PrintLimits) -> PrintLimits {
        PrintLimits { depth: self.depth.or(earlier.depth), length: self.length.or(earlier.length) }
    }
}

/// The width that a format such as `%-6s` asks of pieces whose length only an engine knows.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Padding {
    pub pieces: Range<usize>,
    pub width: usize,
    pub is_left_aligned: bool,
}

/// The unit that an exception ends.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Phrase {
    /// Where it was written.
    pub span: Span,
    /// Its effects, in order.
    pub actions: Vec<Action>,
    /// What the toplevel answers if no action raises.
    pub replies: Vec<Reply>,
    /// The exception that the text itself raises after the actions, as `failwith` does.
    pub raises: Option<Term>,
    /// The limits in force for its replies and its exception.
    pub print_limits: PrintLimits,
    /// Each with the index of its action, in order.
    pub(crate) paddings: Vec<(usize, Padding)>,
}

impl Phrase {
    pub(crate) fn new(span: Span, actions: Vec<Action>) -> Phrase {
        let (replies, paddings, print_limits) = Default::default();
        Phrase { span, actions, replies, raises: None, print_limits, paddings }
    }

    /// Adds the spaces that formats ask for to `pieces`, which are those of the
    /// [`Action::Write`] at `index`, each as it has been rendered.
    pub fn pad(&self, index: usize, pieces: &mut [Vec<u8>]) {
        let own = &self.paddings[self.paddings.partition_point(|(action, _)| *action < index)..];
        for (_, padding) in own.iter().take_while(|(action, _)| *action == index) {
            let padded = pieces.get_mut(padding.pieces.clone()).unwrap_or_default();
            let length = padded.iter().map(Vec::len).sum();
            let spaces = std::iter::repeat_n(b' ', padding.width.saturating_sub(length));
            match (padded, padding.is_left_aligned) {
                ([.., last], true) => last.extend(spaces),
                ([first, ..], false) => _ = first.splice(..0, spaces),
                ([], _) => {}
            }
        }
    }

    /// The two phrases that a program stands for when it comes with no action.
    pub fn print_and_run(program: &Term) -> [Phrase; 2] {
        [Action::Print(Fragment::program(program.clone())), Action::Run(program.clone())]
            .map(|action| Phrase::new(program.span(), vec![action]))
    }
}
