# shellcheck shell=bash disable=SC2154
# Makes conda-forge environments in $cache. tools/platforms.sh sources this file.

# The Imports of DESCRIPTION that are not part of R, and what the tests cannot do without.
r_packages=(r-base r-cli r-generics r-ggplot2 r-matrix r-ps r-rlang r-scales r-testthat r-withr)

# Usage: make_environment NAME [micromamba option...] package...
# Sets $environment to its folder. One that was made from the same list is kept.
make_environment() {
  environment=$cache/conda/$1
  shift
  [ "$(cat "$environment/.wanted" 2>/dev/null)" != "$*" ] || return 0
  has micromamba || cannot_run "micromamba is missing: see https://mamba.readthedocs.io"
  rm -rf "$environment"
  micromamba create --yes --quiet --root-prefix "$cache/conda/root" --prefix "$environment" \
    --override-channels --channel conda-forge "$@" || cannot_run "micromamba could not install $*"
  echo "$*" >"$environment/.wanted"
}

# Usage: enter_copy NAME
# Goes to a copy of the checkout, in which nothing of this machine's R is seen.
enter_copy() {
  copy_checkout "$1"
  cd "$cache/work/$1" || exit
  unset R_HOME R_LIBS R_LIBS_SITE R_MAKEVARS_USER CARGO_TARGET_DIR CLUSTRUST_INSTRUCTIONS MAKEFLAGS
  export R_LIBS_USER=none LANG=C.UTF-8
}

# Installs the copy into the R on the PATH.
install_copy() {
  # An interrupted run would leave a lock behind.
  R CMD INSTALL --no-lock "$@" . || exit
  Rscript -e 'cat(R.version.string, "on", R.version$arch, "\n")'
}
