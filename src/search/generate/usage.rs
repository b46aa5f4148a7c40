//! A guess at how a constructor that we have never seen is meant to be used. Its declaration
//! says `exp` and `string`; a usage says "a place of type int" and "a name that it declares".

use std::collections::BTreeMap;

use small21_ingest::{Constructor, Language, Shape, Term, Type, name};

use super::dice::Dice;
use super::grammar::Grammar;
use super::scope::{Kind, Parameter, Returns, Simple};
use super::syntax::{Argument, node};

/// A constructor, and the position of an operand among its flattened tuples and lists.
pub(super) type Slot = (&'static str, usize);

/// What to put in a slot.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// Whatever the declared type allows.
    Any,
    Value(Simple),
    Place(Simple),
    /// The name of something in scope, bare or under `Val`.
    Named(Kind),
    /// A value of this type of the user's.
    Typed(Term),
    Empty,
    /// A guard that has this value for a few rounds, and then the other.
    Guard(bool),
    /// A new name, seen by the construct's body and, if `escapes`, by what follows it.
    Binds {
        kind: Kind,
        is_ready: bool,
        escapes: bool,
    },
    Label,
    /// A string that names nothing in scope, such as an exception's tag.
    Tag,
    Type(Term),
    /// A body in braces.
    Block,
    /// A body that is one statement.
    Single,
    /// The body of a procedure.
    Returning(Returns),
}

/// What must lie around a construct.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Setting {
    Anywhere,
    Procedure(Returns),
    Loop,
    /// The body of another of the user's constructs.
    Inside(Box<Usage>),
}

/// Where in a program a usage goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Position {
    Expression,
    Declaration,
    /// A statement of Small21, or a command of Small20.
    Statement,
    /// A command of Small21, or a statement of Small20.
    Outermost,
    /// In the parameters or arguments of a procedure.
    Call,
    /// The program itself, or its block.
    Whole,
}

