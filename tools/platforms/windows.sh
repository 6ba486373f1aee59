# shellcheck shell=bash disable=SC2154
# The core's tests for Windows, under Wine. tools/platforms.sh sources this file.

on_windows() {
  local target=x86_64-pc-windows-gnu cc=x86_64-w64-mingw32-gcc folder name
  # conda-forge has no Wine, so these come from Debian.
  { has $cc && has wine; } ||
    (provide "Wine and MinGW-w64" gcc-mingw-w64-x86-64-win32 wine wine64) ||
    cannot_run "Wine or MinGW-w64 is missing"
  make_environment windows rust=1.95 rust-src=1.95
  export PATH=$environment/bin:$PATH WINEPREFIX=$cache/wine WINEDEBUG=-all \
    WINEDLLOVERRIDES="mscoree,mshtml="
  enter_copy windows
  wine --version

  # conda-forge has Rust's standard library for this target as source only. To build it is an
  # unstable feature of cargo, which RUSTC_BOOTSTRAP allows.
  export RUSTC_BOOTSTRAP=1 CARGO_UNSTABLE_BUILD_STD=std CARGO_BUILD_TARGET=$target \
    CARGO_TARGET_X86_64_PC_WINDOWS_GNU_LINKER=$cc CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUNNER=wine
  # Every Windows program links these two objects, which cargo does not build.
  folder=$(rustc --print target-libdir --target $target)
  for name in rsbegin rsend; do
    rustc --target $target --emit obj --out-dir "$folder" \
      "$(rustc --print sysroot)/lib/rustlib/src/rust/library/rtstartup/$name.rs" || exit
  done
  # Wine looks here last, so its own library serves where it has one.
  mkdir -p "$cache/work/wine-path"
  $cc -shared -o "$cache/work/wine-path/bcryptprimitives.dll" tools/platforms/process-prng.c || exit
  export WINEPATH=Z:$cache/work/wine-path
  make test-rust && sh tools/platforms/link-windows.sh
}
