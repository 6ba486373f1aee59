# One result of each class, from the rows of `X`.
every_result <- function(X = arrests[1:20, ]) {
  grid <- 2^seq(-3, 9, 0.5)
  exemplars <- apcluster(negDistMat(r = 2), X, seed = 1)
  tree <- aggExCluster(negDistMat(r = 2), X)
  suppressMessages(list(
    cvxclust = convex_clusterpath(X, sparse_weights(X, 4, 1)),
    CARP = CARP(X), CBASS = CBASS(X, t = 1.1),
    ConvexClustering = convex_clustering(X, lambda_grid = grid),
    ConvexBiClustering = convex_biclustering(X, lambda_grid = grid),
    APResult = exemplars, AggExResult = tree, ExClust = cutree(tree, 3),
    kmedians = kmedians(X, 3, seed = 1), found_clusters = find_clusters(X, n_clusters = 2)
  ))
}

# The arguments of `clusters()` that pick one of a fit's clusterings.
one_clustering <- function(fit) {
  if (!inherits(fit, c("ExClust", "kmedians", "found_clusters"))) {
    counts <- tidy(fit)$n_clusters
    list(n_clusters = counts[which.min(abs(counts - 3))])
  }
}

on_one_clustering <- function(method, fit, ...) {
  suppressMessages(do.call(method, c(list(fit, ...), one_clustering(fit))))
}
