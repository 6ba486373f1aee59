search_arrests <- function(...) convex_clustering(arrests, sparse_weights(arrests, 5, 1), ...)

test_that("the search finds the path's clusterings, near the path's lambdas", {
  path <- arrests_path()
  fit <- search_arrests(2, 5, save_clusterpath = TRUE)
  expect_named(fit$info, c("lambda", "clusters", "loss"))
  expect_identical(fit$num_clusters, 5:2)
  expect_equal(fit$lambdas, path$height[50 - 5:2], tolerance = 0.1)
  for (k in 2:5) {
    expect_same_partition(clusters(fit, k), clusters(path, k))
    expect_same_partition(centroids_at(fit, 6 - k)[, 1], clusters(fit, k))
  }
})

test_that("the range can run from every row alone to one cluster", {
  fit <- search_arrests(1, 50)
  expect_identical(fit$lambdas[1], 0)
  expect_whole_tree(as.hclust(fit), 50)
})

test_that("the start of the search does not matter", {
  want <- search_arrests(4)
  for (start in c(1e-40, 1e40)) {
    expect_equal(search_arrests(4, lambda_init = start)$lambdas, want$lambdas, tolerance = 0.05)
  }
})

test_that("the step and the bisections follow their settings", {
  usual <- search_arrests(4)
  expect_lt(search_arrests(4, factor = 0.2)$phase_1_instances, usual$phase_1_instances / 4)
  expect_identical(search_arrests(4, max_iter_phase_2 = 3)$phase_2_instances, 3L)
})

test_that("a count that no lambda gives is left out, or named with its neighbours", {
  twins <- c(0, 1, 100, 101)
  W <- sparse_weights(twins, 1, 1)
  expect_identical(convex_clustering(twins, W, 1, 4)$num_clusters, c(4L, 2L, 1L))
  expect_refusal(convex_clustering(twins, W, 3), "The nearest reached: 4 and 2")
})

test_that("a target under the number of components says so", {
  X <- make_blobs(60, 5)
  W <- sparse_weights(X, 4, 1, connected = FALSE)
  expect_refusal(convex_clustering(X, W, 2), "`W` has 3 components")
  expect_identical(convex_clustering(X, W, 1, 3)$num_clusters, 3L)
})

test_that("a weight that underflowed can still be overcome", {
  x <- c(0, 1, 3, 1e4)
  W <- sparse_weights(x, 1, 1, scale = FALSE)
  expect_identical(convex_clustering(x, W, 1, 2)$num_clusters, 2:1)
})

test_that("running out of lambdas is an error, or a warning once something is found", {
  expect_refusal(search_arrests(2, max_iter_phase_1 = 3), "Raise `max_iter_phase_1`")
  expect_warning(
    fit <- search_arrests(2, 50, max_iter_phase_1 = 3),
    class = "clustrust_warning_convergence"
  )
  expect_identical(fit$num_clusters, 50L)
})

test_that("verbose prints a line for each lambda", {
  lines <- capture.output(fit <- search_arrests(4, verbose = 1))
  expect_length(grep("lambda = ", lines), fit$phase_1_instances + fit$phase_2_instances)
  expect_silent(search_arrests(4))
})

test_that("targets out of range are refused", {
  expect_refusal(search_arrests(0), "`target_low` must be a whole number from 1 to 50")
  expect_refusal(search_arrests(5, 3), "`target_high` must be a whole number from 5 to 50")
  expect_refusal(search_arrests(), "`target_low`")
})

test_that("the target can be named `n_clusters` or `k`", {
  W <- sparse_weights(arrests, 5, 1)
  found <- function(...) convex_clustering(arrests, W, ...)$info
  expect_identical(found(n_clusters = 3), found(3))
  expect_identical(found(k = 3, target_high = 5), found(3, 5))
  expect_refusal(found(k = 51), "`k` must be")
  expect_refusal(found(3, k = 5), "give only one")
  expect_refusal(convex_clustering(arrests, lambda_grid = 1, k = 3), "`k` cannot be used with")
})
