test_that("a fit prints its size and its range", {
  expect_output(print(arrests_path()), "path of 50 rows and 4 columns.*Clusters: 50 to 1")
  search <- convex_clustering(moons, sparse_weights(moons, 5, 8), 2, 3)
  expect_output(print(search), "search of 150 rows.*Clusters: 3, 2")
})

test_that("the summary lists the last clusterings with their sizes and lifetimes", {
  fit <- arrests_path()
  table <- summary(fit, max_rows = 3)$clusterings
  expect_identical(table$clusters, 1:3)
  expect_identical(table$sizes[2], toString(sort(table(clusters(fit, 2)), decreasing = TRUE)))
  expect_equal(table$lifetime, c(NA, fit$height[49:48] / fit$height[48:47]))
  expect_output(print(summary(fit)), "clusters +lambda +lifetime +sizes")
})

test_that("a fit saved in format 1 still works", {
  # convex_clusterpath(X, sparse_weights(X, 3, 1)), for X <- scale(USArrests)[1:12, ]
  fit <- readRDS(test_path("fixtures", "cvxclust-format-1.rds"))
  expect_identical(fit$format_version, 1L)
  expect_output(print(summary(fit)), "12 rows")
  expect_whole_tree(as.hclust(fit), 12)
  expect_identical(predict(fit, arrests[1:12, ], 3), clusters(fit, 3))
  expect_length(record_drawing(plot(fit))$C_segments, 2)
})
