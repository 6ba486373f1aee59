results <- every_result()

test_that("the count is `n_clusters` or `k` for every result", {
  for (fit in results) {
    labels <- on_one_clustering(clusters, fit)
    count <- max(labels)
    methods <- c(
      "clusters", "tidy", "augment",
      if (inherits(fit, c("cvxclust", "CARP", "kmedians"))) "predict",
      if (inherits(fit, c("CARP", "CBASS"))) {
        c("get_cluster_labels", "get_cluster_centroids", "get_clustered_data")
      }
    )
    for (method in methods) {
      with_count <- function(...) suppressMessages(do.call(method, list(fit, ...)))
      expect_identical(with_count(k = count), with_count(n_clusters = count))
      expect_refusal(with_count(k = count, n_clusters = count + 1), "give only one")
      expect_refusal(with_count(k = 99), "`k` must be")
      expect_refusal(with_count(n_clusters = 99), "`n_clusters` must be")
    }
    expect_identical(suppressMessages(clusters(fit, k = count)), labels)
  }
})

test_that("new rows and pictures of grids take `k`", {
  for (fit in results[c("cvxclust", "CARP", "kmedians")]) {
    expect_identical(predict(fit, arrests, k = 3), predict(fit, arrests, n_clusters = 3))
    expect_identical(nlevels(augment(fit, newdata = arrests, k = 3)$.cluster), 3L)
  }
  for (fit in results[c("ConvexClustering", "ConvexBiClustering")]) {
    count <- one_clustering(fit)$n_clusters
    drawn <- function(...) ggplot2::ggplot_build(plot(fit, ...))$data
    expect_identical(drawn(k = count), drawn(n_clusters = count))
  }
})

test_that("a biclustering's count is for the side that `type` names", {
  fit <- results$CBASS
  labels <- function(...) get_cluster_labels(fit, ...)
  expect_identical(labels(k = 3), labels(k.row = 3))
  expect_identical(labels(n_clusters = 2, type = "col"), labels(k.col = 2, type = "col"))
  expect_identical(unname(clusters(fit, k.col = 2)), as.integer(labels(k.col = 2)))
})
