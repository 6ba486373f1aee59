# Each script is the same for clustrust and CCMMR; only the attached package differs.

#' The time, losses and merges of a convex clustering
#' @param fit A `cvxclust` object.
#' @param seconds Number: the time to report.
convex_measurement <- function(fit, seconds = as.numeric(fit$elapsed_time, units = "secs")) {
  list(seconds = seconds, info = fit$info, merge = fit$merge, n = fit$n)
}

#' The clusterpath of rows C1 and C2
#' @param X Matrix.
moons_path <- function(X) {
  W <- sparse_weights(X, 15, 2, connected = FALSE, scale = FALSE)
  lambdas <- seq(0, 110, 0.2)
  convex_clusterpath(X, W, lambdas, center = FALSE, scale = FALSE, save_clusterpath = FALSE)
}

#' The partition at `k` clusters, with labels that do not depend on the package
#' @param result List from `convex_measurement()`.
#' @param k Number of clusters.
partition_at <- function(result, k) {
  fit <- list(info = result$info, merge = result$merge, n = result$n)
  fit$height <- seq_len(nrow(fit$merge))
  clustrust::clusters(structure(fit, class = "cvxclust"), k)
}

#' Whether two paths have the same losses and top partition
#' @param ours,peer Lists from `convex_measurement()`.
compare_paths <- function(ours, peer) {
  excess <- max((ours$info$loss / peer$info$loss - 1)[-1])
  k <- max(2, min(ours$info$clusters), min(peer$info$clusters))
  agreement <- adjusted_rand(partition_at(ours, k), partition_at(peer, k))
  list(
    same = excess < 2e-4 && agreement > 0.97,
    note = sprintf("loss at most %+.1e of the peer's; Rand index %.3f", excess, agreement)
  )
}

#' Whether two searches found the same partitions at like lambdas
#' @param ours,peer Lists from `convex_measurement()`.
compare_searches <- function(ours, peer) {
  both <- merge(ours$info, peer$info, by = "clusters")
  agree <- function(k) adjusted_rand(partition_at(ours, k), partition_at(peer, k))
  agreement <- min(vapply(both$clusters, agree, numeric(1)))
  drift <- max(abs(both$lambda.x / both$lambda.y - 1))
  list(
    same = nrow(both) == nrow(peer$info) && agreement > 0.97 && drift < 0.1,
    note = sprintf(
      "%d of the peer's %d counts; Rand index at least %.3f; lambdas within %.1f%%",
      nrow(both), nrow(peer$info), agreement, 100 * drift
    )
  )
}

#' A workload that follows the path on moons
#' @param n Number of rows.
path_workload <- function(n) {
  list(
    title = paste("Path on", format(n, big.mark = ","), "moons, solver only"),
    peers = "CCMMR", data = function() moons(n), compare = compare_paths,
    run = function(X) convex_measurement(moons_path(X))
  )
}

#' A workload that searches for 2 to 10 clusters
#' @param name String: what the data is called.
#' @param data Function that makes it.
search_workload <- function(name, data) {
  list(
    title = paste0("Search for 2 to 10 clusters in ", name, ", solver only"),
    peers = "CCMMR", data = data, compare = compare_searches,
    run = function(X) convex_measurement(convex_clustering(X, sparse_weights(X, 10, 2), 2, 10))
  )
}

convex_workloads <- list(
  C1a = path_workload(5000),
  C1b = path_workload(20000),
  C2 = list(
    title = "Path on 20,000 moons, from data to labels",
    peers = "CCMMR", data = function() moons(20000), compare = compare_paths,
    run = function(X) {
      seconds <- system.time({
        fit <- moons_path(X)
        clusters(fit, min(fit$num_clusters[fit$num_clusters > 1]))
      })
      convex_measurement(fit, seconds[["elapsed"]])
    }
  ),
  C3 = search_workload("Satellite, 6,435 x 36", function() scale(mlbench_matrix("Satellite"))),
  C4 = search_workload("20,000 moons", function() moons(20000)),
  C5 = list(
    title = "Whole tree of 1,000,000 x 7 blobs, from data",
    on_request = TRUE, data = function() blobs(1e6, 7),
    run = function(X) {
      seconds <- system.time(fit <- convex_clusterpath(X, sparse_weights(X, 15, 0.5)))
      note <- sprintf("%d merges, %d iterations", nrow(fit$merge), sum(fit$info$iterations))
      list(seconds = seconds[["elapsed"]], note = note)
    }
  )
)
