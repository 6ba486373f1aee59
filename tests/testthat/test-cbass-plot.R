fit <- quiet_cbass(chequerboard())
types <- c("heatmap", "row.dendrogram", "col.dendrogram", "row.path", "col.path")

test_that("every type draws, alone and with a count", {
  for (type in types) {
    expect_draws(plot(fit, type = type))
    expect_draws(plot(fit, type = type, k.row = 3))
  }
})

test_that("every type gives widgets", {
  skip_if_not_installed("plotly")
  for (type in types) {
    expect_widget(plot(fit, type = type, interactive = TRUE, k.col = 2))
    expect_widget(plot(fit, type = type, interactive = TRUE, dynamic = TRUE, percent.seq = 0:1))
  }
})

test_that("every type animates", {
  skip_if_not_installed("gganimate")
  for (type in types) {
    expect_equal(count_frames(plot(fit, type = type, dynamic = TRUE, percent.seq = 0:1)), 2)
  }
})

test_that("the heat map has the clustered data in the order of both trees", {
  path <- named_path(fit)
  slice <- asked_bislice(path, NULL, 3, NULL, NULL, NULL)
  picture <- path_heatmap(side_view(fit, "row"), path, slice, TRUE, picture_limits$static)
  data <- get_clustered_data(fit, k.row = 3)
  expect_equal(picture$values, data[as.hclust(fit)$order, as.hclust(fit, type = "col")$order])
})

test_that("the columns' paths take row names as axes", {
  plot <- plot(fit, type = "col.path", axis = c("Row1", "PC1"))
  expect_equal(plot$layers[[2]]$data$x, unname(fit$X[1, ]))
})

test_that("a height on either side's dendrogram works as `percent`", {
  for (side in c("row", "col")) {
    seen <- branches_at_ticks(plot(fit, type = paste0(side, ".dendrogram")))
    count <- function(at) max(clusters(fit, percent = at, type = side))
    expect_identical(unname(seen), vapply(as.double(names(seen)), count, 1L))
  }
})

test_that("`n_clusters` and `k` count the side that is shown", {
  drawn <- function(...) ggplot2::ggplot_build(plot(fit, ...))$data
  expect_identical(drawn(k = 3), drawn(k.row = 3))
  expect_identical(drawn(type = "col.path", n_clusters = 2), drawn(type = "col.path", k.col = 2))
  expect_refusal(plot(fit, k = 2, k.col = 2), "only one of")
})

test_that("a plot needs only the fields that it draws", {
  drawn <- function(fit, type) ggplot2::ggplot_build(plot(fit, type = type, k = 2))$data
  small <- fit
  small$X <- small$M <- NULL
  for (type in types) expect_identical(drawn(small, type), drawn(fit, type))
  small$blocks <- NULL
  expect_identical(drawn(small, "col.dendrogram"), drawn(fit, "col.dendrogram"))
  expect_refusal(plot(small), "`$blocks`")
})
