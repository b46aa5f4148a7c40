//! What runs a program (our machine or an OCaml interpreter), and the transcript that comes back.

mod adaptive_limits;
mod base;
mod ending;
mod interface;
mod ocaml;
mod open;
mod record;
mod rust;
mod toplevel;
pub(crate) mod transcript;

pub(crate) use base::{is_base, is_extension, lack_of_base, missing_base, own_constructors};
pub(crate) use ending::{Ending, Skip};
pub(crate) use interface::{Engine, Meter, first_lack, missing_for, missing_support};
pub(crate) use open::{RECORDED, open, open_counted, open_file, reading_signatures};
pub(crate) use record::Recorder;
pub(crate) use rust::RustEngine;
pub(crate) use toplevel::Toplevel;
