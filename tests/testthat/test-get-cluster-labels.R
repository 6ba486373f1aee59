fit <- arrests_carp()

test_that("labels are a named factor, in order of first appearance", {
  labels <- get_cluster_labels(fit, k = 4)
  expect_equal(as.character(unique(labels)), paste0("cluster_", 1:4))
  expect_equal(c(unclass(labels)), cutree(as.hclust(fit), 4))
  expect_equal(c(unclass(labels)), clusters(fit, 4))
})

test_that("percent runs from single rows to one cluster", {
  counts <- vapply(0:10 / 10, function(share) max(clusters(fit, percent = share)), integer(1))
  expect_equal(counts[c(1, 11)], c(50, 1))
  expect_false(is.unsorted(rev(counts)))
})

test_that("refitted centroids are the means of the raw data", {
  means <- stats::aggregate(USArrests, list(clusters(fit, 3)), mean)[-1]
  expect_equal(get_cluster_centroids(fit, k = 3), as.matrix(means))
})

test_that("the path's centroids are in the data's units, and drawn together", {
  expect_equal(get_cluster_centroids(fit, k = 1, refit = FALSE)[1, ], colMeans(USArrests))
  spread <- function(refit) stats::var(get_clustered_data(fit, k = 3, refit = refit)[, "Assault"])
  expect_lt(spread(FALSE), spread(TRUE))
})

test_that("k and percent are checked", {
  expect_refusal(get_cluster_labels(fit), "one of `percent` and `k`")
  expect_refusal(get_cluster_labels(fit, k = 2, percent = 0.5), "not both")
  expect_refusal(get_cluster_centroids(fit, k = 51), "`k`")
  expect_refusal(get_clustered_data(fit, percent = 2), "`percent`")
  expect_refusal(get_clustered_data(fit, k = 2, refit = NA), "`refit`")
  expect_refusal(get_cluster_labels(fit, 3), "Unknown argument")
  expect_refusal(clusters(fit, 0), "`n_clusters`")
  expect_refusal(get_cluster_labels(arrests, k = 2), "`x`")
})

test_that("a path cut short gives labels as far as it got", {
  short <- short_carp()
  fewest <- max(clusters(short, percent = 1))
  expect_equal(clusters(short, fewest), clusters(fit, fewest))
  expect_refusal(clusters(short, 1), "max_iter")
})

X <- chequerboard()
bifit <- quiet_cbass(X)

test_that("each count on either side cuts that side's tree", {
  for (k in 1:8) {
    rows <- get_cluster_labels(bifit, k.row = k)
    columns <- get_cluster_labels(bifit, k.col = k, type = "col")
    expect_equal(as.integer(rows), unname(cutree(as.hclust(bifit), k)))
    expect_equal(as.integer(columns), unname(cutree(as.hclust(bifit, type = "col"), k)))
  }
})

test_that("a count on one side fixes the other's clusters", {
  for (k in 1:8) {
    rows <- nlevels(get_cluster_labels(bifit, k.col = k))
    columns <- nlevels(get_cluster_labels(bifit, k.row = k, type = "col"))
    expect_equal(dim(get_cluster_centroids(bifit, k.col = k)), c(rows, k))
    expect_equal(dim(get_cluster_centroids(bifit, k.row = k, refit = FALSE)), c(k, columns))
  }
})

test_that("refitted centroids are the means of the blocks", {
  rows <- get_cluster_labels(bifit, k.row = 3)
  columns <- get_cluster_labels(bifit, k.row = 3, type = "col")
  expect_equal(c(get_clustered_data(bifit, k.row = 3)), ave(c(X), rows[row(X)], columns[col(X)]))
})

test_that("fused rows and columns share their centroids exactly", {
  U <- get_clustered_data(bifit, k.row = 5, refit = FALSE)
  expect_equal(nrow(unique(U)), 5)
  expect_equal(nrow(unique(t(U))), nlevels(get_cluster_labels(bifit, k.row = 5, type = "col")))
})

test_that("bad arguments are refused by name", {
  expect_refusal(get_cluster_labels(bifit), "exactly one of")
  expect_refusal(get_cluster_centroids(bifit, k.row = 2, k.col = 2), "exactly one of")
  expect_refusal(get_clustered_data(bifit, k.col = 9), "`k.col` must be a whole number from 1 to 8")
  expect_refusal(get_cluster_labels(bifit, k.row = 2, type = "both"), "`type`")
  expect_refusal(get_cluster_labels(bifit, k.r = 2), "Unknown argument `k.r`")
  expect_refusal(get_cluster_labels(bifit, k = 2, k.col = 2), "only one of `k`")
})
