//! Undoes what an editor adds when it saves a file.

use std::char::{REPLACEMENT_CHARACTER, decode_utf16};

/// The text with no byte-order mark, with `\n` line ends, and in UTF-8 if it was in UTF-16.
/// Other bytes stay, since OCaml's strings and columns are made of bytes.
pub(super) fn normalise(bytes: &[u8]) -> Vec<u8> {
    let text = match bytes {
        [0xEF, 0xBB, 0xBF, rest @ ..] => rest.to_vec(),
        [0xFF, 0xFE, rest @ ..] => from_utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => from_utf16(rest, u16::from_be_bytes),
        [1..=0x7F, 0, _, 0, ..] => from_utf16(bytes, u16::from_le_bytes),
        [0, 1..=0x7F, 0, ..] => from_utf16(bytes, u16::from_be_bytes),
        _ => bytes.to_vec(),
    };
    let only_returns = !text.contains(&b'\n');
    let mut clean = Vec::with_capacity(text.len());
    for byte in text {
        while byte == b'\n' && clean.last() == Some(&b'\r') {
            clean.pop();
        }
        clean.push(if byte == b'\r' && only_returns { b'\n' } else { byte });
    }
    clean
}

/// Bytes for people to read: UTF-8 if they are, else Latin-1.
pub(super) fn to_text(bytes: &[u8]) -> String {
    let latin1 = |_| bytes.iter().copied().map(char::from).collect();
    str::from_utf8(bytes).map_or_else(latin1, str::to_owned)
}

fn from_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Vec<u8> {
    let units = bytes.as_chunks().0.iter().copied().map(unit);
    decode_utf16(units).map(|read| read.unwrap_or(REPLACEMENT_CHARACTER)).collect::<String>().into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_way_of_saving_gives_the_same_text() {
        let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| -> Vec<u8> {
            text.encode_utf16().flat_map(bytes).collect()
        };
        for saved in [
            "\u{feff}(* più *)\r\nx\r\n".into(),
            "(* più *)\rx\r".into(),
            utf16("\u{feff}(* più *)\r\nx\r\n", u16::to_le_bytes),
            utf16("\u{feff}(* più *)\nx\n", u16::to_be_bytes),
            utf16("(* più *)\nx\n", u16::to_le_bytes),
            utf16("(* più *)\nx\n", u16::to_be_bytes),
        ] {
            assert_eq!(normalise(&saved), "(* più *)\nx\n".as_bytes());
        }
        assert_eq!(normalise(b"\"pi\xF9\""), b"\"pi\xF9\"");
    }
}
