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

test_that("new rows take the label of their nearest row, after scaling", {
  new <- USArrests[4:1]
  new$Assault <- new$Assault + 8
  expect_equal(predict(fit, new, 10), clusters(fit, 10))
  expect_equal(predict(fit, percent = 0.2), clusters(fit, percent = 0.2))
})
