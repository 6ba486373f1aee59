test_that("thinning keeps a row of each cluster", {
  expect_true(2 %in% shown_rows(1:100, replace(rep(1, 100), 2, 2), 5))
})

test_that("every renderer draws the same trunk and twigs, in the same greys", {
  fit <- arrests_path()
  picture <- clusterpath_picture(fit, NULL, picture_limits$static)
  counts <- vapply(picture[c("twigs", "trunk")], nrow, 1L, USE.NAMES = FALSE)
  greys <- c(picture_greys$twigs, picture_greys$trunk)
  expect_true(all(counts > 0))
  base <- record_drawing(plot(fit))$C_segments
  expect_identical(lengths(lapply(base, `[[`, 1)), counts)
  expect_identical(vapply(base, `[[`, "", "col"), greys)
  layers <- ggplot2::ggplot_build(ggplot2::autoplot(fit))$data[c(1, 3)]
  expect_identical(vapply(layers, nrow, 1L), counts)
  expect_identical(vapply(layers, function(layer) layer$colour[1], ""), greys)
  traces <- as_figure(picture)$data[c(1, 3)]
  expect_identical(lengths(lapply(traces, `[[`, "x")), 3L * counts)
  expect_identical(vapply(traces, function(trace) trace$line$color, ""), greys)
})

test_that("one column gets a strip for each cluster, with a tick in every renderer", {
  fit <- kmedians(faithful[1], 3, seed = 1)
  picture <- kmedians_picture(fit, picture_limits$static)
  expect_equal(round(picture$points$y), fit$cluster, ignore_attr = TRUE)
  expect_equal(ggplot2::layer_scales(as_ggplot(picture))$y$breaks, 1:3)
  expect_equal(as_figure(picture)$layout$yaxis$tickvals, I(1:3))
  withr::local_pdf(NULL)
  plot(fit)
  expect_equal(par("usr")[3:4], extendrange(c(0.5, 3.5), f = 0.04))
})
