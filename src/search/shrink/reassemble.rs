//! Changes that throw the whole program away but for a piece or two, which
//! brings an expression or a procedure's body up to the outermost block.

use small21_ingest::{Language, Term, Type, name};

use super::draft::{Draft, constructor_count, substitute};
use crate::search::generate::syntax::node;
use crate::search::generate::{Grammar, Node, replace};

/// A small program with a hole.
#[derive(Clone)]
struct Frame<'g> {
    program: Term,
    hole: usize,
    /// The types from the root down to the hole.
    path: Vec<&'g Type>,
}

/// The smallest programs that have a hole of type `wanted`.
fn frames<'g>(draft: &Draft<'g>, wanted: &Type) -> Vec<Frame<'g>> {
    const MAX_PATH: usize = 6;
    let Some(root) = draft.nodes.first() else { return Vec::new() };
    let mut found = Vec::new();
    let mut pending = vec![Frame { program: root.term.clone(), hole: 0, path: vec![root.ty] }];
    while let Some(frame) = pending.pop() {
        let Some(&ty) = frame.path.last() else { continue };
        if ty == wanted {
            found.push(frame);
            continue;
        }
        for filling in fillings(draft, ty).into_iter().filter(|_| frame.path.len() < MAX_PATH) {
            let program = replace(&frame.program, frame.hole, &filling);
            let mut hole = frame.hole + 1;
            for (position, child) in filling.children().iter().enumerate() {
                let ty = draft.grammar.child_type(&filling, ty, position);
                if !frame.path.contains(&ty) && !matches!(ty, Type::Int | Type::Str) {
                    let path = [&frame.path[..], &[ty]].concat();
                    pending.push(Frame { program: program.clone(), hole, path });
                }
                hole += child.size();
            }
        }
    }
    found.reverse();
    found.sort_by_cached_key(|frame| constructor_count(&frame.program));
    found
}

/// The smallest term of each shape that `ty` can take.
fn fillings(draft: &Draft, ty: &Type) -> Vec<Term> {
    let grammar = draft.grammar;
    match ty {
        Type::List(item) => Vec::from_iter(grammar.smallest(item).map(|item| Term::list([item]))),
        _ => draft.hosts(ty).filter_map(|case| grammar.smallest_of(case)).collect(),
    }
}

fn is_piece(node: &Node) -> bool {
    matches!(node.ty, Type::Named("exp" | "dcl" | "stm" | "cmd"))
}

/// The node alone, in the least that makes it a program.
pub(super) fn in_smallest_program(draft: &Draft, node: &Node) -> Vec<Term> {
    framed(draft, node, 8).into_iter().map(|(program, _)| program).collect()
}

fn framed(draft: &Draft, node: &Node, most: usize) -> Vec<(Term, usize)> {
    let frames = if is_piece(node) { frames(draft, node.ty) } else { Vec::new() };
    let mut framed = Vec::new();
    for Frame { program, hole, .. } in frames.into_iter().take(most) {
        // A frame may declare the type of what goes in it.
        let retyped = substitute(&program, &|term| *term == node!(Int), &node!(Bool));
        let retyped = Some(retyped).filter(|it| *it != program && draft.grammar.admits(it));
        let programs = [program].into_iter().chain(retyped);
        framed.extend(programs.map(|program| (replace(&program, hole, &node.term), hole)));
    }
    framed
}

/// The node with one other piece of the program, such as the declaration that it needs.
pub(super) fn with_another_piece(draft: &Draft, node: &Node) -> Vec<Term> {
    let span = |node: &Node| node.index..node.index + node.term.size();
    let is_apart =
        |other: &&Node| !span(node).contains(&other.index) && !span(other).contains(&node.index);
    let mut candidates = Vec::new();
    for (program, hole) in framed(draft, node, 3) {
        let framed = Draft::new(draft.grammar, &program);
        let is_outside = |gap: &Node| !(hole..hole + node.term.size()).contains(&gap.index);
        let gaps = framed.nodes.iter().filter(|gap| is_piece(gap) && gap.term.size() == 1);
        for gap in gaps.filter(|gap| is_outside(gap)) {
            let others = draft.nodes.iter().filter(|other| other.ty == gap.ty).filter(is_apart);
            candidates.extend(framed.with_each(gap, others.map(|other| other.term.clone())));
        }
    }
    candidates
}

/// For each compound expression of `program`, smallest first, the programs that
/// only declare a variable with that value, each beside the same with a literal.
pub(crate) fn as_initial_values(grammar: &Grammar, program: &Term) -> Vec<[Term; 2]> {
    let mut values = grammar.nodes(program);
    values.retain(|node| *node.ty == Type::Named("exp") && node.term.size() > 2);
    values.sort_by_key(|node| node.term.size());
    let declaring = |ty, value: &Term| {
        let variable = node!(Var, ty, "x", value.clone());
        match grammar.language() {
            Language::Small21 => node!(Prog, "p", node!(Block, variable, node!(UnL, node!(ES)))),
            Language::Small20 => node!(Prog, "p", node!(Seq, vec![node!(StmD, variable)])),
        }
    };
    let literals = [(node!(Int), node!(N, 0)), (node!(Bool), node!(B, node!(True)))];
    let programs = values.iter().flat_map(|it| {
        literals
            .clone()
            .map(|(ty, literal)| [declaring(ty.clone(), &it.term), declaring(ty, &literal)])
    });
    programs.filter(|pair| pair.iter().all(|program| grammar.admits(program))).collect()
}

/// `0 = 0` is the smallest statement that has an effect, an exception, but it puzzles the reader.
/// These programs have `r = 1` in its place or, for another value, at least a name on the left.
pub(crate) fn with_real_assignment(grammar: &Grammar, program: &Term) -> Vec<Term> {
    let is_number = |term: &Term| matches!(term.constructor(), Some((name::N, _)));
    let nodes = grammar.nodes(program);
    let odd = nodes.iter().find_map(|site| match site.term.constructor()? {
        (name::Upd, [target, value]) if is_number(target) => Some((site.index, value)),
        _ => None,
    });
    let Some((site, value)) = odd else { return Vec::new() };
    let assigning = |value| replace(program, site, &node!(Upd, node!(Val, "r"), value));
    let globals = nodes.iter().take(site).find(|it| *it.ty == Type::Named("dcl"));
    let declared = globals.filter(|_| is_number(value)).and_then(|globals| {
        let variable = node!(Var, node!(Int), "r", node!(N, 0));
        let assigned = assigning(node!(N, 1));
        let joined = match &grammar.nodes(&assigned).get(globals.index)?.term {
            none if *none == node!(ED) => variable,
            others => node!(SeqD, variable, others.clone()),
        };
        Some(replace(&assigned, globals.index, &joined))
    });
    declared.into_iter().chain([assigning(value.clone())]).filter(|it| grammar.admits(it)).collect()
}
