//! The values of literal tokens.

use std::borrow::Cow;

use crate::term::typography::plain;

/// The help for an integer that is out of range, in any notation.
pub(crate) const INTEGER_RANGE: &str =
    "integers go from -4611686018427387904 to 4611686018427387903: they have 63 bits";

/// The 63-bit value of an integer token, or `None` where OCaml finds it out of range.
pub(crate) fn integer(text: &str) -> Option<i64> {
    // Decimals reach 2^62, which wraps to `min_int`; other bases may set all 63 bits.
    let (radix, digits, largest) = match text.as_bytes() {
        [b'0', b'x' | b'X', digits @ ..] => (16, digits, i64::MAX),
        [b'0', b'o' | b'O', digits @ ..] => (8, digits, i64::MAX),
        [b'0', b'b' | b'B', digits @ ..] => (2, digits, i64::MAX),
        digits => (10, digits, 1 << 62),
    };
    let mut digits = digits.iter().filter_map(|&digit| char::from(digit).to_digit(radix));
    let value = digits
        .try_fold(0i64, |sum, digit| sum.checked_mul(radix.into())?.checked_add(digit.into()))?;
    (value <= largest).then(|| wrap(value))
}

/// Keeps the 63 bits of an OCaml integer.
pub(crate) fn wrap(value: i64) -> i64 {
    (value << 1) >> 1
}

/// A float token as the toplevel shows it: with 12, 15 or 18 digits, the fewest that are exact.
pub(crate) fn float(text: &str) -> String {
    let value: f64 = text.replace('_', "").parse().unwrap_or(f64::INFINITY);
    if value.is_infinite() {
        return "infinity".to_owned();
    }
    let scientific = |digits: usize| format!("{value:.0$e}", digits - 1);
    let digits = [12, 15].into_iter().find(|&n| scientific(n).parse() == Ok(value)).unwrap_or(18);
    let scientific = scientific(digits);
    let (mantissa, exponent) = scientific.split_once('e').unwrap_or_default();
    let exponent: isize = exponent.parse().unwrap_or(0);
    match (digits - 1).checked_add_signed(-exponent) {
        Some(decimals) if exponent >= -4 => {
            format!("{value:.0$}", decimals.max(1)).trim_end_matches('0').to_owned()
        }
        _ => format!("{}e{exponent:+03}", mantissa.trim_end_matches('0').trim_end_matches('.')),
    }
}

/// A character token as the toplevel shows it, or `None` if its code is out of range.
pub(crate) fn character(text: &str) -> Option<String> {
    character_code(text).map(shown_character)
}

pub(super) fn character_code(text: &str) -> Option<u8> {
    unescape(text.get(1..text.len().checked_sub(1)?)?).ok()?.first().copied()
}

pub(super) fn shown_character(code: u8) -> String {
    match code {
        b'\'' | b'\\' | b'\n' | b'\t' | b'\r' => format!("'{}'", code.escape_ascii()),
        8 => "'\\b'".to_owned(),
        b' '..=b'~' => format!("'{}'", char::from(code)),
        _ => format!("'\\{code:03}'"),
    }
}

/// The bytes of a string token, or the escape in it that is out of range.
pub(crate) fn string(text: &str) -> Result<Cow<'_, [u8]>, String> {
    let mut characters = text.chars();
    let (opening, _closing) = (characters.next(), characters.next_back());
    let inside = characters.as_str();
    match opening {
        Some('"') => unescape(inside),
        Some('{') => {
            let tag = inside.find('|').map_or(0, |bar| bar + 1);
            Ok(inside.get(tag..inside.len() - tag).unwrap_or_default().as_bytes().into())
        }
        // A word processor that curls quotes also puts in ligatures and dashes.
        _ => unescape(&plain(inside)).map(|bytes| bytes.into_owned().into()),
    }
}

fn unescape(mut text: &str) -> Result<Cow<'_, [u8]>, String> {
    if !text.as_bytes().contains(&b'\\') {
        return Ok(text.as_bytes().into());
    }
    let mut bytes = Vec::with_capacity(text.len());
    while let Some((before, after)) = text.split_once('\\') {
        bytes.extend(before.as_bytes());
        text = &after[escape(after, &mut bytes)?..];
    }
    bytes.extend(text.as_bytes());
    Ok(bytes.into())
}

