//! Laws: functions that say what a construct means by rewriting it.

use std::sync::Arc;

use super::options::ReadOptions;
use super::paste;
use super::state::{State, exception};
use crate::ocaml::eval::{
    Arm, Callee, Code, Context, Evaluator, Function, Halt, Operator, Slot, Value,
};
use crate::ocaml::segment::Segments;
use crate::ocaml::typing::{Defined, Dialects};
use crate::term::limits::{Budget, Refusal};
use crate::term::tree::Head;
use crate::{Diagnostic, Language, ReadLimits, Severity, Signature, Source, Term, Type};
use crate::{notation, with_stack};

/// The templates that one case may have. Its or-patterns multiply.
const MOST_TEMPLATES: usize = 64;

/// The laws of a file: each of its definitions of `law`, checked against a signature.
///
/// ```
/// use small21_ingest::{Language, Laws, ReadLimits, Source, Term, Type, name};
///
/// let source = Source::new("a.laws", "let law = function SeqS (ES, s) | SeqS (s, ES) -> s");
/// let laws = Laws::read(&source, Language::Small21.signature(), ReadLimits::default())?;
/// assert_eq!(laws.cases()[0].templates.len(), 2);
///
/// let [empty, stop] = [name::ES, name::Break].map(|name| Term::new(name, []));
/// let sequence = Term::new(name::SeqS, [stop.clone(), empty]);
/// assert_eq!(laws.rewrite(&sequence, &Type::Named("stm"))?, Some((0, stop)));
/// # Ok::<(), small21_ingest::Diagnostic>(())
/// ```
pub struct Laws {
    cases: Vec<LawCase>,
    /// Each function, with the index of its first case.
    laws: Vec<(Arc<Function>, usize)>,
    source: Source,
    language: Language,
    dialects: Dialects,
    limits: ReadLimits,
}

/// One `pattern -> term` of a law.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LawCase {
    /// The type of the terms that it rewrites.
    pub ty: Type,
    /// The line on which it starts.
    pub line: usize,
    /// Its pattern and any `when`, as written but on one line.
    pub left: String,
    /// The pattern, once for each choice among its or-patterns, up to 64. A name or a `_` is
    /// `Term::verbatim("_")`, and `head :: tail` is `Term::new("::", [head, tail])`.
    pub templates: Vec<Term>,
}

impl Laws {
    /// Reads a file of laws, which may define helpers too.
    ///
    /// # Errors
    /// The first fault or slip in the file, the limit that it passes, or that it has no law.
    pub fn read(
        source: &Source,
        signature: &Signature,
        limits: ReadLimits,
    ) -> Result<Laws, Diagnostic> {
        Laws::collect(source, signature, limits).map_err(Refusal::into_diagnostic)
    }

    fn collect(
        source: &Source,
        signature: &Signature,
        limits: ReadLimits,
    ) -> Result<Laws, Refusal> {
        const HELP: &str = "write it as `let law = function | Unless (e, s) -> IfT (…, s)`";
        limits.check_file(source.text().len())?;
        let text = paste::clean(source.text())?;
        let signatures = vec![signature.clone()];
        let mut state = State::new(&ReadOptions { signatures, limits, ..Default::default() });
        let (mut cases, mut laws) = (Vec::new(), Vec::new());
        for segment in Segments::new(&text, limits) {
            let mut tokens = &segment?.tokens[..];
            while !tokens.is_empty() {
                let accepted = state.attempt(source, &text, tokens)?;
                let span = accepted.phrase.span;
                if let Some(slip) = accepted.mends.first() {
                    return Err(Diagnostic { severity: Severity::Error, ..slip.clone() }.into());
                } else if let Some(exception) = &accepted.phrase.raises {
                    return Err(Diagnostic::error(span, raises("this", exception)).into());
                }
                for (Defined { ty, .. }, value) in
                    accepted.defined.iter().filter(|it| &*it.0.name == "law")
                {
                    let (Value::Function(function), Some(ty)) =
                        (value, state.dialects.rewritten_type(*ty))
                    else {
                        let message = "a law takes a term, and gives a term of the same type";
                        return Err(Diagnostic::error(span, message).with_help(HELP).into());
                    };
                    laws.push((function.clone(), cases.len()));
                    for Arm { pattern, left, .. } in arms(function).0 {
                        cases.push(LawCase {
                            ty: ty.clone(),
                            line: source.line(*left),
                            left: Vec::from_iter(left.of(&text).split_whitespace()).join(" "),
                            templates: templates(pattern, &mut state.budget)?,
                        });
                    }
                    laws.pop_if(|(_, first)| *first == cases.len());
                }
                state.commit(accepted)?;
                state.check_memory(span)?;
                tokens =
                    &tokens[tokens.partition_point(|it| it.span.start() < span.end()).max(1)..];
            }
        }
        if cases.is_empty() {
            return Err(Diagnostic::error(Default::default(), "this file has no law")
                .with_help(HELP)
                .into());
        }
        let (source, language) = (source.clone(), signature.language());
        Ok(Laws { cases, laws, source, language, dialects: state.dialects, limits })
    }

