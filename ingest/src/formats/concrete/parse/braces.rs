//! Which `{` lacks its `}`. Counting alone would always blame the outermost.

use super::outline::tokens;

struct Opening {
    at: usize,
    /// That of its line.
    indent: usize,
}

/// The offset of the `{` that the layout of a program shows to be unclosed.
pub(super) fn likely_unclosed(text: &str) -> Option<usize> {
    let mut open: Vec<Opening> = Vec::new();
    let (mut indent, mut previous_end) = (0, 0);
    for (at, token) in tokens(text) {
        let margin = text[previous_end..at].rsplit_once(['\n', '\r']).map(|(_, margin)| margin);
        indent = margin.map_or(indent, width);
        previous_end = at + token.len();
        if token == "{" {
            open.push(Opening { at, indent });
        } else if token == "}" {
            let partner = open.pop()?;
            let ends_program = previous_end == text.len()
                && open.first().is_some_and(|outermost| indent <= outermost.indent);
            if margin.is_some() && (indent < partner.indent || ends_program) {
                return Some(partner.at);
            }
        }
    }
    open.last().map(|innermost| innermost.at)
}

fn width(margin: &str) -> usize {
    const TAB: usize = 4;
    margin.bytes().map(|blank| if blank == b'\t' { TAB } else { 1 }).sum()
}
