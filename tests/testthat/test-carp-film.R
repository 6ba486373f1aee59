fit <- arrests_carp()
path <- fit_path(fit)
film_of <- function(type, percents, axis = c("PC1", "PC2")) {
  path_film(fit, path, type, percents, axis, FALSE, NULL)
}

test_that("a frame shows what the still picture of its percent does", {
  slice <- choose_slice(path, 0.2, NULL)
  expect_equal(film_of("heatmap", 0.2)[[1]]$values, cell_picture(fit, path, slice, FALSE)$values)
  expect_equal(film_of("dendrogram", 0.2)[[1]]$cut, tree_picture(path, slice, rownames(fit$X))$cut)
  frame <- film_of("path", 0.2, c("Murder", "Rape"))[[1]]
  expect_equal(frame$centres$y, get_cluster_centroids(fit, percent = 0.2, refit = FALSE)[, "Rape"])
  expect_same_partition(frame$rows$group, unname(clusters(fit, percent = 0.2)))
})

test_that("shares that lead to one point make one frame", {
  expect_length(film_of("dendrogram", c(0, 0.99999, 1)), 2)
})

test_that("a fusion recolours only the smaller cluster", {
  colours <- lasting_colours(path)
  for (k in 2:10) {
    before <- path_labels(path, k)
    changed <- colours(before) != colours(path_labels(path, k - 1))
    expect_length(unique(before[changed]), 1)
  }
})
