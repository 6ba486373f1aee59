fit <- arrests_carp()
path <- named_path(fit)
four <- asked_slice(path, NULL, NULL, 4)
limits <- picture_limits$static

test_that("the dendrogram's cut crosses k branches", {
  picture <- path_dendrogram(path, four, limits)
  expect_equal(sum(picture$branches$y < picture$cut & picture$branches$y_end > picture$cut), 4)
})

test_that("paths run from the rows to their centroids, in the columns' units", {
  picture <- path_scatter(path, four, column_plane(fit, c("Murder", "Rape")), limits)
  centroids <- get_cluster_centroids(fit, k = 4, refit = FALSE)
  expect_equal(picture$points$y, USArrests$Rape)
  expect_equal(picture$centres$x, centroids[, "Murder"])
  expect_true(all(picture$centres$x %in% c(picture$twigs$x_end, picture$trunk$x_end)))
})

test_that("the heat map has the clustered data in the tree's order", {
  for (refit in c(FALSE, TRUE)) {
    data <- get_clustered_data(fit, k = 4, refit = refit)
    want <- scale(data, fit$center_vector, fit$scale_vector)
    picture <- path_heatmap(fit, path, four, refit, limits)
    expect_equal(picture$values, want[as.hclust(fit)$order, ])
  }
})

test_that("large data is thinned, and the caption says so", {
  large <- quiet_carp(make_blobs(5200, 2, 1), t = 1.5)
  path <- named_path(large)
  tree <- path_dendrogram(path, NULL, limits)
  expect_lt(nrow(tree$branches), 2 * 5200 - 1)
  expect_match(tree$caption, "up to 3 rows")
  plane <- column_plane(large, c("V1", "V2"))
  expect_match(path_scatter(path, NULL, plane, limits)$caption, "5,000 of 5,200 rows")
  expect_match(path_heatmap(large, path, NULL, FALSE, limits)$caption, "500 of 5,200 rows")
})

test_that("every height of the tree works as `percent`, at a merge and between merges", {
  heights <- percent_tree(path)$height
  for (at in c(heights, seq(0.005, 1, 0.015))) {
    expect_equal(asked_slice(path, at, NULL, NULL)$clusters, 50 - sum(heights <= at))
  }
})
