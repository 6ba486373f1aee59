#!/bin/sh
# Installs what is missing: R, a C compiler, the Imports of DESCRIPTION, and the R packages that are
# named as arguments. "suggests" stands for the Suggests of DESCRIPTION, "clippy" for Rust's
# linters, "chromium" for the browser that tests the widgets, and "checkers" for what R CMD check
# calls. Without apt it lists what to install.
set -eu
cd "$(dirname "$0")/.."

. tools/apt.sh

# Prints Debian's name for an R package from CRAN or Bioconductor, or fails if Debian has none.
debian_name() {
  lower=$(echo "$1" | tr '[:upper:]' '[:lower:]')
  apt-cache search --names-only "^r-(bioc|cran)-$lower\$" | cut -d ' ' -f 1 | grep -m 1 .
}

if ! has Rscript || ! has cc; then
  provide "R 4.2 or later (https://www.r-project.org), a C compiler and Rust (https://rustup.rs)" \
    r-base-core gcc libc6-dev
fi

packages=
for name in "$@"; do
  if [ "$name" = chromium ]; then
    # Only the browser tests need it, so they are skipped where it cannot be installed.
    has chromedriver || (provide "Chromium and ChromeDriver" chromium chromium-driver) ||
      echo "The browser tests will be skipped." >&2
  elif [ "$name" = fashion-mnist ]; then
    [ -d "${FASHION_MNIST:-/usr/share/datasets/fashion-mnist}" ] ||
      (provide "Fashion-MNIST" dataset-fashion-mnist) || echo "Rows F1 and F2 will be skipped." >&2
  elif [ "$name" = checkers ]; then
    { has qpdf && has checkbashisms; } || provide "qpdf and checkbashisms" qpdf devscripts
  elif [ "$name" != clippy ]; then
    packages="$packages $name"
  elif ! { cargo clippy --version && cargo fmt --version; } >/dev/null 2>&1; then
    rustup component add clippy rustfmt
  fi
done

# shellcheck disable=SC2086
missing=$(Rscript tools/missing-packages.R $packages)
if [ -n "$missing" ]; then
  prepare_apt "these R packages from CRAN or Bioconductor: $missing"
  # shellcheck disable=SC2046
  required=$(Rscript tools/missing-packages.R $(echo "$packages" | sed 's/suggests/testthat/'))
  available=
  for name in $missing; do
    if found=$(debian_name "$name"); then
      available="$available $found"
    elif echo " $required " | grep -qF " $name "; then
      echo "This Debian has no $name. Install it with install.packages(\"$name\")." >&2
      exit 1
    else
      echo "This Debian has no $name, so the tests that need it will be skipped." >&2
    fi
  done
  # shellcheck disable=SC2086
  [ -z "$available" ] || install_with_apt $available
fi

./configure --check >/dev/null

# R uses a personal library only once its folder exists.
Rscript -e 'if (file.access(.libPaths()[1], 2) != 0) dir.create(Sys.getenv("R_LIBS_USER"), FALSE, TRUE)'
