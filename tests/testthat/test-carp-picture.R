fit <- arrests_carp()
path <- fit_path(fit)
four <- choose_slice(path, NULL, 4)

test_that("the dendrogram's cut crosses k branches", {
  picture <- tree_picture(path, four, rownames(fit$X))
  expect_equal(sum(picture$branches$y < picture$cut & picture$branches$y_end > picture$cut), 4)
})

test_that("paths run from the rows to their centroids, in the columns' units", {
  picture <- path_picture(fit, path, four, c("Murder", "Rape"))
  centroids <- get_cluster_centroids(fit, k = 4, refit = FALSE)
  expect_equal(picture$rows$y, USArrests$Rape)
  expect_equal(picture$centres$x, centroids[, "Murder"])
  expect_true(all(picture$centres$x %in% picture$segments$x_end))
})

test_that("the heat map has the clustered data in the tree's order", {
  for (refit in c(FALSE, TRUE)) {
    data <- get_clustered_data(fit, k = 4, refit = refit)
    want <- scale(data, fit$center_vector, fit$scale_vector)
    expect_equal(cell_picture(fit, path, four, refit)$values, want[as.hclust(fit)$order, ])
  }
})

test_that("large data is thinned, and the caption says so", {
  large <- quiet_carp(make_blobs(5200, 2, 1), t = 1.5)
  path <- fit_path(large)
  tree <- tree_picture(path, NULL, rownames(large$X))
  expect_lt(nrow(tree$branches), 2 * 5200 - 1)
  expect_match(tree$caption, "up to 3 rows")
  expect_match(path_picture(large, path, NULL, c("V1", "V2"))$caption, "5,000 of 5,200 rows")
  expect_match(cell_picture(large, path, NULL, FALSE)$caption, "500 of 5,200 rows")
})

test_that("every height of the tree works as `percent`, at a merge and between merges", {
  heights <- percent_tree(path)$height
  for (at in c(heights, seq(0.005, 1, 0.015))) {
    expect_equal(choose_slice(path, at, NULL)$clusters, 50 - sum(heights <= at))
  }
})
