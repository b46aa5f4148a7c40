//! What the tests of the notations share.

#![allow(dead_code, unused_imports, reason = "each test file uses its own share")]

mod files;
mod ocaml;
mod terms;

pub use files::*;
pub use ocaml::*;
pub use terms::*;
