//! Atoms as numbers and characters.

use super::tokens::unescape;
use crate::notation::escape;

/// As OCaml's `int_of_string`, where only decimals must fit the signed range.
pub(super) fn integer(atom: &[u8]) -> Option<i64> {
    let text = std::str::from_utf8(atom).ok()?;
    let is_negative = text.starts_with('-');
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
    let (radix, digits) = match unsigned.split_at_checked(2) {
        Some(("0x" | "0X", digits)) => (16, digits),
        Some(("0o" | "0O", digits)) => (8, digits),
        Some(("0b" | "0B", digits)) => (2, digits),
        _ => (10, unsigned),
    };
    if !digits.starts_with(|first: char| first.is_digit(radix)) {
        return None;
    }
    let magnitude = i64::from_str_radix(&digits.replace('_', ""), radix).ok()?;
    let value = if is_negative { -magnitude } else { magnitude };
    let wrapped = (value << 1) >> 1;
    (radix != 10 || wrapped == value).then_some(wrapped)
}

/// The OCaml literal of a finite float.
pub(super) fn float_literal(atom: &[u8]) -> Option<String> {
    let value: f64 = std::str::from_utf8(atom).ok()?.replace('_', "").parse().ok()?;
    let scientific = format!("{value:e}");
    let (mantissa, exponent) = scientific.split_once('e')?;
    Some(match exponent.parse::<i32>().ok()? {
        -4..12 if value.fract() == 0.0 => format!("{value}."),
        -4..12 => value.to_string(),
        exponent => format!("{mantissa}e{exponent:+03}"),
    })
}

/// The OCaml literal of an atom of one byte.
pub(super) fn character_literal(atom: &[u8]) -> Option<String> {
    let &[byte] = atom else { return None };
    Some(match escape(byte) {
        Some(escape) if byte != b'"' => format!("'{escape}'"),
        _ if byte == b'\'' => r"'\''".to_owned(),
        _ if byte.is_ascii() => format!("'{}'", char::from(byte)),
        _ => format!("'\\{byte}'"),
    })
}

/// The atom of a float or character literal.
pub(super) fn of_literal(literal: &str) -> Vec<u8> {
    let character = literal.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\''));
    let byte = character.and_then(|inside| unescape(inside.as_bytes()).ok());
    byte.unwrap_or_else(|| literal.trim_end_matches('.').replace('e', "E").into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn integers_have_63_bits_and_every_spelling() {
        let read = |text: &str| integer(text.as_bytes());
        assert_eq!(read("-4611686018427387904"), Some(-(1 << 62)));
        assert_eq!(read("0x7fff_ffff_ffff_ffff"), Some(-1));
        assert_eq!(["007", "+0b11", "-0o17"].map(read), [Some(7), Some(3), Some(-15)]);
        assert_eq!(["4611686018427387904", "", "-", "--1", "_1", "1.", "0x"].map(read), [None; 7]);
    }

    #[test]
    fn floats_come_out_as_ocaml_literals() {
        let read = |text: &str| float_literal(text.as_bytes());
        assert_eq!(["-2", "1E+100", "0.5"].map(read).map(Option::unwrap), ["-2.", "1e+100", "0.5"]);
        assert_eq!(["inf", "nan", "x"].map(read), [None, None, None]);
    }
}
