plain_weights <- function(X, k, phi, scale = TRUE) {
  distances <- unname(as.matrix(dist(X)))
  unit <- if (scale) mean(dist(X)^2) else 1
  diag(distances) <- Inf
  near <- apply(distances, 2, rank, ties.method = "first") <= k
  (near | t(near)) * exp(-phi * distances^2 / unit)
}

test_that("weights follow their definition in any dimension, with ties and copies", {
  for (p in c(1, 2, 5, 8, 30)) {
    for (X in list(make_blobs(120, p), round(make_blobs(120, p) / 3))) {
      W <- sparse_weights(X, 4, 2, connected = FALSE)
      expect_equal(weight_matrix(W), plain_weights(X, 4, 2))
    }
  }
  unscaled <- sparse_weights(moons, 3, 0.5, connected = FALSE, scale = FALSE)
  expect_equal(weight_matrix(unscaled), plain_weights(moons, 3, 0.5, scale = FALSE))
})

test_that("keys are ordered by the second column and then the first", {
  keys <- sparse_weights(moons, 3, 1)$keys
  expect_identical(order(keys[, 2], keys[, 1]), seq_len(nrow(keys)))
})

test_that("the ring joins each row to the next", {
  alone <- weight_matrix(sparse_weights(moons, 2, 1, connected = FALSE)) > 0
  ring <- abs(row(alone) - col(alone)) %in% c(1, 149)
  expect_identical(weight_matrix(sparse_weights(moons, 2, 1)) > 0, alone | ring)
})

test_that("the spanning tree adds the closest pair between components", {
  x <- c(0, 1, 10, 11, 4, 5)
  added <- weight_matrix(sparse_weights(x, 1, 0, connection_type = "MST")) -
    weight_matrix(sparse_weights(x, 1, 0, connected = FALSE))
  pairs <- which(added * upper.tri(added) > 0, arr.ind = TRUE, useNames = FALSE)
  expect_identical(pairs, rbind(c(2L, 5L), c(3L, 6L)))
})

test_that("thousands of components are joined", {
  X <- make_blobs(10000, 2)
  W <- sparse_weights(X, 1, 1, connection_type = "MST")
  expect_length(W$values, 2 * 9999)
  expect_identical(min(convex_clusterpath(X, W, save_clusterpath = FALSE)$num_clusters), 1L)
})

test_that("the mean squared distance is right when the pairs outnumber an integer", {
  x <- as.double(seq_len(70000))
  W <- sparse_weights(x, 1, 1e9, connected = FALSE)
  expect_equal(unique(W$values), exp(-1e9 / (2 * var(x))))
})

test_that("scaled weights do not depend on the unit or the origin", {
  want <- sparse_weights(arrests, 5, 1)
  for (X in list(arrests * 1e-250, arrests * 1e250, arrests + 1e6)) {
    expect_equal(sparse_weights(X, 5, 1), want)
  }
})

test_that("a connected graph has no zero weight", {
  X <- rbind(make_blobs(20, 2), 1e4)
  for (type in c("SC", "MST")) {
    expect_gt(min(sparse_weights(X, 2, 5, scale = FALSE, connection_type = type)$values), 0)
  }
})

test_that("k must leave enough other rows", {
  expect_length(sparse_weights(arrests, 49, 1)$values, 50 * 49)
  expect_refusal(sparse_weights(arrests, 50, 1), "`k` must be a whole number from 1 to 49")
  expect_refusal(sparse_weights(arrests[1, , drop = FALSE], 1, 1), "only one row")
})

test_that("weights print their size", {
  expect_output(print(sparse_weights(1:3, 2, 1)), "3 edges between 3 rows")
})
