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

/// How well a usage works.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Score {
    /// On how many plain programs it runs to a normal end.
    ends: usize,
    /// A loop whose guard is false at once ends every time, and tests next to nothing.
    runs_its_body: bool,
}

impl Score {
    const BEST: Score = Score { ends: TRIES, runs_its_body: true };
}

struct Lesson<'a> {
    grammar: &'a Grammar,
    target: &'a Target<'a>,
    known: &'a [Usage],
    ends: Ends<'a>,
}

impl Lesson<'_> {
    fn run(&self, seed: u64) -> Vec<Usage> {
        let mut scored: Vec<(Score, Usage)> = Vec::new();
        for round in 0..ROUNDS {
            let tried = (0..GUESSES).into_par_iter().filter_map(|index| {
                let mut dice = Dice::new(seed, round * GUESSES + index);
                let usage = match dice.pick(&scored) {
                    Some((_, near)) if dice.one_in(2) => near.neighbour(self.grammar, &mut dice),
                    _ => self.target.guess(self.grammar, self.known, &mut dice)?,
                };
                Some((self.score(&usage, &mut dice), usage)).filter(|(score, _)| score.ends > 0)
            });
            scored.extend(tried.collect::<Vec<_>>());
            if round >= 3 && scored.iter().filter(|it| it.0 == Score::BEST).count() >= ENOUGH {
                break;
            }
        }
        // Surroundings that turn out to be needless would only narrow the programs.
        let is_free = |usage: &Usage| usage.setting == Setting::Anywhere;
        if scored.iter().any(|(score, usage)| is_free(usage) && 2 * score.ends > TRIES) {
            scored.retain(|(_, usage)| is_free(usage));
        }
        let best = scored.iter().map(|(score, _)| *score).max().unwrap_or_default();
        let mut usages: Vec<Usage> =
            scored.into_iter().filter(|(score, _)| *score == best).map(|(_, it)| it).collect();
        usages.sort_by_key(Usage::richness);
        usages
    }

    /// Two failures at the start rule a usage out.
    fn score(&self, usage: &Usage, dice: &mut Dice) -> Score {
        let (grammar, focus) = (self.grammar, self.target.focus(self.grammar));
        let mut score = Score { ends: 0, runs_its_body: !usage.is_host(grammar) };
        for tried in 0..TRIES {
            if tried == 2 && score.ends == 0 {
                break;
            }
            let mut builder = Builder::new(grammar, dice.fork(), "p".to_owned());
            (builder.mix, builder.known) = (Mix::plain(), self.known);
            let Some(program) = fit::program(grammar, &builder.program_around(usage)) else {
                continue;
            };
            let is_focus = |node: &Node| focus.is_none_or(|name| is_built_by(node, name));
            if (self.ends)(&program) && has_run(grammar, &program, &is_focus, self.ends) {
                score.ends += 1;
                score.runs_its_body = score.runs_its_body || self.runs_a_body(&program, &is_focus);
            }
        }
        score
    }

    fn runs_a_body(&self, program: &Term, is_host: &dyn Fn(&Node) -> bool) -> bool {
        let nodes = self.grammar.nodes(program);
        let bodies = nodes.iter().filter(|it| is_host(it)).flat_map(|host| {
            let below = nodes.iter().skip(host.index + 1).take(host.term.size() - 1);
            below.filter(|it| it.ty == host.ty || *it.ty == Type::Named("stm"))
        });
        !(self.ends)(&with_traps(self.grammar, program, bodies.collect()))
    }
}

pub(crate) fn is_built_by(node: &Node, constructor: &str) -> bool {
    node.term.constructor().is_some_and(|(name, _)| name == constructor)
}

/// Whether `program`, which ends normally, runs one of the nodes that are `wanted`. It does if a
/// trap in that place, or in the operands there, spoils the run.
pub(crate) fn has_run(
    grammar: &Grammar,
    program: &Term,
    wanted: &dyn Fn(&Node) -> bool,
    ends: Ends,
) -> bool {
    let nodes = grammar.nodes(program);
    let end = |node: &Node| node.index + node.term.size();
    let (mut places, mut operands) = (Vec::new(), Vec::new());
    for used in nodes.iter().filter(|it| wanted(it)) {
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
    let mut choices = [places, operands].into_iter().filter(|sites| !sites.is_empty());
    choices.any(|sites| !ends(&with_traps(grammar, program, sites)))
}

fn with_traps(grammar: &Grammar, program: &Term, mut sites: Vec<&Node>) -> Term {
    // From the back, so that the positions of the others stay as they are.
    sites.sort_by_key(|site| std::cmp::Reverse(site.index));
    sites.into_iter().fold(program.clone(), |program, site| {
        trap(grammar, site).map_or(program.clone(), |trap| replace(&program, site.index, &trap))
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
