//! Line numbers down the margin.
//!
//! Code can start its lines with numbers too, even with consecutive ones. So the
//! numbers are grouped into rising runs, and a run counts as a margin only if one
//! of its numbers stands where no operand could.

use std::ops::Range;

use super::lines::{Line, Multiline, lines, wrap_mark};
use crate::ocaml::lexer::{Kind, Lexer};
use crate::term::typography::is_space;

/// Unnumbered lines that may interrupt a run, such as a page's header and footer.
const LONGEST_BREAK: usize = 8;
/// Blank lines that may have been lost with their numbers, or left unnumbered.
const LONGEST_STEP: usize = 5;
/// Runs that may be under way at once: the listing's, and those of stray numbers in it.
const OPEN_RUNS: usize = 4;

struct Numbered<'t> {
    value: usize,
    /// The number and any separator after it.
    range: Range<usize>,
    rest: &'t str,
}

#[derive(Default)]
struct Run {
    last_value: usize,
    last_line: usize,
    last_was_alone: bool,
    ranges: Vec<Range<usize>>,
    /// How many numbers the run needs to be a margin, if it can be one.
    needs: Option<usize>,
}

pub(super) fn line_numbers(text: &str) -> Vec<Range<usize>> {
    let multiline = Multiline::new(text);
    let mut runs: Vec<Run> = Vec::new();
    let (mut code_before, mut index, mut is_wrapped) = ("", 0, false);
    for line in lines(text) {
        let mark = wrap_mark(line);
        let number = numbered(line).filter(|_| !is_wrapped);
        let code = number.as_ref().map_or(line.after(mark.unwrap_or(0)).text, |number| number.rest);
        is_wrapped = mark.is_some() && code.is_empty();
        index += usize::from(mark.is_none());
        if let Some(number) = number {
            let is_inside = multiline.cover(line);
            if let Some(run) = join(&mut runs, &number, index).filter(|_| !is_inside) {
                run.needs = run.needs.into_iter().chain(evidence(code_before, code)).min();
                run.ranges.push(number.range);
            }
        }
        code_before = if code.is_empty() { code_before } else { code };
    }
    let margins =
        runs.into_iter().filter(|run| run.needs.is_some_and(|needs| run.ranges.len() >= needs));
    let mut ranges: Vec<_> = margins.flat_map(|run| run.ranges).collect();
    ranges.sort_by_key(|range| range.start);
    ranges
}

fn numbered(line: Line<'_>) -> Option<Numbered<'_>> {
    let digits = line.text.bytes().take_while(u8::is_ascii_digit).count();
    let value = line.text[..digits].parse::<u32>().ok()? as usize;
    let is_longer_literal = match line.text.as_bytes()[digits..] {
        [b'_', ..]
        | [b'.', b'0'..=b'9' | b'e' | b'E', ..]
        | [b'e' | b'E', b'0'..=b'9' | b'+' | b'-', ..] => true,
        [letter, ..] => value == 0 && letter.is_ascii_alphabetic(),
        [] => false,
    };
    let mut rest = line.after(digits);
    let after_separator = rest.text.strip_prefix([':', '.', '|', '│']);
    if let Some(after) = after_separator.filter(|after| !after.starts_with([':', '.', '>', ']'])) {
        // `3 : int` is an annotation.
        if rest.start == line.start + digits || !rest.text.starts_with(':') {
            rest = rest.after(rest.text.len() - after.len());
        }
    }
    (!is_longer_literal).then_some(Numbered {
        value,
        range: line.start..rest.start,
        rest: rest.text,
    })
}

/// The run that `number`, on the line at `index`, goes on with or starts.
/// A number alone on its line starts none, since it may be a page's.
fn join<'r>(runs: &'r mut Vec<Run>, number: &Numbered, index: usize) -> Option<&'r mut Run> {
    let is_alone = number.rest.is_empty();
    let may_skip = !is_alone && number.range.len() > number.value.to_string().len();
    let fit = |run: &Run| {
        let is_near = index - run.last_line <= LONGEST_BREAK + 1;
        let step = number.value.checked_sub(run.last_value).filter(|_| is_near)?;
        let is_exact = step == 1 || step == 0 && run.last_was_alone;
        let fits = is_exact || may_skip && run.needs.is_some() && step <= LONGEST_STEP;
        fits.then_some((is_exact, run.ranges.len()))
    };
    let open = runs.len().saturating_sub(OPEN_RUNS)..runs.len();
    let best = open.filter_map(|at| Some((fit(&runs[at])?, at))).max();
    let run = match best {
        Some((_, at)) => &mut runs[at],
        None if is_alone => return None,
        None => {
            runs.push(Run::default());
            runs.last_mut()?
        }
    };
    // The same number stood alone just before, so that one was a page number or an operand.
    if run.last_was_alone && run.last_value == number.value {
        run.ranges.pop();
    }
    (run.last_value, run.last_line, run.last_was_alone) = (number.value, index, is_alone);
    Some(run)
}

/// If a number between these two pieces of code cannot be an operand: how many numbers its
/// run then needs to count as a margin.
fn evidence(before: &str, after: &str) -> Option<usize> {
    let before = before.trim_end_matches(is_space);
    let is_comment = after.starts_with("(*") || after.starts_with("(∗");
    let is_operand = after.starts_with("--")
        || !is_comment
            && after.starts_with(|c: char| {
                c.is_ascii_uppercase() || c.is_ascii_digit() || "([\"“”#`".contains(c)
            });
    if before.is_empty() || before.ends_with(";;") {
        let is_operator = Lexer::new(after).next().is_some_and(|it| it.kind == Kind::Operator);
        let is_word =
            after.starts_with(char::is_alphabetic) && !is_operator || after.starts_with("- :");
        let goes_on = after
            .rsplit_once("*)")
            .is_some_and(|(_, rest)| rest.trim_start().starts_with([',', ';', ':', '|']));
        return (is_operand || is_word).then_some(1).or((is_comment && !goes_on).then_some(2));
    }
    (is_operand && before.ends_with(['(', '[', ',', '=', ';'])).then_some(2)
}
