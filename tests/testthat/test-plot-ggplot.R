arrests <- scale(USArrests)[1:16, ]

count_legends <- function(plot) {
  withr::local_pdf(NULL)
  table <- ggplot2::ggplotGrob(plot)
  boxes <- table$grobs[grep("guide-box", table$layout$name)]
  sum(vapply(boxes, function(box) sum(box$layout$name == "guides"), 0))
}

test_that("users can map `group` in aesthetics, scales and facets of their own", {
  fit <- quiet_carp(arrests)
  path <- plot(fit, k = 3, type = "path")
  faceted <- ggplot2::ggplot_build(path + ggplot2::facet_wrap(~group))$data
  # The last two layers are the centres and the names.
  expect_identical(vapply(utils::tail(faceted, 2), nrow, 1L), c(3L, 16L))
  lines <- ggplot2::layer_data(plot(fit, k = 3) + ggplot2::aes(linetype = group))
  expect_length(unique(lines$linetype[lines$colour != picture_greys$unclustered]), 3)
  medians <- ggplot2::autoplot(kmedians(arrests, 3, seed = 1))
  expect_length(unique(ggplot2::layer_data(medians + ggplot2::aes(shape = group))$colour), 3)
})

test_that("a colour scale of the user's gives rows and columns no shared legend", {
  heat <- plot(quiet_cbass(arrests, t = 1.2), k.row = 3)
  expect_identical(count_legends(suppressMessages(heat + ggplot2::scale_colour_hue())), 1)
})
