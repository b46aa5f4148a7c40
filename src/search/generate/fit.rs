//! Fits a term written with our constructors to a file that lacks or has changed some of them.

use small21_ingest::{Constructor, Shape, Term, Type, name};

use super::grammar::Grammar;

/// How deeply missing wrappers are made up.
const MAX_DEPTH: usize = 4;

/// `program` in the grammar's constructors, with as much of it kept as they can hold.
pub(super) fn program(grammar: &Grammar, program: &Term) -> Option<Term> {
    if grammar.admits(program) {
        return Some(program.clone());
    }
    fitted(grammar, program, &Type::Named("prog"), 0).filter(|fitted| grammar.admits(fitted))
}

/// `constructor` over the nearest parts of `term` that have the types of its operands.
pub(super) fn assembled(grammar: &Grammar, constructor: &Constructor, term: &Term) -> Option<Term> {
    Some(Term::new(constructor.name, operands(grammar, &constructor.arguments, term, 0)?))
}

fn fitted(grammar: &Grammar, term: &Term, ty: &Type, depth: usize) -> Option<Term> {
    if grammar.signature().admits(term, ty).is_ok() {
        return Some(term.clone());
    }
    let namesake = grammar.cases(ty).find(|case| Some(case.name) == head(term));
    let is_alike = |case: &Constructor| {
        let mut pairs = term.children().iter().zip(&case.arguments);
        case.arguments.len() == term.children().len()
            && pairs.all(|(it, ty)| is_of(grammar, it, ty))
    };
    match (namesake, ty) {
        (Some(case), _) if !is_alike(case) => {
            Some(Term::new(case.name, operands(grammar, &case.arguments, term, depth)?))
        }
        (None, Type::Named(_)) => stand_in(grammar, term, ty, depth),
        _ => {
            let children = term.children().iter().enumerate();
            let children = children
                .map(|(at, child)| fitted(grammar, child, grammar.child_type(term, ty, at), depth));
            Some(term.with_children(children.collect::<Option<Vec<_>>>()?))
        }
    }
}

/// For a constructor that is missing: its most telling part of the same type, or another
/// constructor over its parts.
fn stand_in(grammar: &Grammar, term: &Term, ty: &Type, depth: usize) -> Option<Term> {
    let is_own = |term: &&Term| {
        head(term).and_then(|name| grammar.named(name)).is_some_and(|it| !grammar.is_ours(it))
    };
    let worth = |term: &Term| (term.descendants().filter(is_own).count(), term.size());
    if let Some(part) = nearest(grammar, term, ty).into_iter().max_by_key(|part| worth(part)) {
        return fitted(grammar, part, ty, depth);
    }
    // Another statement or operator would do something else, but a wrapper only wraps.
    let is_wrapper = !matches!(ty, Type::Named("exp" | "stm" | "dcl" | "tye" | "ppf"));
    let cases = grammar.cases(ty).filter(|_| is_wrapper && depth < MAX_DEPTH);
    let holder = Term::tuple([term.clone()]);
    let candidates = cases.filter_map(|case| {
        let source = if is_of(grammar, term, ty) { term } else { &holder };
        Some(Term::new(case.name, operands(grammar, &case.arguments, source, depth + 1)?))
    });
    candidates.max_by_key(worth).or_else(|| grammar.smallest(ty))
}

fn operands(grammar: &Grammar, types: &[Type], term: &Term, depth: usize) -> Option<Vec<Term>> {
    let each = types.iter().enumerate().map(|(at, ty)| {
        let earlier = types.iter().take(at).filter(|other| *other == ty).count();
        match (ty, nearest(grammar, term, ty).get(earlier)) {
            (_, Some(part)) => fitted(grammar, part, ty, depth),
            (Type::List(item), None) => {
                let items = nearest(grammar, term, item).into_iter().flat_map(sequence_items);
                let items = items.map(|part| fitted(grammar, part, item, depth));
                items.collect::<Option<Vec<_>>>().map(Term::list)
            }
            (Type::Named(_), None) if earlier == 0 => {
                stand_in(grammar, &Term::tuple(term.children().iter().cloned()), ty, depth)
            }
            _ => grammar.smallest(ty),
        }
    });
    each.collect()
}

/// The items of a sequence, without the empty forms.
fn sequence_items(term: &Term) -> Vec<&Term> {
    match term.constructor() {
        Some((name::SeqS | name::SeqD | name::SeqC, halves)) => {
            halves.iter().flat_map(sequence_items).collect()
        }
        Some((name::ES | name::ED | name::EFP | name::EAP, _)) => Vec::new(),
        _ => vec![term],
    }
}

/// The parts of type `ty` below `term` that have no other such part above them.
fn nearest<'t>(grammar: &Grammar, term: &'t Term, ty: &Type) -> Vec<&'t Term> {
    // The statements in a declaration are another procedure's.
    let is_closed = |part: &Term| is_of(grammar, part, &Type::Named("dcl"));
    let parts = term.children().iter().flat_map(|part| match is_of(grammar, part, ty) {
        true => vec![part],
        false if is_closed(part) => Vec::new(),
        false => nearest(grammar, part, ty),
    });
    parts.collect()
}

fn head(term: &Term) -> Option<&'static str> {
    term.constructor().map(|(name, _)| name)
}

/// Whether the root of `term` is a `ty`, in the file or else in our language.
fn is_of(grammar: &Grammar, term: &Term, ty: &Type) -> bool {
    match (term.shape(), ty) {
        (Shape::Constructor(name, _), Type::Named(owner)) => {
            let ours = grammar.language().signature().named(name).next();
            grammar.named(name).or(ours).is_some_and(|found| found.owner == *owner)
        }
        (Shape::Constructor("Some" | "None", _), Type::Option(_))
        | (Shape::Verbatim(_), Type::Float | Type::Char)
        | (Shape::Int(_), Type::Int)
        | (Shape::Str(_), Type::Str)
        | (Shape::List(_), Type::List(_))
        | (Shape::Tuple(_), Type::Tuple(_)) => true,
        _ => false,
    }
}
