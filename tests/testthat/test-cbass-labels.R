X <- chequerboard()
fit <- quiet_cbass(X)

test_that("each count on either side cuts that side's tree", {
  for (k in 1:8) {
    rows <- get_cluster_labels(fit, k.row = k)
    columns <- get_cluster_labels(fit, k.col = k, type = "col")
    expect_equal(as.integer(rows), unname(cutree(as.hclust(fit), k)))
    expect_equal(as.integer(columns), unname(cutree(as.hclust(fit, type = "col"), k)))
  }
})

test_that("a count on one side fixes the other's clusters", {
  for (k in 1:8) {
    rows <- nlevels(get_cluster_labels(fit, k.col = k))
    columns <- nlevels(get_cluster_labels(fit, k.row = k, type = "col"))
    expect_equal(dim(get_cluster_centroids(fit, k.col = k)), c(rows, k))
    expect_equal(dim(get_cluster_centroids(fit, k.row = k, refit = FALSE)), c(k, columns))
  }
})

test_that("refitted centroids are the means of the blocks", {
  rows <- get_cluster_labels(fit, k.row = 3)
  columns <- get_cluster_labels(fit, k.row = 3, type = "col")
  expect_equal(c(get_clustered_data(fit, k.row = 3)), ave(c(X), rows[row(X)], columns[col(X)]))
})

test_that("fused rows and columns share their centroids exactly", {
  U <- get_clustered_data(fit, k.row = 5, refit = FALSE)
  expect_equal(nrow(unique(U)), 5)
  expect_equal(nrow(unique(t(U))), nlevels(get_cluster_labels(fit, k.row = 5, type = "col")))
})

test_that("bad arguments are refused by name", {
  expect_refusal(get_cluster_labels(fit), "exactly one of")
  expect_refusal(get_cluster_centroids(fit, k.row = 2, k.col = 2), "exactly one of")
  expect_refusal(get_clustered_data(fit, k.col = 9), "`k.col` must be a whole number from 1 to 8")
  expect_refusal(get_cluster_labels(fit, k.row = 2, type = "both"), "`type`")
  expect_refusal(get_cluster_labels(fit, k.r = 2), "Unknown argument `k.r`")
  expect_refusal(get_cluster_labels(fit, k = 2, k.col = 2), "only one of `k`")
})
