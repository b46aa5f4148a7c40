//! Types, as annotations and replies write them.

use super::{Form, Parse, Parser};
use crate::ocaml::token::Kind;

impl Parser<'_> {
    pub(super) fn annotation(&mut self) -> Parse {
        self.nested(|parser| {
            let start = parser.next.span;
            let left = parser.product()?;
            if !parser.eat(Kind::Arrow) {
                return Ok(left);
            }
            let right = parser.annotation()?;
            Ok(parser.node(Form::TypeArrow, start, &[left, right]))
        })
    }

    fn product(&mut self) -> Parse {
        let start = self.next.span;
        let first = self.applied_type()?;
        if !self.at(Kind::Star) {
            return Ok(first);
        }
        let mark = self.pending.len();
        self.pending.push(first);
        while self.eat(Kind::Star) {
            let factor = self.applied_type()?;
            self.pending.push(factor);
        }
        Ok(self.gather(Form::TypeTuple, start, mark))
    }

    fn applied_type(&mut self) -> Parse {
        self.skip_module_name();
        let mut ty = match self.next.kind {
            Kind::Name => self.leaf(Form::TypeName),
            Kind::TypeVariable => self.leaf(Form::TypeVariable),
            Kind::Underscore => self.leaf(Form::Wildcard),
            Kind::OpenParen => {
                self.open_paren();
                let inner = self.annotation()?;
                self.close_paren()?;
                inner
            }
            _ => return Err(self.unexpected("a type")),
        };
        // The toplevel writes a type that another has hidden as `unit/2`.
        if self.eat(Kind::Slash) {
            self.expect(Kind::Integer, "a number")?;
            ty = self.node(Form::TypeName, self.tree.span(ty), &[]);
        }
        let depth = self.depth;
        while self.skip_module_name() || self.at(Kind::Name) {
            self.descend()?;
            let name = self.expect(Kind::Name, "a type")?;
            ty = self.tree.add(Form::TypeName, name.span, &[ty]);
        }
        self.depth = depth;
        Ok(ty)
    }

    fn skip_module_name(&mut self) -> bool {
        self.at(Kind::Constructor)
            && self.then(&[Kind::Dot])
            && self.eat(Kind::Constructor)
            && self.eat(Kind::Dot)
    }
}
