//! Takes a worker's answer apart as it arrives; `runtime/small21_worker.ml` describes its form.

use std::io::{self, Write};

/// Starts the marker, and is in no UTF-8 text.
pub(super) const MARKER_START: u8 = 0xFF;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Part {
    Loading,
    Output,
    Ending,
}

pub(super) struct Answer<'a> {
    marker: &'a [u8],
    out: &'a mut dyn Write,
    /// How much more output is allowed.
    room: u64,
    /// How much output came beyond that.
    pub excess: u64,
    part: Part,
    /// What may be the start of a marker, or else the ending so far.
    held: Vec<u8>,
}

impl<'a> Answer<'a> {
    pub fn new(marker: &'a [u8], room: u64, out: &'a mut dyn Write) -> Answer<'a> {
        Answer { marker, out, room, excess: 0, part: Part::Loading, held: Vec::new() }
    }

    pub fn take(&mut self, bytes: &[u8]) -> io::Result<()> {
        let joined;
        let mut rest = bytes;
        if self.part != Part::Ending && !self.held.is_empty() {
            joined = [&std::mem::take(&mut self.held), bytes].concat();
            rest = &joined;
        }
        while self.part != Part::Ending {
            let start = memchr::memchr_iter(MARKER_START, rest)
                .find(|&at| rest[at..].iter().zip(self.marker).all(|(byte, mark)| byte == mark));
            let (printed, marked) = rest.split_at(start.unwrap_or(rest.len()));
            self.print(printed)?;
            rest = marked;
            let Some(after) = rest.strip_prefix(self.marker) else { break };
            self.part = if self.part == Part::Loading { Part::Output } else { Part::Ending };
            rest = after;
        }
        self.held.extend_from_slice(rest);
        Ok(())
    }

    /// Once all is there: whether the worker can go on, and the parts after the output.
    pub fn ending(&self) -> Option<(bool, [&[u8]; 3])> {
        let (&fit, mut rest) = self.held.split_first().filter(|_| self.part == Part::Ending)?;
        let mut next = || {
            let (length, after) = rest.split_first_chunk()?;
            let part;
            (part, rest) = after.split_at_checked(u32::from_be_bytes(*length) as usize)?;
            Some(part)
        };
        Some((fit == 1, [next()?, next()?, next()?]))
    }

    /// No more will come, so what was held back was output after all.
    pub fn cut_short(&mut self) -> io::Result<()> {
        let held = std::mem::take(&mut self.held);
        self.print(&held)
    }

    fn print(&mut self, bytes: &[u8]) -> io::Result<()> {
        if self.part != Part::Output {
            return Ok(());
        }
        let allowed = bytes.len().min(usize::try_from(self.room).unwrap_or(usize::MAX));
        self.room -= allowed as u64;
        self.excess += (bytes.len() - allowed) as u64;
        self.out.write_all(&bytes[..allowed])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const STREAM: &[u8] =
        b"loading\xFFkey\xFFke\xFFout\xFF\xFFkey\x01\0\0\0\x05\xFFkey!\0\0\0\0\0\0\0\x01t";

    #[test]
    fn the_parts_are_the_same_however_the_stream_is_cut() {
        for size in 1..=STREAM.len() {
            let mut out = Vec::new();
            let mut answer = Answer::new(b"\xFFkey", 8, &mut out);
            for chunk in STREAM.chunks(size) {
                assert_eq!(answer.ending(), None);
                answer.take(chunk).unwrap();
            }
            assert_eq!(answer.ending(), Some((true, [&b"\xFFkey!"[..], b"", b"t"])));
            assert_eq!(answer.excess, 0);
            assert_eq!(out, b"\xFFke\xFFout\xFF");
        }
    }

    #[test]
    fn output_stops_at_the_limit() {
        let mut out = Vec::new();
        let mut answer = Answer::new(b"\xFFkey", 7, &mut out);
        answer.take(STREAM).unwrap();
        assert_eq!(answer.excess, 1);
        assert_eq!(out, b"\xFFke\xFFout");
    }
}
