test_that("the merges of one step are spread towards the next gamma", {
  expect_equal(merge_gammas(c(1, 2, 4, 8), c(1, 2, 2, 2, 2, 4, 4)), c(1, 2, 2.5, 3, 3.5, 8, 12))
})

test_that("slices pass through every count, in order of gamma", {
  slices <- path_slices(arrests_carp(t = 1.5)$path)
  expect_equal(unique(slices$clusters), 50:1)
  expect_false(is.unsorted(slices$gamma))
  expect_equal(range(slices$percent), c(0, 1))
})

test_that("centroids between saved steps are interpolated", {
  path <- new_fusion_path(list(
    merge = rbind(c(-1L, -2L), c(-3L, 1L)), gamma = c(1, 2), merge_step = 1:2,
    saved_steps = c(0, 2), saved_counts = c(3, 1), centroids = cbind(c(0, 2, 10, 4))
  ), 3, NULL)
  path$tree <- path_tree(path)
  expect_equal(slice_centroids(path, 1, path_labels(path, 2)), cbind(c(2.5, 7)))
})

test_that("a damaged or foreign fit is refused", {
  fit <- arrests_carp()
  expect_refusal(clusters(replace(fit, "format_version", list(NULL)), 2), "saved by clustRviz")
  fit$path$centroids <- fit$path$centroids[1:3, ]
  expect_refusal(get_cluster_centroids(fit, k = 2, refit = FALSE), "damaged")
  expect_refusal(predict(fit, USArrests, 2), "damaged")
})

test_that("a path whose gamma overflows says so, with a remedy that works", {
  X <- sign(arrests[1:12, ]) * 1.7e307
  expect_warning(fit <- quiet_carp(X), "largest gamma", class = "clustrust_warning_convergence")
  expect_refusal(as.hclust(fit), "Divide `X`")
  expect_whole_tree(as.hclust(quiet_carp(X / 1e200)), 12)
})
