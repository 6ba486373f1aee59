#!/bin/sh
# Installs what is missing: R, a C compiler, the R packages in DESCRIPTION, and any more that are
# named as arguments ("clippy" stands for Rust's linters, "chromium" for the browser that tests the
# widgets, and "checkers" for what R CMD check calls). Without apt it lists what to install.
set -eu
cd "$(dirname "$0")/.."

has() { command -v "$1" >/dev/null 2>&1; }

# Usage: provide "what a person would call it" debian-package...
provide() {
  what=$1
  shift
  sudo=
  [ "$(id -u)" = 0 ] || sudo=sudo
  if ! has apt-get || ! has "${sudo:-true}"; then
    printf 'Please install %s, and run this again.\n' "$what" >&2
    exit 1
  fi
  echo "Installing $*"
  $sudo apt-get update -qq || echo "Some package lists could not be updated; trying the others." >&2
  $sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@" >/dev/null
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
  # shellcheck disable=SC2046,SC2086
  provide "these R packages with install.packages(): $missing" \
    $(printf 'r-cran-%s\n' $missing | tr '[:upper:]' '[:lower:]')
fi

./configure --check >/dev/null

# R uses a personal library only once its folder exists.
Rscript -e 'if (file.access(.libPaths()[1], 2) != 0) dir.create(Sys.getenv("R_LIBS_USER"), FALSE, TRUE)'
