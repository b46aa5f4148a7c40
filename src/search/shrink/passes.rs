//! Local changes. A pass may propose anything of the right type, since the
//! shrinker drops what is not simpler.

use small21_ingest::{Constructor, Shape, Term, Type, name};

use super::draft::{Draft, substitute};
use crate::search::generate::syntax::node;
use crate::search::generate::{Node, replace};

/// Below this many nodes, a term is small enough to try all of its parts.
const SMALL: usize = 40;

/// The simplest terms of a type: its empty form, and literals such as `N 1` and `B False`.
fn leaves(draft: &Draft, ty: &Type) -> Vec<Term> {
    let mut leaves = Vec::new();
    for case in draft.grammar.cases(ty) {
        let values: Vec<Term> = match &case.arguments[..] {
            [Type::Int] => vec![Term::int(0), Term::int(1)],
            [inner] if draft.grammar.cases(inner).all(|case| case.arguments.is_empty()) => {
                draft.grammar.cases(inner).map(|case| Term::new(case.name, [])).collect()
            }
            _ => Vec::new(),
        };
        leaves.extend(values.into_iter().map(|value| Term::new(case.name, [value])));
    }
    leaves.extend(draft.grammar.smallest(ty).filter(|_| *ty != Type::Str));
    leaves
}

/// Puts a leaf in the node's place.
pub(super) fn prune(draft: &Draft, node: &Node) -> Vec<Term> {
    draft.with_each(node, leaves(draft, node.ty))
}

/// Puts one leaf in place of the node and of all that equal it.
pub(super) fn prune_alike(draft: &Draft, node: &Node) -> Vec<Term> {
    let everywhere = |leaf| substitute(&draft.program, &|term| *term == node.term, &leaf);
    let candidates = leaves(draft, node.ty).into_iter().map(everywhere);
    candidates.filter(|candidate| draft.grammar.admits(candidate)).collect()
}

/// Puts leaves in place of two arguments at once, such as a type and a value of it.
pub(super) fn prune_siblings(draft: &Draft, node: &Node) -> Vec<Term> {
    let children = node.term.children();
    let leaves_at = |at| leaves(draft, draft.grammar.child_type(&node.term, node.ty, at));
    let mut pruned = Vec::new();
    for (first, second) in (0..children.len()).flat_map(|at| (0..at).map(move |it| (it, at))) {
        for one in leaves_at(first) {
            for other in leaves_at(second) {
                let mut children = children.to_vec();
                (children[first], children[second]) = (one.clone(), other);
                pruned.push(node.term.with_children(children));
            }
        }
    }
    draft.with_each(node, pruned)
}

/// Keeps or prunes about half of a large node, so that a long sequence takes few tries.
pub(super) fn halve(draft: &Draft, node: &Node) -> Vec<Term> {
    let size = node.term.size();
    let is_half =
        |part: &&Node| part.ty == node.ty && (size / 4..=size / 2).contains(&part.term.size());
    let Some(half) = draft.below(node).iter().find(is_half).filter(|_| size > SMALL) else {
        return Vec::new();
    };
    let kept = draft.with_each(node, [half.term.clone()]);
    [kept, draft.with_each(half, draft.grammar.smallest(half.ty))].concat()
}

/// Puts one of the node's own parts in its place.
pub(super) fn hoist(draft: &Draft, node: &Node) -> Vec<Term> {
    let parts = if node.term.size() <= SMALL {
        draft.below(node).iter().filter(|part| part.ty == node.ty).collect()
    } else {
        draft.nearest(node, node.ty)
    };
    draft.with_each(node, parts.into_iter().map(|part| part.term.clone()))
}

/// Hoists an operand and raises one number, to make up for a term of a sum.
pub(super) fn hoist_and_raise(draft: &Draft, node: &Node) -> Vec<Term> {
    let mut candidates = Vec::new();
    for hoisted in hoist(draft, node).iter().filter(|_| *node.ty == Type::Named("exp")) {
        let hoisted = Draft::new(draft.grammar, hoisted);
        for zero in hoisted.nodes.iter().filter(|it| it.term.shape() == Shape::Int(0)) {
            candidates.extend(hoisted.with_each(zero, [Term::int(1)]));
        }
    }
    candidates
}

/// Leaves out a run of a list's items, long runs first.
pub(super) fn drop_items(draft: &Draft, node: &Node) -> Vec<Term> {
    let Shape::List(items) = node.term.shape() else { return Vec::new() };
    let lengths = std::iter::successors(Some(items.len().div_ceil(2)), |length| Some(length / 2));
    let runs = lengths.take_while(|&length| length > 0).flat_map(|length| {
        (0..items.len()).step_by(length).map(move |start| start..start + length)
    });
    draft.with_each(
        node,
        runs.map(|run| {
            let kept = items.iter().enumerate().filter(|(at, _)| !run.contains(at));
            Term::list(kept.map(|(_, item)| item.clone()))
        }),
    )
}

