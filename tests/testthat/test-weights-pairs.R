X <- unname(arrests[1:12, ])
pairs <- which(lower.tri(diag(12)), arr.ind = TRUE)
values <- withr::with_seed(1, runif(66))

by_hand <- function(keys, values, ...) {
  structure(list(keys = keys, values = values), class = "sparseweights", ...)
}
loss_with <- function(W) convex_clusterpath(X, W, c(0.1, 0.3), scale = FALSE)$info$loss
symmetric <- function(values) {
  lower <- replace(diag(0, 12), pairs, values)
  lower + t(lower)
}

test_that("each way to list the same pairs gives CCMMR's loss", {
  want <- loss_with(symmetric(values))
  # Recorded from CCMMR 0.2.1, which reads the pairs of the lower triangle.
  scaled <- convex_clusterpath(scale(USArrests[1:12, ]), by_hand(pairs, values), c(0.1, 0.3),
    scale = FALSE
  )
  expect_equal(scaled$info$loss, c(8.25474, 18.8315), tolerance = 1e-4)
  forms <- list(
    by_hand(pairs, values), by_hand(pairs[, 2:1], values), by_hand(pairs[66:1, ] + 0, rev(values)),
    by_hand(rbind(pairs, pairs[, 2:1]), c(values, values)), by_hand(data.frame(pairs), values),
    by_hand(pairs, cbind(values)), by_hand(pairs, as.dist(symmetric(values))),
    by_hand(rbind(pairs, cbind(1:12, 1:12)), c(values, rep(5, 12))),
    by_hand(rbind(pairs, pairs[, 2:1]), c(values, 0 * values)),
    list(keys = pairs, values = values), by_hand(pairs, values, n = 50)
  )
  for (W in forms) {
    expect_identical(expect_silent(loss_with(W)), want)
    if (is.object(W)) expect_output(print(W), "66 edges")
  }
  expect_identical(loss_with(by_hand(pairs, values > 0.5)), loss_with(symmetric(values) > 0.5))
  expect_identical(loss_with(by_hand(c(12, 1), 2)), loss_with(symmetric(2 * (1:66 == 11))))
})

test_that("every solver takes pairs that are listed once", {
  once <- by_hand(pairs[, 2:1], values)
  whole <- symmetric(values)
  expect_identical(convex_clustering(X, once, 2, 6)$info, convex_clustering(X, whole, 2, 6)$info)
  expect_identical(quiet_carp(X, weights = once)$path, quiet_carp(X, weights = whole)$path)
  grid <- function(W) suppressMessages(convex_biclustering(X, lambda_grid = 9, row_weights = W))$U
  expect_identical(grid(once), grid(whole))
})

test_that("repeats add up, and pairs that CCMMR would overlook count, each with a message", {
  expect_message(twice <- loss_with(by_hand(rbind(pairs, pairs), rep(values, 2))), "add up")
  expect_identical(twice, loss_with(symmetric(2 * values)))
  mixed <- rbind(pairs[1:60, ], pairs[61:66, 2:1])
  expect_message(found <- loss_with(by_hand(mixed, values)), "6 pairs only with the smaller")
  expect_identical(found, loss_with(symmetric(values)))
})

test_that("of two different weights, the one with the larger row first is used, with a warning", {
  W <- sparse_weights(X, 11, 0)
  W$values <- ifelse(W$keys[, 1] > W$keys[, 2], 1, 3)
  expect_warning(found <- loss_with(W), "not symmetric", class = "clustrust_warning")
  expect_identical(found, loss_with(symmetric(1)))
})

test_that("rows after the last key stay alone, with a warning that the count of rows ends", {
  inner <- pairs[, 1] < 12
  W <- by_hand(pairs[inner, ], values[inner])
  expect_warning(found <- loss_with(W), "no row after 11", class = "clustrust_warning")
  expect_identical(found, loss_with(symmetric(values * inner)))
  attr(W, "n") <- 12
  expect_silent(loss_with(W))
})

test_that("our own weights are known to be in order, across blocks, and no near miss is", {
  W <- sparse_weights(make_blobs(9000, 2), 10, 1)
  expect_gt(length(W$values), 1e5)
  expect_true(are_mirrored(W$keys, W$values))
  expect_false(are_mirrored(W$keys[-1e5, ], W$values[-1e5]))
  expect_false(are_mirrored(W$keys, replace(W$values, length(W$values), 2)))
  doubled <- rep(seq_along(W$values), each = 2)
  expect_false(are_mirrored(W$keys[doubled, ], W$values[doubled]))
})

test_that("integer64 counts by its values in weights, lambdas and counts", {
  skip_if_not_installed("bit64")
  long <- function(x) structure(bit64::as.integer64(c(x)), dim = dim(x))
  whole <- as.double(1:66 %% 3)
  want <- loss_with(symmetric(whole))
  expect_identical(loss_with(long(symmetric(whole))), want)
  for (keys in list(long(pairs), data.frame(i = long(pairs[, 1]), j = long(pairs[, 2])))) {
    expect_identical(loss_with(by_hand(keys, long(whole))), want)
  }
  fit <- convex_clusterpath(X, sparse_weights(X, long(3), long(1)), long(c(1, 90)))
  expect_identical(fit$info, convex_clusterpath(X, sparse_weights(X, 3, 1), c(1, 90))$info)
  expect_identical(clusters(fit, k = long(12)), 1:12)
})
