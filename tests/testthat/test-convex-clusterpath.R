plain_loss <- function(X, A, W, lambda, scale) {
  weights <- as.dist(weight_matrix(W))
  error <- sum((X - A)^2) / 2
  penalty <- lambda * sum(weights * dist(A))
  if (scale) error / sum(X^2) + penalty / (sqrt(sum(X^2)) * sum(weights)) else error + penalty
}

test_that("the loss is that of the coordinates, however it is centred and scaled", {
  X <- as.matrix(USArrests)
  W <- sparse_weights(X, 5, 1)
  for (center in c(TRUE, FALSE)) {
    for (scale in c(TRUE, FALSE)) {
      fit <- convex_clusterpath(X, W, c(0, 2, 30), center = center, scale = scale)
      shown <- scale(X, center, FALSE)
      loss_at <- function(i) plain_loss(shown, centroids_at(fit, i), W, fit$lambdas[i], scale)
      expect_equal(fit$info$loss, sapply(1:3, loss_at))
      expect_equal(centroids_at(fit, 1), shown, ignore_attr = TRUE)
    }
  }
})

test_that("the loss is near the minimum that a general optimiser finds", {
  X <- scale(make_blobs(8, 2))
  W <- sparse_weights(X, 3, 1)
  best <- optim(X, function(A) plain_loss(X, matrix(A, 8), W, 0.1, TRUE), method = "BFGS")$value
  expect_equal(convex_clusterpath(X, W, 0.1)$info$loss, best, tolerance = 1e-4)
})

test_that("the fields agree with each other", {
  fit <- arrests_path(c(0, 5, 20, 60))
  expect_named(fit$info, c("lambda", "clusters", "loss", "iterations"))
  expect_identical(fit$num_clusters, unique(fit$info$clusters))
  expect_identical(50L - findInterval(fit$lambdas, fit$height), fit$info$clusters)
  expect_setequal(fit$order, 1:50)
  expect_s3_class(fit$elapsed_time, "difftime")
  expect_same_partition(centroids_at(fit, 3)[, 1], clusters(fit, fit$info$clusters[3]))
  expect_null(arrests_path(1, save_clusterpath = FALSE)$coordinates)
})

test_that("the fusion threshold is tau times the median distance", {
  expect_equal(arrests_path(1, tau = 0.02)$eps_fusions, 0.02 * median(dist(arrests)))
  x <- c(rep(0, 30), 1, 3)
  gaps <- dist(x)
  fit <- convex_clusterpath(x, sparse_weights(x, 2, 1), 1)
  expect_equal(fit$eps_fusions, 0.001 * median(gaps[gaps > 0]))
})

test_that("nothing fuses at lambda 0, and copies fuse straight after", {
  X <- arrests[rep(1:5, each = 20), ]
  fit <- convex_clusterpath(X, sparse_weights(X, 3, 1), c(0, 1e-6))
  expect_identical(fit$info$clusters, c(100L, 5L))
  expect_same_partition(clusters(fit, 5), rep(1:5, each = 20))
})

test_that("without lambdas, the path gives a whole tree with its top resolved", {
  fit <- convex_clusterpath(moons, sparse_weights(moons, 5, 8))
  expect_whole_tree(as.hclust(fit), 150)
  expect_true(all(1:6 %in% fit$num_clusters))
  expect_gt(mean(1:50 %in% fit$num_clusters), 0.7)
  expect_gt(abs(cor(clusters(fit, 2), two_half_moons$V3)), 0.95)
})

test_that("without lambdas, the path ends at one cluster for each component", {
  X <- make_blobs(60, 5)
  fit <- convex_clusterpath(X, sparse_weights(X, 4, 1, connected = FALSE))
  expect_identical(min(fit$num_clusters), 3L)
  expect_same_partition(clusters(fit, 3), rep(1:3, 20))
})

