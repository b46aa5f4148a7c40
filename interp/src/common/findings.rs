//! What a checker collects.

use rustc_hash::FxHashSet;
use small21_ingest::{Diagnostic, Severity, Term};

use super::fault::Fault;

#[derive(Default)]
pub(crate) struct Findings(Vec<Diagnostic>);

impl Findings {
    /// The value of a condition that holds. A fault is reported, and gives none.
    pub fn accept<T>(&mut self, condition: Result<T, Fault>) -> Option<T> {
        condition.map_err(|fault| self.error(fault)).ok()
    }

    pub fn reject<T>(&mut self, fault: Fault) -> Option<T> {
        self.accept(Err(fault))
    }

    pub fn error(&mut self, fault: Fault) {
        self.0.push(fault.diagnostic());
    }

    pub fn warn(&mut self, at: &Term, why: String, help: &str) {
        self.0.push(Diagnostic::new(Severity::Warning, at.span(), why).with_help(help));
    }

    /// In the order of the text. A term that is named and used twice is reported once.
    pub fn sorted(mut self) -> Vec<Diagnostic> {
        self.0.sort_by_key(|found| found.span.range().start);
        let mut seen = FxHashSet::default();
        self.0.retain(|found| seen.insert((found.span, found.message.clone())));
        self.0
    }
}
