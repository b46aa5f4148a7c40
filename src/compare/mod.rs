//! From two transcripts of a program to a verdict, and from cases to their verdicts.

mod aspects;
mod batch;
mod cosmetic;
mod difference;
mod evidence;
mod explain;
mod file;
mod judge;
mod meaning;
mod reading;
mod retention;
mod statement;
mod wording;

pub(crate) use aspects::{Aspects, Part};
pub(crate) use batch::{BatchResult, Summary};
pub(crate) use cosmetic::{Cosmetic, CosmeticKind};
pub(crate) use difference::Difference;
pub(crate) use evidence::Evidence;
pub(crate) use file::{Comparison, FileResult, ProgramResult, Sides};
pub(crate) use judge::{Judge, Pair, Verdict};
pub(crate) use meaning::in_outcomes;
pub(crate) use reading::Reading;
pub(crate) use retention::{EvidenceSlot, Retention};
pub(crate) use wording::Cause;
