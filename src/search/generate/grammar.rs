//! The terms that two engines can both be given.

use rustc_hash::{FxHashMap, FxHashSet};
use small21_ingest::{Constructor, Language, Shape, Signature, Term, Type, with_stack};

static PROGRAM: Type = Type::Named("prog");
static UNKNOWN: Type = Type::Opaque;

/// The constructors common to some signatures, under our names for their types.
pub(crate) struct Grammar {
    shared: Signature,
    smallest: FxHashMap<&'static str, Term>,
    ranks: FxHashMap<&'static str, usize>,
    /// The constructors that mean what they mean in our language.
    ours: FxHashSet<&'static str>,
}

/// A subterm with the type that its place asks for.
#[derive(Clone)]
pub(crate) struct Node<'g> {
    /// Its position in preorder, so its descendants are the next `size - 1` nodes.
    pub(crate) index: usize,
    pub(crate) term: Term,
    pub(crate) ty: &'g Type,
}

impl Grammar {
    /// What all of `signatures` have, by name and arguments; with none, the whole language.
    pub(crate) fn common(language: Language, signatures: &[&Signature]) -> Grammar {
        let ours = language.signature();
        let first = signatures.first().map_or_else(|| ours.clone(), |first| align(first, ours));
        let mut constructors = first.constructors().to_vec();
        for other in signatures.iter().skip(1).map(|other| align(other, &first)) {
            constructors.retain(|kept| other.find(kept.owner, kept.name) == Some(kept));
        }
        // A file whose `B` holds OCaml's own bool has these beside `True` and `False`.
        constructors.retain(|case| !["true", "false"].contains(&case.name));
        // The order of a user's declarations must not change a seed's programs.
        let position = |wanted: &Constructor| ours.constructors().iter().position(|c| c == wanted);
        constructors.sort_by_key(|c| (position(c).unwrap_or(usize::MAX), c.owner, c.name));

        Grammar::of(language, constructors)
    }

    /// The same, less the constructors of these names.
    pub(crate) fn without(&self, names: &[String]) -> Grammar {
        let mut constructors = self.constructors().to_vec();
        constructors.retain(|case| names.iter().all(|name| name != case.name));
        Grammar::of(self.language(), constructors)
    }

    /// The same, with the constructors of these names taken for the user's own.
    pub(crate) fn disowning(mut self, names: &[String]) -> Grammar {
        self.ours.retain(|ours| names.iter().all(|name| name != ours));
        self
    }

    fn of(language: Language, constructors: Vec<Constructor>) -> Grammar {
        let ranks = constructors.iter().enumerate().map(|(rank, c)| (c.name, rank)).collect();
        let is_ours = |it: &&Constructor| language.signature().find(it.owner, it.name) == Some(it);
        let ours = constructors.iter().filter(is_ours).map(|it| it.name).collect();
        let shared = Signature::new(language, constructors);
        let mut grammar = Grammar { shared, smallest: FxHashMap::default(), ranks, ours };
        while let Some((owner, term)) = grammar.improvement() {
            grammar.smallest.insert(owner, term);
        }
        grammar
    }

    /// A type and a term of it that is smaller than any known so far.
    fn improvement(&self) -> Option<(&'static str, Term)> {
        self.shared.constructors().iter().find_map(|constructor| {
            let term = self.smallest_of(constructor)?;
            let known = self.smallest.get(constructor.owner);
            known
                .is_none_or(|known| term.size() < known.size())
                .then_some((constructor.owner, term))
        })
    }

    pub(crate) fn language(&self) -> Language {
        self.shared.language()
    }

    /// All constructors, ours first.
    pub(crate) fn constructors(&self) -> &[Constructor] {
        self.shared.constructors()
    }

    /// A constructor's position among [`Grammar::constructors`].
    pub(crate) fn rank(&self, name: &str) -> usize {
        self.ranks.get(name).copied().unwrap_or(usize::MAX)
    }

