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

test_that("large data is thinned, and the caption says so", {
  plot <- autoplot(kmedians(make_blobs(6000, 2), 3, seed = 1))
  expect_match(plot$labels$caption, "Showing 5,00\\d of 6,000 rows")
})

test_that("bad arguments are refused by name", {
  expect_refusal(autoplot(exemplars, arrests[1:3, ]), "`data` has 3 rows")
  expect_refusal(autoplot(exemplars, interactive = "yes"), "`interactive`")
  expect_refusal(autoplot(arrests_path(), h = 3), "Unknown argument `h`")
})

test_that("ggplot2 does not load with the package", {
  skip_if_not_installed("callr")
  expect_false(callr::r(function() {
    loadNamespace("clustrust")
    isNamespaceLoaded("ggplot2")
  }))
})

test_that("a fit that holds its data draws the rows that were fitted, in our palette", {
  rows <- function(...) ggplot2::layer_data(autoplot(...), 1)[c("x", "y", "colour")]
  frame <- data.frame(id = 1000 * 1:50, USArrests[1:2])
  fit <- affinity_propagation(frame, key = "id", n_clusters = 3, seed = 1)
  points <- Filter(function(layer) "group" %in% names(layer$data), autoplot(fit)$layers)[[1]]$data
  expect_equal(points[c("x", "y")], USArrests[1:2], ignore_attr = TRUE)
  expect_identical(rows(fit), rows(fit, frame))
  colours <- unlist(lapply(ggplot2::ggplot_build(autoplot(fit))$data, `[[`, "colour"))
  expect_true(all(cluster_palette(3) %in% colours))

  scaled <- affinity_propagation(USArrests, affinity = "standardized_euclidean", seed = 1)
  expect_identical(autoplot(scaled)$labels$x, "PC1 (62% of variance)")
  expect_draws(autoplot(affinity_propagation(Matrix::Matrix(arrests, sparse = TRUE), seed = 1)))
  expect_match(autoplot(affinity_propagation(dist(arrests), seed = 1))$labels$caption, "`data`")
})

test_that("the fits of a grid draw as plot() does", {
  grid <- suppressMessages(convex_clustering(arrests, lambda_grid = c(0.5, 5)))
  expect_identical(ggplot2::layer_data(autoplot(grid)), ggplot2::layer_data(plot(grid)))
  expect_draws(autoplot(quiet_bigrid(chequerboard(), lambda_grid = c(1, 10))))
})

test_that("a log axis of lambda is labelled with lambdas", {
  fit <- convex_clusterpath(moons, sparse_weights(moons, 5, 8))
  plot <- autoplot(fit, type = "dendrogram", k = 2)
  expect_identical(plot$labels$y, "Penalty (lambda)")
  expect_equal(max(plot$layers[[1]]$data$y), max(fit$height))
})

test_that("a result with one clustering is drawn at its own count, and at no other", {
  withr::local_pdf(NULL)
  fits <- list(
    kmedians(arrests, 3, seed = 1), affinity_propagation(arrests, n_clusters = 3, seed = 1)
  )
  for (fit in fits) {
    drawn <- ggplot2::layer_data(autoplot(fit))
    expect_identical(ggplot2::layer_data(autoplot(fit, k = 3)), drawn)
    expect_identical(ggplot2::layer_data(autoplot(fit, n_clusters = 3)), drawn)
    expect_silent(plot(fit, k = 3))
    expect_refusal(autoplot(fit, k = 4), "must be 3")
    expect_refusal(plot(fit, n_clusters = 4), "must be 3")
  }
})
