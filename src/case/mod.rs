//! Cases: finding their files, reading them, and dividing them into programs.

mod discover;
mod input;
mod marks;
mod program;
mod recording;

pub(crate) use discover::{Shard, corpus, discover, no_cases};
pub(crate) use input::{Case, Input, status_of};
pub(crate) use marks::{EndMark, dump_starts, first_dump};
pub(crate) use program::{Program, case_text, name_of};
pub(crate) use recording::Recording;
