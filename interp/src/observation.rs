//! A run as data: its steps, and how it ended.

use std::ops::{ControlFlow, Range};

use small21_ingest::Term;

use crate::common::fault::Render;
use crate::common::stop::{Run, Stop};
use crate::common::store::Store;
use crate::{Cell, Coverage, Ending};

/// What [`crate::observe`] found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Observation {
    /// How the run ended.
    pub ending: Ending,
    /// The innermost subterm at fault, if the program raised.
    pub culprit: Option<Term>,
    /// What went wrong there, in plain words.
    pub explanation: Option<String>,
    /// The rules that the run used, its fault included.
    pub rules: Coverage,
}

/// The machine at one dump of a full trace. Its views are built only when asked for.
pub struct Step<'a> {
    pub(crate) statement: Option<&'a Term>,
    pub(crate) records: &'a dyn Fn() -> Vec<Record>,
    pub(crate) store: &'a Store,
    pub(crate) sent: &'a [u8],
}

impl Step<'_> {
    /// The innermost statement that the step executed, a subterm of the program. There is none
    /// at a Small21 program's opening dump, which follows its declarations.
    pub fn statement(&self) -> Option<&Term> {
        self.statement
    }

    /// The stack, from the top.
    pub fn records(&self) -> Vec<Record> {
        (self.records)()
    }

    /// The store, from `L0`.
    pub fn cells(&self) -> impl ExactSizeIterator<Item = Cell> {
        self.store.cells().iter().map(|value| value.as_cell())
    }

    /// The label that a `Send` wrote in this step, such as `p -> peer.put(4)`.
    pub fn sent(&self) -> Option<String> {
        (!self.sent.is_empty()).then(|| String::from_utf8_lossy(self.sent).into_owned())
    }
}

/// One record of the stack. Small20 has just one.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Record {
    /// A name, or a mark such as `[IB]`.
    pub head: String,
    /// How many records further down names are looked up next; 0 for nowhere.
    pub link: usize,
    /// What a return has set, or `[N]`.
    pub result: String,
    /// The frame, newest first.
    pub bindings: Vec<Binding>,
}

/// One name of a frame.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Binding {
    /// The name.
    pub name: String,
    /// What a dump shows after `name/`, such as `(Mint,L0)`.
    pub text: String,
    /// The cells of a variable or an array; otherwise empty.
    pub cells: Range<usize>,
}

/// The caller's side of an observed run.
pub(crate) struct Observer<'o> {
    pub on_step: &'o mut dyn FnMut(&Step) -> ControlFlow<()>,
    pub rules: Coverage,
}

impl Observer<'_> {
    pub fn show(&mut self, step: &Step) -> Run<()> {
        match (self.on_step)(step) {
            ControlFlow::Continue(()) => Ok(()),
            ControlFlow::Break(()) => Err(Stop::interrupted()),
        }
    }

    pub fn conclude(mut self, outcome: Run<()>, render: Render) -> Observation {
        let fault = outcome.as_ref().err().and_then(Stop::fault);
        if let Some(fault) = fault {
            self.rules.insert(fault.rule());
        }
        Observation {
            culprit: fault.map(|fault| fault.culprit().clone()),
            explanation: fault.map(|fault| fault.sentence().to_owned()),
            ending: Stop::ending(outcome, render)
                .unwrap_or(Ending::Impossible("an observed run wrote")),
            rules: self.rules,
        }
    }
}
