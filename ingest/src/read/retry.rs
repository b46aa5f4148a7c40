//! Other readings of a whole text, for damage that valid text can show too.

use std::borrow::Cow;

use super::mend::Semicolons;
use super::paste;
use super::reader::{Failure, Reading};
use crate::term::limits::Refusal;
use crate::{Diagnostic, Source};

/// The reading that worked, and what it takes to repeat it.
pub(super) struct Success<'a> {
    pub reading: Reading,
    pub text: Cow<'a, str>,
    pub semicolons: Semicolons,
}

/// Reads `text`, the cleaned `source`, as it stands. Only if that fails are mixed quotes paired.
pub(super) fn first_success<'a>(
    source: &Source,
    text: Cow<'a, str>,
    mut read: impl FnMut(&str, Semicolons) -> Result<Reading, Failure>,
) -> Result<Success<'a>, Refusal> {
    let fault = match with_semicolons(text, &mut read) {
        Err(Refusal::Mistake(fault)) => fault,
        outcome => return outcome,
    };
    let Some(swapped) = paste::with_mixed_quotes_swapped(source.text()) else {
        return Err(Refusal::Mistake(fault));
    };
    let text = paste::clean(&swapped)?.into_owned();
    drop(swapped);
    let placed = |mut second: Box<Diagnostic>| {
        second.span = second.span.aligned(source.text());
        second
    };
    with_semicolons(text.into(), &mut read).map_err(|refusal| match refusal {
        // The reading that gets further is more likely the one meant.
        Refusal::Mistake(second) if second.span < fault.span => Refusal::Mistake(fault),
        Refusal::Mistake(second) => Refusal::Mistake(placed(second)),
        Refusal::Limit(second) => Refusal::Limit(placed(second)),
    })
}

/// Reads as written and, should that fail after a doubtful `;`, once more with it mended.
fn with_semicolons<'a>(
    text: Cow<'a, str>,
    read: &mut impl FnMut(&str, Semicolons) -> Result<Reading, Failure>,
) -> Result<Success<'a>, Refusal> {
    let (outcome, semicolons) = match read(&text, Semicolons::AsWritten) {
        Err(Failure { refusal: Refusal::Mistake(_), has_doubtful_semicolon: true }) => {
            (read(&text, Semicolons::Mended), Semicolons::Mended)
        }
        outcome => (outcome, Semicolons::AsWritten),
    };
    Ok(Success { reading: outcome.map_err(|failure| failure.refusal)?, text, semicolons })
}
