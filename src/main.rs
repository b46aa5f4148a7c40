//! The `small21` command.

fn main() {}