impl Position {
    pub(super) fn of(owner: &str, language: Language) -> Option<Position> {
        Some(match (owner, language) {
            ("exp", _) => Position::Expression,
            ("dcl", _) => Position::Declaration,
            ("stm", Language::Small21) | ("cmd", Language::Small20) => Position::Statement,
            ("stm" | "cmd", _) => Position::Outermost,
            ("ppf" | "fpars" | "apars", Language::Small21) => Position::Call,
            ("prog" | "block" | "stms", _) => Position::Whole,
            _ => return None,
        })
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Usage {
    /// The construct, with a [`hole`] for each operand that is left free.
    pub(super) template: Term,
    /// The type of the template.
    pub(super) owner: &'static str,
    pub(super) position: Position,
    /// The type of most operands.
    pub(super) theme: Simple,
    /// What a procedure among the operands takes.
    pub(super) parameter: Parameter,
    /// Whether its lists, numbers and arrays all have one size.
    pub(super) is_even: bool,
    /// What an expression gives, or what the arguments of a call are.
    pub(super) result: Role,
    pub(super) setting: Setting,
    pub(super) roles: BTreeMap<Slot, Role>,
}

/// A free operand, written as in the left sides of laws.
pub(super) fn hole() -> Term {
    Term::verbatim("_")
}

/// The types of the slots in `ty`, in order.
pub(super) fn slots_in(ty: &Type) -> Vec<&Type> {
    match ty {
        Type::List(item) | Type::Option(item) => slots_in(item),
        Type::Tuple(types) => types.iter().flat_map(slots_in).collect(),
        _ => vec![ty],
    }
}

/// `constructor` with free operands, inside as many others as it takes to have a [`Position`].
pub(super) fn template_of(
    grammar: &Grammar,
    constructor: &Constructor,
    dice: &mut Dice,
) -> Option<Term> {
    const MOST_LEVELS: usize = 6;
    let mut term = Term::new(constructor.name, constructor.arguments.iter().map(|_| hole()));
    let mut owner = constructor.owner;
    for _ in 0..MOST_LEVELS {
        if Position::of(owner, grammar.language()).is_some() {
            return Some(term);
        }
        let wanted = Type::Named(owner);
        let holds = |ty: &Type| slots_in(ty).contains(&&wanted);
        let parents = grammar
            .constructors()
            .iter()
            .filter(|parent| parent.owner != owner && parent.arguments.iter().any(holds));
        let parent = *dice.pick(&parents.collect::<Vec<_>>())?;
        term = Term::new(parent.name, holding(&parent.arguments, &wanted, &term));
        owner = parent.owner;
    }
    None
}

/// Templates for `types`, with `inner` in the first slot of type `wanted`.
fn holding(types: &[Type], wanted: &Type, inner: &Term) -> Vec<Term> {
    let first = types.iter().position(|ty| slots_in(ty).contains(&wanted));
    let within = |ty: &Type| holding(std::slice::from_ref(ty), wanted, inner);
    let parts = types.iter().enumerate().map(|(at, ty)| match ty {
        _ if Some(at) != first => hole(),
        Type::List(item) => Term::new("::", within(item).into_iter().chain([hole()])),
        Type::Option(item) => Term::new("Some", within(item)),
        Type::Tuple(types) => Term::tuple(holding(types, wanted, inner)),
        _ => inner.clone(),
    });
    parts.collect()
}

impl Usage {
    /// A first guess for `template`. Those in `known` may be its surroundings.
    pub(super) fn guess(
        grammar: &Grammar,
        template: Term,
        known: &[Usage],
        dice: &mut Dice,
    ) -> Option<Usage> {
        let root = grammar.named(template.constructor()?.0)?;
        let theme = dice.among([Simple::Int, Simple::Int, Simple::Bool]);
        let mut usage = Usage {
            owner: root.owner,
            position: position_of(grammar, root, &template)?,
            template,
            theme,
            parameter: dice.among([Parameter::None, Parameter::Value(theme)]),
            is_even: dice.one_in(3),
            result: Role::Any,
            setting: Setting::Anywhere,
            roles: BTreeMap::new(),
        };
        usage.result = usage.guess_result(grammar, dice);
        usage.setting = usage.guess_setting(grammar, known, dice);
        for (slot, ty) in usage.slots(grammar) {
            let role = usage.guess_role(grammar, ty, dice);
            usage.roles.insert(slot, role);
        }
        // A law's left side starts from what its constructors are known to take.
        let names = Vec::from_iter(usage.constructors());
        let related = known.iter().filter(|it| it.constructors().all(|name| names.contains(&name)));
        if let Some(related) = dice.pick(&related.collect::<Vec<_>>()).filter(|_| !dice.one_in(3)) {
            usage.roles.extend(related.roles.clone());
        }
        Some(usage)
    }

    /// The same with one thing guessed again.
    pub(super) fn neighbour(&self, grammar: &Grammar, dice: &mut Dice) -> Usage {
        let mut usage = self.clone();
        usage.theme = dice.among([self.theme, self.theme.other()]);
        match dice.pick(&self.slots(grammar)) {
            Some(&(slot, ty)) if self.position != Position::Call && !dice.one_in(5) => {
                let role = usage.guess_role(grammar, ty, dice);
                usage.roles.insert(slot, role);
            }
            _ if dice.one_in(2) => usage.is_even = !usage.is_even,
            _ => usage.result = usage.guess_result(grammar, dice),
        }
        usage
    }

    pub(super) fn constructors(&self) -> impl Iterator<Item = &'static str> {
        self.template.descendants().filter_map(Term::constructor).map(|(name, _)| name)
    }

    /// Whether it has a body, in which others can stand.
    pub(super) fn is_host(&self, grammar: &Grammar) -> bool {
        let is_body = |ty: &Type| {
            matches!(ty, Type::Named(owner)
                if Position::of(owner, grammar.language()) == Some(Position::Statement))
        };
        self.position == Position::Statement && self.slots(grammar).iter().any(|it| is_body(it.1))
    }

    /// How much of the construct it puts to use. A name that is never read tests little.
    pub(super) fn richness(&self) -> usize {
        let worth = |role: &Role| match role {
            Role::Binds { is_ready: true, .. } => 3,
            Role::Binds { .. } | Role::Value(_) | Role::Guard(_) | Role::Any => 2,
            Role::Tag | Role::Empty => 0,
            _ => 1,
        };
        self.roles.values().map(worth).sum()
    }

    /// The slots of the template's constructors, and of the user's own types below them.
    fn slots<'g>(&self, grammar: &'g Grammar) -> Vec<(Slot, &'g Type)> {
        let mut reached: Vec<&Constructor> =
            self.constructors().filter_map(|name| grammar.named(name)).collect();
        let (mut slots, mut next) = (Vec::new(), 0);
        while let Some(&constructor) = reached.get(next) {
            next += 1;
            for (at, ty) in constructor.arguments.iter().flat_map(slots_in).enumerate() {
                slots.push(((constructor.name, at), ty));
                let is_plain = matches!(ty, Type::Named(owner)
                    if *owner != "tye" && Position::of(owner, grammar.language()).is_none());
                for case in grammar.cases(ty).filter(|_| is_plain) {
                    if !reached.contains(&case) {
                        reached.push(case);
                    }
                }
            }
        }
        slots
    }

    fn guess_type(&self, dice: &mut Dice) -> Simple {
        if dice.one_in(4) { self.theme.other() } else { self.theme }
    }

    fn guess_kind(&self, dice: &mut Dice) -> Kind {
        let ty = self.guess_type(dice);
        match dice.below(9) {
            0 | 1 => Kind::Array(ty, 0),
            2 => Kind::Constant(ty),
            3 => Kind::Procedure(dice.among([None, Some(ty)]), self.parameter),
            _ => Kind::Variable(ty),
        }
    }

