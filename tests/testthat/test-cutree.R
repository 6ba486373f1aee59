results <- every_result()

test_that("a whole tree is cut as stats::cutree() cuts its hclust", {
  unnamed <- convex_clusterpath(unname(arrests), sparse_weights(arrests, 5, 1))
  logged <- arrests_carp(dendrogram.scale = "log")
  for (fit in list(results$cvxclust, unnamed, results$CARP, logged)) {
    tree <- as.hclust(fit)
    heights <- c(-1, 0, tree$height[c(3, 17)], mean(tree$height), 2 * max(tree$height))
    cuts <- list(list(k = 3), list(k = c(4, 1, 20)), list(h = heights[5]), list(h = heights))
    for (cut in cuts) {
      found <- suppressMessages(do.call(cutree, c(list(fit), cut)))
      expect_identical(found, do.call(stats::cutree, c(list(tree), cut)))
    }
    expect_identical(cutree(fit, n_clusters = 2:3), cutree(fit, 2:3))
    expect_identical(max(cutree(fit, h = Inf)), 1L)
  }
})

test_that("a tree that stops early gives a label for every row", {
  search <- convex_clustering(arrests, sparse_weights(arrests, 5, 1), target_low = 3)
  expect_same_partition(cutree(search, 4), clusters(search, 4))
  expect_named(cutree(search, 3), rownames(arrests))
  expect_refusal(cutree(search, 2:4), "ended at 3 clusters")

  short <- short_carp()
  fewest <- glance(short)$n_clusters
  expect_identical(cutree(short, fewest), clusters(short, fewest))
  expect_identical(cutree(short, h = 1), cutree(short, fewest))
  expect_refusal(cutree(short, 1), "Raise `max_iter`")
})

test_that("a height of a path is a lambda, and one beyond the path gives a warning", {
  fit <- arrests_path(c(0, 5, 20, 21))
  expect_equal(unname(apply(cutree(fit, h = fit$lambdas), 2, max)), fit$info$clusters)
  expect_warning(last <- cutree(fit, h = 1000), "only up to", class = "clustrust_warning")
  expect_identical(last, cutree(fit, h = 21))
  expect_identical(unname(cutree(arrests_path(0), h = 0)), 1:50)
})

test_that("`h` follows heights that were changed, and needs them in order", {
  fit <- results$CARP
  fit$dendrogram$height <- 10 * fit$dendrogram$height
  expect_identical(cutree(fit, h = 5), cutree(results$CARP, h = 0.5))
  fit$dendrogram$height <- rev(fit$dendrogram$height)
  expect_refusal(cutree(fit, h = 5), "not in increasing order")
  expect_identical(cutree(fit, 3), cutree(results$CARP, 3))
})

test_that("a bad cut is refused by the name that it was given under", {
  for (fit in results[c("cvxclust", "CARP")]) {
    expect_refusal(cutree(fit), "Give `k` or `h`")
    expect_refusal(cutree(fit, c(2, NA)), "`k` must be")
    expect_refusal(cutree(fit, n_clusters = 21), "`n_clusters` must be")
    expect_refusal(cutree(fit, h = "a"), "`h` must be")
    expect_refusal(cutree(fit, 2, n_clusters = 3), "give only one")
    expect_message(cutree(fit, 2, 0.5), "`h` has no effect")
  }
})

test_that("a result without one tree says what to call", {
  expect_refusal(cutree(results$CBASS, 2), "`cutree(as.hclust(fit, type = \"row\"), h = )`")
  for (fit in results[c("CBASS", "ConvexClustering", "ConvexBiClustering", "kmedians")]) {
    expect_refusal(cutree(fit, 2), "`clusters(fit")
  }
})
