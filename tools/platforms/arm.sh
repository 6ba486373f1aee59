# shellcheck shell=bash disable=SC2154
# The package for aarch64 Linux, under qemu-user. tools/platforms.sh sources this file.

# Usage: emulate FOLDER QEMU...
# Puts a script in the place of each aarch64 program, since only root could teach the kernel to
# start one.
emulate() {
  local program
  for program in "$1"/bin/* "$1"/lib/R/bin/Rscript "$1"/lib/R/bin/exec/R; do
    [ ! -L "$program" ] && [[ $program != *.aarch64 ]] || continue
    [ "$(head -c 4 "$program" | tr -d '\0')" = $'\x7fELF' ] || continue
    mv "$program" "$program.aarch64"
    printf '#!/bin/sh\nexec %s -0 "$0" "%s.aarch64" "$@"\n' "${*:2}" "$program" >"$program"
    chmod +x "$program"
  done
}

on_arm() {
  local target=aarch64-unknown-linux-gnu tools cc qemu part parts status=0 jobs=()
  make_environment arm-tools rust=1.94 rust-std-$target gcc_impl_linux-aarch64 qemu-execve-aarch64
  tools=$environment cc=$environment/bin/aarch64-conda-linux-gnu-gcc
  make_environment arm-r --platform linux-aarch64 "${r_packages[@]}" r-callr r-tibble
  # Like Apple's processors, this one has NEON and no SVE.
  qemu="$tools/bin/qemu-execve-aarch64 -cpu neoverse-n1 -L $tools/aarch64-conda-linux-gnu/sysroot"
  emulate "$environment" "$qemu"

  rm -f "$cache/labels.rds"
  make install && Rscript tools/platforms/labels.R "$cache/labels.rds" || exit
  enter_copy arm
  mkdir -p "$cache/work/arm-bin"
  ln -sf "$environment"/bin/{R,Rscript} "$tools"/bin/{cargo,rustc} "$cache/work/arm-bin"
  # The core's tests need libgcc, which R's environment has and the compiler's sysroot lacks.
  export PATH=$cache/work/arm-bin:$PATH CARGO_BUILD_TARGET=$target \
    CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=$cc \
    CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER="$qemu -E LD_LIBRARY_PATH=$environment/lib"
  make test-rust || status=1
  (cd src && sh rust/build.sh) || exit
  MAKE=$(command -v make) MAKEFLAGS="CC=$cc STATLIB=rust/target/$target/release/libclustrust.a" \
    install_copy --no-docs
  Rscript tools/platforms/labels.R "$cache/labels.rds" || status=1

  # These are the tests that CRAN runs. The others start and limit processes, which tests qemu.
  parts=$(nproc)
  for part in $(seq "$parts"); do
    NOT_CRAN=false Rscript tools/platforms/r-tests.R "$part" "$parts" >"part-$part.log" 2>&1 &
    jobs+=($!)
  done
  for part in "${jobs[@]}"; do wait "$part" || status=1; done
  cat part-*.log
  return $status
}
