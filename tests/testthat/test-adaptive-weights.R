set <- plain_groups(c(60, 40, 30))
W <- adaptive_weights(set$x)

test_that("the weights are symmetric, positive and connected", {
  expect_s3_class(W, "sparseweights")
  expect_true(are_mirrored(W$keys, W$values))
  expect_gt(min(W$values), 0)
  expect_whole_tree(as.hclust(convex_clusterpath(set$x, W)), 130)
})

test_that("they are the weights of a path or search that is given none", {
  expect_identical(convex_clusterpath(set$x)$merge, convex_clusterpath(set$x, W)$merge)
  expect_same_partition(clusters(convex_clustering(set$x, k = 3)), set$truth)
  expect_refusal(convex_clustering(set$x), "find_clusters(X)")
  expect_identical(clusters(convex_clusterpath(5)), 1L)
})

test_that("CARP() takes them, made or as a function", {
  for (weights in list(W, adaptive_weights, adaptive_weights(neighbours = 8))) {
    expect_identical(unname(clusters(quiet_carp(set$x, weights = weights))), set$truth)
  }
})

test_that("distances and sparse rows give the same weights", {
  # One group needs no bridges, which are chosen in more than one way.
  X <- set$x[1:60, ]
  for (x in list(dist(X), Matrix::Matrix(X, sparse = TRUE))) {
    expect_equal(adaptive_weights(x), adaptive_weights(X), tolerance = 1e-4)
  }
})

test_that("the settings are used and recorded", {
  few <- adaptive_weights(set$x, neighbours = 4, approximate = FALSE)
  expect_lt(length(few$values), length(W$values))
  expect_identical(attr(few, "neighbours"), 4L)
  expect_false(attr(few, "approximate"))
  expect_false(identical(adaptive_weights(set$x, distance = "cosine")$keys, W$keys))
})

test_that("cells may be missing, but not whole rows", {
  expect_identical(attr(adaptive_weights(cbind(replace(set$x, 1, NA), NA)), "n"), 130L)
  expect_refusal(adaptive_weights(rbind(set$x, NA)), "Row 131")
  expect_refusal(adaptive_weights(iris), "`Species`")
})

test_that("a graph with names is matched to the rows by them", {
  near <- as.matrix(dist(arrests)) < 2
  weigh <- function(order) {
    adaptive_weights(arrests, neighbours = Matrix::Matrix(near[order, order] + 0, sparse = TRUE))
  }
  expect_equal(weigh(50:1), weigh(1:50))
})