test_that("units, shifts and row order do not change the tree", {
  top <- function(X, ...) {
    W <- sparse_weights(X, 5, 1, connection_type = "MST")
    clusters(convex_clusterpath(X, W, ...), 4)[rownames(arrests)]
  }
  want <- top(arrests)
  for (X in list(arrests * 1e-200, arrests * 1e200, arrests + 1e7, arrests[50:1, ])) {
    expect_same_partition(top(X), want)
    expect_same_partition(top(X, scale = FALSE, center = FALSE), want)
  }
})

test_that("a far outlier is joined last, in few steps", {
  X <- rbind(make_blobs(40, 2), 500)
  fit <- convex_clusterpath(X, sparse_weights(X, 3, 1, scale = FALSE, connection_type = "MST"))
  expect_same_partition(clusters(fit, 2), rep(1:2, c(40, 1)))
  expect_lt(nrow(fit$info), 600)
})

test_that("degenerate data gets the plain answer", {
  same <- matrix(7, 5, 2)
  fit <- convex_clusterpath(same, sparse_weights(same, 2, 1), center = FALSE)
  expect_identical(fit$num_clusters, c(5L, 1L))
  expect_identical(unique(c(fit$coordinates)), 7)
  expect_identical(clusters(convex_clusterpath(3, matrix(0))), 1L)
  expect_identical(convex_clusterpath(1:3, matrix(0, 3, 3), c(0, 9))$info$loss, c(0, 0))
})

test_that("a very strong penalty gives one cluster, even when every step is doubled", {
  for (lambda in c(1e4, 1e7, 1e12, .Machine$double.xmax)) {
    expect_equal(arrests_path(lambda)$info$loss, 0.5)
    expect_equal(arrests_path(lambda, burnin_iter = 0)$info$loss, 0.5)
  }
})

test_that("traces follow each step", {
  fit <- arrests_path(c(0, 3), save_losses = TRUE, save_convergence_norms = TRUE)
  expect_identical(lengths(fit$losses), fit$info$iterations + 1L)
  expect_identical(lengths(fit$convergence_norms), fit$info$iterations)
  after <- function(steps) suppressWarnings(arrests_path(3, max_iter_conv = steps))
  expect_equal(fit$losses[[2]][6], after(5)$info$loss)
  change <- after(5)$coordinates - after(4)$coordinates
  expect_equal(fit$convergence_norms[[2]][5], norm(change, "F"))
})

test_that("a target loss ends a lambda early, or later than usual", {
  usual <- arrests_path(3)$info
  loose <- arrests_path(3, target_losses = usual$loss * 1.05)$info
  expect_lt(loose$iterations, usual$iterations)
  expect_lte(loose$loss, usual$loss * 1.05 * (1 + 1e-6))
  expect_lt(arrests_path(3, target_losses = 0)$info$loss, usual$loss)
})

test_that("the tolerance and the burn-in change the number of steps", {
  steps <- function(...) arrests_path(3, ...)$info$iterations
  expect_lt(steps(eps_conv = 1e-3), steps())
  expect_gt(steps(burnin_iter = 5000), steps())
})

test_that("running out of iterations warns and keeps the result", {
  expect_warning(
    fit <- arrests_path(c(0, 5), max_iter_conv = 2), "max_iter_conv",
    class = "clustrust_warning_convergence"
  )
  expect_identical(fit$converged, c(TRUE, FALSE))
})

test_that("bad lambdas and targets are refused", {
  expect_refusal(arrests_path(c(1, -2)), "element 2 is -2")
  expect_refusal(arrests_path(c(1, NA)), "element 2 is NA")
  expect_refusal(arrests_path(c(1, 5, 3)), "3 follows 5")
  expect_refusal(arrests_path(numeric()), "empty")
  expect_refusal(arrests_path(1:2, target_losses = 1), "`target_losses`")
  expect_refusal(arrests_path(target_losses = 1), "`target_losses`")
})
