//! `Switch` and `Select`.

use small21_ingest::{Term, name};

use super::builder::{Builder, Context};
use super::scope::{Kind, Simple};
use super::syntax::node;

/// What the parts of one switch need to know about it.
struct Subject {
    ty: Simple,
    term: Term,
    /// No `case` may follow a `default`.
    has_default: bool,
}

impl Builder<'_> {
    pub(super) fn switch(&mut self) -> Term {
        let mut subject = self.subject();
        let body = self.within(Context { may_break: true, may_jump: false, ..self.context }, |b| {
            if b.dice.one_in(5) { b.arm(&mut subject) } else { b.arms(&mut subject, 4) }
        });
        node!(Switch, subject.term, body)
    }

    pub(super) fn select(&mut self) -> Term {
        let subject = self.subject();
        let arms = self.several(0, 3, |b| Term::tuple([b.case_label(&subject), b.branch()]));
        node!(Select, subject.term, arms, self.branch())
    }

    fn subject(&mut self) -> Subject {
        let ty = self.simple_type();
        let term = if self.dice.one_in(2) { self.literal(ty) } else { self.expression(ty) };
        Subject { ty, term, has_default: false }
    }

    fn case_label(&mut self, subject: &Subject) -> Term {
        match self.dice.below(5) {
            0 | 1 => subject.term.clone(),
            2 => self.expression(subject.ty),
            _ => {
                let literal = self.literal(subject.ty);
                self.perhaps_with_effect(subject.ty, literal)
            }
        }
    }

    /// A block that may hold labels. A search skips its declaration, which is
    /// therefore seldom used.
    fn arms(&mut self, subject: &mut Subject, most: usize) -> Term {
        self.within(self.context, |b| {
            b.scope.level += 1;
            let mut local = node!(ED);
            if b.dice.one_in(4) {
                let (ty, name) = (b.simple_type(), b.unique_name("s"));
                local = node!(Var, ty, name, b.expression(ty));
                if b.dice.one_in(4) {
                    b.scope.bind(name, Kind::Variable(ty), true);
                }
            }
            let arms = b.several(1, most, |b| b.arm(subject));
            node!(BlockS, local, b.joined(&arms))
        })
    }

    /// One statement of a switch's body; never a sequence, which may not follow a label.
    fn arm(&mut self, subject: &mut Subject) -> Term {
        let may_nest = self.context.depth < 7;
        self.within(self.context, |b| match b.dice.below(12) {
            0..=4 if may_nest && !subject.has_default && b.grammar.has(name::Case) => {
                node!(Case, b.case_label(subject), b.labelled(subject))
            }
            5 | 6 if may_nest && b.grammar.has(name::Default) => {
                subject.has_default = true;
                node!(Default, b.labelled(subject))
            }
            7 | 8 if may_nest => b.arms(subject, 3),
            9 if b.grammar.has(name::Break) => node!(Break),
            _ => b.statement(),
        })
    }

    fn labelled(&mut self, subject: &mut Subject) -> Term {
        match self.dice.below(8) {
            0 | 1 => self.arm(subject),
            2 if self.has_room() => {
                self.fuel -= 1;
                self.switch()
            }
            _ => self.statement(),
        }
    }
}
