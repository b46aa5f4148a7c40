//! Finds the name that was meant.

/// A text with more names than this gets suggestions from only some of them.
const MOST_CANDIDATES: usize = 500;

/// The candidate closest to `written`, if it is close enough to be a slip. Case costs nothing.
pub(crate) fn nearest<'a>(
    written: &str,
    candidates: impl Iterator<Item = &'a str>,
) -> Option<&'a str> {
    const LONGEST: usize = 64;
    let allowed = match written.len() {
        0..3 => 0,
        3..5 => 1,
        5..9 => 2,
        _ => 3,
    };
    let folded = written.to_ascii_lowercase();
    let comparable = |candidate: &&str| {
        candidate.len() <= LONGEST && candidate.len().abs_diff(written.len()) <= allowed
    };
    let distance = |candidate: &str| strsim::osa_distance(&folded, &candidate.to_ascii_lowercase());
    candidates
        .take(MOST_CANDIDATES)
        .filter(comparable)
        .map(|candidate| (distance(candidate), candidate))
        .filter(|&(distance, _)| distance <= allowed)
        .min()
        .map(|(_, candidate)| candidate)
}

/// The one candidate that starts with `written`, or that `written` starts with.
pub(super) fn completion<'a>(
    written: &str,
    candidates: impl Iterator<Item = &'a str>,
) -> Option<&'a str> {
    let extends = |long: &str, short: &str| short.len() >= 3 && long.starts_with(short);
    let mut found = candidates.filter(|name| extends(name, written) || extends(written, name));
    found.next().filter(|_| found.next().is_none())
}
