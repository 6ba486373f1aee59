set <- plain_groups()
table <- data.frame(mass = 1000 * c(set$x[, 1], 90), size = c(set$x[, 2], 90))
fit <- quiet_find(table)

test_that("two columns are drawn in their own units, with outliers as crosses", {
  points <- record_drawing(plot(fit))$C_plotXY[[2]]
  expect_equal(points[[1]][c("x", "y")], list(x = table$mass, y = table$size))
  expect_identical(points[[3]], ifelse(fit$outlier, 4, 16))
  expect_identical(points[[5]], cluster_palette(3)[fit$cluster])
})

test_that("autoplot() gives both pictures, also as widgets", {
  for (type in found_plot_types) {
    expect_silent(ggplot2::ggplot_build(ggplot2::autoplot(fit, type = type, k = 2)))
  }
  skip_if_not_installed("plotly")
  expect_widget(ggplot2::autoplot(fit, interactive = TRUE))
  expect_widget(ggplot2::autoplot(fit, type = "dendrogram", interactive = TRUE))
})

test_that("colours and labels are by row", {
  drawing <- record_drawing(plot(fit, col = rep(c("red", "blue"), c(250, 1)), labels = 251:1))
  expect_identical(drawing$C_plotXY[[2]][[5]][250:251], c("red", "blue"))
  expect_identical(drawing$C_text[[1]][[2]], paste(251:1))
  expect_refusal(plot(fit, labels = 1:2), "each of the 251 rows")
  expect_refusal(plot(fit, col = 1, k = 2), "not both")
})