    fn guess_result(&self, grammar: &Grammar, dice: &mut Dice) -> Role {
        let ty = dice.among([self.theme, self.theme, self.theme.other()]);
        match (self.position, dice.below(10), own_type(grammar, dice)) {
            (Position::Call, 0..=4, _) | (Position::Expression, 0, _) => Role::Place(ty),
            (Position::Call, 5, _) => Role::Named(Kind::Array(ty, 0)),
            (Position::Expression, 1, _) if grammar.language() == Language::Small20 => {
                Role::Named(Kind::Array(ty, 0))
            }
            (Position::Expression, 2..=5, Some(own)) => Role::Typed(own),
            (Position::Call | Position::Expression, ..) => Role::Value(ty),
            _ => Role::Any,
        }
    }

    fn guess_setting(&self, grammar: &Grammar, known: &[Usage], dice: &mut Dice) -> Setting {
        let hosts: Vec<&Usage> = known.iter().filter(|it| it.is_host(grammar)).collect();
        match (self.position, dice.below(8), dice.pick(&hosts)) {
            (Position::Statement, 0, _) if grammar.has(name::Pcd) => {
                Setting::Procedure(dice.among([None, Some(self.theme)]))
            }
            (Position::Statement, 1, _) if grammar.has(name::WhileDo) => Setting::Loop,
            (Position::Statement, 2..=4, Some(&host)) if host.setting == Setting::Anywhere => {
                Setting::Inside(Box::new(host.clone()))
            }
            _ => Setting::Anywhere,
        }
    }

    fn guess_role(&self, grammar: &Grammar, ty: &Type, dice: &mut Dice) -> Role {
        let simple = self.guess_type(dice);
        let own = own_type(grammar, dice);
        let declares = self.position == Position::Declaration;
        match (ty, dice.below(20)) {
            (Type::Named("exp"), draw) => match (draw, own) {
                (0..=3, _) => Role::Place(simple),
                (4..=7, _) if self.position == Position::Statement => Role::Guard(dice.one_in(2)),
                (4..=6, _) => Role::Value(Simple::Bool),
                (8, _) => Role::Named(Kind::Array(simple, 0)),
                (9, _) => Role::Named(self.guess_kind(dice)),
                (10, _) if dice.one_in(2) => Role::Empty,
                (11..=14, Some(own)) => Role::Typed(own),
                _ => Role::Value(simple),
            },
            (Type::Str, 0) => Role::Tag,
            (Type::Str, 1) if !declares => Role::Label,
            (Type::Str, draw) if draw < if declares { 14 } else { 10 } => Role::Binds {
                kind: self.guess_kind(dice),
                is_ready: !dice.one_in(5),
                escapes: declares || dice.one_in(5),
            },
            (Type::Str, _) => Role::Named(self.guess_kind(dice)),
            (Type::Named("tye"), draw) => Role::Type(match (draw, own) {
                (0..=4, _) if grammar.has(name::Arr) => node!(Arr, simple, 0),
                (5, _) if grammar.has(name::Void) => node!(Void),
                (6..=10, Some(own)) => own,
                _ => self.theme.into_term(),
            }),
            (Type::Named("stm"), 0..=3) => Role::Block,
            (Type::Named("stm"), 4 | 5) => Role::Single,
            (Type::Named("stm"), 6..=15) if declares => {
                Role::Returning(dice.among([None, Some(simple)]))
            }
            _ => Role::Any,
        }
    }
}

/// A construct with a part in a call's parameters is built as a call.
fn position_of(grammar: &Grammar, root: &Constructor, template: &Term) -> Option<Position> {
    use name::{Apply, Call, Pcd};
    let position = |owner| Position::of(owner, grammar.language());
    let is_in_call = |term: &Term| match term.shape() {
        Shape::Constructor(name, _) => grammar.named(name).is_some_and(|found| {
            !grammar.is_ours(found)
                && ([Pcd, Call, Apply].contains(&name) && grammar.language() == Language::Small21
                    || position(found.owner) == Some(Position::Call))
        }),
        _ => false,
    };
    if template.descendants().any(is_in_call) { Some(Position::Call) } else { position(root.owner) }
}

/// One of the types that the user has added, if there is any.
fn own_type(grammar: &Grammar, dice: &mut Dice) -> Option<Term> {
    fn operand(grammar: &Grammar, ty: &Type) -> Option<Term> {
        match ty {
            Type::Int => Some(Term::int(2)),
            Type::List(item) => Some(Term::list(operand(grammar, item))),
            _ => grammar.smallest(ty),
        }
    }
    let cases = grammar.cases(&Type::Named("tye")).filter(|case| !grammar.is_ours(case));
    let case = *dice.pick(&cases.collect::<Vec<_>>())?;
    let operands: Option<Vec<Term>> =
        case.arguments.iter().map(|ty| operand(grammar, ty)).collect();
    Some(Term::new(case.name, operands?))
}