    /// The cases of all the laws, in order.
    pub fn cases(&self) -> &[LawCase] {
        &self.cases
    }

    /// Applies the first case that matches `term`, which has the type `ty`, once and at the
    /// root. Gives the index of that case, and the result.
    ///
    /// # Errors
    /// The law raises an exception, or passes a limit.
    pub fn rewrite(&self, term: &Term, ty: &Type) -> Result<Option<(usize, Term)>, Diagnostic> {
        for (function, first) in self.laws.iter().filter(|(_, first)| self.cases[*first].ty == *ty)
        {
            let (arms, parameter) = arms(function);
            let (mut budget, span) = (Budget::new(self.limits), arms[0].left);
            budget.open(span, 0);
            let rank = |constructor: &str| self.dialects.rank(0, constructor);
            let mut evaluator = Evaluator::new(Context::new(self.language, &rank, &mut budget));
            let mut apply = || -> Result<_, Halt> {
                let (value, mut frame) = (Value::Term(term.clone()), evaluator.enter(function)?.0);
                frame.extend(parameter.map(|slot| (slot, value.clone())));
                let Some(arm) = evaluator.select(arms, &value, &mut frame)? else {
                    return Ok(None);
                };
                let result = evaluator.evaluate(&arms[arm].body, &mut frame)?;
                Ok(Some((first + arm, evaluator.context.term(&result)?)))
            };
            match apply().map_err(|halt| exception(halt, &self.source)) {
                Ok(None) => {}
                Ok(rewritten) => return Ok(rewritten),
                Err(Ok(raised)) => {
                    return Err(Diagnostic::error(span, raises("this law", &raised)));
                }
                Err(Err(refusal)) => return Err(refusal.into_diagnostic()),
            }
        }
        Ok(None)
    }
}

impl std::fmt::Debug for Laws {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Laws").field("cases", &self.cases).finish_non_exhaustive()
    }
}

fn raises(subject: &str, exception: &Term) -> String {
    format!("{subject} raises {:.200}", notation::one_line(exception))
}

/// The cases of a law. For `let law x = match x with …` they come with the slot of `x`.
fn arms(function: &Function) -> (&[Arm], Option<Slot>) {
    let Callee::Closure(functions, index) = &function.callee else { return (&[], None) };
    let own = &functions.members[*index].arms[..];
    if let [Arm { pattern: Code::Local(slot), guard: None, body: Code::Operation(body), .. }] = own
        && let (Operator::Match(arms), [Code::Local(matched)]) =
            (&body.operator, &body.operands[..])
        && matched == slot
    {
        return (arms, Some(*slot));
    }
    (own, None)
}

fn templates(pattern: &Code, budget: &mut Budget) -> Result<Vec<Term>, Refusal> {
    let operation = match pattern {
        Code::Constant(Value::Term(term)) => return Ok(vec![term.clone()]),
        Code::Operation(operation) => operation,
        _ => return Ok(vec![Term::verbatim("_")]),
    };
    let parts = operation.operands.iter().map(|part| with_stack(|| templates(part, budget)));
    let parts: Vec<Vec<Term>> = parts.collect::<Result<_, _>>()?;
    let head: &Head = match &operation.operator {
        Operator::Build(head) => head,
        Operator::Either => return Ok(parts.into_iter().flatten().take(MOST_TEMPLATES).collect()),
        _ => return Ok(parts.into_iter().next().unwrap_or_default()),
    };
    let count = parts.iter().fold(1, |count, choices| (count * choices.len()).min(MOST_TEMPLATES));
    budget.spend(count * parts.len())?;
    // The digits of `number`, each in the base of its part, pick one choice for each part.
    let template = |mut number: usize| {
        let children = parts.iter().map(|choices| {
            let choice = choices[number % choices.len()].clone();
            number /= choices.len();
            choice
        });
        Term::placed(head.clone(), children.collect(), operation.span)
    };
    Ok((0..count).map(template).collect())
}
