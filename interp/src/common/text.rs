//! Building the text of dumps and printed programs.

use super::value::Value;
use crate::{Ending, Limit};

pub(crate) trait Append {
    fn put(&mut self, bytes: impl AsRef<[u8]>) -> &mut Self;

    fn number(&mut self, number: impl itoa::Integer) -> &mut Self {
        self.put(itoa::Buffer::new().format(number))
    }

    fn value(&mut self, value: Value) -> &mut Self {
        self.put(value.text(&mut itoa::Buffer::new()))
    }
}

impl Append for Vec<u8> {
    fn put(&mut self, bytes: impl AsRef<[u8]>) -> &mut Self {
        self.extend_from_slice(bytes.as_ref());
        self
    }
}

/// The text that `write` makes, for showing to people.
pub(crate) fn lossy(write: impl FnOnce(&mut Vec<u8>)) -> String {
    let mut bytes = Vec::new();
    write(&mut bytes);
    String::from_utf8_lossy(&bytes).into_owned()
}

/// A printer's text. Beyond `room` bytes it is only counted, not kept: indentation can make the
/// text of a small term larger than memory.
pub(crate) struct BoundedText {
    bytes: Vec<u8>,
    room: u64,
    length: u64,
    last: Option<u8>,
}

impl BoundedText {
    /// What `print` writes, unless that is more than `limit` bytes.
    pub fn fill(
        limit: u64,
        print: impl Fn(&mut BoundedText) -> Result<(), Ending>,
    ) -> Result<Vec<u8>, Ending> {
        const FIRST_ROOM: u64 = 1 << 20;
        let too_long = Ending::Exhausted(Limit::Output);
        let mut page = BoundedText { bytes: Vec::new(), room: FIRST_ROOM, length: 0, last: None };
        print(&mut page)?;
        if page.length > limit {
            return Err(too_long);
        }
        if page.length > page.room {
            let mut bytes = Vec::new();
            let size = usize::try_from(page.length).unwrap_or(usize::MAX);
            bytes.try_reserve_exact(size).map_err(|_| too_long)?;
            page = BoundedText { bytes, room: u64::MAX, length: 0, last: None };
            print(&mut page)?;
        }
        Ok(page.bytes)
    }

    /// `count` spaces, or none if that is negative.
    pub fn spaces(&mut self, count: i64) -> &mut BoundedText {
        if count > 0 && self.advance(count as u64, b' ') {
            self.bytes.resize(self.bytes.len() + count as usize, b' ');
        }
        self
    }

    /// Takes back the last byte if it is `byte`.
    pub fn strip(&mut self, byte: u8) {
        if self.last.take() == Some(byte) {
            self.length -= 1;
            if self.bytes.len() as u64 > self.length {
                self.bytes.pop();
            }
        }
    }

    /// Counts `size` bytes that end in `last`, and says whether there is room for them.
    fn advance(&mut self, size: u64, last: u8) -> bool {
        self.length = self.length.saturating_add(size);
        self.last = Some(last);
        // One byte of slack, since `strip` may bring the length back within the room.
        self.length <= self.room.saturating_add(1)
    }
}

impl Append for BoundedText {
    fn put(&mut self, bytes: impl AsRef<[u8]>) -> &mut BoundedText {
        let bytes = bytes.as_ref();
        if bytes.last().is_some_and(|&last| self.advance(bytes.len() as u64, last)) {
            self.bytes.extend_from_slice(bytes);
        }
        self
    }
}
