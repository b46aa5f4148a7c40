//! Tokens to a syntax tree, one definition or expression at a time.

mod annotation;
mod complaint;
mod expression;
mod item;
mod segment;
mod tree;

use crate::ocaml::token::{Kind, Token};
use crate::term::limits::Refusal;
use crate::{Diagnostic, ReadLimits, Span};
pub(crate) use complaint::{lexical_fault, mend, runaway_string};
pub(crate) use item::is_directive;
pub(crate) use segment::{Segment, Segments, starts_item};
pub(crate) use tree::{Form, Item, NodeId, Tree};

/// The first item of some tokens.
pub(crate) struct Parsed {
    pub item: Item,
    /// Up to the end of the last token that it takes.
    pub span: Span,
    /// Warnings about the parentheses that were dropped or supplied.
    pub mends: Vec<Diagnostic>,
}

/// Parses the first item of `tokens` into `tree`.
pub(crate) fn parse(
    text: &str,
    tokens: &[Token],
    limits: &ReadLimits,
    tree: &mut Tree,
) -> Result<Parsed, Refusal> {
    tree.clear();
    let end = tokens.last().map_or(0, |last| last.span.end());
    let finish = Token { kind: Kind::Finish, span: Span::new(end, end) };
    let first = tokens.first().copied().unwrap_or(finish);
    let mut parser = Parser {
        text,
        rest: tokens.get(1..).unwrap_or_default().iter(),
        previous: Token { kind: Kind::Finish, ..first },
        next: first,
        finish,
        limits,
        tree,
        pending: Vec::new(),
        depth: 0,
        open_parens: 0,
        in_reply: false,
        surplus: Vec::new(),
        missing: 0,
    };
    let item = parser.item()?;
    parser.check_size()?;
    let end = parser.surplus.last().map_or(0, |run| run.end()).max(parser.previous.span.end());
    Ok(Parsed { item, span: Span::new(first.span.start(), end), mends: parser.mends() })
}

type Parse = Result<NodeId, Refusal>;

struct Parser<'a> {
    text: &'a str,
    /// What follows `next`.
    rest: std::slice::Iter<'a, Token>,
    previous: Token,
    next: Token,
    finish: Token,
    limits: &'a ReadLimits,
    tree: &'a mut Tree,
    /// The children, so far, of the nodes being read.
    pending: Vec<NodeId>,
    depth: usize,
    /// Counted from the innermost list, or the start of the item.
    open_parens: usize,
    /// A pasted reply has no `;;`, so it ends where a value cannot go on.
    in_reply: bool,
    /// The runs of `)` that closed nothing.
    surplus: Vec<Span>,
    /// How many `)` were wanted after the last token.
    missing: usize,
}

impl Parser<'_> {
    #[inline]
    fn advance(&mut self) -> Token {
        self.previous = self.next;
        self.next = self.rest.next().copied().unwrap_or(self.finish);
        if self.open_parens == 0 && self.at(Kind::CloseParen) {
            self.drop_surplus();
        }
        self.previous
    }

    #[cold]
    fn drop_surplus(&mut self) {
        let mut run = self.next.span;
        while self.at(Kind::CloseParen) {
            run = run.to(self.next.span);
            self.next = self.rest.next().copied().unwrap_or(self.finish);
        }
        self.surplus.push(run);
    }

    #[inline]
    fn at(&self, kind: Kind) -> bool {
        self.next.kind == kind
    }

    /// Whether the tokens after the next one start with these.
    fn then(&self, kinds: &[Kind]) -> bool {
        self.rest.clone().take(kinds.len()).map(|token| token.kind).eq(kinds.iter().copied())
    }

    #[inline]
    fn eat(&mut self, kind: Kind) -> bool {
        let found = self.at(kind);
        if found {
            self.advance();
        }
        found
    }

    fn expect(&mut self, kind: Kind, wanted: &str) -> Result<Token, Refusal> {
        if self.at(kind) { Ok(self.advance()) } else { Err(self.unexpected(wanted)) }
    }

    #[inline]
    fn open_paren(&mut self) {
        self.open_parens += 1;
        self.advance();
    }

    #[inline]
    fn close_paren(&mut self) -> Result<(), Refusal> {
        self.open_parens -= 1;
        if self.at(Kind::Finish) {
            self.missing += 1;
        } else if !self.eat(Kind::CloseParen) {
            return Err(self.unexpected("`,` or `)`"));
        }
        Ok(())
    }

    /// Reads something one level deeper.
    #[inline]
    fn nested(&mut self, read: impl FnOnce(&mut Self) -> Parse) -> Parse {
        self.descend()?;
        let node = crate::with_stack(|| read(self));
        self.depth -= 1;
        node
    }

    #[inline]
    fn descend(&mut self) -> Result<(), Refusal> {
        self.depth += 1;
        if self.depth > self.limits.nesting {
            return Err(self.limits.too_deep(self.next.span));
        }
        self.check_size()
    }

    /// A constructor with its application and its tuple makes about two nodes for one of a term.
    #[inline]
    fn check_size(&self) -> Result<(), Refusal> {
        if self.tree.size() / 2 > self.limits.syntax_size() {
            return Err(self.limits.too_large(self.previous.span));
        }
        Ok(())
    }

    /// Takes the next token as a node with no children.
    #[inline]
    fn leaf(&mut self, form: Form) -> NodeId {
        let span = self.advance().span;
        self.tree.add(form, span, &[])
    }

    /// A node that runs from `start` to the last token read.
    fn node(&mut self, form: Form, start: Span, children: &[NodeId]) -> NodeId {
        self.tree.add(form, start.to(self.previous.span), children)
    }

    /// The same, over the pending nodes from `mark` on.
    #[inline]
    fn gather(&mut self, form: Form, start: Span, mark: usize) -> NodeId {
        let node = self.tree.add(form, start.to(self.previous.span), &self.pending[mark..]);
        self.pending.truncate(mark);
        node
    }
}
