#!/bin/sh
# Builds clustrust_VERSION.tar.gz from the tracked files, with the crates inside it.
# It needs the library that `make install` builds.
set -eu
cd "$(dirname "$0")/.."
checkout=$(pwd)
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT

Rscript tools/authors.R
mkdir "$stage/clustrust"
git ls-files -z | tar --null -T - -cf - | tar -xf - -C "$stage/clustrust"

cd "$stage/clustrust/src/rust"
cargo vendor --locked --quiet vendor >/dev/null
for crate in vendor/*; do
  rm -rf "$crate/tests" "$crate/benches" "$crate/examples" "$crate/Cargo.lock"
  # Cargo would miss those files. The checksum of the whole crate stays.
  sed 's/"files":{[^}]*}/"files":{}/' "$crate/.cargo-checksum.json" >checksum
  mv checksum "$crate/.cargo-checksum.json"
done
tar -cf - vendor | xz -9e >vendor.tar.xz
rm -rf vendor

cd "$checkout"
cp src/rust/target/release/libclustrust.a "$stage"
MAKEFLAGS="STATLIB=$stage/libclustrust.a" R CMD build "$stage/clustrust"
