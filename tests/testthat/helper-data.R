arrests <- scale(USArrests)
moons <- as.matrix(two_half_moons[, 1:2])

make_blobs <- function(n, p, groups = 3, seed = 1) {
  withr::local_seed(seed)
  centres <- matrix(rnorm(groups * p, sd = 5), groups)
  centres[rep_len(seq_len(groups), n), , drop = FALSE] + rnorm(n * p)
}

arrests_path <- function(...) convex_clusterpath(arrests, sparse_weights(arrests, 5, 1), ...)

weight_matrix <- function(W) {
  n <- max(W$keys)
  replace(matrix(0, n, n), W$keys, W$values)
}

centroids_at <- function(fit, step) {
  fit$coordinates[(step - 1) * fit$n + seq_len(fit$n), , drop = FALSE]
}
