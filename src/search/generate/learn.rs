//! Finds out how a user's constructs are used, by guessing and asking their interpreter.

use rayon::prelude::*;
use small21_ingest::{Constructor, Language, Term, Type, name};

use super::builder::Builder;
use super::dice::Dice;
use super::fit;
use super::grammar::{Grammar, Node, replace};
use super::mix::Mix;
use super::syntax::node;
use super::usage::{Position, Setting, Usage, template_of};

/// Guesses tried side by side, and how many such rounds a construct gets in one pass.
const GUESSES: u64 = 24;
const ROUNDS: u64 = 12;
/// A later pass can put a construct inside one that an earlier pass has learnt.
const PASSES: u64 = 3;
/// Programs for each guess, since one can end by luck, with an operand never evaluated.
const TRIES: usize = 5;
/// With this many usages, a construct is known well enough.
const ENOUGH: usize = 10;

/// Tells whether an interpreter runs a program to a normal end.
pub(crate) type Ends<'a> = &'a (dyn Fn(&Term) -> bool + Sync);

/// What programs are built around.
pub(super) enum Target<'g> {
    Constructor(&'g Constructor),
    /// The left side of a law.
    Pattern(Term),
}

impl Target<'_> {
    pub(super) fn guess(
        &self,
        grammar: &Grammar,
        known: &[Usage],
        dice: &mut Dice,
    ) -> Option<Usage> {
        let template = match self {
            Target::Constructor(constructor) => template_of(grammar, constructor, dice)?,
            Target::Pattern(template) => template.clone(),
        };
        Usage::guess(grammar, template, known, dice)
    }

    /// The constructor that must run for a program to count.
    fn focus(&self, grammar: &Grammar) -> Option<&'static str> {
        match self {
            Target::Constructor(constructor) => Some(constructor.name),
            Target::Pattern(template) => {
                let mut names = template.descendants().filter_map(Term::constructor).map(|it| it.0);
                names.find(|name| grammar.named(name).is_some_and(|it| !grammar.is_ours(it)))
            }
        }
    }
}

/// For each target, the usages that work best; none if no guess did.
pub(super) fn learn(
    grammar: &Grammar,
    targets: &[Target],
    seed: u64,
    ends: Ends,
) -> Vec<Vec<Usage>> {
    let mut learnt: Vec<Vec<Usage>> = targets.iter().map(|_| Vec::new()).collect();
    for pass in 0..PASSES {
        let before = learnt.iter().filter(|usages| !usages.is_empty()).count();
        for (at, target) in targets.iter().enumerate() {
            if learnt[at].is_empty() {
                let seed = Dice::new(seed, pass << 32 | at as u64).seed();
                learnt[at] = Lesson { grammar, target, known: &learnt.concat(), ends }.run(seed);
            }
        }
        if learnt.iter().filter(|usages| !usages.is_empty()).count() == before {
            break;
        }
    }
    learnt
}

struct Lesson<'a> {
    grammar: &'a Grammar,
    target: &'a Target<'a>,
    known: &'a [Usage],
    ends: Ends<'a>,
}

