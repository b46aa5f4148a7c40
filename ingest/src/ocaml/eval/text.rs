//! Strings in the making, some of whose parts an engine will render, and `printf`'s formats.

use crate::Piece;
use crate::term::limits::{Budget, Refusal};
use crate::term::script::Padding;

/// About the bytes that one step of the budget would take as part of a term.
pub(super) const BYTES_PER_STEP: usize = 8;

#[derive(Default)]
pub(crate) struct Text {
    pub pieces: Vec<Piece>,
    /// Inner ones first.
    pub paddings: Vec<Padding>,
}

impl Text {
    pub(super) fn push(&mut self, bytes: &[u8], budget: &mut Budget) -> Result<(), Refusal> {
        budget.spend(bytes.len() / BYTES_PER_STEP)?;
        match self.pieces.last_mut() {
            Some(Piece::Literal(last)) if self.paddings.is_empty() => last.extend(bytes),
            _ if bytes.is_empty() => {}
            _ => self.pieces.push(Piece::Literal(bytes.to_vec())),
        }
        Ok(())
    }

    pub fn append(&mut self, other: &Text, budget: &mut Budget) -> Result<(), Refusal> {
        let bytes = |piece: &Piece| match piece {
            Piece::Literal(bytes) => size_of::<Piece>() + bytes.len(),
            Piece::Rendered(_) => size_of::<Piece>(),
        };
        let bytes = other.pieces.iter().map(bytes).sum::<usize>() + size_of_val(&*other.paddings);
        budget.spend(bytes / BYTES_PER_STEP)?;
        let shift = self.pieces.len();
        self.paddings.extend(other.paddings.iter().map(|padding| Padding {
            pieces: padding.pieces.start + shift..padding.pieces.end + shift,
            ..*padding
        }));
        self.pieces.extend_from_slice(&other.pieces);
        Ok(())
    }
}

/// A format: each conversion with the text before it, and the text at the end.
pub(crate) struct Format<'a> {
    pub conversions: Vec<(Vec<u8>, Conversion<'a>)>,
    pub(super) end: Vec<u8>,
}

/// `%-6s` and the like.
pub(crate) struct Conversion<'a> {
    pub letter: u8,
    flags: &'a [u8],
    pub(super) width: usize,
    precision: Option<usize>,
}

impl Format<'_> {
    /// The error is the conversion that is not supported.
    pub fn parse(mut rest: &[u8]) -> Result<Format<'_>, String> {
        let mut format = Format { conversions: Vec::new(), end: Vec::new() };
        while let Some((&byte, after)) = rest.split_first() {
            rest = after;
            if byte != b'%' {
                format.end.push(byte);
                continue;
            }
            let mut take = |set: &[u8]| {
                let count = rest.iter().take_while(|byte| set.contains(byte)).count();
                rest.split_off(..count).unwrap_or_default()
            };
            let number = |digits: &[u8]| {
                let add =
                    |sum: usize, digit: &u8| (10 * sum + usize::from(digit - b'0')).min(1 << 28);
                digits.iter().fold(0, add)
            };
            let (flags, width) = (take(b"-0+ #"), number(take(b"0123456789")));
            let precision = (take(b".") == b".").then(|| number(take(b"0123456789")));
            match rest.split_off_first() {
                Some(&literal @ (b'%' | b'@')) => format.end.push(literal),
                Some(b'!' | b',') => {}
                Some(&letter) if b"diuxXosScCbB".contains(&letter) && !flags.contains(&b'#') => {
                    let conversion = Conversion { letter, flags, width, precision };
                    format.conversions.push((std::mem::take(&mut format.end), conversion));
                }
                _ => return Err(format!("%{}", after[..after.len() - rest.len()].escape_ascii())),
            }
        }
        Ok(format)
    }
}

impl Conversion<'_> {
    pub(super) fn is_left_aligned(&self) -> bool {
        self.flags.contains(&b'-')
    }

    /// The bytes that its padding may take.
    pub(super) fn room(&self) -> usize {
        self.width + self.precision.unwrap_or(0)
    }

    pub(super) fn integer(&self, value: i64) -> Vec<u8> {
        let unsigned = value & i64::MAX;
        let (sign, digits) = match self.letter {
            b'u' => ("", unsigned.to_string()),
            b'x' => ("", format!("{unsigned:x}")),
            b'X' => ("", format!("{unsigned:X}")),
            b'o' => ("", format!("{unsigned:o}")),
            _ if value < 0 => ("-", value.unsigned_abs().to_string()),
            _ if self.flags.contains(&b'+') => ("+", value.to_string()),
            _ if self.flags.contains(&b' ') => (" ", value.to_string()),
            _ => ("", value.to_string()),
        };
        let fills = self.flags.contains(&b'0') && !self.is_left_aligned();
        let least = self.precision.or(fills.then(|| self.width.saturating_sub(sign.len())));
        let zeros = "0".repeat(least.unwrap_or(0).saturating_sub(digits.len()));
        self.padded([sign, &zeros, &digits].concat().as_bytes())
    }

    pub(super) fn padded(&self, bytes: &[u8]) -> Vec<u8> {
        let spaces = &vec![b' '; self.width.saturating_sub(bytes.len())][..];
        if self.is_left_aligned() { [bytes, spaces].concat() } else { [spaces, bytes].concat() }
    }
}
