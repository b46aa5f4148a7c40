//! Procedures and calls that use a user's own ways of passing parameters.
//!
//! Parameters and arguments must fit each other, so both start as one plain list. Each list is
//! then spelled with whatever constructors its type has: a tree of pairs, an OCaml list, a chain.

use small21_ingest::{Constructor, Term, Type, name};

use super::builder::{Builder, Context};
use super::scope::{Binding, Kind, Simple};
use super::syntax::{Argument, node};
use super::usage::{Role, Usage, slots_in};

const MAX_DEPTH: usize = 5;

/// One parameter or argument: its parts, each with its type. The last is always spelled out.
type Item = Vec<(Type, Term)>;

/// What fills an operand that belongs to no item, such as a default value.
struct Spare<'a> {
    formals: &'a [Binding],
    theme: Simple,
}

impl Builder<'_> {
    /// A block that declares a procedure and calls it.
    pub(super) fn own_call(&mut self, usage: &Usage) -> Vec<Term> {
        let grammar = self.grammar;
        let operand = |holder, at: usize| grammar.named(holder)?.arguments.get(at);
        let returns = self.dice.among([None, Some(Simple::Int)]);
        let caller = if returns.is_some() { name::Apply } else { name::Call };
        let (Some(formal_type), Some(actual_type)) = (operand(name::Pcd, 2), operand(caller, 1))
        else {
            return Vec::new();
        };
        self.in_block(|b| {
            let count =
                if b.holds_many(formal_type) { b.dice.among([0, 1, 2, 2, 2, 3, 3, 4]) } else { 1 };
            let mut passed: Vec<_> = (0..count).map(|_| b.own_parameter(usage)).collect();
            let formals: Vec<Binding> = passed.iter().map(|it| it.1).collect();
            let spare = Spare { formals: &formals, theme: usage.theme };
            let items: Vec<Item> = passed.iter().map(|it| it.0.clone()).collect();
            let parameters = b.spelled(formal_type, &items, &spare, 0).unwrap_or(node!(EFP));

            // Now and then the call is wrong: an argument too few, one too many, or a wrong one.
            match (b.is_plain(), b.dice.below(14), passed.last_mut()) {
                (false, 0, _) => drop(passed.pop()),
                (false, 1, _) => passed.push(b.own_parameter(usage)),
                (false, 2, Some((.., role))) => {
                    let ty = b.simple_type();
                    *role = if b.dice.one_in(3) { Role::Value(ty) } else { Role::Place(ty) };
                }
                _ => {}
            }
            let callee = b.unique_name("g");
            let mut calls = Vec::new();
            for _ in 0..b.dice.among([1, 1, 2]) {
                let actuals = passed.iter().map(|it| vec![(Type::Named("exp"), b.actual(&it.2))]);
                let actuals: Vec<Item> = actuals.collect();
                let arguments = b.spelled(actual_type, &actuals, &spare, 0).unwrap_or(node!(EAP));
                let call = Term::new(caller, [Term::string(callee), arguments]);
                calls.push(if returns.is_some() { b.mark(Simple::Int, call) } else { call });
            }
            // The body comes last, so that it can reach the arguments by their own names too.
            let body = b.within(Context { procedure: Some(returns), ..Context::default() }, |b| {
                b.procedure_body(&formals)
            });
            (vec![node!(Pcd, returns, callee, parameters, node!(BlockP, node!(ED), body))], calls)
        })
    }

    fn holds_many(&self, ty: &Type) -> bool {
        let is_plural = |case: &Constructor| {
            let slots = case.arguments.iter().flat_map(slots_in);
            case.arguments.iter().any(|ty| matches!(ty, Type::List(_)))
                || slots.clone().any(|slot| slot == ty)
                || slots.filter(|slot| **slot == Type::Str).count() > 1
        };
        matches!(ty, Type::List(_)) || self.grammar.cases(ty).any(is_plural)
    }

    /// A parameter, what it is inside the procedure, and what its argument must be.
    fn own_parameter(&mut self, usage: &Usage) -> (Item, Binding, Role) {
        let grammar = self.grammar;
        let is_mode = |name: &&str| grammar.named(name).is_some_and(|it| it.owner == "ppf");
        let own_mode = usage.constructors().find(is_mode);
        let is_usual = !self.is_plain() && self.dice.one_in(if own_mode.is_some() { 8 } else { 2 });
        let simple = self.simple_type();
        let (mode, role) = match (&usage.result, own_mode) {
            _ if is_usual && self.dice.one_in(2) => (name::Ref, Role::Place(simple)),
            _ if is_usual => (name::Value, Role::Value(simple)),
            (role, Some(mode)) => (mode, role.clone()),
            (role @ Role::Named(_), None) => (name::Constant, role.clone()),
            (role, None) => (name::Value, role.clone()),
        };
        let (kind, ty) = match role {
            Role::Named(Kind::Array(ty, _)) => (Kind::Array(ty, 2), node!(Arr, ty, 2)),
            // A usage has no other use for evenness here, so that says "only read it".
            Role::Value(ty) if usage.is_even && Some(mode) == own_mode => {
                (Kind::Constant(ty), ty.into_term())
            }
            Role::Value(ty) | Role::Place(ty) => (Kind::Variable(ty), ty.into_term()),
            _ => (Kind::Variable(simple), simple.into_term()),
        };
        let is_ready = !(usage.is_even && Some(mode) == own_mode && matches!(role, Role::Place(_)));
        let name = if self.is_plain() || !self.dice.one_in(6) {
            self.unique_name("n")
        } else {
            self.find(|it| it.kind == kind).map_or("n", |hidden| hidden.name)
        };
        let item = vec![
            (Type::Named("ppf"), Term::new(mode, [])),
            (Type::Named("tye"), ty),
            (Type::Str, Term::string(name)),
        ];
        (item, Binding { name, kind, level: self.scope.level + 1, is_ready }, role)
    }

    fn actual(&mut self, role: &Role) -> Term {
        match *role {
            Role::Place(ty) => self.some_place(ty),
            Role::Named(Kind::Array(ty, _)) => node!(Val, self.some_name(Kind::Array(ty, 2))),
            Role::Value(ty) if !self.is_plain() && self.dice.one_in(4) => self.some_place(ty),
            Role::Value(ty) => self.some_value(ty),
            _ => self.some_value(Simple::Int),
        }
    }

    /// Reads and writes of the parameters, among those of the globals that they may stand for.
    fn procedure_body(&mut self, formals: &[Binding]) -> Term {
        self.scope.level += 1;
        let mut groups = Vec::new();
        for &formal in formals {
            self.scope.bind(formal.name, formal.kind, formal.is_ready);
            if self.is_plain() || !self.dice.one_in(8) {
                groups.push(self.uses_of(formal));
            }
        }
        for _ in 0..if self.is_plain() { 0 } else { self.dice.below(4) } {
            let is_cell = |it: &Binding| matches!(it.kind, Kind::Variable(_) | Kind::Array(..));
            let group = match self.find(|it| it.is_ready && is_cell(it)) {
                Some(binding) if !self.dice.one_in(3) => self.uses_of(binding),
                _ => vec![self.statement()],
            };
            groups.insert(self.dice.below(groups.len() + 1), group);
        }
        if self.context.procedure != Some(None) || !self.is_plain() && self.dice.one_in(3) {
            groups.extend(self.returning().map(|exit| vec![exit]));
        }
        self.joined(&groups.concat())
    }

    /// A term of `ty` that holds exactly `items`, in order.
    fn spelled(&mut self, ty: &Type, items: &[Item], spare: &Spare, depth: usize) -> Option<Term> {
        match ty {
            _ if depth > MAX_DEPTH => None,
            Type::List(item) => {
                let each = items.chunks(1).map(|one| self.spelled(item, one, spare, depth + 1));
                each.collect::<Option<Vec<_>>>().map(Term::list)
            }
            Type::Option(_) if items.is_empty() => Some(Term::new("None", [])),
            Type::Option(item) => {
                Some(Term::new("Some", [self.spelled(item, items, spare, depth)?]))
            }
            Type::Tuple(types) => self.spread(types, items, spare, depth).map(Term::tuple),
            Type::Named(_) if !is_part(ty) => {
                let grammar = self.grammar;
                let mut cases: Vec<&Constructor> = grammar.cases(ty).collect();
                self.dice.shuffle(&mut cases);
                // Otherwise most of a tree of pairs would be empty.
                if !self.dice.one_in(2 + 2 * depth) {
                    cases.sort_by_key(|case| case.arguments.contains(ty));
                }
                cases.into_iter().find_map(|case| {
                    Some(Term::new(case.name, self.spread(&case.arguments, items, spare, depth)?))
                })
            }
            _ => self.spread(std::slice::from_ref(ty), items, spare, depth)?.pop(),
        }
    }

    /// Terms of `types` that share `items` out among them.
    fn spread(
        &mut self,
        types: &[Type],
        items: &[Item],
        spare: &Spare,
        depth: usize,
    ) -> Option<Vec<Term>> {
        let key = items.first().and_then(|item| item.last()).map(|(ty, _)| ty);
        let is_key =
            |ty: &Type| key.map_or(matches!(ty, Type::Str | Type::Named("exp")), |key| key == ty);
        let holders = types.iter().filter(|ty| !is_part(ty)).count();
        let mut left = items.len().checked_sub(types.iter().filter(|ty| is_key(ty)).count())?;
        if holders == 0 && left > 0 {
            return None;
        }
        let (mut rest, mut shares, mut direct) = (items, Vec::new(), Vec::new());
        for ty in types {
            let count = match is_part(ty) {
                true => usize::from(is_key(ty)),
                false if shares.len() + 1 == holders => left,
                false if left > 1 && !self.dice.one_in(6) => 1 + self.dice.below(left - 1),
                false => self.dice.below(left + 1),
            };
            let (share, after) = rest.split_at_checked(count)?;
            rest = after;
            if is_part(ty) {
                direct.extend(share);
            } else {
                left -= count;
                shares.push(share);
            }
        }
        let mut shares = shares.into_iter();
        let terms = types.iter().enumerate().map(|(at, ty)| {
            if !is_part(ty) {
                return self.spelled(ty, shares.next()?, spare, depth + 1);
            }
            let earlier = types.iter().take(at).filter(|other| *other == ty).count();
            let item = direct.get(earlier).copied().or(items.first());
            let part = item.and_then(|item| item.iter().find(|(of, _)| of == ty));
            match (part, ty) {
                (Some((_, term)), _) => Some(term.clone()),
                (None, Type::Str) => self.dice.pick(spare.formals).map(|it| Term::string(it.name)),
                (None, Type::Named("exp")) => Some(self.literal(spare.theme)),
                (None, _) => self.grammar.smallest(ty),
            }
        });
        terms.collect()
    }
}

/// Whether `ty` is a part of one item, as opposed to something that holds items.
fn is_part(ty: &Type) -> bool {
    match ty {
        Type::Named(owner) => ["exp", "ppf", "tye", "bool"].contains(owner),
        Type::List(_) | Type::Option(_) | Type::Tuple(_) => false,
        _ => true,
    }
}
