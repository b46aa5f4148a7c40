//! Writes one use of a user's construct: each operand as the role of its slot says.

use small21_ingest::{Constructor, Shape, Term, Type, name};

use super::builder::{Builder, Context};
use super::scope::{Binding, Kind, Name, Simple};
use super::syntax::{Argument, increment, is_below, node};
use super::usage::{Position, Role, Setting, Slot, Usage, hole, slots_in};

/// How deeply the user's recursive types and constructs are nested.
const MAX_DEPTH: usize = 7;

/// What the operands of one use share.
struct Use<'u> {
    usage: &'u Usage,
    /// The size of its arrays, and of its lists and numbers if the usage is even.
    size: i64,
    /// Counts the runs of its bodies, for its guards to read.
    counter: Option<Name>,
    /// The names that it binds, each with whether that outlives it.
    bound: Vec<(Binding, bool)>,
    /// The slot of the one expression that sees those names, if it has no body.
    scoped: Option<Slot>,
    /// Another construct, which goes in its first body.
    guest: Option<&'u Usage>,
}

impl Builder<'_> {
    /// A use that follows `usage`. The names that it declares are in scope afterwards.
    pub(super) fn own(&mut self, usage: &Usage, guest: Option<&Usage>) -> Term {
        let has_guard = usage.roles.values().any(|role| matches!(role, Role::Guard(_)));
        let counter = has_guard.then(|| self.supply(Kind::Counter));
        let size = self.dice.between(if self.is_plain() { 2 } else { 1 }, 3);
        let scoped = self.scoped_slot(usage);
        let mut it = Use { usage, size, counter, bound: Vec::new(), scoped, guest };
        let term = self.within(self.context, |b| {
            b.filled(&usage.template, &Type::Named(usage.owner), ("", 0), &mut it)
        });
        for (binding, _) in it.bound.iter().filter(|(_, escapes)| *escapes) {
            self.scope.bind(binding.name, binding.kind, binding.is_ready);
        }
        term
    }

    /// Now and then, one of the constructs known to work that is `wanted` here.
    pub(super) fn perhaps_own(&mut self, wanted: impl Fn(&Usage) -> bool) -> Option<Term> {
        if self.known.is_empty() || !self.has_room() || !self.dice.one_in(5) {
            return None;
        }
        let fits = |usage: &&Usage| {
            wanted(usage)
                && match &usage.setting {
                    Setting::Anywhere => true,
                    Setting::Procedure(returns) => self.context.procedure == Some(*returns),
                    Setting::Loop => self.context.may_break,
                    Setting::Inside(host) => self.context.host == host.constructors().next(),
                }
        };
        let fitting: Vec<&Usage> = self.known.iter().filter(fits).collect();
        let usage = *self.dice.pick(&fitting)?;
        self.fuel = self.fuel.saturating_sub(1);
        Some(self.own(usage, None))
    }

    /// In `let x = 1 in x`, only the last expression sees the name.
    fn scoped_slot(&self, usage: &Usage) -> Option<Slot> {
        let root = self.grammar.named(usage.constructors().next()?)?;
        let slots: Vec<&Type> = root.arguments.iter().flat_map(slots_in).collect();
        let last = slots.iter().rposition(|ty| **ty == Type::Named("exp"))?;
        let has_parameter = slots.contains(&&Type::Named("fpars"));
        (usage.position == Position::Expression || has_parameter).then_some((root.name, last))
    }

    /// `template`, a `ty` that starts at `slot`, with an operand in each hole.
    fn filled(&mut self, template: &Term, ty: &Type, slot: Slot, it: &mut Use) -> Term {
        let grammar = self.grammar;
        match (template.shape(), ty) {
            (Shape::Verbatim("_"), _) => self.free_operand(ty, slot, it),
            (Shape::Constructor("::", [first, rest]), Type::List(item)) => {
                let first = self.filled(first, item, slot, it);
                let rest = self.filled(rest, ty, slot, it);
                Term::list([first].into_iter().chain(rest.children().iter().cloned()))
            }
            (Shape::Constructor(name, parts), Type::Named(_)) => {
                let types = grammar.named(name).map_or(&[][..], |found| &found.arguments);
                Term::new(name, self.each_filled(parts, types, (name, 0), it))
            }
            (Shape::Tuple(parts), Type::Tuple(types)) => {
                Term::tuple(self.each_filled(parts, types, slot, it))
            }
            (_, Type::List(item) | Type::Option(item)) => {
                let items =
                    template.children().iter().map(|part| self.filled(part, item, slot, it));
                template.with_children(items.collect::<Vec<_>>())
            }
            _ => template.clone(),
        }
    }

    fn each_filled(
        &mut self,
        templates: &[Term],
        types: &[Type],
        (holder, mut at): Slot,
        it: &mut Use,
    ) -> Vec<Term> {
        // The pattern `C _` has one hole for all operands.
        let free = hole();
        let templates = templates.iter().chain(std::iter::repeat(&free));
        let parts = templates.zip(types).map(|(template, ty)| {
            let slot = (holder, at);
            at += slots_in(ty).len();
            self.filled(template, ty, slot, it)
        });
        parts.collect()
    }

    fn free_operand(&mut self, ty: &Type, slot: Slot, it: &mut Use) -> Term {
        let usage = it.usage;
        let role = usage.roles.get(&slot).unwrap_or(&Role::Any);
        let position = match ty {
            Type::Named(owner) => Position::of(owner, self.grammar.language()),
            _ => None,
        };
        match ty {
            Type::Int if usage.is_even => Term::int(it.size),
            Type::Int if self.is_plain() => Term::int(self.dice.between(1, 3)),
            Type::Int => Term::int(self.dice.between(-1, 4)),
            Type::Str => Term::string(self.own_name(role, it)),
            Type::Float => Term::verbatim(self.dice.among(["0.", "1.5", "2."])),
            Type::Char => Term::verbatim(self.dice.among(["'a'", "'b'", "'z'"])),
            Type::Tuple(types) => Term::tuple(self.each_filled(&[], types, slot, it)),
            Type::Named("exp") if it.scoped == Some(slot) => {
                self.with_bound(it, |b, it| b.scoped_expression(role, it))
            }
            Type::Named("exp") => self.own_expression(role, it),
            _ if self.context.depth > MAX_DEPTH => self.smallest(ty),
            Type::List(item) => {
                let length = match self.is_plain() {
                    _ if usage.is_even => it.size,
                    true => self.dice.between(1, 3),
                    false => self.dice.among([0, 1, 1, 2, 2, 2, 3, 3, 4]),
                };
                let items = (0..length).map(|_| self.free_operand(item, slot, it));
                Term::list(items.collect::<Vec<_>>())
            }
            Type::Option(item) if self.is_plain() || !self.dice.one_in(3) => {
                Term::new("Some", [self.free_operand(item, slot, it)])
            }
            Type::Named("tye") => match role {
                Role::Type(ty) => match ty.constructor() {
                    Some((name::Arr, [element, _])) => node!(Arr, element.clone(), it.size),
                    _ => ty.clone(),
                },
                _ => usage.theme.into_term(),
            },
            Type::Named("dcl") if self.is_plain() && self.dice.one_in(2) => self.smallest(ty),
            Type::Named("dcl") => self.declaration(),
            Type::Named("fpars") => {
                let name = self.unique_name("n");
                let formal = usage.parameter.kind().map(|kind| self.binding(name, kind, true));
                it.bound.extend(formal.map(|binding| (binding, false)));
                usage.parameter.named(name)
            }
            Type::Named("apars") => self.argument(usage.parameter, 1),
            _ if position == Some(Position::Statement) => self.own_body(role, it),
            _ if position == Some(Position::Outermost) => {
                let body = self.own_body(role, it);
                self.outermost(body)
            }
            Type::Named(_) => {
                let grammar = self.grammar;
                let cases: Vec<&Constructor> = grammar.cases(ty).collect();
                let Some(case) = self.dice.pick(&cases) else { return self.smallest(ty) };
                self.within(self.context, |b| {
                    Term::new(case.name, b.each_filled(&[], &case.arguments, (case.name, 0), it))
                })
            }
            _ => self.smallest(ty),
        }
    }

    fn smallest(&self, ty: &Type) -> Term {
        self.grammar.smallest(ty).unwrap_or_else(|| Term::tuple([]))
    }

    fn binding(&self, name: Name, kind: Kind, is_ready: bool) -> Binding {
        Binding { name, kind, level: self.scope.level, is_ready }
    }

    /// Builds with the names in scope that the construct has bound so far.
    fn with_bound(
        &mut self,
        it: &mut Use,
        build: impl FnOnce(&mut Self, &mut Use) -> Term,
    ) -> Term {
        self.within(self.context, |b| {
            b.scope.level += usize::from(!it.bound.is_empty());
            for (binding, _) in visible_inside(it) {
                b.scope.bind(binding.name, binding.kind, binding.is_ready);
            }
            build(b, it)
        })
    }

    fn own_name(&mut self, role: &Role, it: &mut Use) -> Name {
        match *role {
            Role::Named(kind) => self.some_name(sized(kind, it.size)),
            Role::Binds { kind, is_ready, escapes } => {
                let name = self.new_name(["u", "x", "y", "j"]);
                let is_taken = it.bound.iter().any(|(binding, _)| binding.name == name);
                let name =
                    if is_taken && !self.dice.one_in(8) { self.unique_name("u") } else { name };
                it.bound.push((self.binding(name, sized(kind, it.size), is_ready), escapes));
                name
            }
            Role::Label => self.dice.pick(&self.labels).map_or("nowhere", |&(label, _)| label),
            _ if self.is_plain() => "one",
            _ => self.dice.among(["one", "one", "two"]),
        }
    }

    /// A visible `kind`: a new one about half of the time, so that operands can be told apart.
    pub(super) fn some_name(&mut self, kind: Kind) -> Name {
        let found = self.find(|binding| binding.kind == kind && binding.is_ready);
        match found {
            Some(binding) if !self.is_plain() && !self.dice.one_in(3) => binding.name,
            _ => self.supply_ready(kind),
        }
    }

    /// A variable, or an element whose index may be a variable or have a side effect.
    pub(super) fn some_place(&mut self, ty: Simple) -> Term {
        if self.is_plain() || !self.grammar.has(name::Arrow1) || !self.dice.one_in(3) {
            return node!(Val, self.some_name(Kind::Variable(ty)));
        }
        let index = match self.dice.below(3) {
            0 => node!(Val, self.some_name(Kind::Variable(Simple::Int))),
            _ => node!(N, self.dice.between(0, 2)),
        };
        let index = self.often_with_effect(Simple::Int, index);
        node!(Arrow1, self.some_name(Kind::Array(ty, 3)), index)
    }

    pub(super) fn some_value(&mut self, ty: Simple) -> Term {
        match ty {
            Simple::Int if self.is_plain() => node!(N, self.dice.between(1, 3)),
            Simple::Bool if self.is_plain() => self.literal(ty),
            _ => {
                let value =
                    if self.dice.one_in(3) { self.literal(ty) } else { self.expression(ty) };
                self.often_with_effect(ty, value)
            }
        }
    }

    fn often_with_effect(&mut self, ty: Simple, value: Term) -> Term {
        if self.mix.side_effects && self.dice.one_in(2) {
            self.with_effect(ty, value)
        } else {
            value
        }
    }

    fn own_expression(&mut self, role: &Role, it: &mut Use) -> Term {
        match (role, it.counter) {
            (Role::Value(ty), _) => self.some_value(*ty),
            (Role::Place(ty), _) => self.some_place(*ty),
            (Role::Named(kind), _) => node!(Val, self.some_name(sized(*kind, it.size))),
            (Role::Typed(ty), _) => self.typed_value(ty),
            (Role::Empty, _) if self.grammar.has(name::EE) => node!(EE),
            (&Role::Guard(first), Some(counter)) => {
                let rounds = self.dice.between(i64::from(self.is_plain()), 3);
                // A command of Small20 has no room for the count, but an expression has.
                let count =
                    if self.is_small20() { increment(counter) } else { node!(Val, counter) };
                let guard = match first {
                    true if !self.is_small20() => is_below(counter, rounds),
                    true => node!(LT, count, node!(N, rounds + 1)),
                    false => node!(LT, node!(N, rounds), count),
                };
                self.often_with_effect(Simple::Bool, guard)
            }
            _ => self.some_value(it.usage.theme),
        }
    }

    /// An expression that reads a name of the construct, so that a wrong guess shows.
    fn scoped_expression(&mut self, role: &Role, it: &mut Use) -> Term {
        let value = self.own_expression(role, it);
        let read = visible_inside(it).last().and_then(|&(binding, _)| self.value_of(binding));
        match (role, read.filter(|_| self.is_plain() || !self.dice.one_in(3))) {
            (Role::Value(Simple::Int), Some((Simple::Int, read))) => node!(Plus, read, value),
            (Role::Value(Simple::Bool), Some((Simple::Bool, read))) => node!(Eq, read, value),
            (Role::Value(Simple::Bool), Some((Simple::Int, read))) => node!(LT, read, node!(N, 2)),
            (Role::Value(Simple::Int), Some((ty, read))) => {
                node!(Plus, value, self.as_number(ty, read))
            }
            _ => value,
        }
    }

    /// A value of one of the user's types: one of their expressions, or a variable that holds it.
    fn typed_value(&mut self, ty: &Term) -> Term {
        let makers: Vec<&Usage> = self
            .known
            .iter()
            .filter(|it| matches!(&it.result, Role::Typed(of) if of == ty))
            .collect();
        let maker = self.dice.pick(&makers).copied().filter(|_| self.context.depth < MAX_DEPTH);
        match maker {
            Some(maker) if self.dice.one_in(2) => self.own(maker, None),
            _ => {
                // The variable is declared at the start, where no other name is in scope.
                let inner = std::mem::take(&mut self.scope.bindings);
                let value = maker.map_or_else(|| node!(EE), |maker| self.own(maker, None));
                self.scope.bindings = inner;
                let name = self.unique_name("o");
                self.prelude.push(node!(Var, ty.clone(), name, value));
                node!(Val, name)
            }
        }
    }

    /// Statements that leave a mark of each run, and of the names that the construct binds.
    fn own_body(&mut self, role: &Role, it: &mut Use) -> Term {
        let procedure = match *role {
            Role::Returning(returns) => Some(returns),
            _ => self.context.procedure,
        };
        let host = it.usage.constructors().next();
        let may_jump = self.context.may_jump && self.dice.one_in(3);
        let context = Context { procedure, host, may_jump, ..self.context };
        self.within(context, |b| {
            b.with_bound(it, |b, it| {
                let mut body = Vec::new();
                body.extend(it.counter.filter(|_| !b.is_small20()).map(increment));
                let mut rest = vec![b.milestone()];
                for &(binding, _) in visible_inside(it) {
                    if b.is_plain() || !b.dice.one_in(4) {
                        rest.extend(b.uses_of(binding));
                    }
                }
                if !b.is_plain() {
                    let mut extras = b.several(0, 2, Self::any_statement);
                    extras.extend(b.way_out());
                    for extra in extras {
                        rest.insert(b.dice.below(rest.len() + 1), extra);
                    }
                }
                let guest = it.guest.take().map(|guest| b.own(guest, None));
                if *role == Role::Single || b.is_small20() {
                    let only = guest.or(body.pop()).or(rest.pop());
                    return only.unwrap_or_else(|| b.milestone());
                }
                rest.extend(guest.into_iter().flat_map(|guest| [guest, b.milestone()]));
                body.extend(rest);
                body.extend(matches!(role, Role::Returning(_)).then(|| b.returning()).flatten());
                let body = b.joined(&body);
                if *role == Role::Block { node!(BlockS, node!(ED), body) } else { body }
            })
        })
    }

    /// At times a `return`, a `break` or a jump, which a construct must let through.
    fn way_out(&mut self) -> Option<Term> {
        self.dice.one_in(3).then_some(())?;
        // The construct may be a loop of its own.
        let leaves = self.dice.among([name::Break, name::Continue]);
        let exit = match self.grammar.has(leaves) && self.dice.one_in(4) {
            true => Term::new(leaves, []),
            false => self.returning().or_else(|| self.jump())?,
        };
        Some(if self.dice.one_in(2) { node!(IfT, self.guard(), exit) } else { exit })
    }
}

/// A declaration's operands see its parameters, but not the name that it declares.
fn visible_inside<'a>(it: &'a Use) -> impl Iterator<Item = &'a (Binding, bool)> + use<'a> {
    let declares = it.usage.position == Position::Declaration;
    it.bound.iter().filter(move |(_, escapes)| !(declares && *escapes))
}

fn sized(kind: Kind, size: i64) -> Kind {
    match kind {
        Kind::Array(ty, _) => Kind::Array(ty, size),
        other => other,
    }
}
