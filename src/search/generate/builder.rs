//! The state of one program under construction. The files beside this one add
//! a method to [`Builder`] for each construct.

use small21_ingest::{Language, Term, intern, name};

use super::dice::Dice;
use super::grammar::Grammar;
use super::mix::{Mix, Nesting};
use super::scope::{Binding, Kind, Name, Parameter, Returns, Scope, Simple};
use super::syntax::{increment, node, procedure};
use super::usage::Usage;

/// A kind of place in a program, where a fault can go.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Site {
    Expression,
    Declaration,
    Statement,
    Command,
    Program,
}

/// How to write one faulty construct.
pub(super) struct Fault {
    pub(super) site: Site,
    pub(super) recipe: Box<dyn Fn(&mut Builder) -> Term + Send + Sync>,
}

/// The globals behind the marks that a program leaves, each declared when it is first needed.
#[derive(Default)]
pub(super) struct Marks {
    pub(super) log: Option<Name>,
    pub(super) calls: Option<Name>,
    /// For ints and for bools, the function that returns its argument.
    pub(super) identities: [Option<Name>; 2],
    pub(super) milestones: i64,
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
    /// The user's construct in whose body this is.
    pub(super) host: Option<&'static str>,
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
    /// A fault that is still to be planted, and how many sites of its kind come before that.
    pub(super) fault: Option<&'g Fault>,
    pub(super) sites_to_skip: usize,
    /// The ways in which the user's constructs are known to work.
    pub(super) known: &'g [Usage],
    pub(super) marks: Marks,
    /// The statements that go before all others.
    pub(super) setup: Vec<Term>,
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
            fault: None,
            sites_to_skip: 0,
            known: &[],
            marks: Marks::default(),
            setup: Vec::new(),
            prelude: Vec::new(),
            names_made: 0,
        }
    }

    pub(super) fn program(&mut self) -> Term {
        if let Some(fault) = self.fault_at(Site::Program) {
            return fault;
        }
        match self.grammar.language() {
            Language::Small21 => self.small21_program(),
            Language::Small20 => self.small20_program(),
        }
    }

    pub(super) fn is_small20(&self) -> bool {
        self.grammar.language() == Language::Small20
    }

    /// Whether the program is to hold one construct and nothing else that could go wrong.
    pub(super) fn is_plain(&self) -> bool {
        self.mix.length == 0
    }

    /// The faulty construct, if this is the site that it has been waiting for.
    pub(super) fn fault_at(&mut self, site: Site) -> Option<Term> {
        let fault = self.fault.filter(|fault| fault.site == site)?;
        if self.sites_to_skip > 0 {
            self.sites_to_skip -= 1;
            return None;
        }
        self.fault = None;
        Some((fault.recipe)(self))
    }

    /// A statement of Small21, or a command of Small20.
    pub(super) fn any_statement(&mut self) -> Term {
        if self.is_small20() { self.command() } else { self.statement() }
    }

    /// An assignment is an expression in Small20.
    pub(super) fn as_statement(&self, assignment: Term) -> Term {
        if self.is_small20() { node!(Cmd, assignment) } else { assignment }
    }

    /// A statement as an item of the outermost block.
    pub(super) fn outermost(&self, statement: Term) -> Term {
        if self.is_small20() { node!(StmC, statement) } else { node!(UnL, statement) }
    }

    /// The program of these declarations and outermost items, after the prelude and the set-up.
    pub(super) fn whole_program(&mut self, globals: Vec<Term>, items: Vec<Term>) -> Term {
        let name = self.program_name.clone();
        let (prelude, setup) = (std::mem::take(&mut self.prelude), std::mem::take(&mut self.setup));
        let setup: Vec<Term> = setup.into_iter().map(|it| self.outermost(it)).collect();
        if self.is_small20() {
            let [prelude, globals] = [prelude, globals]
                .map(|part| Vec::from_iter(part.into_iter().map(|it| node!(StmD, it))));
            return node!(
                Prog,
                name.as_str(),
                node!(Seq, [prelude, setup, globals, items].concat())
            );
        }
        let declarations = self.sequence(name::SeqD, &[prelude, globals].concat());
        let body = self.sequence(name::SeqC, &[setup, items].concat());
        let body = body.unwrap_or_else(|| node!(UnL, node!(ES)));
        node!(Prog, name.as_str(), node!(Block, declarations.unwrap_or_else(|| node!(ED)), body))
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

    /// The same with a value in every cell, and in each cell of ints a valid index.
    pub(super) fn supply_ready(&mut self, kind: Kind) -> Name {
        let name = self.supply(kind);
        let value = |b: &mut Self, ty| match ty {
            Simple::Int => node!(N, b.dice.between(0, 2)),
            Simple::Bool => b.literal(ty),
        };
        match kind {
            Kind::Variable(ty) => {
                self.prelude.pop();
                let declaration = node!(Var, ty, name, value(self, ty));
                self.prelude.push(declaration);
            }
            Kind::Array(ty, length) => {
                for offset in 0..length {
                    let write = node!(Upd, node!(Arrow1, name, node!(N, offset)), value(self, ty));
                    self.setup.push(self.as_statement(write));
                }
                self.scope.prelude.iter_mut().for_each(|it| it.is_ready |= it.name == name);
            }
            _ => {}
        }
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
