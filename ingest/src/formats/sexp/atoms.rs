//! Atoms as numbers and characters.

use super::tokens::unescape;
use crate::ocaml::literal;

/// As OCaml's `int_of_string`, where only decimals must fit the signed range.
pub(super) fn integer(atom: &[u8]) -> Option<i64> {
    let text = std::str::from_utf8(atom).ok()?;
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
    let (radix, digits) = match unsigned.split_at_checked(2) {
        Some(("0x" | "0X", digits)) => (16, digits),
        Some(("0o" | "0O", digits)) => (8, digits),
        Some(("0b" | "0B", digits)) => (2, digits),
        _ => (10, unsigned),
    };
    let is_digit = |character: char| character.is_digit(radix);
    if !digits.starts_with(is_digit) || !digits.chars().all(|c| is_digit(c) || c == '_') {
        return None;
    }
    match literal::integer(unsigned)? {
        magnitude if text.starts_with('-') => Some(literal::wrap(-magnitude)),
        value => (radix != 10 || value >= 0).then_some(value),
    }
}

/// The OCaml literal of a finite float.
pub(super) fn float_literal(atom: &[u8]) -> Option<String> {
    let text = std::str::from_utf8(atom).ok()?;
    let value: f64 = text.replace('_', "").parse().ok()?;
    let sign = if value.is_sign_negative() { "-" } else { "" };
    value.is_finite().then(|| sign.to_owned() + &literal::float(text.trim_start_matches('-')))
}

/// The OCaml literal of an atom of one byte.
pub(super) fn character_literal(atom: &[u8]) -> Option<String> {
    let [byte] = atom else { return None };
    literal::character(&format!("'\\{byte:03}'"))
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