    /// The constructors of `ty` whose arguments can be written down.
    pub(crate) fn cases(&self, ty: &Type) -> impl Iterator<Item = &Constructor> + use<'_> {
        let owner = if let Type::Named(owner) = ty { *owner } else { "" };
        let all = self.constructors().iter();
        all.filter(move |case| case.owner == owner && self.is_writable(case))
    }

    pub(crate) fn is_writable(&self, constructor: &Constructor) -> bool {
        self.smallest_of(constructor).is_some()
    }

    pub(crate) fn signature(&self) -> &Signature {
        &self.shared
    }

    pub(crate) fn named(&self, name: &str) -> Option<&Constructor> {
        self.shared.named(name).next()
    }

    /// Whether the language, as we define it, has this very constructor.
    pub(crate) fn is_ours(&self, constructor: &Constructor) -> bool {
        self.has(constructor.name)
            && self.language().signature().find(constructor.owner, constructor.name).is_some()
    }

    /// Whether our constructor `name` is shared.
    pub(crate) fn has(&self, name: &str) -> bool {
        self.ours.contains(name)
    }

    /// The constructors that are not ours.
    pub(crate) fn own(&self) -> impl Iterator<Item = &Constructor> {
        self.constructors().iter().filter(|constructor| !self.is_ours(constructor))
    }

    /// The names of those in `term`, once each, outermost first.
    pub(crate) fn own_in(&self, term: &Term) -> Vec<&'static str> {
        let mut found = Vec::new();
        for (name, _) in term.descendants().filter_map(Term::constructor) {
            if !self.has(name) && !found.contains(&name) && self.named(name).is_some() {
                found.push(name);
            }
        }
        found
    }

    /// Whether our machine can run `program`, and means the same by it.
    pub(crate) fn is_all_ours(&self, program: &Term) -> bool {
        self.own_in(program).is_empty()
            && self.language().signature().admits(program, &PROGRAM).is_ok()
    }

    pub(crate) fn admits(&self, program: &Term) -> bool {
        self.shared.admits(program, &PROGRAM).is_ok()
    }

    /// A term of `ty` with the fewest nodes, unless the type has none.
    pub(crate) fn smallest(&self, ty: &Type) -> Option<Term> {
        Some(match ty {
            Type::Int => Term::int(0),
            Type::Str => Term::string("x"),
            Type::Float => Term::verbatim("0."),
            Type::Char => Term::verbatim("'a'"),
            Type::Named(owner) => self.smallest.get(owner)?.clone(),
            Type::List(_) => Term::list([]),
            Type::Option(_) => Term::new("None", []),
            Type::Tuple(types) => Term::tuple(self.smallest_each(types)?),
            _ => return None,
        })
    }

    /// The smallest shared program or, if there is none, the smallest of ours.
    pub(crate) fn smallest_program(&self) -> Term {
        let ours = || Grammar::common(self.language(), &[]).smallest_program();
        self.smallest(&PROGRAM).unwrap_or_else(ours)
    }

    pub(crate) fn smallest_of(&self, constructor: &Constructor) -> Option<Term> {
        Some(Term::new(constructor.name, self.smallest_each(&constructor.arguments)?))
    }

    fn smallest_each(&self, types: &[Type]) -> Option<Vec<Term>> {
        types.iter().map(|ty| self.smallest(ty)).collect()
    }

    /// Every subterm of a program, in preorder.
    pub(crate) fn nodes(&self, program: &Term) -> Vec<Node<'_>> {
        let mut nodes = Vec::with_capacity(program.size());
        let mut pending = vec![(program, &PROGRAM)];
        while let Some((term, ty)) = pending.pop() {
            let children = term.children().iter().enumerate().rev();
            pending.extend(children.map(|(at, child)| (child, self.child_type(term, ty, at))));
            nodes.push(Node { index: nodes.len(), term: term.clone(), ty });
        }
        nodes
    }

    /// The type of the child at `position` of `term`, which is a `ty`.
    pub(crate) fn child_type<'g>(&'g self, term: &Term, ty: &'g Type, position: usize) -> &'g Type {
        let found = match (ty, term.shape()) {
            (Type::List(item) | Type::Option(item), _) => Some(&**item),
            (Type::Tuple(types), _) => types.get(position),
            (Type::Named(owner), Shape::Constructor(name, _)) => {
                self.shared.find(owner, name).and_then(|found| found.arguments.get(position))
            }
            _ => None,
        };
        found.unwrap_or(&UNKNOWN)
    }
}

/// `term` with `new` in place of the node at `index` in preorder.
pub(crate) fn replace(term: &Term, index: usize, new: &Term) -> Term {
    if index == 0 {
        return new.clone();
    }
    let mut next = 1;
    term.with_children(term.children().iter().map(|child| {
        let start = next;
        next += child.size();
        if (start..next).contains(&index) {
            with_stack(|| replace(child, index - start, new))
        } else {
            child.clone()
        }
    }))
}

/// The constructors that a program of `signature` can hold, with each type
/// named as the one in the same place of `model`. Users rename types freely.
fn align(signature: &Signature, model: &Signature) -> Signature {
    let mut names = FxHashMap::from_iter([("prog", "prog")]);
    let mut reached = vec!["prog"];
    let mut constructors = Vec::new();
    let mut next = 0;
    while let Some(&owner) = reached.get(next) {
        next += 1;
        let renamed = names.get(owner).copied().unwrap_or(owner);
        for case in signature.constructors().iter().filter(|case| case.owner == owner) {
            let twin = model.find(renamed, case.name);
            let twin = twin.filter(|twin| twin.arguments.len() == case.arguments.len());
            let mut rename = |name: &'static str, twin_name: Option<&'static str>| {
                *names.entry(name).or_insert_with(|| {
                    reached.push(name);
                    let is_free = |wanted: &&str| !declares(signature, wanted);
                    twin_name.filter(is_free).unwrap_or(name)
                })
            };
            let arguments = case.arguments.iter().enumerate().map(|(at, ty)| {
                rename_types(ty, twin.and_then(|twin| twin.arguments.get(at)), &mut rename)
            });
            constructors.push(Constructor::new(renamed, case.name, arguments.collect()));
        }
    }
    Signature::new(signature.language(), constructors)
}

fn declares(signature: &Signature, type_name: &str) -> bool {
    signature.constructors().iter().any(|case| case.owner == type_name)
}

fn rename_types(
    ty: &Type,
    twin: Option<&Type>,
    rename: &mut dyn FnMut(&'static str, Option<&'static str>) -> &'static str,
) -> Type {
    let twin_part = |position: usize| match twin {
        Some(Type::List(item) | Type::Option(item)) => Some(&**item),
        Some(Type::Tuple(types)) => types.get(position),
        _ => None,
    };
    match (ty, twin) {
        (Type::Named(name), Some(Type::Named(twin))) => Type::Named(rename(name, Some(twin))),
        (Type::Named(name), _) => Type::Named(rename(name, None)),
        (Type::List(item), _) => Type::List(rename_types(item, twin_part(0), rename).into()),
        (Type::Option(item), _) => Type::Option(rename_types(item, twin_part(0), rename).into()),
        (Type::Tuple(types), _) => {
            let parts = types.iter().enumerate();
            Type::Tuple(parts.map(|(at, ty)| rename_types(ty, twin_part(at), rename)).collect())
        }
        _ => ty.clone(),
    }
}
