//! Runs the example in the crate's documentation, which rustdoc only compiles as it needs OCaml.

#![cfg(unix)]

include!("../src/example.rs");

#[test]
#[ignore = "needs OCaml"]
fn the_example_is_true() {
    main().unwrap();
}
