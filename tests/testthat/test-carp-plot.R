fit <- arrests_carp()
types <- c("dendrogram", "path", "heatmap")

test_that("every type draws, alone and with k or percent", {
  for (type in types) {
    expect_draws(plot(fit, type = type))
    expect_draws(plot(fit, type = type, k = 3))
    expect_draws(plot(fit, type = type, percent = 0))
  }
})

test_that("short paths, one column and equal rows draw", {
  for (odd in list(short_carp(), short_carp(10), quiet_carp(c(1, 2, 5)), quiet_carp(diag(0, 3)))) {
    for (type in types) expect_draws(plot(odd, type = type, percent = 1))
  }
})

test_that("bad arguments are refused by name", {
  expect_refusal(plot(fit, type = "pie"), "`type`")
  expect_refusal(plot(fit, k = 2, percent = 0.5), "not both")
  expect_refusal(plot(fit, main = "Title"), "Unknown argument `main`")
  expect_refusal(plot(fit, type = "path", axis = "PC1"), "`axis`")
  expect_refusal(plot(fit, type = "path", axis = c("PC1", "PC5")), "`axis` names \"PC5\"")
})

test_that("bad settings of moving plots are refused", {
  expect_refusal(plot(fit, dynamic = NA), "`dynamic`")
  expect_refusal(plot(fit, dynamic = TRUE, percent.seq = c(0, 2)), "`percent.seq`")
  expect_refusal(plot(fit, dynamic = TRUE, interactive = TRUE, slider_y = "low"), "`slider_y`")
})

test_that("a setting of another mode warns", {
  expect_warning(plot(fit, percent.seq = 0:1), "`percent.seq` has no effect")
  expect_warning(plot(fit, slider_y = 0), "`slider_y` has no effect")
  skip_if_not_installed("plotly")
  expect_warning(plot(fit, k = 2, dynamic = TRUE, interactive = TRUE), "in a dynamic plot")
})

test_that("an argument of another type warns", {
  expect_warning(plot(fit, refit = TRUE), "`refit` has no effect")
  expect_warning(plot(fit, axis = c("PC1", "PC3")), "`axis` has no effect")
})

test_that("a height read off the dendrogram gives, as `percent`, the branches at that height", {
  for (odd in list(fit, arrests_carp(dendrogram.scale = "log"), short_carp())) {
    for (interactive in c(FALSE, if (has_package("plotly")) TRUE)) {
      seen <- branches_at_ticks(plot(odd, interactive = interactive))
      expect_gt(length(seen), 3)
      counts <- vapply(as.double(names(seen)), function(at) max(clusters(odd, percent = at)), 1L)
      expect_identical(unname(seen), counts)
    }
  }
})

test_that("the cut is drawn at the `percent` that was given", {
  plot <- plot(arrests_carp(dendrogram.scale = "log"), percent = 0.3)
  added <- plot + ggplot2::geom_hline(yintercept = 0.3)
  expect_equal(ggplot2::layer_data(plot, 2)$yintercept, ggplot2::layer_data(added, 3)$yintercept)
})

test_that("the count is `n_clusters` or `k`", {
  drawn <- function(...) ggplot2::ggplot_build(plot(fit, ...))$data
  expect_identical(drawn(n_clusters = 3), drawn(k = 3))
  expect_refusal(plot(fit, n_clusters = 0), "`n_clusters`")
  expect_refusal(plot(fit, n_clusters = 2, k = 3), "give only one")
})

test_that("a plot needs only the fields that it draws", {
  drawn <- function(fit, ...) ggplot2::ggplot_build(plot(fit, k = 3, ...))$data
  small <- fit
  small$X <- small$M <- small$edges <- NULL
  for (type in types) expect_identical(drawn(small, type = type), drawn(fit, type = type))
  expect_refusal(plot(small, type = "heatmap", k = 3, refit = TRUE), "`$X`")
  small$path$centroids <- small$center_vector <- NULL
  expect_identical(drawn(small), drawn(fit))
  expect_refusal(plot(small, type = "path"), "is damaged")
})
