fit <- arrests_carp()
path <- named_path(fit)
frames_of <- function(type, percents) {
  path_frames(fit, path, type, percents, column_plane(fit, c("Murder", "Rape")), FALSE)
}

test_that("a frame shows what the still picture of its percent does", {
  slice <- asked_slice(path, 0.2, NULL, NULL)
  still <- path_heatmap(fit, path, slice, FALSE, picture_limits$static)
  expect_equal(frames_of("heatmap", 0.2)[[1]]$values, still$values)
  still <- path_dendrogram(path, slice, picture_limits$static)
  expect_equal(frames_of("dendrogram", 0.2)[[1]]$cut, still$cut)
  frame <- frames_of("path", 0.2)[[1]]
  expect_equal(frame$centres$y, get_cluster_centroids(fit, percent = 0.2, refit = FALSE)[, "Rape"])
  expect_same_partition(frame$points$group, unname(clusters(fit, percent = 0.2)))
})

test_that("shares that lead to one point make one frame", {
  expect_length(frames_of("dendrogram", c(0, 0.99999, 1)), 2)
})

test_that("a fusion recolours only the smaller cluster", {
  colours <- lasting_colours(path)
  for (k in 2:10) {
    before <- path_labels(path, k)
    changed <- colours(before) != colours(path_labels(path, k - 1))
    expect_length(unique(before[changed]), 1)
  }
})