/// Moves a number towards zero, alone or with all that equal it.
pub(super) fn lower_number(draft: &Draft, node: &Node) -> Vec<Term> {
    let Shape::Int(number) = node.term.shape() else { return Vec::new() };
    let steps = std::iter::successors(Some(number / 2), |step| Some(step / 2));
    let nearer = steps.take_while(|&step| step != 0).map(|step| number - step);
    let lower: Vec<Term> =
        [0, 1, -1, 2, -number].into_iter().chain(nearer).map(Term::int).collect();
    let together = lower.iter().map(|new| substitute(&draft.program, &|it| *it == node.term, new));
    together.chain(draft.with_each(node, lower.clone())).collect()
}

/// Treats a node that holds a name as its declaration, and removes it: its uses
/// become a part of it, or uses of another name.
pub(super) fn inline(draft: &Draft, node: &Node) -> Vec<Term> {
    let is_name = |term: &&Term| matches!(term.shape(), Shape::Str(_));
    let name = node.term.children().iter().find(is_name).filter(|_| *node.ty != Type::Named("exp"));
    let (Some(name), Some(nothing)) = (name, draft.grammar.smallest(node.ty)) else {
        return Vec::new();
    };
    let rest = replace(&draft.program, node.index, &nothing);
    let rest = Draft::new(draft.grammar, &rest);
    let mut uses: Vec<&Node> = Vec::new();
    for found in rest.nodes.iter().filter(|it| it.term.children().first() == Some(name)) {
        if uses.iter().all(|known| known.term != found.term) {
            uses.push(found);
        }
    }

    let mut candidates = Vec::new();
    for used in uses.iter().take(3) {
        let parts = draft.nearest(node, used.ty).into_iter().take(3).map(|it| it.term.clone());
        let replacements = parts.chain(leaves(draft, used.ty));
        candidates.extend(
            replacements.map(|new| substitute(&rest.program, &|it| *it == used.term, &new)),
        );
    }
    if !uses.is_empty() {
        let head = |term: &Term| term.constructor().map(|(name, _)| name);
        let peers = rest.nodes.iter().filter(|peer| head(&peer.term) == head(&node.term));
        let others = peers.filter_map(|peer| peer.term.children().iter().find(is_name)).take(4);
        candidates.extend(others.map(|other| substitute(&rest.program, &|it| it == name, other)));
    }
    candidates
}

/// Takes a procedure's parameter and its calls' arguments away. The body then
/// uses an argument directly.
pub(super) fn drop_parameter(draft: &Draft, node: &Node) -> Vec<Term> {
    let Some((name::Pcd, [result, own_name, parameter, code])) = node.term.constructor() else {
        return Vec::new();
    };
    let Some((name::FP, [_, _, formal])) = parameter.constructor() else { return Vec::new() };
    let calls = draft.program.descendants().filter(|call| {
        matches!(call.constructor(), Some((name::Call | name::Apply, [callee, _])) if callee == own_name)
    });
    let calls: Vec<&Term> = calls.collect();
    let mut bodies = vec![code.clone()];
    for argument in
        calls.iter().filter_map(|call| call.children().get(1)?.children().first()).take(3)
    {
        bodies.push(match argument.constructor() {
            Some((name::Val, [actual])) => substitute(code, &|it| it == formal, actual),
            _ => substitute(code, &|it| *it == node!(Val, formal.clone()), argument),
        });
    }
    let declare = |body| node!(Pcd, result.clone(), own_name.clone(), node!(EFP), body);
    let without_arguments = |program| {
        calls.iter().fold(program, |program, &call| {
            let bare = call.with_children([own_name.clone(), node!(EAP)]);
            substitute(&program, &|it| it == call, &bare)
        })
    };
    let programs = draft.with_each(node, bodies.into_iter().map(declare)).into_iter();
    programs.map(without_arguments).filter(|program| draft.grammar.admits(program)).collect()
}

