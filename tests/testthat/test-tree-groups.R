set <- plain_groups(c(60, 40, 30))
X <- rbind(set$x, c(100, -150), c(-200, 90))
trees <- list(
  convex_clusterpath(X), convex_clusterpath(X, sparse_weights(X, 8, 1, connection_type = "MST")),
  quiet_carp(X)
)

test_that("a whole tree needs no count", {
  for (fit in trees) {
    labels <- unname(clusters(fit))
    expect_identical(labels[1:130], set$truth)
    expect_identical(predict(fit, X), labels)
    expect_identical(augment(fit)$.cluster, factor(labels))
  }
})

test_that("min_size keeps outliers from taking a cluster", {
  expect_identical(min(tabulate(clusters(trees[[2]], 3))), 1L)
  for (fit in trees) {
    expect_identical(unname(clusters(fit, 3, min_size = 10))[1:130], set$truth)
    expect_identical(predict(fit, set$x, k = 3, min_size = 10), set$truth)
    expect_gte(min(tidy(fit, min_size = 35)$size), 35)
    expect_error(clusters(fit, 3, min_size = 60), class = "clustrust_error")
    expect_refusal(clusters(fit, min_size = 0), "`min_size`")
  }
  expect_refusal(clusters(trees[[3]], percent = 0.5, min_size = 5), "not with `percent`")
})

test_that("a fit without its data uses its coordinates, or asks for a count", {
  fit <- trees[[1]]
  fit$data <- NULL
  expect_identical(clusters(fit), clusters(trees[[1]]))
  fit$coordinates <- NULL
  expect_refusal(clusters(fit), "Give `n_clusters`")
})

test_that("a tree that stops early has no count to pick", {
  expect_refusal(clusters(arrests_path(c(0, 0.1, 10))), "must end in one cluster")
  expect_refusal(clusters(short_carp()), "max_iter")
  expect_refusal(clusters(convex_clustering(set$x, k = 3), min_size = 5), "For `min_size`")
})
