#!/bin/sh
# Builds the Rust library, from src/. Arguments go to cargo.
set -eu

if [ -f rust/vendor.tar.xz ]; then
  # A release tarball: no network, two jobs, and nothing written outside this folder.
  trap 'rm -rf rust/vendor rust/cargo-home' EXIT
  tar -xf rust/vendor.tar.xz -C rust
  CARGO_HOME="$(pwd)/rust/cargo-home"
  export CARGO_HOME
  set -- "$@" --offline --jobs 2 \
    --config 'source.crates-io.replace-with="vendored"' \
    --config 'source.vendored.directory="rust/vendor"'
fi

cargo build --release --locked --lib --manifest-path rust/Cargo.toml --target-dir rust/target "$@"