impl Lesson<'_> {
    fn run(&self, seed: u64) -> Vec<Usage> {
        let mut scored: Vec<(usize, Usage)> = Vec::new();
        for round in 0..ROUNDS {
            let tried = (0..GUESSES).into_par_iter().filter_map(|index| {
                let mut dice = Dice::new(seed, round * GUESSES + index);
                let usage = match dice.pick(&scored) {
                    Some((_, near)) if dice.one_in(2) => near.neighbour(self.grammar, &mut dice),
                    _ => self.target.guess(self.grammar, self.known, &mut dice)?,
                };
                Some((self.score(&usage, &mut dice), usage)).filter(|(score, _)| *score > 0)
            });
            scored.extend(tried.collect::<Vec<_>>());
            if round >= 3 && scored.iter().filter(|it| it.0 == TRIES).count() >= ENOUGH {
                break;
            }
        }
        // Surroundings that turn out to be needless would only narrow the programs.
        let is_free = |usage: &Usage| usage.setting == Setting::Anywhere;
        if scored.iter().any(|(score, usage)| is_free(usage) && 2 * score > TRIES) {
            scored.retain(|(_, usage)| is_free(usage));
        }
        let best = scored.iter().map(|(score, _)| *score).max().unwrap_or(0);
        let mut usages: Vec<Usage> =
            scored.into_iter().filter(|(score, _)| *score == best).map(|(_, it)| it).collect();
        usages.sort_by_key(Usage::richness);
        usages
    }

    /// On how many plain programs the usage works. Two failures at the start rule it out.
    fn score(&self, usage: &Usage, dice: &mut Dice) -> usize {
        let mut score = 0;
        for tried in 0..TRIES {
            if tried == 2 && score == 0 {
                break;
            }
            let mut builder = Builder::new(self.grammar, dice.fork(), "p".to_owned());
            (builder.mix, builder.known) = (Mix::plain(), self.known);
            let program = fit::program(self.grammar, &builder.program_around(usage));
            let focus = self.target.focus(self.grammar);
            score += usize::from(program.is_some_and(|program| {
                (self.ends)(&program)
                    && focus.is_none_or(|name| has_run(self.grammar, &program, name, self.ends))
            }));
        }
        score
    }
}

/// Whether `program`, which ends normally, runs the constructor `name` on the way. It does if a
/// trap in that place, or in the operands there, spoils the run.
pub(crate) fn has_run(grammar: &Grammar, program: &Term, name: &str, ends: Ends) -> bool {
    let nodes = grammar.nodes(program);
    let end = |node: &Node| node.index + node.term.size();
    let uses = nodes.iter().filter(|it| it.term.constructor().is_some_and(|(of, _)| of == name));
    let (mut places, mut operands) = (Vec::new(), Vec::new());
    for used in uses {
        let mut around = nodes.iter().take(used.index + 1).rev().filter(|it| end(it) > used.index);
        let Some(place) = around.find(|it| trap(grammar, it).is_some()) else { return true };
        let below = nodes.iter().take(end(place)).skip(place.index + 1);
        let below = below.filter(|it| trap(grammar, it).is_some());
        // A parameter has run only once its procedure is called.
        match place.term.constructor() {
            Some((name::Pcd, _)) => places.extend(below.filter(|it| *it.ty == Type::Named("stm"))),
            _ => {
                places.push(place);
                operands.extend(below);
            }
        }
    }
    [places, operands].into_iter().filter(|sites| !sites.is_empty()).any(|mut sites| {
        // From the back, so that the positions of the others stay as they are.
        sites.sort_by_key(|site| std::cmp::Reverse(site.index));
        let trapped = sites.into_iter().fold(program.clone(), |program, site| {
            trap(grammar, site).map_or(program.clone(), |trap| replace(&program, site.index, &trap))
        });
        !ends(&trapped)
    })
}

/// A term for the node's place that raises as soon as it is run.
fn trap(grammar: &Grammar, node: &Node) -> Option<Term> {
    let unbound = || node!(Val, "unbound name");
    let assignment = || node!(Upd, unbound(), unbound());
    let trap = match (node.ty, grammar.language()) {
        (Type::Named("exp"), _) => unbound(),
        (Type::Named("dcl"), _) => node!(Var, node!(Int), "trap", unbound()),
        (Type::Named(owner), language) => match (Position::of(owner, language)?, language) {
            (Position::Statement, Language::Small21) => assignment(),
            (Position::Statement, Language::Small20) => node!(Cmd, unbound()),
            (Position::Outermost, Language::Small21) => node!(UnL, assignment()),
            (Position::Outermost, Language::Small20) => node!(StmC, node!(Cmd, unbound())),
            _ => return None,
        },
        _ => return None,
    };
    grammar.signature().admits(&trap, node.ty).is_ok().then_some(trap)
}