/// Turns a function into a procedure, where the node calls it only to assign its result.
pub(super) fn drop_result(draft: &Draft, node: &Node) -> Vec<Term> {
    let Some((name::Upd, [_, value])) = node.term.constructor() else { return Vec::new() };
    let Some((name::Apply, [callee, argument])) = value.constructor() else { return Vec::new() };
    let called =
        replace(&draft.program, node.index, &node!(Call, callee.clone(), argument.clone()));
    let is_return = |term: &Term| matches!(term.constructor(), Some((name::Return, _)));
    let programs = draft.program.descendants().filter_map(|old| match old.constructor()? {
        (name::Pcd, [_, declared, parameter, code]) if declared == callee => {
            let code = substitute(code, &is_return, &node!(Return, node!(EE)));
            let new = node!(Pcd, node!(Void), callee.clone(), parameter.clone(), code);
            Some(substitute(&called, &|it| it == old, &new))
        }
        _ => None,
    });
    programs.filter(|program| draft.grammar.admits(program)).collect()
}

/// Puts a block's body in its place, and its declarations after the program's.
pub(super) fn unwrap_block(draft: &Draft, node: &Node) -> Vec<Term> {
    let Some((name::BlockS, [locals, body])) = node.term.constructor() else { return Vec::new() };
    let mut earlier = draft.nodes.iter().take(node.index);
    let Some(globals) = earlier.find(|it| *it.ty == Type::Named("dcl")) else { return Vec::new() };
    if node.index < globals.index + globals.term.size() {
        return Vec::new();
    }
    let unwrapped = replace(&draft.program, node.index, body);
    let joined = node!(SeqD, globals.term.clone(), locals.clone());
    let program = replace(&unwrapped, globals.index, &joined);
    Vec::from_iter(Some(program).filter(|program| draft.grammar.admits(program)))
}

/// Shortens a list or a user's sequence together with a later one that may have to match it,
/// as parameters and arguments do.
pub(super) fn shorten_together(draft: &Draft, node: &Node) -> Vec<Term> {
    const PARTNERS: usize = 6;
    let shorter = |node: &Node| match node.term.shape() {
        Shape::List(items) if items.len() <= 4 => {
            let without = |at: usize| Term::list([&items[..at], &items[at + 1..]].concat());
            (0..items.len()).map(without).collect()
        }
        Shape::Constructor(found, _) if !draft.grammar.has(found) => {
            draft.nearest(node, node.ty).iter().map(|part| part.term.clone()).collect()
        }
        _ => Vec::new(),
    };
    let (firsts, mut candidates) = (shorter(node), Vec::new());
    let later = draft.nodes.iter().skip(node.index + node.term.size());
    let partners = later.take_while(|_| !firsts.is_empty()).map(|it| (it, shorter(it)));
    for (partner, seconds) in partners.filter(|(_, seconds)| !seconds.is_empty()).take(PARTNERS) {
        for program in draft.with_each(partner, seconds) {
            candidates.extend(firsts.iter().map(|first| replace(&program, node.index, first)));
        }
    }
    candidates
}

/// Turns every bool of the program into an int, whose literals are a constructor shorter.
pub(super) fn truths_to_numbers(draft: &Draft, node: &Node) -> Vec<Term> {
    let changes = [
        (node!(Bool), node!(Int)),
        (node!(B, node!(False)), node!(N, 0)),
        (node!(B, node!(True)), node!(N, 1)),
    ];
    let change = |term: Term, (old, new): &(Term, Term)| substitute(&term, &|it| it == old, new);
    let changed = (node.index == 0).then(|| changes.iter().fold(node.term.clone(), change));
    Vec::from_iter(changed.filter(|program| draft.grammar.admits(program)))
}

/// Builds another constructor from the node's parts, such as an `if` from a loop.
pub(super) fn rebuild(draft: &Draft, node: &Node) -> Vec<Term> {
    let variants = |case| (0..3).filter_map(move |skipped| from_parts(draft, node, case, skipped));
    draft.with_each(node, draft.hosts(node.ty).flat_map(variants))
}

/// `case` over the nearest parts of `node` or, once some of each type are `skipped`, deeper ones.
fn from_parts(draft: &Draft, node: &Node, case: &Constructor, skipped: usize) -> Option<Term> {
    let mut arguments = Vec::new();
    let mut has_reused = case.arguments.is_empty() && node.term.children().is_empty();
    for (position, ty) in case.arguments.iter().enumerate() {
        let earlier = case.arguments.iter().take(position).filter(|other| *other == ty).count();
        let parts = match skipped {
            0 => draft.nearest(node, ty),
            _ => draft.below(node).iter().filter(|part| part.ty == ty).collect(),
        };
        let part = parts.get(earlier + skipped).or(parts.get(earlier));
        has_reused |= part.is_some();
        arguments.push(part.map(|it| it.term.clone()).or_else(|| draft.grammar.smallest(ty))?);
    }
    has_reused.then(|| Term::new(case.name, arguments))
}
