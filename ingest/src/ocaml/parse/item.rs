//! What stands at the top level: definitions, expressions, directives and pasted replies.

use super::expression::Level;
use super::{Form, Item, Parser};
use crate::ocaml::token::Kind;
use crate::term::limits::Refusal;

/// Whether `# name` is a directive of the toplevel, rather than a prompt and a phrase.
pub(crate) fn is_directive(name: &str) -> bool {
    const NAMES: &str = "use mod_use use_output load load_rec cd directory remove_directory pwd \
        quit help require trace untrace untrace_all print_depth print_length install_printer \
        remove_printer labels principal rectypes warnings warn_error ppx show show_val show_type \
        show_module show_exception show_constructor";
    NAMES.split(' ').any(|directive| directive == name)
}

impl Parser<'_> {
    pub(super) fn item(&mut self) -> Result<Item, Refusal> {
        if self.at(Kind::CloseParen) {
            self.drop_surplus();
        }
        let item = match self.next.kind {
            Kind::Finish => Item::Ignored,
            Kind::Hash => return self.directive(),
            Kind::Open => return self.open(),
            Kind::Val if self.then(&[Kind::Name]) => return self.reply(),
            Kind::Minus if self.then(&[Kind::Colon]) => return self.reply(),
            Kind::Let => self.definition()?,
            _ => Item::Expression(self.expression(Level::Sequence)?),
        };
        let goes_on = self.at(Kind::Let) && matches!(item, Item::Definition(_));
        if self.at(Kind::Finish) || goes_on { Ok(item) } else { Err(self.unexpected("`;;`")) }
    }

    fn definition(&mut self) -> Result<Item, Refusal> {
        let start = self.advance().span;
        let mark = self.bindings()?;
        if !self.eat(Kind::In) {
            return Ok(Item::Definition(self.pending.split_off(mark)));
        }
        let body = self.expression(Level::Sequence)?;
        self.pending.push(body);
        Ok(Item::Expression(self.gather(Form::Let, start, mark)))
    }

    fn directive(&mut self) -> Result<Item, Refusal> {
        self.advance();
        self.expect(Kind::Name, "the name of a directive, as in `#use`")?;
        let before_argument = self.previous.span.end()..self.next.span.start();
        let on_this_line = !self.text.get(before_argument).unwrap_or("").contains(['\n', '\r']);
        if self.at(Kind::String) || on_this_line && self.next.kind.starts_atom() {
            self.path();
        }
        self.eat(Kind::Semicolon);
        Ok(Item::Ignored)
    }

    fn open(&mut self) -> Result<Item, Refusal> {
        self.advance();
        if self.next.span.of(self.text) == "!" {
            self.advance();
        }
        if !self.at(Kind::Constructor) {
            return Err(self.unexpected("the name of a module"));
        }
        self.path();
        self.eat(Kind::Semicolon);
        Ok(Item::Ignored)
    }

    /// Skips `a`, or `A.B.c`.
    fn path(&mut self) {
        self.advance();
        while self.eat(Kind::Dot) {
            self.advance();
        }
    }

    /// `val p : prog = …` or `- : prog = …`.
    fn reply(&mut self) -> Result<Item, Refusal> {
        let start = self.advance();
        let name = (start.kind == Kind::Val).then(|| self.leaf(Form::Name));
        self.expect(Kind::Colon, "`:`")?;
        let annotation = self.annotation()?;
        self.expect(Kind::Equal, "`=`")?;
        if self.text[self.next.span.start()..].starts_with("<fun>") {
            (0..3).for_each(|_| _ = self.advance());
            return Ok(Item::Ignored);
        }
        self.in_reply = true;
        let value = self.expression(Level::Tuple)?;
        if self.at(Kind::Ellipsis) {
            return Err(self.unexpected("the end of the reply"));
        }
        let value = self.node(Form::Annotated, start.span, &[value, annotation]);
        Ok(match name {
            Some(name) => {
                Item::Definition(vec![self.node(Form::Binding, start.span, &[name, value])])
            }
            None => Item::Expression(value),
        })
    }
}
