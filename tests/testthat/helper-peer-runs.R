# Calls that run alike in clustrust and in a peer. A script in data-raw/ records what the peer
# returns for them, and the tests compare our results with that. The data has no tied distances,
# so both packages find the same neighbours.

ccmmr_runs <- function() {
  X <- scale(USArrests)
  W <- sparse_weights(X, k = 5, phi = 1)
  weights <- function(...) lapply(unclass(sparse_weights(...))[c("keys", "values")], unname)
  solutions <- function(fit) {
    list(
      lambda = fit$info$lambda, counts = as.integer(fit$info$clusters), loss = fit$info$loss,
      eps_fusions = fit$eps_fusions,
      labels = lapply(2:4, function(k) as.integer(clusters(fit, k)))
    )
  }
  path <- function(X, lambdas, ...) {
    fit <- convex_clusterpath(X, W, lambdas, ...)
    c(solutions(fit), list(centroids = unname(fit$coordinates[nrow(X) + seq_len(nrow(X)), ])))
  }
  list(
    weights = list(
      ring = weights(X, k = 3, phi = 1),
      spanning = weights(X, k = 1, phi = 2, connection_type = "MST"),
      raw = weights(X, k = 2, phi = 0.5, connected = FALSE, scale = FALSE)
    ),
    paths = list(
      scaled = path(X, c(0, 2 * 1.05^(0:70))),
      unscaled = path(X + 1, c(0, 0.2 * 1.05^(0:70)), center = FALSE, scale = FALSE)
    ),
    search = solutions(convex_clustering(X, W, target_low = 2, target_high = 6))
  )
}

clustrviz_runs <- function() {
  arrests <- as.matrix(USArrests[1:24, ])
  X <- scale(arrests)[, ]
  cars <- scale(mtcars[1:16, 1:7])[, ]
  weights <- function(weigh) {
    found <- weigh(X[1:10, ])
    list(unname(as.matrix(found$weight_mat)), found$type$phi, found$type$k)
  }
  # The smallest gamma that leaves at most 1, 2, ... clusters.
  fusion_gammas <- function(table) {
    sapply(seq_len(max(table$NCluster) - 1), function(k) min(table$Gamma[table$NCluster <= k]))
  }
  carp <- function(...) {
    fit <- CARP(arrests, X.scale = TRUE, ...)
    list(
      gammas = fusion_gammas(fit$cluster_membership),
      labels = lapply(2:6, function(k) get_cluster_labels(fit, k = k)),
      means = get_cluster_centroids(fit, k = 3),
      centroids = get_cluster_centroids(fit, k = 3, refit = FALSE)
    )
  }
  cbass <- function(...) {
    fit <- CBASS(cars, ...)
    list(
      row_gammas = fusion_gammas(fit$row_fusions$cluster_membership),
      col_gammas = fusion_gammas(fit$col_fusions$cluster_membership),
      rows = lapply(2:4, function(k) get_cluster_labels(fit, k.row = k, type = "row")),
      columns = lapply(2:4, function(k) get_cluster_labels(fit, k.col = k, type = "col")),
      means = get_clustered_data(fit, k.row = 3)
    )
  }
  list(
    weights = list(
      dense = weights(dense_rbf_kernel_weights()),
      manhattan = weights(dense_rbf_kernel_weights(dist.method = "manhattan")),
      sparse = weights(sparse_rbf_kernel_weights()),
      given = weights(sparse_rbf_kernel_weights(k = 4, phi = 0.3))
    ),
    carp = list(
      plain = carp(), l1 = carp(norm = 1), back_track = carp(back_track = TRUE),
      exact = carp(exact = TRUE)
    ),
    cbass = list(plain = cbass(), l1 = cbass(norm = 1)),
    grids = list(
      l2 = convex_clustering(X, lambda_grid = c(0.5, 2))$U,
      l1 = convex_clustering(X, lambda_grid = 0.5, norm = 1)$U,
      biclustering = convex_biclustering(cars, lambda_grid = c(10, 50))$U
    )
  )
}
