#!/bin/sh
# Builds the core's tests for "arm" or "windows", and runs them under qemu or Wine.
# For Windows it also links the package.
set -eu
. tools/apt.sh
. tools/platforms/statuses.sh

case $1 in
  arm)
    target=aarch64-unknown-linux-gnu linker=aarch64-linux-gnu-gcc
    packages="gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user"
    # Like Apple's processors, this one has NEON and no SVE.
    runner="qemu-aarch64 -cpu neoverse-n1 -L /usr/aarch64-linux-gnu"
    ;;
  windows)
    target=x86_64-pc-windows-gnu linker=x86_64-w64-mingw32-gcc
    packages="gcc-mingw-w64-x86-64-win32 wine wine64 r-base-core"
    runner=wine
    export WINEDEBUG=-all WINEDLLOVERRIDES="mscoree,mshtml="
    ;;
esac
# shellcheck disable=SC2086
provide_missing make rustc cargo rust-src $packages || cannot_run "apt could not install its tools"
rustc --version
${runner%% *} --version

# Debian has Rust's standard library for these targets as source only. To build it is an unstable
# feature of cargo, which RUSTC_BOOTSTRAP allows.
export RUSTC_BOOTSTRAP=1 CARGO_UNSTABLE_BUILD_STD=std CARGO_BUILD_TARGET="$target"
if [ "$1" = windows ]; then
  # Every Windows program links these two objects, which cargo does not build.
  folder=$(rustc --print target-libdir --target "$target")
  for name in rsbegin rsend; do
    rustc --target "$target" --emit obj --out-dir "$folder" \
      "$(rustc --print sysroot)/lib/rustlib/src/rust/library/rtstartup/$name.rs"
  done
fi
prefix=CARGO_TARGET_$(echo "$target" | tr a-z- A-Z_)
export "${prefix}_LINKER=$linker" "${prefix}_RUNNER=$runner"
make test-rust
[ "$1" != windows ] || sh tools/platforms/link-windows.sh
