//! What a text may cost, and the two ways in which it can be refused.

use crate::{Diagnostic, Span, Term};

/// The warnings that are shown for one text.
pub(crate) const MOST_WARNINGS: usize = 100;

/// The sizes past which a text is refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReadLimits {
    /// Bytes in one file (`--max-file-size`).
    pub file_bytes: usize,
    /// Levels of nesting, in the text and in a term (`--max-nesting`).
    pub nesting: usize,
    /// Nodes in a term once it is computed (`--max-term-size`). The work of computing
    /// is bounded in proportion.
    pub term_size: usize,
}

impl Default for ReadLimits {
    fn default() -> ReadLimits {
        ReadLimits { file_bytes: 128 << 20, nesting: 500_000, term_size: 3_000_000 }
    }
}

/// Why a text is not read. Boxed, since it is returned through every level of a deep term.
#[derive(Debug)]
pub(crate) enum Refusal {
    /// Another reading of the text may do better.
    Mistake(Box<Diagnostic>),
    /// Nothing more should be tried.
    Limit(Box<Diagnostic>),
}

impl Refusal {
    pub fn into_diagnostic(self) -> Diagnostic {
        let (Refusal::Mistake(diagnostic) | Refusal::Limit(diagnostic)) = self;
        *diagnostic
    }

    #[cold]
    fn limit(span: Span, message: String, flag: &str) -> Refusal {
        let help = format!("raise the limit with {flag}");
        Refusal::Limit(Box::new(Diagnostic::error(span, message).with_help(help)))
    }
}

impl From<Diagnostic> for Refusal {
    fn from(diagnostic: Diagnostic) -> Refusal {
        Refusal::Mistake(Box::new(diagnostic))
    }
}

impl ReadLimits {
    pub(crate) fn check_file(&self, bytes: usize) -> Result<(), Refusal> {
        // Spans count in 32 bits.
        let limit = self.file_bytes.min(u32::MAX as usize);
        if bytes <= limit {
            return Ok(());
        }
        let message = format!("the file has {bytes} bytes, over the size limit of {limit}");
        Err(Refusal::limit(Span::default(), message, "--max-file-size"))
    }

    #[cold]
    pub(crate) fn too_deep(&self, span: Span) -> Refusal {
        let message = format!("the nesting limit of {} levels is passed here", self.nesting);
        Refusal::limit(span, message, "--max-nesting")
    }

    #[cold]
    pub(crate) fn too_large(&self, span: Span) -> Refusal {
        let message =
            format!("once expanded, this passes the term size limit of {} nodes", self.term_size);
        Refusal::limit(span, message, "--max-term-size")
    }

    #[cold]
    pub(crate) fn holds_too_much(&self, span: Span) -> Refusal {
        let message = format!(
            "the text so far holds over {} nodes at once, twice the term size limit",
            self.held_size()
        );
        Refusal::limit(span, message, "--max-term-size")
    }

    /// The nodes that all of a text's definitions may hold at once.
    pub(crate) fn held_size(&self) -> usize {
        self.syntax_size().saturating_mul(2)
    }

    /// The nodes that the text of one definition may have. A low limit on
    /// terms is not meant for the functions of an interpreter file.
    pub(crate) fn syntax_size(&self) -> usize {
        self.term_size.max(ReadLimits::default().term_size)
    }
}

/// The work that typing and evaluation may still do. Reading text earns more,
/// so a file takes time and memory linear in its size, however its names multiply.
#[derive(Debug)]
pub(crate) struct Budget {
    pub limits: ReadLimits,
    /// The steps taken so far.
    pub spent: usize,
    left: usize,
    /// The item that is blamed when it runs out.
    pub spender: Span,
    ticks: usize,
}

impl Budget {
    const STEPS_PER_TOKEN: usize = 16;

    pub fn new(limits: ReadLimits) -> Budget {
        Budget {
            limits,
            spent: 0,
            left: Budget::reserve(&limits),
            spender: Span::default(),
            ticks: 0,
        }
    }

    fn reserve(limits: &ReadLimits) -> usize {
        limits.term_size.saturating_mul(2).max(100_000)
    }

    /// Starts on a definition or expression of that many tokens.
    pub fn open(&mut self, spender: Span, tokens: usize) {
        let ceiling = Budget::reserve(&self.limits).saturating_add(2 * tokens);
        self.left = self.left.saturating_add(Budget::STEPS_PER_TOKEN * tokens).min(ceiling);
        self.spender = spender;
    }

    #[inline]
    pub fn spend(&mut self, steps: usize) -> Result<(), Refusal> {
        self.left = self.left.checked_sub(steps).ok_or_else(|| self.exhausted())?;
        self.spent += steps;
        Ok(())
    }

    /// Pays for work that builds nothing lasting, at a fraction of a step for each tick.
    #[inline]
    pub fn tick(&mut self, ticks: usize) -> Result<(), Refusal> {
        const TICKS_PER_STEP: usize = 4;
        let ticks = self.ticks.saturating_add(ticks);
        self.ticks = ticks % TICKS_PER_STEP;
        self.spend(ticks / TICKS_PER_STEP)
    }

    #[cold]
    fn exhausted(&self) -> Refusal {
        let limit = self.limits.term_size;
        let message = format!(
            "computing this takes more work than the term size limit of {limit} nodes allows"
        );
        self.endless(message, "--max-term-size")
    }

    #[cold]
    pub fn too_deep(&self) -> Refusal {
        let limit = self.limits.nesting;
        self.endless(
            format!("the calls here pass the nesting limit of {limit} levels"),
            "--max-nesting",
        )
    }

    fn endless(&self, message: String, flag: &str) -> Refusal {
        let help = format!("look for a recursion that never ends, or raise the limit with {flag}");
        Refusal::Limit(Box::new(Diagnostic::error(self.spender, message).with_help(help)))
    }

    /// Lets a term through if it is within the limits.
    #[inline]
    pub fn admit(&self, term: Term) -> Result<Term, Refusal> {
        // A size that has saturated is unknown, and so over any limit.
        if term.size() > self.limits.term_size.min(u32::MAX as usize - 1) {
            Err(self.limits.too_large(self.spender))
        } else if term.depth() > self.limits.nesting {
            Err(self.limits.too_deep(self.spender))
        } else {
            Ok(term)
        }
    }
}
