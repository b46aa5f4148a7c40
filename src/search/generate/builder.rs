//! The state of one program under construction. The files beside this one add
//! a method to [`Builder`] for each construct.

use small21_ingest::{Constructor, Language, Term, intern};

use super::Grammar;
use super::dice::Dice;
use super::faults::Fault;
use super::mix::{Mix, Nesting};
use super::scope::{Binding, Kind, Name, Parameter, Returns, Scope, Simple};
use super::syntax::{increment, node, procedure};

/// A kind of place in a program, where a fault or a foreign construct can go.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Site {
    Expression,
    Declaration,
    Statement,
    Command,
    Program,
    /// A node of any other type, such as a parameter's mode.
    Other,
}

/// Something to put at one of the next sites of its kind.
#[derive(Clone, Copy)]
pub(super) enum Guest<'g> {
    Fault(&'g Fault),
    Foreign(&'g Constructor),
}

/// What lies around the statement being written.
#[derive(Clone, Copy, Default)]
pub(super) struct Context {
    pub(super) depth: usize,
    /// The result of the enclosing procedure, if there is one.
    pub(super) procedure: Option<Returns>,
    pub(super) may_break: bool,
    pub(super) may_continue: bool,
    pub(super) may_jump: bool,
}

/// A constructor, how common it should be, and how to write it where that is possible.
pub(super) type Choice<'g, T> = (&'static str, usize, fn(&mut Builder<'g>, T) -> Option<Term>);

pub(super) struct Builder<'g> {
    pub(super) grammar: &'g Grammar,
    pub(super) dice: Dice,
    pub(super) mix: Mix,
    pub(super) scope: Scope,
    pub(super) context: Context,
    pub(super) program_name: String,
    /// The labels of the outermost block, each with whether it has been passed.
    pub(super) labels: Vec<(Name, bool)>,
    /// Statements still to write before compound ones stop.
    pub(super) fuel: usize,
    pub(super) guest: Option<Guest<'g>>,
    /// How many sites the guest lets go by.
    pub(super) patience: usize,
    /// The declarations that go before all others.
    pub(super) prelude: Vec<Term>,
    names_made: usize,
}

impl<'g> Builder<'g> {
    pub(super) fn new(grammar: &'g Grammar, mut dice: Dice, program_name: String) -> Builder<'g> {
        let mix = Mix::draw(&mut dice, grammar);
        Builder {
            grammar,
            dice,
            fuel: mix.length,
            mix,
            scope: Scope::default(),
            context: Context::default(),
            program_name,
            labels: Vec::new(),
            guest: None,
            patience: 0,
            prelude: Vec::new(),
            names_made: 0,
        }
    }

    pub(super) fn program(&mut self) -> Term {
        if let Some(guest) = self.guest_at(Site::Program) {
            return guest;
        }
        match self.grammar.language() {
            Language::Small21 => self.small21_program(),
            Language::Small20 => self.small20_program(),
        }
    }

    pub(super) fn is_small20(&self) -> bool {
        self.grammar.language() == Language::Small20
    }

    /// The guest's term, if this is the site that it has been waiting for.
    pub(super) fn guest_at(&mut self, site: Site) -> Option<Term> {
        let guest = self.guest.filter(|&guest| self.site_of(guest) == site)?;
        if self.patience > 0 {
            self.patience -= 1;
            return None;
        }
        self.guest = None;
        Some(match guest {
            Guest::Fault(fault) => fault.plant(self),
            Guest::Foreign(constructor) => self.foreign(constructor, &[]),
        })
    }

    pub(super) fn site_of(&self, guest: Guest) -> Site {
        match guest {
            Guest::Fault(fault) => fault.site,
            Guest::Foreign(constructor) => match constructor.owner {
                "exp" => Site::Expression,
                "dcl" => Site::Declaration,
                "stm" => Site::Statement,
                "cmd" => Site::Command,
                _ => Site::Other,
            },
        }
    }

    /// One of the choices that this program uses and that can be written here.
    pub(super) fn choose<T: Copy>(&mut self, choices: &[Choice<'g, T>], wanted: T) -> Option<Term> {
        let weigh = |(name, share, _): &Choice<T>| share * self.mix.weight(name);
        let mut weights: Vec<usize> = choices.iter().map(weigh).collect();
        loop {
            let drawn = self.dice.weighted(&weights)?;
            weights[drawn] = 0;
            if let Some(term) = choices[drawn].2(self, wanted) {
                return Some(term);
            }
        }
    }

    /// Builds one level deeper, in `context`, and forgets the names declared there.
    pub(super) fn within<T>(&mut self, context: Context, build: impl FnOnce(&mut Self) -> T) -> T {
        let (outer, level, known) = (self.context, self.scope.level, self.scope.bindings.len());
        self.context = Context { depth: outer.depth + 1, ..context };
        let built = build(self);
        (self.context, self.scope.level) = (outer, level);
        self.scope.bindings.truncate(known);
        built
    }

    /// From `least` to `most` results of `build`.
    pub(super) fn several<T>(
        &mut self,
        least: usize,
        most: usize,
        mut build: impl FnMut(&mut Self) -> T,
    ) -> Vec<T> {
        let count = least + self.dice.below(most.saturating_sub(least) + 1);
        (0..count).map(|_| build(self)).collect()
    }

    /// Joins `items` with the binary constructor `joint`.
    pub(super) fn sequence(&mut self, joint: &'static str, items: &[Term]) -> Option<Term> {
        if items.len() < 2 {
            return items.first().cloned();
        }
        let (first, second) = items.split_at(match self.mix.nesting {
            Nesting::Right => 1,
            Nesting::Left => items.len() - 1,
            Nesting::Mixed => 1 + self.dice.below(items.len() - 1),
        });
        Some(Term::new(joint, [self.sequence(joint, first)?, self.sequence(joint, second)?]))
    }

    pub(super) fn simple_type(&mut self) -> Simple {
        self.dice.among([Simple::Int, Simple::Int, Simple::Bool])
    }

    /// A name that occurs nowhere else.
    pub(super) fn unique_name(&mut self, stem: &str) -> Name {
        self.names_made += 1;
        intern(&format!("{stem}{}", self.names_made))
    }

    /// A name that may be declared here. With shadowing it often hides another.
    pub(super) fn new_name(&mut self, usual: [Name; 4]) -> Name {
        const ODD: [Name; 8] = [
            "]x",
            "x]",
            "x'",
            "città",
            "a b",
            "\"q\\",
            "self",
            "a_rather_long_name_for_a_variable",
        ];
        let outer = self.dice.pick(&self.scope.bindings).map(|binding| binding.name);
        let name = match outer {
            Some(name) if self.mix.shadowing && self.dice.one_in(2) => name,
            _ if self.mix.odd_names && self.dice.one_in(2) => self.dice.among(ODD),
            _ => self.dice.among(usual),
        };
        let is_free = self.mix.shadowing || !self.scope.is_bound(name);
        if is_free && self.scope.may_declare(name) { name } else { self.unique_name(usual[0]) }
    }

    /// A visible binding that is `wanted`, with a leaning to recent ones.
    pub(super) fn find(&mut self, wanted: impl Fn(&Binding) -> bool) -> Option<Binding> {
        let found: Vec<Binding> = self.scope.visible().filter(wanted).collect();
        found.get(self.dice.below(found.len()).max(self.dice.below(found.len()))).copied()
    }

    /// The name of a visible `kind`, declared at the program's start if there is none.
    pub(super) fn need(&mut self, kind: Kind) -> Name {
        let is_procedure = matches!(kind, Kind::Procedure(..));
        match self.find(|binding| binding.kind == kind && (binding.is_ready || !is_procedure)) {
            Some(binding) => binding.name,
            None => self.supply(kind),
        }
    }

    /// Declares a new `kind` at the program's start.
    pub(super) fn supply(&mut self, kind: Kind) -> Name {
        let name = self.unique_name(match kind {
            Kind::Variable(_) => "v",
            Kind::Counter => "i",
            Kind::Constant(_) => "k",
            Kind::Array(..) => "a",
            Kind::Procedure(..) => "f",
        });
        let declaration = match kind {
            Kind::Variable(ty) => node!(Var, ty, name, self.literal(ty)),
            Kind::Counter => node!(Var, Simple::Int, name, node!(N, 0)),
            Kind::Constant(ty) => node!(Const, ty, name, self.literal(ty)),
            Kind::Array(ty, length) => self.array_declaration(ty, name, length),
            Kind::Procedure(returns, parameter) => self.small_procedure(returns, name, parameter),
        };
        self.prelude.push(declaration);
        let is_ready = !matches!(kind, Kind::Array(..));
        self.scope.prelude.push(Binding { name, kind, level: 0, is_ready });
        name
    }

    /// A procedure that changes a global, and returns its argument if that has the right type.
    fn small_procedure(&mut self, returns: Returns, name: Name, parameter: Parameter) -> Term {
        let global = self.scope.prelude.iter().find(|it| it.kind == Kind::Variable(Simple::Int));
        let global = global.map(|binding| binding.name);
        let global = global.unwrap_or_else(|| self.supply(Kind::Variable(Simple::Int)));
        let result = match returns {
            Some(ty) if parameter == Parameter::Value(ty) => node!(Val, "x"),
            Some(ty) => self.literal(ty),
            None => node!(EE),
        };
        let body = node!(SeqS, increment(global), node!(Return, result));
        procedure(returns, name, parameter.named("x"), body)
    }
}
