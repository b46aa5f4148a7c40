//! What stands between braces: declarations, then statements or labelled commands.

use super::builder::{Builder, Built, wrap};
use crate::formats::concrete::grammar::{Rule, Syntax, parts};
use crate::{Diagnostic, Span, Term, name, with_stack};

/// How far down a statement a stray `else` looks for its `if`, which keeps reading linear.
const ELSE_REACH: usize = 64;

/// The contents of a pair of braces, in order.
#[derive(Default)]
pub(super) struct Sequence {
    pub(super) declarations: Vec<Term>,
    /// Statements, and the commands that hold a label.
    steps: Vec<Term>,
    first_label: Option<Span>,
}

impl Sequence {
    /// The declarations as one term; `empty` is where to place `ED`.
    pub(super) fn declaration(&mut self, empty: Span) -> Term {
        chain(name::SeqD, std::mem::take(&mut self.declarations))
            .unwrap_or(Term::new(name::ED, []).at(empty))
    }

    /// The rest as one statement.
    pub(super) fn statement(self, empty: Span) -> Built {
        if let Some(label) = self.first_label {
            return Err(misplaced_label(label));
        }
        if let Some(declaration) = self.declarations.iter().find(|term| !is_empty(term)) {
            let message = "a declaration needs a block of its own here";
            return Err(Diagnostic::error(declaration.span(), message)
                .with_help("put plain `{ … }` around it and the statements that use it"));
        }
        Ok(chain(name::SeqS, self.steps).unwrap_or(Term::new(name::ES, []).at(empty)))
    }

    /// The rest as one command.
    pub(super) fn command(self, empty: Span) -> Term {
        let commands = self.steps.into_iter().map(|step| match step.constructor() {
            Some((name::LabC | name::SeqC, _)) => step,
            _ => wrap(name::UnL, step),
        });
        chain(name::SeqC, commands.collect())
            .unwrap_or(wrap(name::UnL, Term::new(name::ES, []).at(empty)))
    }

    fn declare(&mut self, declaration: Term) -> Built<()> {
        if self.steps.is_empty() {
            self.declarations.push(declaration);
        } else if is_empty(&declaration) {
            self.steps.push(Term::new(name::ES, []).at(declaration.span()));
        } else {
            let message = "declarations come before the first statement of a block";
            return Err(Diagnostic::error(declaration.span(), message)
                .with_help("move it up, start a new block with `{`, or write `local` before it"));
        }
        Ok(())
    }

    /// `do { … }` is a declaration, a statement or a command, depending on what it holds.
    fn add_group(&mut self, mut group: Sequence, span: Span) -> Built<()> {
        if group.steps.is_empty() {
            return self.declare(group.declaration(span));
        }
        self.first_label = self.first_label.or(group.first_label);
        let is_command = group.first_label.take().is_some() && group.declarations.is_empty();
        self.steps.push(if is_command { group.command(span) } else { group.statement(span)? });
        Ok(())
    }

    /// printProg writes a sequence before `else` without braces, so it goes back to its `if`.
    fn add_else(&mut self, otherwise: &Term) -> Option<()> {
        let owner = self.steps.iter().rposition(|step| open_if_depth(step).is_some())?;
        let between = self.steps.split_off(owner + 1);
        if between
            .iter()
            .any(|step| matches!(step.constructor(), Some((name::LabC | name::SeqC, _))))
        {
            return None;
        }
        let step = self.steps.pop()?;
        self.steps.push(with_else(&step, open_if_depth(&step)?, between, otherwise)?);
        Some(())
    }
}

impl Builder<'_> {
    pub(super) fn sequence(&self, items: &[Syntax]) -> Built<Sequence> {
        let mut sequence = Sequence::default();
        items.iter().try_for_each(|item| with_stack(|| self.add(&mut sequence, item)))?;
        Ok(sequence)
    }

    fn add(&self, sequence: &mut Sequence, item: &Syntax) -> Built<()> {
        match item.as_rule() {
            Rule::constants | Rule::variables | Rule::procedure => {
                self.declarations(item)?.into_iter().try_for_each(|one| sequence.declare(one))?;
            }
            Rule::group => sequence.add_group(self.sequence(&parts(item))?, self.span(item))?,
            Rule::labelled => {
                let [label, rest @ ..] = &parts(item)[..] else {
                    return Err(self.unreadable(item));
                };
                let arguments = [self.name(label), self.optional_statement(item, rest)?];
                sequence.first_label.get_or_insert(self.span(label));
                sequence.steps.push(self.node(name::LabC, item, arguments));
            }
            Rule::stray_else => {
                let otherwise = self.optional_statement(item, &parts(item))?;
                self.is_printed.then(|| sequence.add_else(&otherwise)).flatten().ok_or_else(|| {
                    let help = "several statements between `if` and `else` need `{ … }`, with no `;` after";
                    self.error(item, "this `else` follows no `if`", help)
                })?;
            }
            _ => sequence.steps.push(self.statement(item)?),
        }
        Ok(())
    }
}

pub(super) fn is_empty(declaration: &Term) -> bool {
    matches!(declaration.constructor(), Some((name::ED, _)))
}

pub(super) fn misplaced_label(label: Span) -> Diagnostic {
    Diagnostic::error(label, "a label can only mark a command of the program's outermost block")
        .with_help("move it there; to leave a loop or a switch, use `break`")
}

/// The terms joined by `link`, nested to the right.
pub(super) fn chain(link: &'static str, terms: Vec<Term>) -> Option<Term> {
    terms.into_iter().rev().reduce(|rest, first| {
        let span = first.span().to(rest.span());
        Term::new(link, [first, rest]).at(span)
    })
}

/// The depth, following last arguments, of the innermost `if` that has no `else` yet.
fn open_if_depth(step: &Term) -> Option<usize> {
    let tail = |term: &&Term| {
        matches!(
            term.constructor(),
            Some((
                name::LabC
                    | name::IfT
                    | name::IfE
                    | name::For
                    | name::Switch
                    | name::Case
                    | name::Default,
                _
            ))
        )
    };
    let spine = std::iter::successors(Some(step), |term| term.children().last());
    let spine = spine.take_while(tail).take(ELSE_REACH).enumerate();
    spine
        .filter(|(_, term)| matches!(term.constructor(), Some((name::IfT, _))))
        .last()
        .map(|(at, _)| at)
}

fn with_else(step: &Term, depth: usize, mut between: Vec<Term>, otherwise: &Term) -> Option<Term> {
    let (last, earlier) = step.children().split_last()?;
    let earlier = earlier.iter().cloned();
    let rebuilt = if depth == 0 {
        between.insert(0, last.clone());
        Term::new(name::IfE, earlier.chain([chain(name::SeqS, between)?, otherwise.clone()]))
    } else {
        step.with_children(earlier.chain([with_else(last, depth - 1, between, otherwise)?]))
    };
    Some(rebuilt.at(step.span().to(otherwise.span())))
}
