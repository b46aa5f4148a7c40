//! Cases: finding their files, reading them, and dividing them into programs.

mod discover;
mod input;
mod program;
mod recording;
mod window;

pub(crate) use discover::{Shard, corpus, discover, no_cases};
pub(crate) use input::Input;
pub(crate) use program::{Program, case_text, name_of, programs};
pub(crate) use recording::Recording;
