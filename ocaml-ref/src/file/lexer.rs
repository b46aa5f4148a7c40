//! OCaml's tokens, as far as they matter for finding the outline of a file.
//! Any bytes give some tokens; judging them is left to the compiler.

use memchr::memmem;

use super::token::{Kind, Token};

/// The tokens, and the offsets of the line directives.
pub(super) fn tokenise(text: &[u8]) -> (Vec<Token>, Vec<usize>) {
    let (mut tokens, mut directives) = (Vec::new(), Vec::new());
    let mut start = 0;
    while let Some(rest @ [first, ..]) = text.get(start..) {
        if first.is_ascii_whitespace() {
            start += 1;
        } else if let Some(length) = comment_length(rest) {
            start += length;
        } else if let Some(directive) = super::LineDirective::at(text, start) {
            directives.push(start);
            start = directive.range.end;
        } else {
            let (kind, length) = token(rest);
            let text = rest[..length].iter().copied().map(char::from).collect();
            tokens.push(Token { kind, text, range: start..start + length });
            start += length;
        }
    }
    (tokens, directives)
}

fn token(text: &[u8]) -> (Kind, usize) {
    if let Some(length) = quoted_length(text) {
        return (Kind::Literal, length);
    }
    let name = |from| run_length(text, from, is_name_byte);
    match text {
        // An unclosed comment is kept, for the compiler to report.
        [b'(', b'*', ..] => (Kind::Symbol, text.len()),
        [b'0'..=b'9', ..] => (Kind::Literal, run_length(text, 1, |b| is_name_byte(b) || b == b'.')),
        [b'\'', ..] => (Kind::TypeVariable, name(1)),
        [b'A'..=b'Z', ..] => (Kind::Upper, name(1)),
        [first, ..] if is_name_byte(*first) => (word_kind(&text[..name(1)]), name(1)),
        [b';', b';', ..] | [b'[', b'|', ..] | [b'|', b']', ..] => (Kind::Symbol, 2),
        [b':', b':' | b'=' | b'>', ..] => (Kind::Symbol, 2),
        [first, ..] if *first != b':' && is_operator_byte(*first) => {
            (Kind::Symbol, run_length(text, 1, is_operator_byte))
        }
        _ => (Kind::Symbol, 1),
    }
}

fn word_kind(word: &[u8]) -> Kind {
    match str::from_utf8(word).unwrap_or_default() {
        "true" | "false" => Kind::Literal,
        "_" | "and" | "as" | "asr" | "assert" | "begin" | "class" | "constraint" | "do"
        | "done" | "downto" | "else" | "end" | "exception" | "external" | "for" | "fun"
        | "function" | "functor" | "if" | "in" | "include" | "inherit" | "initializer" | "land"
        | "lazy" | "let" | "lor" | "lsl" | "lsr" | "lxor" | "match" | "method" | "mod"
        | "module" | "mutable" | "new" | "nonrec" | "object" | "of" | "open" | "or" | "private"
        | "rec" | "sig" | "struct" | "then" | "to" | "try" | "type" | "val" | "virtual"
        | "when" | "while" | "with" => Kind::Keyword,
        _ => Kind::Lower,
    }
}

fn is_name_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'\'' | 0x80..)
}

fn is_operator_byte(byte: u8) -> bool {
    b"!$%&*+-./:<=>?@^|~".contains(&byte)
}

fn run_length(text: &[u8], from: usize, belongs: impl Fn(u8) -> bool) -> usize {
    from + text.iter().skip(from).take_while(|&&byte| belongs(byte)).count()
}

/// The length of the character or string literal that `text` starts with.
fn quoted_length(text: &[u8]) -> Option<usize> {
    match text {
        [b'\'', b'\\', _, b'\'', ..] => Some(4),
        [b'\'', b'\\', b'0'..=b'9' | b'x', _, _, b'\'', ..] => Some(6),
        [b'\'', b'\\', b'o', _, _, _, b'\'', ..] => Some(7),
        [b'\'', inner, b'\'', ..] if !matches!(inner, b'\\' | b'\'') => Some(3),
        [b'"', ..] => {
            let mut index = 1;
            while let Some(&byte) = text.get(index).filter(|&&byte| byte != b'"') {
                index += if byte == b'\\' { 2 } else { 1 };
            }
            Some(text.len().min(index + 1))
        }
        [b'{', ..] => {
            let bar = run_length(text, 1, |byte| byte.is_ascii_lowercase() || byte == b'_');
            let body = text[bar..].strip_prefix(b"|")?;
            let closing = [b"|", &text[1..bar], b"}"].concat();
            Some(memmem::find(body, &closing).map_or(text.len(), |at| bar + 1 + at + closing.len()))
        }
        _ => None,
    }
}

/// Comments nest, and the literals and names in them are read as such.
fn comment_length(text: &[u8]) -> Option<usize> {
    text.strip_prefix(b"(*")?;
    let (mut index, mut depth) = (2, 1);
    while let Some(rest @ [first, ..]) = text.get(index..).filter(|_| depth > 0) {
        index += match rest {
            [b'(', b'*', ..] | [b'*', b')', ..] => {
                depth += if *first == b'(' { 1 } else { -1 };
                2
            }
            [b'\'', b'\'', ..] => 2,
            [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => {
                run_length(rest, 1, |byte| byte.is_ascii() && is_name_byte(byte))
            }
            _ => quoted_length(rest).unwrap_or(1),
        };
    }
    (depth == 0).then_some(index)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn words(text: &str) -> String {
        let tokens = tokenise(text.as_bytes()).0;
        tokens.iter().map(|token| token.text.as_str()).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn comments_end_where_ocaml_ends_them() {
        assert_eq!(words("a (* dell'AR (* attivita' *) ***) b"), "a b");
        assert_eq!(words(r#"a (* "*)" '"' {|*)|} *) b"#), "a b");
        assert_eq!(words(r#"a (* l'"*)" *) b"#), "a b");
        assert_eq!(words("a (*) b *) c (**) d (* open"), "a c d (* open");
    }

    #[test]
    fn literals_hide_what_they_hold() {
        assert_eq!(words(r#"f '"' "a\"(*" x' '\'' 'a"#), r#"f '"' "a\"(*" x' '\'' 'a"#);
        assert_eq!(words("{x|a|}(*|x}{a=1.}"), "{x|a|}(*|x} { a = 1. }");
    }

    #[test]
    fn symbols_split_as_in_ocaml() {
        assert_eq!(words("x:=!y;;[||]( * )a::-1"), "x := ! y ;; [| |] ( * ) a :: - 1");
    }
}
