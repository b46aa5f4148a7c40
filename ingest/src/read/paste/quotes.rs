//! Strings that open with a straight quote and close with a curly one.
//!
//! Valid text can look the same, so this is only for a text that has failed as it stands.

use crate::ocaml::lexer::{Kind, Lexer, Token};
use crate::term::excerpt::LINE_BREAKS;

/// `text` with each `"x”` turned into `“x"`, which the lexer knows and which has the same
/// length. `None` if there is no such string.
pub(crate) fn with_mixed_quotes_swapped(text: &str) -> Option<String> {
    text.find('”')?;
    let mut swapped = String::new();
    loop {
        let rest = &text[swapped.len()..];
        let mixed = |token: Token| Some((token.span.start(), meant_inside(rest, token)?));
        let Some((start, inside)) = Lexer::new(rest).find_map(mixed) else {
            return (!swapped.is_empty()).then(|| swapped + rest);
        };
        swapped.extend([&rest[..start], "“", inside, "\""]);
    }
}

/// What stands before the `”`, if `token` is a string that seems to have run on past one.
fn meant_inside(text: &str, token: Token) -> Option<&str> {
    let (inside, overrun) = token.span.of(text).strip_prefix('"')?.split_once('”')?;
    let has_run_on = token.kind == Kind::UnclosedString
        || overrun.contains('“')
        || overrun.contains(LINE_BREAKS)
        || text[token.span.end()..]
            .starts_with(|c: char| !c.is_whitespace() && !",;)]".contains(c));
    (has_run_on && !inside.contains('“') && !inside.contains(LINE_BREAKS)).then_some(inside)
}
