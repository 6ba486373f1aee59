# shellcheck shell=sh
# Installs R, the suggested packages and clustrust in a root. The scripts for R source this file.
. tools/apt.sh
. tools/platforms/statuses.sh

{ provide_missing make git xz-utils iproute2 rustc cargo &&
  tools/setup.sh suggests chromium checkers; } || cannot_run "apt could not install R's packages"
# An interrupted run leaves its lock behind.
rm -rf /usr/local/lib/R/site-library/00LOCK-clustrust
make install
Rscript -e 'cat(R.version.string, "\n")' \
  -e 'for (name in c("ggplot2", "future", "plotly")) cat(name, format(packageVersion(name)), "\n")'
