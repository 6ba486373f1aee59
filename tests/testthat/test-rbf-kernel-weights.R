test_that("dense weights follow their formula under every distance", {
  x <- replace(arrests[1:20, ], seq(1, 80, 7), 0)
  for (method in dist_methods) {
    want <- exp(-0.3 * as.matrix(dist(x, method, p = 3))^2) - diag(20)
    expect_equal(dense_rbf_kernel_weights(0.3, method, p = 3)(x)$weight_mat, want)
  }
})

test_that("the automatic phi makes the weights vary most", {
  for (unit in c(1e-3, 1, 40)) {
    squares <- c(dist(arrests * unit))^2
    spread <- vapply(10^(-10:10), function(phi) var(exp(-phi * squares)), 0)
    expect_equal(dense_rbf_kernel_weights()(arrests * unit)$type$phi, 10^(which.max(spread) - 11))
  }
})

test_that("sparse weights keep each row's nearest, ties included", {
  x <- unique(round(2 * arrests))
  distances <- `diag<-`(as.matrix(dist(x)), Inf)
  near <- apply(distances, 2, rank, ties.method = "min") <= 6
  expect_identical(sparse_rbf_kernel_weights(k = 6)(x)$weight_mat > 0, near | t(near))
})

test_that("the automatic k is the least that connects, and a lower one is refused", {
  type <- sparse_rbf_kernel_weights()(arrests)$type
  expect_output(print(type), "Sparsified: 4 Nearest Neighbors [Data-Driven]", fixed = TRUE)
  expect_refusal(sparse_rbf_kernel_weights(k = 3)(arrests), "not connected")
})

test_that("many rows in far groups are bridged, and give a sparse matrix", {
  expect_message(weights <- sparse_rbf_kernel_weights()(make_blobs(5100, 6)), "2 bridges")
  expect_s4_class(weights$weight_mat, "dgCMatrix")
  expect_identical(weights$type$k, 15)
})

test_that("weight functions work in the other solver too", {
  weigh <- sparse_rbf_kernel_weights()
  want <- convex_clusterpath(arrests, weigh(arrests)$weight_mat)$merge
  for (W in list(weigh, weigh(arrests), function(X) weigh(X)$weight_mat)) {
    expect_identical(convex_clusterpath(arrests, W)$merge, want)
  }
})

test_that("bad settings are refused", {
  expect_refusal(dense_rbf_kernel_weights(phi = 0), "`phi`")
  expect_refusal(sparse_rbf_kernel_weights(k = 2.5), "`k`")
  expect_refusal(sparse_rbf_kernel_weights(k = 50)(arrests), "from 1 to 49")
  expect_refusal(sparse_rbf_kernel_weights(method = "x"), "Unknown argument `method`")
  expect_error(dense_rbf_kernel_weights()(seq_len(1e6)), class = "clustrust_error_memory")
})
