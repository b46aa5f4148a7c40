//! Small changes to a program, made by types alone, so they work for any constructor.

use small21_ingest::{Constructor, Shape, Term, Type};

use super::dice::Dice;
use super::grammar::{Grammar, Node, replace};

/// What some code that has not been reached seems to wait for.
#[derive(Clone, Debug, Default)]
pub(crate) struct Hints {
    pub(crate) constructors: Vec<&'static str>,
    pub(crate) numbers: Vec<i64>,
    pub(crate) strings: Vec<String>,
}

/// `program` with one or two changes. New parts come from itself, from `donor` and from `hints`.
pub(crate) fn vary(
    grammar: &Grammar,
    program: &Term,
    donor: &Term,
    hints: &Hints,
    dice: &mut Dice,
) -> Term {
    let donated = grammar.nodes(donor);
    let mut varied = program.clone();
    for _ in 0..dice.among([1, 1, 2]) {
        let nodes = grammar.nodes(&varied);
        let mut change = Change { grammar, nodes: &nodes, donated: &donated, hints, dice };
        if let Some((index, new)) = (0..20).find_map(|_| change.any()) {
            varied = replace(&varied, index, &new);
        }
    }
    varied
}

struct Change<'a> {
    grammar: &'a Grammar,
    nodes: &'a [Node<'a>],
    donated: &'a [Node<'a>],
    hints: &'a Hints,
    dice: &'a mut Dice,
}

impl Change<'_> {
    /// A node's position and another term for it.
    fn any(&mut self) -> Option<(usize, Term)> {
        let grammar = self.grammar;
        let hinted = self.dice.pick(&self.hints.constructors).and_then(|name| grammar.named(name));
        let wanted = match (self.dice.below(4), hinted) {
            (0 | 1, Some(constructor)) => Some(Type::Named(constructor.owner)),
            (2, _) if !self.hints.numbers.is_empty() => Some(Type::Int),
            _ => None,
        };
        // The first two are the program and its name.
        let sites =
            self.nodes.iter().skip(2).filter(|it| wanted.as_ref().is_none_or(|ty| it.ty == ty));
        let node = *self.dice.pick(&sites.collect::<Vec<_>>())?;
        let new = match (node.term.shape(), hinted) {
            (Shape::Int(number), _) => Term::int(self.number(number)),
            (Shape::Str(_), _) => match self.dice.pick(&self.hints.strings) {
                Some(text) if self.dice.one_in(2) => Term::string(text),
                _ => self.part(node.ty)?,
            },
            (Shape::List(items), _) => self.list(items, node.ty)?,
            (_, Some(constructor)) if wanted.is_some() => self.built(constructor, node)?,
            _ if self.dice.one_in(3) => self.part(node.ty)?,
            (Shape::Constructor(_, [first, second]), _) if self.dice.one_in(6) => {
                let swapped = node.term.with_children([second.clone(), first.clone()]);
                Some(swapped).filter(|it| grammar.signature().admits(it, node.ty).is_ok())?
            }
            _ => {
                let cases: Vec<&Constructor> = grammar.cases(node.ty).collect();
                let case = *self.dice.pick(&cases)?;
                self.built(case, node)?
            }
        };
        (new != node.term).then_some((node.index, new))
    }

    fn number(&mut self, old: i64) -> i64 {
        const LARGEST: i64 = (1 << 62) - 1;
        let near = match self.dice.pick(&self.hints.numbers) {
            Some(&hint) if !self.dice.one_in(4) => {
                hint.saturating_add(self.dice.among([0, 0, 1, -1]))
            }
            _ if self.dice.one_in(2) => old + self.dice.among([-1, 1]),
            _ => self.dice.between(-2, 9),
        };
        near.clamp(-LARGEST, LARGEST)
    }

    fn list(&mut self, items: &[Term], ty: &Type) -> Option<Term> {
        let Type::List(item) = ty else { return None };
        let mut items = items.to_vec();
        if items.is_empty() || !self.dice.one_in(3) {
            items.insert(self.dice.below(items.len() + 1), self.part(item)?);
        } else {
            items.remove(self.dice.below(items.len()));
        }
        Some(Term::list(items))
    }

    /// A small part of type `ty`, from the program or the donor.
    fn part(&mut self, ty: &Type) -> Option<Term> {
        const SMALL: usize = 30;
        if *ty == Type::Int {
            return Some(Term::int(self.number(0)));
        }
        // The donor's names would mostly be unbound here.
        let is_donated = *ty != Type::Str && self.dice.one_in(3);
        let source = if is_donated { self.donated } else { self.nodes };
        let parts = source.iter().skip(2).filter(|it| it.ty == ty && it.term.size() <= SMALL);
        let part = self.dice.pick(&parts.collect::<Vec<_>>()).map(|it| it.term.clone());
        part.or_else(|| self.grammar.smallest(ty))
    }

    /// `constructor` around `node`, or over the operands of `node`.
    fn built(&mut self, constructor: &Constructor, node: &Node) -> Option<Term> {
        let children = node.term.children().iter().enumerate();
        let typed = children.map(|(at, it)| (self.grammar.child_type(&node.term, node.ty, at), it));
        let mut spare: Vec<(&Type, &Term)> =
            if self.dice.one_in(2) { typed.collect() } else { vec![(node.ty, &node.term)] };
        let mut order: Vec<usize> = (0..constructor.arguments.len()).collect();
        if self.dice.one_in(3) {
            order.reverse();
        }
        let mut operands = vec![None; order.len()];
        for at in order {
            let ty = &constructor.arguments[at];
            operands[at] = match spare.iter().position(|(of, _)| *of == ty) {
                Some(found) if *ty != Type::Int => Some(spare.remove(found).1.clone()),
                _ => self.part(ty),
            };
        }
        Some(Term::new(constructor.name, operands.into_iter().collect::<Option<Vec<_>>>()?))
    }
}
