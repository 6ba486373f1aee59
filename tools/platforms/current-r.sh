# shellcheck shell=bash disable=SC2154
# The platforms on conda-forge's R for this processor. tools/platforms.sh sources this file.

# Usage: enter_r NAME package...
enter_r() {
  make_environment "$1" "${r_packages[@]}" "${@:2}"
  # Libraries such as PROJ find their data through variables that this sets.
  set +u
  eval "$(micromamba shell activate --shell bash --prefix "$environment")"
  set -u
  enter_copy "$1"
  install_copy
}

# The tests with packages that Debian lacks, or has only in an older version.
on_packages() {
  enter_r packages r-base=4.5 r-seurat r-mlr3cluster r-mirai r-future r-sf r-units r-callr
  NOT_CRAN=true Rscript tools/platforms/r-tests.R '^(seurat|mlr3|sf|mirai)$'
}

# R CMD check --as-cran, with all the R tests in it. A warning of the check is a failure.
on_current_r() {
  local status=0
  # conda-forge lacks this script, without which the check warns.
  has checkbashisms || (provide checkbashisms devscripts) || cannot_run "checkbashisms is missing"
  # These are the Suggests that conda-forge has. The solver takes the newest R that has them all.
  enter_r current-r r-{apcluster,bit64,callr,cluster,curl,data.table,dendextend,dplyr,factoextra} \
    r-{fpc,future,hms,htmlwidgets,igraph,jsonlite,knitr,mirai,mlr3cluster,optparse,plotly} \
    r-{ranger,rmarkdown,seuratobject,sf,tibble,units,codetools} pandoc qpdf
  git init -q . && git add -A && tools/dist.sh || exit
  # The machine may reach only its mirrors, so the checks that need CRAN or a clock are off.
  export _R_CHECK_CRAN_INCOMING_REMOTE_=false _R_CHECK_SYSTEM_CLOCK_=false \
    _R_CHECK_FORCE_SUGGESTS_=false
  # The check deletes its build folder, so cargo keeps the compiled crates in another.
  NOT_CRAN=true CARGO_BUILD_BUILD_DIR=$PWD/src/rust/target/check \
    R CMD check --as-cran --no-manual clustrust_*.tar.gz || status=1
  sed -n '/^> results/,$p' clustrust.Rcheck/tests/testthat.Rout*
  ! grep -E '^Status:.*WARNING' clustrust.Rcheck/00check.log && return $status
}
