# Each script is the same for clustrust and clustRviz; only the attached package differs.

#' Times a fit of CARP or CBASS, and keeps its labels
#' @param code Code that gives a `CARP` or `CBASS` fit.
#' @param labels Function of the fit that gives a list of labellings.
fusion_measurement <- function(code, labels) {
  seconds <- system.time(fit <- suppressMessages(code))[["elapsed"]]
  solver <- as.numeric(fit$fit_time, units = "secs")
  # Where two merges share a step, the count between them is a matter of their order.
  steps <- if (inherits(fit, "CARP")) fit[["path"]]$merge_step
  tied <- diff(rev(c(0, steps)))[1:5] == 0
  list(seconds = seconds, solver_seconds = solver, labels = labels(fit), tied = tied %in% TRUE)
}

#' Whether two fits give the same partitions, where no merges tie
#' @param ours,peer Lists from `fusion_measurement()`.
compare_fusions <- function(ours, peer) {
  agreement <- mapply(adjusted_rand, ours$labels, peer$labels)
  tied <- ours$tied[seq_along(agreement)]
  shown <- paste0(round(agreement, 3), ifelse(tied, " (tied merges)", ""))
  list(same = all(agreement[!tied] > 0.9), note = paste("Rand index", toString(shown)))
}

#' A workload that fits CARP with its defaults
#' @param name String: what the data is called.
#' @param data Function that makes it.
#' @param peers Character.
carp_workload <- function(name, data, peers = "clustRviz") {
  labels <- function(fit) lapply(2:6, function(k) get_cluster_labels(fit, k = k))
  list(
    title = paste("CARP on", name), peers = peers, data = data, compare = compare_fusions,
    run = function(X) fusion_measurement(CARP(X), labels)
  )
}

#' A workload that fits CBASS with its defaults
#' @inheritParams carp_workload
cbass_workload <- function(name, data) {
  labels <- function(fit) {
    list(
      get_cluster_labels(fit, k.row = 2, type = "row"),
      get_cluster_labels(fit, k.col = 2, type = "col")
    )
  }
  list(
    title = paste("CBASS on", name), peers = "clustRviz", data = data, compare = compare_fusions,
    run = function(X) fusion_measurement(CBASS(X), labels)
  )
}

carp_workloads <- list(
  R1a = carp_workload("Vehicle, 846 x 18", function() scale(mlbench_matrix("Vehicle"))),
  R1b = carp_workload("quakes, 1,000 x 4", function() scale(quakes[, 1:4])),
  R3a = carp_workload("100,000 moons", function() moons(1e5), peers = NULL),
  R3b = carp_workload("blobs, 20,000 x 20", function() blobs(20000, 20), peers = NULL),
  B1 = cbass_workload("the speeches, 44 x 75", function() {
    get(data("presidential_speech", package = "clustrust", envir = environment()))
  }),
  B2 = cbass_workload("blobs, 200 x 100", function() blobs(200, 100))
)
