//! A run's output: streamed in large blocks, and never past the limit.

use std::io::{self, Write};

use super::budget::check_interrupt;
use super::stop::{Run, Stop};
use crate::{Limit, Options};

/// Few system calls, and still within the processor's cache.
const BLOCK: usize = 128 << 10;

pub(crate) struct Output<'o> {
    /// Text not yet written: complete entries, then the one in progress.
    pub pending: Vec<u8>,
    /// The length of the complete entries.
    whole: usize,
    /// What the limit allows, counting from the start of `pending`.
    allowed: u64,
    options: &'o Options,
    out: &'o mut dyn Write,
}

impl<'o> Output<'o> {
    pub fn new(options: &'o Options, out: &'o mut dyn Write) -> Output<'o> {
        let pending = Vec::with_capacity(4 << 10);
        Output { pending, whole: 0, allowed: options.limits.output, options, out }
    }

    pub fn check_room_for(&self, more: usize) -> Run<()> {
        match (self.pending.len() + more) as u64 <= self.allowed {
            true => Ok(()),
            false => Err(Stop::exhausted(Limit::Output)),
        }
    }

    /// Ends an entry, such as a dump. One that passes the limit is left out whole.
    pub fn end_entry(&mut self) -> Run<()> {
        self.check_room_for(0)?;
        self.whole = self.pending.len();
        if self.whole >= BLOCK { self.end_block() } else { Ok(()) }
    }

    #[cold]
    fn end_block(&mut self) -> Run<()> {
        self.flush()?;
        check_interrupt(self.options)
    }

    pub fn flush(&mut self) -> io::Result<()> {
        let whole = std::mem::take(&mut self.whole);
        self.allowed -= whole as u64;
        let written = self.out.write_all(&self.pending[..whole]);
        self.pending.clear();
        written
    }
}
