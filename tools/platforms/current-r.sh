#!/bin/sh
# Runs R CMD check --as-cran, with all the R tests in it. A warning of the check is a failure.
set -eu
. tools/platforms/install-r.sh

git init -q .
git add -A
tools/dist.sh

# The machine may reach only its Debian mirror, so the checks that need CRAN or a clock are off.
export _R_CHECK_CRAN_INCOMING_REMOTE_=false _R_CHECK_SYSTEM_CLOCK_=false

# The check deletes its build folder, so cargo keeps the compiled crates in another.
status=0
NOT_CRAN=true CARGO_BUILD_BUILD_DIR=$PWD/src/rust/target/check make -o dist check || status=1
sed -n '/^> results/,$p' clustrust.Rcheck/tests/testthat.Rout*
! grep -E '^Status:.*WARNING' clustrust.Rcheck/00check.log && exit $status
