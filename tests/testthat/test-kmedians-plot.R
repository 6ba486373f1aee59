fit <- kmedians(arrests, 3, seed = 1)

test_that("`col` can be the labels, as places in palette()", {
  points <- record_drawing(plot(fit, col = fit$cluster))$C_plotXY
  expect_equal(points[[2]][[5]], fit$cluster, ignore_attr = TRUE)
  expect_identical(col2rgb(points[[3]][[6]]), col2rgb(1:3))
})

test_that("labels that a script made a factor are drawn as before", {
  edited <- fit
  edited$cluster <- factor(fit$cluster, labels = c("c", "b", "a"))
  expect_identical(record_drawing(plot(edited)), record_drawing(plot(fit)))
  expect_draws(ggplot2::autoplot(edited))
})
