//! Constructs that only the users' interpreters have. All we know of one is
//! its declared type, so each use guesses what the operands should be.

use small21_ingest::{Constructor, Term, Type};

use super::builder::Builder;
use super::grammar::{Node, replace};
use super::scope::{Kind, Name, Simple};
use super::syntax::{Argument, increment, is_below, node};

/// How often a construct's statements may run before they stop the program.
const FUSE: i64 = 8;
const MAX_DEPTH: usize = 8;

/// The guesses behind one use of a foreign constructor.
struct Guess {
    /// The type of its expressions, if they all have one.
    operands: Option<Simple>,
    /// How many of its next expressions and names are variables of their own.
    variables: usize,
    /// Counts the runs of its statements.
    counter: Option<Name>,
    /// Whether its strings are names that it declares.
    declares: bool,
}

impl Builder<'_> {
    /// A use of `constructor`, with arguments from `spare` where their types fit.
    pub(super) fn foreign(&mut self, constructor: &Constructor, spare: &[Node]) -> Term {
        let mut guess = Guess {
            operands: self.dice.among([
                Some(Simple::Int),
                Some(Simple::Int),
                Some(Simple::Bool),
                None,
                None,
            ]),
            variables: self.dice.among([0, 0, 1, usize::MAX]),
            counter: None,
            declares: self.dice.one_in(if constructor.owner == "dcl" { 1 } else { 6 }),
        };
        let mut spare = spare.to_vec();
        let arguments = constructor.arguments.iter().map(|ty| {
            match spare.iter().position(|node| node.ty == ty) {
                Some(found) => spare.remove(found).term,
                None => self.foreign_argument(ty, &mut guess),
            }
        });
        Term::new(constructor.name, arguments.collect::<Vec<_>>())
    }

    /// Puts `constructor` in place of some nodes of its type, such as parameter modes.
    pub(super) fn graft(&mut self, mut program: Term, constructor: &Constructor) -> Option<Term> {
        let grammar = self.grammar;
        // The program's own names have gone out of scope, and its prelude is closed.
        (self.scope, self.labels) = Default::default();
        let mut sites = grammar.nodes(&program);
        sites.retain(|node| *node.ty == Type::Named(constructor.owner));
        let chosen = self.dice.pick(&sites)?.index;
        for site in sites.iter().rev() {
            if site.index == chosen || self.dice.one_in(3) {
                let nodes = grammar.nodes(&program);
                let size = nodes.get(site.index)?.term.size();
                let spare = nodes.get(site.index + 1..site.index + size)?;
                program = replace(&program, site.index, &self.foreign(constructor, spare));
            }
        }
        Some(program)
    }

    fn foreign_argument(&mut self, ty: &Type, guess: &mut Guess) -> Term {
        match ty {
            Type::Int => Term::int(self.dice.between(-1, 4)),
            Type::Str => Term::string(self.foreign_name(guess)),
            Type::Float => Term::verbatim(self.dice.among(["0.", "1.5", "2."])),
            Type::Char => Term::verbatim(self.dice.among(["'a'", "'b'"])),
            _ if self.context.depth > MAX_DEPTH => self.smallest(ty),
            Type::List(item) => Term::list(self.several(0, 3, |b| b.foreign_argument(item, guess))),
            Type::Option(item) if !self.dice.one_in(3) => {
                Term::new("Some", [self.foreign_argument(item, guess)])
            }
            Type::Tuple(types) => {
                let parts = types.iter().map(|ty| self.foreign_argument(ty, guess));
                Term::tuple(parts.collect::<Vec<_>>())
            }
            Type::Named("exp") => self.foreign_operand(guess),
            Type::Named("dcl") => self.declaration(),
            Type::Named("tye") if !self.dice.one_in(8) => {
                guess.operands.unwrap_or(Simple::Int).into_term()
            }
            Type::Named("cmd") if self.is_small20() => self.foreign_command(guess),
            Type::Named("stm") if !self.is_small20() => self.foreign_body(guess),
            Type::Named(_) => self.any_case(ty, guess, |_| true),
            _ => self.smallest(ty),
        }
    }

    fn smallest(&self, ty: &Type) -> Term {
        self.grammar.smallest(ty).unwrap_or_else(|| Term::tuple([]))
    }

    fn any_case(
        &mut self,
        ty: &Type,
        guess: &mut Guess,
        keep: impl Fn(&Constructor) -> bool,
    ) -> Term {
        let grammar = self.grammar;
        let cases: Vec<&Constructor> = grammar.cases(ty).filter(|case| keep(case)).collect();
        let Some(case) = self.dice.pick(&cases) else { return self.smallest(ty) };
        self.within(self.context, |b| {
            let arguments = case.arguments.iter().map(|ty| b.foreign_argument(ty, guess));
            Term::new(case.name, arguments.collect::<Vec<_>>())
        })
    }

    /// A variable that no other operand uses, while the guess asks for such.
    fn own_variable(&mut self, ty: Simple, guess: &mut Guess) -> Option<Name> {
        guess.variables = guess.variables.checked_sub(1)?;
        Some(self.supply(Kind::Variable(ty)))
    }

    fn foreign_name(&mut self, guess: &mut Guess) -> Name {
        let ty = guess.operands.unwrap_or(Simple::Int);
        let variable = Kind::Variable(ty);
        if guess.declares && !self.dice.one_in(8) {
            let name = self.unique_name("u");
            self.scope.bind(name, variable, true);
            return name;
        }
        if let Some(name) = self.own_variable(ty, guess) {
            return name;
        }
        match (self.dice.below(6), self.find(|_| true), self.dice.pick(&self.labels)) {
            (0 | 1, Some(binding), _) => binding.name,
            (2, _, Some(&(label, _))) => label,
            _ => self.need(variable),
        }
    }

    fn counter(&mut self, guess: &mut Guess) -> Name {
        guess.counter.get_or_insert_with(|| self.supply(Kind::Counter))
    }

    fn foreign_operand(&mut self, guess: &mut Guess) -> Term {
        let ty = guess.operands.unwrap_or_else(|| self.simple_type());
        if let Some(name) = self.own_variable(ty, guess) {
            return node!(Val, name);
        }
        let bound = self.dice.between(0, 3);
        // One of these two guards ends a loop that runs while it holds, the other one
        // that runs until it does.
        match (self.dice.below(6), ty) {
            (0, Simple::Bool) => is_below(self.counter(guess), bound),
            (1, Simple::Bool) => node!(LT, node!(N, bound), node!(Val, self.counter(guess))),
            (2, _) => self.place(ty),
            _ => self.expression(ty),
        }
    }

    /// A statement that raises once it has run too often, in case its owner is a loop.
    fn foreign_body(&mut self, guess: &mut Guess) -> Term {
        let (counter, grammar) = (self.counter(guess), self.grammar);
        let blown = node!(Upd, node!(Val, counter), node!(EE));
        let fuse = node!(IfT, node!(LT, node!(N, FUSE), node!(Val, counter)), blown);
        let context = if self.dice.one_in(2) { self.loop_context() } else { self.context };
        let mut body = vec![increment(counter), fuse];
        body.extend(self.within(context, |b| {
            b.several(1, 2, |b| match b.dice.below(4) {
                // Constructs come in families, such as a loop and its exit.
                0 => b.any_case(&Type::Named("stm"), guess, |case| !grammar.is_ours(case)),
                _ => b.statement(),
            })
        }));
        let body = self.joined(&body);
        if self.dice.one_in(3) { node!(BlockS, node!(ED), body) } else { body }
    }

    /// The same for Small20, whose commands have no sequence: the guard counts and raises.
    fn foreign_command(&mut self, guess: &mut Guess) -> Term {
        let has_time = node!(LT, increment(self.counter(guess)), node!(N, FUSE));
        let command = self.within(self.context, Self::command);
        node!(IfE, has_time, command, node!(Cmd, node!(Val, "fuse")))
    }
}
