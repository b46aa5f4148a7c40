#!/usr/bin/env bash
# Runs every test, also those that need OCaml, its s-expression libraries or a browser.
# Arguments go to `cargo test`.
set -euo pipefail
cd "$(dirname "$0")/.."

has() { command -v "$1" >/dev/null; }

missing=()
has ocamlopt || missing+=(ocaml-nox)
has ocamlfind || missing+=(ocaml-findlib)
ocamlfind query sexplib >/dev/null 2>&1 || missing+=(libsexplib-ocaml-dev)
ocamlfind query parsexp >/dev/null 2>&1 || missing+=(libparsexp-ocaml-dev)
has "${SMALL21_BROWSER:-chromium}" || missing+=(chromium)
has pgrep || missing+=(procps)

if ((${#missing[@]})); then
    if ! has apt-get; then
        echo "The tests need what Debian calls: ${missing[*]}." >&2
        echo "Install those (on macOS: brew install opam; opam init; opam install sexplib parsexp)," >&2
        echo "and set SMALL21_BROWSER if Chromium has another name. Without them: cargo test --workspace" >&2
        exit 2
    fi
    echo "Installing ${missing[*]}"
    as_root=(env DEBIAN_FRONTEND=noninteractive)
    ((EUID == 0)) || as_root=(sudo "${as_root[@]}")
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" apt-get install -y -qq --no-install-recommends "${missing[@]}"
fi

export SMALL21_CACHE=${SMALL21_CACHE:-$PWD/target/tmp/cache}
cargo test --workspace --locked "$@" -- --include-ignored
