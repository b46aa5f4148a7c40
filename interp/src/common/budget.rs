//! The step limit, and the native stack that the depth limit allows.

use std::sync::atomic::Ordering;

use super::stop::{Run, Stop};
use crate::{Limit, Options};

/// How many nodes, declarations or links cost as much as a statement does.
const WORK_PER_STEP: usize = 16;

/// The steps that `work` such units cost, on top of their statement.
pub(crate) fn extra_steps(work: usize) -> u32 {
    u32::try_from(work / WORK_PER_STEP).unwrap_or(u32::MAX)
}

pub(crate) fn check_interrupt(options: &Options) -> Run<()> {
    match &options.interrupt {
        Some(flag) if flag.load(Ordering::Relaxed) => Err(Stop::interrupted()),
        _ => Ok(()),
    }
}

/// Steps are taken from the limit a slice at a time, and the interrupt is polled between slices.
/// So each statement needs only one test.
pub(crate) struct Steps<'o> {
    slice: i64,
    reserve: u64,
    options: &'o Options,
}

impl<'o> Steps<'o> {
    pub fn new(options: &'o Options) -> Steps<'o> {
        Steps { slice: 0, reserve: options.limits.steps, options }
    }

    pub fn spend(&mut self, steps: u32) -> Run<()> {
        self.slice -= i64::from(steps);
        if self.slice < 0 { self.draw_slice() } else { Ok(()) }
    }

    #[cold]
    fn draw_slice(&mut self) -> Run<()> {
        const SLICE: u64 = 1 << 12;
        check_interrupt(self.options)?;
        let left = self.reserve.checked_sub(self.slice.unsigned_abs());
        let left = left.ok_or_else(|| Stop::exhausted(Limit::Steps))?;
        self.slice = left.min(SLICE) as i64;
        self.reserve = left - left.min(SLICE);
        Ok(())
    }
}

/// Grows the native stack as `with_stack` does, but with a test cheap enough for every operator.
/// The growth is bounded: a deep expression in a deep recursion needs the product of both depths.
#[derive(Clone, Copy)]
pub(crate) struct NativeStack {
    floor: usize,
    spare_segments: usize,
}

impl NativeStack {
    const SEGMENT: usize = 16 << 20;
    /// The room always left, which an observer's callback and the output's writer can count on.
    const RED_ZONE: usize = 256 << 10;
    /// Twice what an optimised call takes when it stands under an operator or two.
    const BYTES_PER_RECORD: usize = if cfg!(debug_assertions) { 6 << 10 } else { 1 << 10 };
    /// Mapping a segment is slow, so it costs steps. Otherwise an endless loop that maps one in
    /// every round would take very long to reach the step limit.
    pub const STEPS_PER_SEGMENT: u32 = 256;

    pub fn for_depth(records: usize) -> NativeStack {
        NativeStack::here(records.saturating_mul(Self::BYTES_PER_RECORD) / Self::SEGMENT + 4)
    }

    fn here(spare_segments: usize) -> NativeStack {
        let usable = stacker::remaining_stack().unwrap_or(0).saturating_sub(Self::RED_ZONE);
        NativeStack { floor: Self::address().saturating_sub(usable), spare_segments }
    }

    fn address() -> usize {
        let marker = std::mem::MaybeUninit::<u8>::uninit();
        marker.as_ptr().addr()
    }

    pub fn is_low(self) -> bool {
        Self::address() < self.floor
    }

    /// Does `work` on a new segment, which it is given.
    pub fn grow<T>(self, work: impl FnOnce(NativeStack) -> Run<T>) -> Run<T> {
        let spare = self.spare_segments.checked_sub(1).filter(|_| Self::memory_remains());
        let spare = spare.ok_or_else(|| Stop::exhausted(Limit::Depth))?;
        stacker::grow(Self::SEGMENT, || work(NativeStack::here(spare)))
    }

    /// `stacker` panics when the system refuses a segment, as under `ulimit -v`. So ask first, and
    /// for enough that other threads can go on too.
    fn memory_remains() -> bool {
        let mut probe = Vec::<u8>::new();
        let granted = probe.try_reserve_exact(16 * Self::SEGMENT).is_ok();
        std::hint::black_box(probe);
        granted
    }
}
