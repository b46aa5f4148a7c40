//! Expressions, by precedence climbing. Patterns are read as expressions too.

use super::{Form, NodeId, Parse, Parser};
use crate::Span;
use crate::ocaml::token::Kind;
use crate::term::limits::Refusal;

/// OCaml's precedences, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Level {
    Sequence,
    Tuple,
    Pipe,
    Append,
    Cons,
    Sign,
}

/// The modules under whose name our own functions and constructors may be written.
const QUALIFIERS: [&str; 4] = ["Printf", "Stdlib", "Small21", "Small20"];

impl Parser<'_> {
    /// An expression with no operator looser than `level`.
    pub(super) fn expression(&mut self, level: Level) -> Parse {
        let start = self.next.span;
        let mut left = self.operand()?;
        let depth = self.depth;
        loop {
            left = match self.next.kind {
                Kind::Comma if level <= Level::Tuple => self.tuple(start, left)?,
                Kind::CloseParen | Kind::Comma => break,
                _ => match self.operation(level, start, left)? {
                    Some(operation) => operation,
                    None => break,
                },
            };
        }
        self.depth = depth;
        Ok(left)
    }

    fn tuple(&mut self, start: Span, first: NodeId) -> Parse {
        let mark = self.pending.len();
        self.pending.push(first);
        while self.eat(Kind::Comma) {
            let item = self.expression(Level::Pipe)?;
            self.pending.push(item);
        }
        Ok(self.gather(Form::Tuple, start, mark))
    }

    /// The operation that has `left` as its left operand, if one follows.
    #[inline(never)]
    fn operation(
        &mut self,
        level: Level,
        start: Span,
        left: NodeId,
    ) -> Result<Option<NodeId>, Refusal> {
        let operator = self.next.kind;
        let (form, own, right) = match operator {
            Kind::Semicolon => (Form::Sequence, Level::Sequence, Level::Sequence),
            Kind::Pipe => (Form::Pass, Level::Pipe, Level::Append),
            Kind::ApplyTo => (Form::Pass, Level::Append, Level::Append),
            Kind::Append => (Form::Append, Level::Append, Level::Append),
            Kind::Concatenate => (Form::Concatenate, Level::Append, Level::Append),
            Kind::Cons => (Form::Cons, Level::Cons, Level::Cons),
            _ => return Ok(None),
        };
        if own < level {
            return Ok(None);
        }
        self.advance();
        if form == Form::Sequence && !self.at_expression() {
            return Ok(None);
        }
        let right = self.nested(|parser| parser.expression(right))?;
        if operator == Kind::Pipe {
            // A pipeline deepens the tree on its left, with no recursion here.
            self.descend()?;
            return Ok(Some(self.node(form, start, &[right, left])));
        }
        Ok(Some(self.node(form, start, &[left, right])))
    }

    fn at_expression(&self) -> bool {
        self.next.kind.starts_atom()
            || matches!(self.next.kind, Kind::Let | Kind::Fun | Kind::Minus | Kind::Plus)
    }

    #[inline]
    fn operand(&mut self) -> Parse {
        let start = self.next.span;
        if !self.next.kind.starts_atom() {
            return self.nested(Parser::prefixed);
        }
        let head = self.atom()?;
        if !self.at_argument(head) {
            return Ok(head);
        }
        let mark = self.pending.len();
        self.pending.push(head);
        loop {
            let argument = self.atom()?;
            self.pending.push(argument);
            if self.in_reply || !self.next.kind.starts_atom() {
                return Ok(self.gather(Form::Apply, start, mark));
            }
        }
    }

    #[inline]
    fn at_argument(&self, head: NodeId) -> bool {
        self.next.kind.starts_atom()
            && (!self.in_reply
                || !self.at(Kind::Name) && matches!(self.tree.form(head), Form::Constructor))
    }

    #[inline(never)]
    fn prefixed(&mut self) -> Parse {
        let start = self.next.span;
        if self.eat(Kind::Let) {
            let mark = self.bindings()?;
            self.expect(Kind::In, "`in`")?;
            let body = self.expression(Level::Sequence)?;
            self.pending.push(body);
            Ok(self.gather(Form::Let, start, mark))
        } else if self.eat(Kind::Fun) {
            let parameter = self.atom()?;
            let body = self.function(Kind::Arrow, "`->`")?;
            Ok(self.node(Form::Function, start, &[parameter, body]))
        } else if self.eat(Kind::Minus) {
            let operand = self.expression(Level::Sign)?;
            Ok(self.node(Form::Negate, start, &[operand]))
        } else if self.at(Kind::Plus) && (self.then(&[Kind::Integer]) || self.then(&[Kind::Float]))
        {
            self.advance();
            self.atom()
        } else {
            Err(self.unexpected("a term"))
        }
    }

    /// Leaves what follows a `let` pending, and returns where it starts there.
    pub(super) fn bindings(&mut self) -> Result<usize, Refusal> {
        let mark = self.pending.len();
        loop {
            let start = self.next.span;
            if !self.next.kind.starts_atom() {
                return Err(self.unexpected("a name"));
            }
            let mut pattern = self.atom()?;
            if self.at(Kind::Comma) {
                pattern = self.tuple(start, pattern)?;
            }
            let value = self.function(Kind::Equal, "`=`")?;
            let binding = self.node(Form::Binding, start, &[pattern, value]);
            self.pending.push(binding);
            if !self.eat(Kind::And) {
                return Ok(mark);
            }
        }
    }

    /// Any parameters, any result type, the `separator` and the body.
    fn function(&mut self, separator: Kind, wanted: &str) -> Parse {
        let start = self.next.span;
        if matches!(self.next.kind, Kind::Name | Kind::Underscore | Kind::OpenParen) {
            let parameter = self.atom()?;
            let body = self.nested(|parser| parser.function(separator, wanted))?;
            return Ok(self.node(Form::Function, start, &[parameter, body]));
        }
        let annotation = if self.eat(Kind::Colon) { Some(self.annotation()?) } else { None };
        self.expect(separator, wanted)?;
        let body = self.expression(Level::Sequence)?;
        Ok(annotation.map_or(body, |ty| self.node(Form::Annotated, start, &[body, ty])))
    }

    #[inline]
    fn atom(&mut self) -> Parse {
        let form = match self.next.kind {
            Kind::Constructor if self.then(&[Kind::Dot]) => return self.qualified(),
            Kind::Constructor => Form::Constructor,
            Kind::Name => Form::Name,
            Kind::Underscore => Form::Wildcard,
            Kind::Integer => Form::Integer,
            Kind::Float => Form::Float,
            Kind::Character => Form::Character,
            Kind::String => Form::String,
            Kind::OpenParen => return self.nested(Parser::parenthesised),
            Kind::OpenBracket => return self.nested(Parser::list),
            Kind::Begin => return self.nested(Parser::block),
            _ => return Err(self.unexpected("a term")),
        };
        Ok(self.leaf(form))
    }

    #[inline(never)]
    fn qualified(&mut self) -> Parse {
        if !QUALIFIERS.contains(&self.next.span.of(self.text)) {
            return Err(self.foreign_module());
        }
        self.advance();
        self.advance();
        self.nested(Parser::atom)
    }

    fn parenthesised(&mut self) -> Parse {
        let start = self.next.span;
        self.open_paren();
        if matches!(self.next.kind, Kind::CloseParen | Kind::Cons) {
            return self.unit_or_cons(start);
        }
        let mut inner = self.expression(Level::Sequence)?;
        if self.eat(Kind::Colon) {
            let annotation = self.annotation()?;
            inner = self.node(Form::Annotated, start, &[inner, annotation]);
        }
        self.close_paren()?;
        Ok(inner)
    }

    /// The rest of `()`, or of `(::) (head, tail)`.
    #[inline(never)]
    fn unit_or_cons(&mut self, start: Span) -> Parse {
        let is_cons = self.eat(Kind::Cons);
        self.close_paren()?;
        if !is_cons {
            return Ok(self.node(Form::Tuple, start, &[]));
        }
        let pair = self.atom()?;
        match (self.tree.form(pair), self.tree.children(pair)) {
            (Form::Tuple, &[head, tail]) => Ok(self.node(Form::Cons, start, &[head, tail])),
            _ => Err(self.cons_without_pair(start)),
        }
    }

    #[inline(never)]
    fn list(&mut self) -> Parse {
        let outside = std::mem::take(&mut self.open_parens);
        let start = self.advance().span;
        let mark = self.pending.len();
        while !self.at(Kind::CloseBracket) {
            let item = self.expression(Level::Tuple)?;
            self.pending.push(item);
            if !self.eat(Kind::Semicolon) && !self.at(Kind::CloseBracket) {
                return Err(self.unclosed(start, "`;` or `]`"));
            }
        }
        self.open_parens = outside;
        self.advance();
        Ok(self.gather(Form::List, start, mark))
    }

    #[inline(never)]
    fn block(&mut self) -> Parse {
        let start = self.advance().span;
        if self.eat(Kind::End) {
            return Ok(self.node(Form::Tuple, start, &[]));
        }
        let inner = self.expression(Level::Sequence)?;
        if self.eat(Kind::End) { Ok(inner) } else { Err(self.unclosed(start, "`end`")) }
    }
}
