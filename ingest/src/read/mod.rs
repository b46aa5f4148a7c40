//! The front door: decode a text, clean a paste, choose the notation, and mend slips.

mod decode;
mod entry;
mod foreign;
mod laws;
mod memory;
mod mend;
mod options;
mod other_notations;
mod paste;
mod reader;
mod retry;
mod script;
mod state;

pub use decode::decode;
pub use laws::{LawCase, Laws};
pub use options::{ReadOptions, file_options};
pub use script::{Script, Session, read};
