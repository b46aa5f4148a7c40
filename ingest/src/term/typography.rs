//! The characters that word processors and typesetters put in place of ASCII.

use std::borrow::Cow;

/// What `c` was before it was typeset, if it stands for something else.
fn typed_as(c: char) -> Option<&'static str> {
    Some(match c {
        'ﬀ' => "ff",
        'ﬁ' => "fi",
        'ﬂ' => "fl",
        'ﬃ' => "ffi",
        'ﬄ' => "ffl",
        'ﬅ' | 'ﬆ' => "st",
        '−' | '–' => "-",
        '’' => "'",
        '\u{AD}' | '\u{200B}'..='\u{200F}' | '\u{2060}' | '\u{FEFF}' => "",
        _ if !c.is_ascii() && c.is_whitespace() => " ",
        _ => return None,
    })
}

/// A word, or the inside of curly quotes, as it was typed.
#[inline]
pub(crate) fn plain(text: &str) -> Cow<'_, str> {
    if text.is_ascii() { text.into() } else { retyped(text).into() }
}

#[cold]
fn retyped(text: &str) -> String {
    let mut typed = String::with_capacity(text.len());
    for c in text.chars() {
        typed.push_str(typed_as(c).unwrap_or(c.encode_utf8(&mut [0; 4])));
    }
    typed
}

/// Whether `c` shows as nothing, or as a space.
pub(crate) fn is_space(c: char) -> bool {
    c.is_whitespace() || typed_as(c) == Some("")
}

/// The first `bytes` of code in `text`, with typeset characters outside double quotes as
/// they were typed. Spaces before each word make up for the bytes saved, so words stay put.
pub(crate) fn in_ascii(text: &str, bytes: usize) -> Cow<'_, str> {
    let blanks = text.len() - text.trim_start_matches(is_space).len();
    let least = blanks.saturating_add(bytes);
    let text =
        &text[..(least..text.len()).find(|&at| text.is_char_boundary(at)).unwrap_or(text.len())];
    if text.is_ascii() {
        return text.into();
    }
    let mut typed = String::with_capacity(text.len());
    for (index, part) in text.split_inclusive('"').enumerate() {
        for word in part.split_inclusive(|c: char| c.is_ascii() && !c.is_ascii_alphanumeric()) {
            let ascii = if index % 2 == 0 { plain(word) } else { word.into() };
            typed.extend(std::iter::repeat_n(' ', word.len().saturating_sub(ascii.len())));
            typed.push_str(&ascii);
        }
    }
    typed.into()
}

/// Appends a space for each byte of `text`, but keeps its line breaks.
pub(crate) fn push_blank(result: &mut String, text: &str) {
    result.extend(
        text.bytes().map(|byte| if matches!(byte, b'\n' | b'\r') { char::from(byte) } else { ' ' }),
    );
}
