#!/bin/sh
# Fuzzes the reader for the given number of seconds (default 600). Needs `cargo install cargo-fuzz`.
set -eu
cd "$(dirname "$0")"
# Under its usual name, `cargo install --git` would find a second binary and refuse to choose.
cp manifest.toml Cargo.toml
mkdir -p corpus/read
# The crate has no unsafe code, so it needs no sanitizer, and stable Rust will do.
RUSTC_BOOTSTRAP=1 exec cargo fuzz run --sanitizer none --debug-assertions --release \
    --codegen-units 16 read corpus/read seeds ../tests/reading/fixtures \
    -- -max_total_time="${1:-600}" -max_len=256 -timeout=10 -print_final_stats=1
