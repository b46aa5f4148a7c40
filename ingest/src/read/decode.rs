//! Bytes to text, whatever the editor saved.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::{Diagnostic, Source, Span};

/// How much of a file is looked at to guess what it is.
const SAMPLE: usize = 4096;

/// Decodes a file in UTF-8, UTF-16, Latin-1 or Windows-1252, with or without a byte order mark.
///
/// # Errors
/// The file is not text. The [`Source`] that comes with the message serves only to render it.
#[expect(clippy::result_large_err, reason = "it is returned once for a file")]
pub fn decode(name: &str, bytes: &[u8]) -> Result<Source, (Source, Diagnostic)> {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (unmarked(bytes), 0));
    let bytes = &bytes[mark..];
    let text = if encoding != UTF_8 {
        encoding.decode_without_bom_handling(bytes).0.into_owned()
    } else if let Ok(text) = str::from_utf8(bytes) {
        text.to_owned()
    } else {
        // A line at a time, since a file may have passed through two editors.
        let lines = bytes.split_inclusive(|&byte| byte == b'\n');
        let legacy = |line| WINDOWS_1252.decode_without_bom_handling(line).0;
        lines.map(|line| str::from_utf8(line).map_or_else(|_| legacy(line), Into::into)).collect()
    };
    if is_binary(&text) {
        let fault = Diagnostic::error(Span::default(), "this is a binary file, not text")
            .with_help("copy the program out of it, and save that as plain text");
        return Err((Source::new(name, ""), fault));
    }
    Ok(Source::new(name, text))
}

/// In UTF-16, every other byte of ASCII text is zero.
fn unmarked(bytes: &[u8]) -> &'static Encoding {
    let units = bytes[..bytes.len().min(SAMPLE)].chunks_exact(2);
    let mostly_zero = |side: usize| {
        2 * units.clone().filter(|unit| unit[side] == 0 && unit[1 - side] != 0).count()
            > units.len()
    };
    match (mostly_zero(0), mostly_zero(1)) {
        (true, _) => UTF_16BE,
        (_, true) => UTF_16LE,
        _ => UTF_8,
    }
}

/// A string may hold the odd control character, so one alone does not decide.
fn is_binary(text: &str) -> bool {
    let sample = &text.as_bytes()[..text.len().min(SAMPLE)];
    let controls = sample.iter().filter(|byte| matches!(byte, 0..=8 | 14..=25 | 28..=31)).count();
    controls > 2 + sample.len() / 50 || text.starts_with("%PDF-")
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "(* perché *)\r\nVal “città”";

    fn decoded(bytes: impl IntoIterator<Item = u8>) -> String {
        decode("a.ml", &Vec::from_iter(bytes)).unwrap().text().to_owned()
    }

    #[test]
    fn every_encoding_gives_the_same_text() {
        for text in [TEXT.to_owned(), format!("\u{FEFF}{TEXT}")] {
            assert_eq!(decoded(text.bytes()), TEXT);
            assert_eq!(decoded(text.encode_utf16().flat_map(u16::to_le_bytes)), TEXT);
            assert_eq!(decoded(text.encode_utf16().flat_map(u16::to_be_bytes)), TEXT);
        }
        assert_eq!(decoded(WINDOWS_1252.encode(TEXT).0.into_owned()), TEXT);
        assert_eq!(
            decoded(b"(* perch\xE9 *)\r\n".iter().copied().chain("Val “città”".bytes())),
            TEXT
        );
    }

    #[test]
    fn a_binary_file_is_refused() {
        for bytes in [vec![0; 100], (0..=255).collect(), b"%PDF-1.5\n".to_vec()] {
            assert!(decode("a.ml", &bytes).unwrap_err().1.message.contains("binary"));
        }
    }
}
