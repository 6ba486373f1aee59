autoplot <- ggplot2::autoplot
exemplars <- apcluster(negDistMat(r = 2), arrests, q = 0)

every_plot <- function(...) {
  list(
    autoplot(arrests_path(), ...), autoplot(arrests_path(), n_clusters = 4, ...),
    autoplot(arrests_path(), type = "dendrogram", n_clusters = 4, ...),
    autoplot(arrests_path(save_clusterpath = FALSE), ...),
    autoplot(arrests_carp(), type = "path", k = 3, ...), autoplot(quiet_cbass(chequerboard()), ...),
    autoplot(exemplars, ...), autoplot(exemplars, arrests, ...),
    autoplot(exemplars, unname(arrests[, 1]), ...),
    autoplot(kmedians(iris, 3, seed = 1), ...), autoplot(kmedians(iris[5], 2, seed = 1), ...)
  )
}

test_that("every result gives a ggplot", {
  for (plot in every_plot()) expect_draws(plot)
})

test_that("every result gives a widget", {
  skip_if_not_installed("plotly")
  for (widget in every_plot(interactive = TRUE)) expect_widget(widget)
})

test_that("each row is joined to its exemplar", {
  picture <- exemplar_picture(exemplars, arrests[, 1:2], picture_limits$static, NULL)
  expect_equal(picture$segments$x_end, unname(arrests[exemplars@idx, 1]))
})

test_that("large data is thinned, and the caption says so", {
  plot <- autoplot(kmedians(make_blobs(6000, 2), 3, seed = 1))
  expect_match(plot$labels$caption, "Showing 5,00\\d of 6,000 rows")
})

test_that("bad arguments are refused by name", {
  expect_refusal(autoplot(exemplars, arrests[1:3, ]), "`data` has 3 rows")
  expect_refusal(autoplot(exemplars, interactive = "yes"), "`interactive`")
  expect_refusal(autoplot(arrests_path(), k = 3), "Unknown argument `k`")
})

test_that("ggplot2 does not load with the package", {
  skip_if_not_installed("callr")
  expect_false(callr::r(function() {
    loadNamespace("clustrust")
    isNamespaceLoaded("ggplot2")
  }))
})
