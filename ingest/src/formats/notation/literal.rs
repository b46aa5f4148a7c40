//! String literals. OCaml and sexplib have the same escapes.

use std::borrow::Cow;

/// The escape that an ASCII byte needs between quotes, if any.
pub(crate) fn escape(byte: u8) -> Option<Cow<'static, str>> {
    Some(match byte {
        b'"' => "\\\"".into(),
        b'\\' => "\\\\".into(),
        b'\n' => "\\n".into(),
        b'\t' => "\\t".into(),
        b'\r' => "\\r".into(),
        0x08 => "\\b".into(),
        _ if byte.is_ascii_control() => decimal(byte).into(),
        _ => return None,
    })
}

/// Appends `bytes` between quotes. Beyond ASCII only letters and digits stay as they
/// are: the rest may be invisible, or be changed by an editor.
pub(crate) fn push_quoted(text: &mut String, bytes: &[u8]) {
    text.push('"');
    for chunk in bytes.utf8_chunks() {
        for character in chunk.valid().chars() {
            if character.is_ascii()
                && let Some(escape) = escape(character as u8)
            {
                text.push_str(&escape);
            } else if character.is_ascii() || character.is_alphanumeric() {
                text.push(character);
            } else {
                text.extend(character.encode_utf8(&mut [0; 4]).bytes().map(decimal));
            }
        }
        text.extend(chunk.invalid().iter().copied().map(decimal));
    }
    text.push('"');
}

fn decimal(byte: u8) -> String {
    format!("\\{byte:03}")
}
