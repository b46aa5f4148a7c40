//! Pairs of programs that differ in one operand, and so must not print alike.

use small21_ingest::{Language, Shape, Term, Type, name};

use crate::search::generate::syntax::node;
use crate::search::generate::{Grammar, Node, replace};

/// How many uses of a constructor in one program are tried.
const USES: usize = 2;

/// The forms that may print as nothing.
const EMPTY: [&str; 5] = [name::ES, name::ED, name::EE, name::EFP, name::EAP];

/// The ways to change one use of a constructor.
pub(super) struct Variants {
    /// The program with the whole use replaced. If that prints alike too, it is something
    /// further out that hides the use.
    pub control: Option<Term>,
    /// Programs, each with what was changed.
    pub programs: Vec<(Term, String)>,
}

pub(super) fn variants(grammar: &Grammar, program: &Term, focus: &str) -> Vec<Variants> {
    let nodes = grammar.nodes(program);
    let uses =
        nodes.iter().filter(|it| it.term.constructor().is_some_and(|(name, _)| name == focus));
    let each = uses.take(USES).map(|used| {
        let mut programs = Vec::new();
        let mut next = used.index + 1;
        while let Some(operand) = nodes.get(next).filter(|_| next < used.index + used.term.size()) {
            let others = others(grammar, operand);
            // What has no stand-in, such as a list, is changed through its parts.
            next += if others.is_empty() { 1 } else { operand.term.size() };
            let what = || format!("an operand of `{focus}`");
            programs.extend(others.iter().map(|it| (replace(program, operand.index, it), what())));
        }
        let arguments = grammar.named(focus).map(|it| &it.arguments).filter(|it| !it.is_empty());
        for twin in
            grammar.cases(used.ty).filter(|it| it.name != focus && Some(&it.arguments) == arguments)
        {
            let term = Term::new(twin.name, used.term.children().iter().cloned());
            programs.push((
                replace(program, used.index, &term),
                format!("`{focus}` and `{}`", twin.name),
            ));
        }
        let control = others(grammar, used).first().map(|it| replace(program, used.index, it));
        Variants { control, programs }
    });
    each.collect()
}

/// Terms for the node's place that any printer must tell from it.
fn others(grammar: &Grammar, node: &Node) -> Vec<Term> {
    let fresh = || node!(Val, "other");
    let statement = || match grammar.language() {
        Language::Small21 => node!(Upd, fresh(), fresh()),
        Language::Small20 => node!(Cmd, fresh()),
    };
    let candidates = match (node.term.shape(), node.ty) {
        (Shape::Int(number), _) => vec![Term::int(number ^ 1)],
        (Shape::Str(_), _) => vec![Term::string("other")],
        (_, Type::Named("exp")) => vec![fresh()],
        (_, Type::Named("stm" | "cmd")) => {
            vec![statement(), node!(UnL, statement()), node!(StmC, statement())]
        }
        (_, Type::Named("dcl")) => vec![node!(Var, node!(Int), "other", fresh())],
        (_, Type::Named("apars")) => vec![node!(AP, fresh())],
        (_, Type::Named("fpars")) => vec![node!(FP, node!(Value), node!(Int), "other")],
        (Shape::Constructor(_, []), _) => {
            let bare = grammar
                .cases(node.ty)
                .filter(|it| it.arguments.is_empty() && !EMPTY.contains(&it.name));
            bare.map(|it| Term::new(it.name, [])).collect()
        }
        _ => Vec::new(),
    };
    let fits =
        |term: &Term| *term != node.term && grammar.signature().admits(term, node.ty).is_ok();
    candidates.into_iter().filter(fits).collect()
}

/// The constructors worth a look in `program`: the user's own, and those that hold a bare one.
/// With none of those, all that have operands.
pub(super) fn foci(grammar: &Grammar, program: &Term) -> Vec<&'static str> {
    let own = grammar.own_in(program);
    let is_bare_own =
        |term: &Term| matches!(term.constructor(), Some((name, [])) if own.contains(&name));
    let holders = program.descendants().filter_map(Term::constructor).filter(|(name, operands)| {
        !operands.is_empty()
            && (own.is_empty() || own.contains(name) || operands.iter().any(is_bare_own))
    });
    let mut names: Vec<&str> = holders.map(|(name, _)| name).collect();
    names.sort_unstable();
    names.dedup();
    names
}
