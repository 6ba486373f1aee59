# A workload is a list of: `title`; `data()`; `run(data)`, which returns a list with `seconds`;
# `peers`, the packages that run it too, or else its `peer_run(data)`;
# `compare(ours, peer)`, which returns `same` and a `note`;
# `python`, scikit-learn's settings; and `on_request`, if it runs only when named.
# The peer "exact" is the workload's own `exact(data)`, and "baseline" another build of clustrust.
# Those of `find_clusters()` are `labelled`, and have more fields: see workloads-find.R.
source("bench/data.R")
source("bench/workloads-find.R")
source("bench/workloads-report.R")
source("bench/workloads-convex.R")
source("bench/workloads-ap.R")
source("bench/workloads-exemplars.R")
source("bench/workloads-carp.R")
source("bench/workloads-kmedians.R")
source("bench/workloads-large.R")
source("bench/workloads-plots.R")
source("bench/workloads-growth.R")

workloads <- c(
  find_workloads, report_workloads, convex_workloads, ap_workloads, exemplar_workloads,
  carp_workloads, kmedians_workloads, large_workloads, plot_workloads, growth_workloads
)

#' The adjusted Rand index of two labellings: 1 when they are the same partition
#' @param a,b Vectors of one length.
adjusted_rand <- function(a, b) {
  pairs <- function(labels) sum(choose(tabulate(match(labels, unique(labels))), 2))
  both <- match(a, a) * (length(b) + 1) + match(b, b)
  chance <- pairs(a) * pairs(b) / choose(length(a), 2)
  (pairs(both) - chance) / ((pairs(a) + pairs(b)) / 2 - chance)
}