/// Appends what the escape at the start of `text` stands for, and returns its length.
fn escape(text: &str, bytes: &mut Vec<u8>) -> Result<usize, String> {
    let number = |start: usize, end: usize, radix: u32| {
        let digits = text.get(start..end).filter(|digits| !digits.starts_with('+'))?;
        Some((u32::from_str_radix(digits, radix).ok()?, end))
    };
    let out_of_range = |length: usize| format!("\\{}", &text[..length]);
    let coded = match text.as_bytes() {
        [same @ (b'\\' | b'"' | b'\'' | b' '), ..] => Some((u32::from(*same), 1)),
        [b'n', ..] => Some((10, 1)),
        [b't', ..] => Some((9, 1)),
        [b'b', ..] => Some((8, 1)),
        [b'r', ..] => Some((13, 1)),
        [b'x', ..] => number(1, 3, 16),
        [b'o', ..] => number(1, 4, 8),
        [b'\r' | b'\n', ..] => {
            let next_line = text.trim_start_matches('\r');
            let next_line = next_line.strip_prefix('\n').unwrap_or(next_line);
            return Ok(text.len() - next_line.trim_start_matches([' ', '\t']).len());
        }
        [b'u', b'{', rest @ ..] => {
            let count = rest.iter().take_while(|digit| digit.is_ascii_hexdigit()).count();
            if count > 0 && rest.get(count) == Some(&b'}') {
                let code = number(2, 2 + count, 16).filter(|_| count <= 6);
                let found = code.and_then(|(code, _)| char::from_u32(code));
                let found = found.ok_or_else(|| out_of_range(count + 3))?;
                bytes.extend(found.encode_utf8(&mut [0; 4]).as_bytes());
                return Ok(count + 3);
            }
            None
        }
        _ => number(0, 3, 10),
    };
    // Before anything else OCaml keeps the backslash.
    let (code, length) = coded.unwrap_or((b'\\'.into(), 0));
    bytes.push(u8::try_from(code).map_err(|_| out_of_range(length))?);
    Ok(length)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn integers_have_63_bits() {
        assert_eq!(integer("4_611_686_018_427_387_903"), Some((1 << 62) - 1));
        assert_eq!(integer("4611686018427387904"), Some(-(1 << 62)));
        assert_eq!(integer("4611686018427387905"), None);
        assert_eq!(integer("0x7fffffffffffffff"), Some(-1));
        assert_eq!(integer("0x8000000000000000"), None);
        assert_eq!([integer("0O17"), integer("0b101"), integer("007")], [15, 5, 7].map(Some));
    }

    #[test]
    fn floats_and_characters_read_as_the_toplevel_shows_them() {
        let floats = ["2.50", "1_0.", "0.", "1e14", "1e-5", "0.001", "0.30000000000000004"];
        let shown = ["2.5", "10.", "0.", "1e+14", "1e-05", "0.001", "0.300000000000000044"];
        assert_eq!(floats.map(float), shown);
        let characters = [r"'\x41'", r"'\200'", r#"'\"'"#, r"'\''"].map(character);
        assert_eq!(characters.map(Option::unwrap), ["'A'", r"'\200'", r#"'"'"#, r"'\''"]);
    }

    #[test]
    fn strings_take_every_escape() {
        let read = |text| string(text).map(Cow::into_owned);
        assert_eq!(
            read(r#""\x78\110\o101\u{e8}\ \b\q\12""#).unwrap(),
            "xnAè \x08\\q\\12".as_bytes()
        );
        assert_eq!(read("\"a\\\r\n  \tb\"").unwrap(), b"ab");
        assert_eq!(read(r"{id|\n|}|id}").unwrap(), br"\n|}");
        assert_eq!(read("“ﬁne”").unwrap(), b"fine");
        assert_eq!(read(r#""\256""#), Err(r"\256".to_owned()));
        assert_eq!(read(r#""\u{d800}""#), Err(r"\u{d800}".to_owned()));
    }
}
