//! From source text to programs: blank the comments, cut the text into programs,
//! parse each, look for a syntax error, build the term.

mod builder;
mod errors;
mod sequence;
mod statements;

use pest::Parser;

use self::builder::Builder;
use super::grammar::{Grammar, Rule};
use super::outline::{self, Outline};
use crate::term::limits::Refusal;
use crate::{Diagnostic, Language, ReadLimits, Term};

/// pest recurses on the native stack, so it gets one that suits the text's depth.
const STACK_PER_LEVEL: usize = if cfg!(debug_assertions) { 8 << 10 } else { 1280 };
const STACK_BASE: usize = 256 << 10;
const STACK_CEILING: usize = 1 << 30;

/// Whether the text starts, after any comments, with the word `Program`.
pub(crate) fn recognise(text: &str) -> bool {
    // `Program (…)` is rather a misspelt `Prog`.
    outline::after_blanks(text).strip_prefix("Program").is_some_and(|rest| {
        !rest.starts_with(outline::is_letter) && !rest.trim_start().starts_with('(')
    })
}

/// The programs of the text, of either language. Stop at the first error.
pub(crate) fn programs(
    text: &str,
    limits: ReadLimits,
) -> Result<impl Iterator<Item = Result<Term, Diagnostic>> + use<>, Diagnostic> {
    let (text, mut start) = (outline::blanked(text)?, 0);
    Ok(std::iter::from_fn(move || {
        let outline = outline::program_at(&text, start, &limits).transpose()?;
        Some(outline.map_err(Refusal::into_diagnostic).and_then(|outline| {
            start = outline.range.end;
            program(&text, &outline)
        }))
    }))
}

fn program(text: &str, outline: &Outline) -> Result<Term, Diagnostic> {
    let stack = (STACK_BASE + outline.depth.saturating_mul(STACK_PER_LEVEL)).min(STACK_CEILING);
    stacker::maybe_grow(stack, stack, || {
        if outline.is_small20 {
            return program_in(Language::Small20, text, outline);
        }
        match program_in(Language::Small21, text, outline) {
            // Small20 is tried only on a hint, since it would accept a slip such as `x == 1;`.
            Err(error) if outline.mentions_cond || outline.has_printed_header => {
                program_in(Language::Small20, text, outline).map_err(|_| error)
            }
            result => result,
        }
    })
}

fn program_in(language: Language, text: &str, outline: &Outline) -> Result<Term, Diagnostic> {
    let builder = Builder::new(text, outline, language);
    let rule = match language {
        Language::Small21 if builder.is_printed => Rule::printed_program,
        Language::Small21 => Rule::small21_program,
        Language::Small20 => Rule::small20_program,
    };
    // The grammar takes any text, so only pest's own stack guard can fail it.
    let syntax = Grammar::parse(rule, builder.text).ok().and_then(|mut roots| roots.next());
    let syntax = syntax.ok_or_else(|| {
        Diagnostic::error(outline.deepest, "the nesting here is too deep for any --max-nesting")
            .with_help("split the program into smaller parts")
    })?;
    errors::check(&builder, &syntax)?;
    match language {
        Language::Small21 => builder.program21(&syntax),
        Language::Small20 => builder.program20(&syntax),
    }
}
