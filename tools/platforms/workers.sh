#!/bin/sh
# Makes two hosts out of network namespaces, and runs the tests of workers.R against them.
set -eu

if [ "${1:-}" != --isolated ]; then
  . tools/apt.sh
  . tools/platforms/statuses.sh
  { provide_missing make iproute2 rustc cargo && tools/setup.sh future testthat withr; } ||
    cannot_run "apt could not install R's packages"
  # An interrupted run leaves its lock behind.
  rm -rf /usr/local/lib/R/site-library/00LOCK-clustrust
  make install
  # Nothing from here on can reach this machine's network, or leave a trace in it.
  unshare --net true || cannot_run "it cannot make network namespaces"
  exec unshare --net --mount sh "$0" --isolated
fi
. tools/platforms/statuses.sh

# The addresses are from a range that is set aside for examples.
connect_hosts() {
  mount -t tmpfs tmpfs /run
  ip link set lo up
  ip link add switch type bridge
  ip address add 192.0.2.254/24 dev switch
  ip link set switch up
  for host in 1 2; do
    ip netns add "host$host"
    ip link add "cable$host" type veth peer name eth0 netns "host$host"
    ip link set "cable$host" master switch up
    ip -n "host$host" address add "192.0.2.$host/24" dev eth0
    ip -n "host$host" link set eth0 up
    ip -n "host$host" link set lo up
  done
}

# `set -e` does not hold on the left of `||`.
set +e
(set -e; connect_hosts)
# shellcheck disable=SC2181
[ $? = 0 ] || cannot_run "it cannot connect network namespaces"
timeout 1800 Rscript - <<'END'
results <- as.data.frame(testthat::test_file("tools/platforms/workers.R", reporter = "check"))
passed <- results$passed > 0 & results$failed + results$error + results$warning == 0
cat("testthat:", sum(passed), "passed,", sum(!passed), "failed\n")
quit(status = as.integer(!all(passed) || length(passed) == 0))
END
