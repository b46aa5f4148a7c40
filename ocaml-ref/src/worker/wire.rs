//! Requests and endings as canonical s-expressions; `runtime/small21_sexp.ml` is the other side.

use small21_ingest::{Shape, Term, Trace, intern};

use crate::Ending;

/// The worker cuts a payload well before this depth.
const MAX_DEPTH: usize = 256;

/// A call of one of the file's functions.
pub(crate) struct Request<'a> {
    pub function: &'a str,
    pub indent: i64,
    pub term: &'a Term,
}

impl Request<'_> {
    /// Replaces the content of `bytes` by the request and its length.
    pub(super) fn encode(&self, trace: Trace, bytes: &mut Vec<u8>) {
        bytes.clear();
        bytes.extend([0; 4]);
        open(self.function, bytes);
        open(if trace == Trace::Full { "true" } else { "false" }, bytes);
        bytes.push(b')');
        atom(itoa::Buffer::new().format(self.indent).as_bytes(), bytes);
        let mut unfinished = vec![std::slice::from_ref(self.term).iter()];
        while let Some(siblings) = unfinished.last_mut() {
            let Some(term) = siblings.next() else {
                unfinished.pop();
                bytes.push(b')');
                continue;
            };
            match term.shape() {
                Shape::Int(value) => atom(itoa::Buffer::new().format(value).as_bytes(), bytes),
                Shape::Str(text) => atom(text, bytes),
                Shape::Verbatim(text) => atom(text.as_bytes(), bytes),
                _ => {
                    open(term.constructor().map_or("", |(name, _)| name), bytes);
                    unfinished.push(term.children().iter());
                }
            }
        }
        let length = u32::try_from(bytes.len() - 4).unwrap_or(u32::MAX);
        bytes[..4].copy_from_slice(&length.to_be_bytes());
    }
}

fn atom(text: &[u8], bytes: &mut Vec<u8>) {
    bytes.extend_from_slice(itoa::Buffer::new().format(text.len()).as_bytes());
    bytes.push(b':');
    bytes.extend_from_slice(text);
}

fn open(head: &str, bytes: &mut Vec<u8>) {
    bytes.push(b'(');
    atom(head.as_bytes(), bytes);
}

/// The ending that a worker reports for a call of `function`, unless the bytes are none.
pub(super) fn decode_ending(bytes: &[u8], function: &str) -> Option<Ending> {
    let mut reader = Reader(bytes);
    Some(match reader.open()? {
        b"finished" => Ending::Finished,
        b"rendered" => Ending::Rendered(reader.atom()?.into()),
        b"raised" => Ending::Raised(reader.value(0)?),
        b"overflow" => Ending::StackOverflow,
        b"late" => Ending::TimedOut,
        b"memory" => Ending::Crashed("ran out of memory".into()),
        b"missing" => Ending::Unsupported(function.into()),
        b"untraced" => Ending::Unsupported("let tracer = true".into()),
        b"partial" => Ending::Unsupported(format!("{function} with these arguments")),
        b"unreadable" => Ending::Unsupported(reader.text()?),
        _ => return None,
    })
}

struct Reader<'a>(&'a [u8]);

impl<'a> Reader<'a> {
    fn skip(&mut self, mark: u8) -> Option<()> {
        self.0 = self.0.strip_prefix(&[mark])?;
        Some(())
    }

    fn atom(&mut self) -> Option<&'a [u8]> {
        let (length, rest) = self.0.split_at(self.0.iter().position(|&byte| byte == b':')?);
        let (atom, rest) =
            rest[1..].split_at_checked(str::from_utf8(length).ok()?.parse().ok()?)?;
        self.0 = rest;
        Some(atom)
    }

    fn text(&mut self) -> Option<String> {
        self.atom().map(|bytes| String::from_utf8_lossy(bytes).into())
    }

    fn open(&mut self) -> Option<&'a [u8]> {
        self.skip(b'(')?;
        self.atom()
    }

    fn value(&mut self, depth: usize) -> Option<Term> {
        let kind = self.open().filter(|_| depth < MAX_DEPTH)?;
        let atoms: Vec<&[u8]> = std::iter::from_fn(|| {
            self.0.first().filter(|next| next.is_ascii_digit()).and_then(|_| self.atom())
        })
        .collect();
        let mut parts = Vec::new();
        while self.skip(b')').is_none() {
            parts.push(self.value(depth + 1)?);
        }
        let name = |bytes: &&[u8]| intern(&String::from_utf8_lossy(bytes));
        Some(match (kind, &atoms[..]) {
            (b"int", [digits]) => Term::int(str::from_utf8(digits).ok()?.parse().ok()?),
            (b"string", [bytes]) => Term::string(bytes),
            (b"verbatim", [text]) => Term::verbatim(&String::from_utf8_lossy(text)),
            (b"constructor", [constructor]) => Term::new(name(constructor), parts),
            (b"tuple", []) => Term::tuple(parts),
            (b"list", []) => Term::list(parts),
            (b"array", []) => Term::array(parts),
            (b"record", fields) => Term::record(fields.iter().map(name).zip(parts)),
            _ => return None,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn strings_travel_as_they_are() {
        let term = Term::new("Val", [Term::string(")1:\""), Term::list([Term::int(-5)])]);
        let mut bytes = vec![1, 2, 3];
        Request { function: "f", indent: 7, term: &term }.encode(Trace::Final, &mut bytes);
        assert_eq!(bytes, b"\0\0\0\x26(1:f(5:false)1:7(3:Val4:)1:\"(0:2:-5)))");
    }

    #[test]
    fn only_a_whole_exception_is_decoded() {
        let whole = b"(6:raised(11:constructor1:E(6:record1:a(3:int2:-1))(6:string1:))))";
        let expected = Term::new("E", [Term::record([("a", Term::int(-1))]), Term::string(")")]);
        assert_eq!(decode_ending(whole, "f"), Some(Ending::Raised(expected)));
        for length in 0..whole.len() - 1 {
            assert_eq!(decode_ending(&whole[..length], "f"), None);
        }
    }
}
